using System.Text.Json.Nodes;
using HwSwSim.Models.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Tests.Downtime;

public sealed class BreakdownTests : IDisposable
{
    private const string Plant = """
        crews: {fitter: 1}
        spares: {seal: {stock: 1, lead_time: 6}}
        components:
          line:
            copies: 2
            needs: 1
            components:
              pump: {failure: {after: {law: weibull, shape: 2, scale: 40}}, repair: {after: 3, crew: fitter, spare: seal}}
              valve: {failure: {rate: 0.01}, repair: {rate: 0.5, crew: fitter}}
          code: {failure: {rate: 0.02}, repair: {after: 1}}
        shocks: {surge: {rate: 0.003, hits: {line.valve: failed}}}
        """;

    /// <summary>Two machines and one repairer: 0, 1 and 2 are down in the ratio 2 : 2 : 1.</summary>
    private const string Workshop = """
        crews: {fitter: 1}
        components: {a: {copies: 2, needs: 1, failure: {rate: 0.5}, repair: {rate: 1, crew: fitter}}}
        """;

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Fact]
    public void AWaitThatThePeriodCutsShort_IsLeftOutOfTheMean()
    {
        const string Ordered = """
            spares: {seal: {stock: 0, lead_time: 100}}
            components: {a: {failure: {rate: 0.02}, repair: {after: 1, spare: seal}}}
            """;

        JsonNode breakdown = Simulate(Ordered, "--measure", "mean_unavailability(150)").Json["breakdown"]!;

        ValueOf(breakdown["spares"]![0]!["mean_wait"]).ShouldBe(100, 1e-9);
    }

    [Theory]
    [InlineData("unavailability", "downtime(line.pump)")]
    [InlineData("mean_unavailability(200)", "downtime(line.pump, 200)")]
    public void Shares_SumToTheUnavailabilityOfTheSameRun(string measure, string ofThePump)
    {
        JsonNode result = Simulate(Plant, "--engine", "general", "--measure", measure, "--measure", ofThePump).Json;
        JsonNode[] parts = [.. result["breakdown"]!["parts"]!.AsArray()!];
        JsonNode[] causes = Array.FindAll(parts, part => (string)part["kind"]! != "subsystem");

        causes.Sum(part => ValueOf(part["downtime"])).ShouldBe(ValueOf(result["results"]![0]!["simulated"]), 1e-9);
        causes.Sum(part => ValueOf(part["share"])).ShouldBe(1, 1e-9);
        DowntimeOf("line.pump").ShouldBe(ValueOf(result["results"]![1]!["simulated"]), 1e-9);
        DowntimeOf("line").ShouldBe(DowntimeOf("line.pump") + DowntimeOf("line.valve"), 1e-9);
        Assert.True(DowntimeOf("surge") > 0);
        Assert.Equal(parts.OrderByDescending(part => ValueOf(part["downtime"])), parts);

        double DowntimeOf(string name) => ValueOf(parts.Single(part => (string)part["name"]! == name)["downtime"]);
    }

    [Fact]
    public void KeepingTheBooks_ChangesNoResult()
    {
        Problem problem = Load(Plant);
        SimulationOptions options = new() { Engine = Engine.General, Trajectories = 500 };

        Assert.Equal(
            problem.TrySimulate("mean_unavailability(200)", options).Estimate!.Value,
            problem.TrySimulate("mean_unavailability(200)", options with { BreakdownUntil = 200 }).Estimate!.Value
        );
    }

    [Fact]
    public void Intervals_CoverTheValuesOfTheRepairQueue()
    {
        const int Seeds = 150;
        Problem problem = Load(Workshop);
        Breakdown[] runs = [.. Enumerable.Range(0, Seeds).Select(seed => Sample(problem, (ulong)seed, 100))];
        (Func<Breakdown, BookedValue?> Read, double Truth)[] values =
        [
            (run => run.Items[0].Failures, 0.6),
            (run => run.Items[0].OwnDowntime, 0.4),
            (run => run.Items[0].Outages, 0.2),
            (run => run.Items[0].Downtime, 0.2),
            (run => run.Crews[0].Utilisation, 0.6),
            (run => run.Crews[0].Jobs, 0.6),
            (run => run.Crews[0].MeanWait, 1.0 / 3),
        ];

        Assert.All(values, value =>
        {
            Assert.InRange(runs.Count(run => value.Read(run)!.Interval.Contains(value.Truth)), 0.88 * Seeds, Seeds);
            runs.Average(run => value.Read(run)!.Value).ShouldBe(value.Truth, 0.004);
        });
    }

    [Fact]
    public void AShelf_CountsTheDemandsThatFoundItEmpty()
    {
        Problem problem = Load(
            "spares: {seal: {stock: 0, lead_time: 2}}\ncomponents: {a: {failure: {rate: 0.5}, repair: {after: "
                + "0, spare: seal}}}"
        );

        ShelfBreakdown shelf = Sample(problem, 1, 3_000).Shelves[0];

        shelf.Demands.Value.ShouldBe(0.25, 0.005);
        shelf.StockOuts.Value.ShouldBe(shelf.Demands.Value, 1e-12);
        shelf.MeanWait!.Value.ShouldBe(2, 1e-3);
    }

    [Fact]
    public void AfterTheLanes_ItComesFromARunOfItsOwn()
    {
        JsonNode breakdown = Simulate(Workshop, "--measure", "unavailability").Json["breakdown"]!;

        Assert.False((bool)breakdown["of_main_run"]!);
        ValueOf(breakdown["crews"]![0]!["utilisation"]).ShouldBe(0.6, 0.01);
    }

    [Fact]
    public void ItIsTheSame_OnAnyThreads_AndFromACheckpointOrShards()
    {
        string[] flags =
        [
            "--engine",
            "general",
            "--measure",
            "quantile(mean_unavailability(200), 0.9)",
            "--trajectories",
            "9000",
        ];
        string[] saved = [.. flags, "--checkpoint", tool.PathOf("saved")];
        string plain = Simulate(Plant, [.. flags, "--threads", "1"]).Repeatable;
        Simulate(Plant, saved);
        Simulate(Plant, [.. flags, "--shard", "1/2", "--out", tool.PathOf("shards")]);
        Simulate(Plant, [.. flags, "--shard", "2/2", "--out", tool.PathOf("shards")]);

        Assert.Contains("\"breakdown\"", plain);
        Assert.Equal(plain, Simulate(Plant, [.. flags, "--threads", "5"]).Repeatable);
        Assert.Equal(plain, Simulate(Plant, saved).Repeatable);
        Assert.Equal(plain, tool.Run("merge", tool.PathOf("shards"), "--json").Succeeded().Repeatable);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("general")]
    public void Samples_AreTheHistoriesBehindTheResults(string engine)
    {
        string[] measures =
        [
            "--measure",
            "mtsf",
            "--measure",
            "downtime(a, 9)",
            "--measure",
            "exceedance(average(down(a), 4), 0.5)",
        ];
        JsonNode results = Simulate(
            Workshop,
            [.. measures, "--engine", engine, "--trajectories", "9001", "--samples", tool.PathOf("s.csv")]
        ).Json["results"]!;
        string[] lines = File.ReadAllLines(tool.PathOf("s.csv"));
        double[][] rows = [.. lines.Skip(1).Select(line => Array.ConvertAll(line.Split(','), double.Parse))];

        Assert.Equal("trajectory,\"downtime(a, 9)\",\"average(down(a), 4)\"", lines[0]);
        Assert.Equal(Enumerable.Range(0, 9001), rows.Select(row => (int)row[0]));
        rows.Average(row => row[1]).ShouldBe(ValueOf(results[1]!["simulated"]), 1e-9);
        rows.Average(row => row[2] > 0.5 ? 1.0 : 0).ShouldBe(ValueOf(results[2]!["simulated"]), 1e-9);
    }

    [Fact]
    public void Samples_NeedAMeasureOfAHistory_AndSpareOtherFiles()
    {
        string mine = tool.Write("mine.csv", "a,b");

        tool.RunOn(Workshop, "run", "--measure", "mtsf", "--samples", tool.PathOf("s.csv"))
            .ShouldBeRefused(2, "events(counter, t)");
        tool.RunOn(Workshop, "run", "--measure", "downtime(a, 9)", "--samples", mine).ShouldBeRefused(2, "--force");
        Assert.Equal("a,b", File.ReadAllText(mine));
    }

    [Fact]
    public void Names_StayText()
    {
        const string Odd = """
            horizon: 50
            crews: {"@crew": 1}
            components:
              "=1+1": {failure: {rate: 0.1}, repair: {rate: 1, crew: "@crew"}}
              "<script>": {failure: {rate: 0.1}, repair: {rate: 1}}
            """;
        tool.RunOn(Odd, "run", "--precision", "0.05", "--out", tool.PathOf("out")).Succeeded();

        Assert.Contains("\n'=1+1,", File.ReadAllText(tool.PathOf("out/parts.csv")));
        Assert.Contains("\n'@crew,", File.ReadAllText(tool.PathOf("out/crews.csv")));
        Assert.DoesNotContain("<script>", File.ReadAllText(tool.PathOf("out/report.html")));
    }

    [Fact]
    public void On80Columns_TheStarterStaysATable()
    {
        tool.Width = 80;
        tool.Run("init", tool.PathOf("plant.yaml")).Succeeded();

        string screen = tool.Run("run", tool.PathOf("plant.yaml")).Succeeded().Out;

        Assert.Matches(@"\nmtsf +\d+ h +\+/-\d+ +[\d.]+ h +agrees\n", screen);
        Assert.DoesNotContain("GTH", screen);
    }

    private static double ValueOf(JsonNode? estimate) => (double)estimate!["value"]!;

    private static Breakdown Sample(Problem problem, ulong seed, long trajectories)
    {
        SimulationOptions options = new()
        {
            Engine = Engine.General,
            Rare = RareMethod.Off,
            Seed = seed,
            Threads = 1,
            Trajectories = trajectories,
            BreakdownUntil = double.PositiveInfinity,
        };
        return Simulator.Simulate(problem.Model, problem.Queries("unavailability"), options).Statistics.Breakdown!;
    }

    private Finished Simulate(string scenario, params string[] flags) =>
        tool.RunOn(scenario, "simulate", [.. flags, "--precision", "0.02", "--json"]).Succeeded();
}
