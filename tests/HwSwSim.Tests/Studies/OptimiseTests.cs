using System.Text.Json.Nodes;
using HwSwSim.Foundation.Numerics;

namespace HwSwSim.Tests.Studies;

public sealed class OptimiseTests : IDisposable
{
    /// <summary>Its rewards are plain functions of the parameters, so the optima are known.</summary>
    private const string Functions = """
        parameters: {x: 1, y: 1, n: 1, m: 1}
        components: {a: {failure: {rate: 1}, repair: {rate: x}}}
        rewards:
          sum: {per_time: x + 2 * y}
          product: {per_time: x * y}
          wavy: {per_time: 3 + cos(3 * x) + (x - 5)^2 / 50}
          mixed: {per_time: 1 + (x - n / 2)^2 + (n - 7)^2}
          far: {per_time: 1 + (n - 613)^2 + (n - 2 * m + 7)^2}
        """;

    /// <summary>
    /// Minimal repair between overhauls costs (4 + (T / 100)^3) / T, which is least at 100 * 2^(1/3).
    /// </summary>
    private const string Mill = """
        parameters: {period: 300, twin: 1}
        components:
          mill:
            failure: {after: {law: weibull, shape: 3, scale: 100}}
            repair: {after: 0, imperfect: {kijima: 1, q: 1}, counter: patch}
            transitions: [{from: ok, every: period, renews: true, counter: overhaul}]
        rewards: {cost: {per_event: {patch: 1, overhaul: 4}}}
        """;

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Fact]
    public void ACurvedConstraint_IsFollowedToTheOptimum()
    {
        JsonNode best = Solve(
            "--minimise reward(sum) --vary x=0.5:10 --vary y=0.5:10 --subject-to 'reward(product) >= 8'"
        )["best"]!;

        Parameter(best, "x").ShouldBe(4, 2e-3);
        ((double)best["results"]![0]!["exact"]!["value"]!).ShouldBe(8, 1e-5);
        Assert.True((double)best["results"]![1]!["exact"]!["value"]! >= 8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void RedundancyWithinABudget_IsAllocatedAsEnumerationWould(int seed)
    {
        var random = new Random(seed);
        int[] groups = [0, 1, 2, 3, 4];
        double[] failing = Array.ConvertAll(groups, _ => random.Next(10, 40) / 100.0);
        int[] prices = Array.ConvertAll(groups, _ => random.Next(3, 10));
        int budget = 7 * prices.Sum() / 2;
        tool.Write(
            "groups.yaml",
            "format: 1\nparameters: {n0: 1, n1: 1, n2: 1, n3: 1, n4: 1}\ncomponents:\n"
                + string.Concat(
                    groups.Select(g =>
                        $"  g{g}: {{copies: n{g}, needs: 1, failure: {{rate: -log(1 - {failing[g]})}}}}\n"
                    )
                )
        );

        JsonNode best = tool.Run([
            "optimise",
            tool.PathOf("groups.yaml"),
            "--by",
            "solve",
            "--json",
            "--maximise",
            "reliability(1)",
            .. groups.Select(g => $"--vary=n{g}=1..8"),
            "--subject-to",
            $"{string.Join(" + ", groups.Select(g => $"{prices[g]} * n{g}"))} <= {budget}",
        ]).Json["best"]!;

        ((double)best["results"]![0]!["exact"]!["value"]!).ShouldBe(Best(0, budget), 1e-9);

        double Best(int g, int left) =>
            left < 0 ? 0
            : g == groups.Length ? 1
            : Enumerable.Range(1, 8).Max(n => (1 - Math.Pow(failing[g], n)) * Best(g + 1, left - (n * prices[g])));
    }

    [Fact]
    public void ARangeOfACount_IsSearchedInWholeNumbers()
    {
        tool.Write(
            "count.yaml",
            """
            format: 1
            parameters: {n: 1}
            components: {a: {copies: n, needs: 1, failure: {rate: 1}, repair: {rate: 1}}}
            rewards: {cost: {per_time: n + 100 * system.down}}
            """
        );

        JsonNode found = tool.Run(
            "optimise",
            tool.PathOf("count.yaml"),
            "--by=solve",
            "--json",
            "--minimise=reward(cost)",
            "--vary=n=1:14"
        ).Json;

        Assert.Equal(Enumerable.Range(1, 14).MinBy(n => n + (100 * Math.Pow(0.5, n))), Parameter(found["best"]!, "n"));
    }

    [Theory]
    [InlineData("--vary=life=1 per y:2 per y", "--subject-to=mtsf > 1 h", "a time is needed")]
    [InlineData("--vary=life=1 y:2 y", "--subject-to=unavailability < 30 h", "is a time, and unavailability is not")]
    public void AValueInTheWrongUnit_IsRefused(string range, string limit, string message)
    {
        tool.Write(
            "unit.yaml",
            "format: 1\ntime_unit: h\nparameters: {life: 1 y}\ncomponents: {a: {failure: {mtbf: "
                + "life}, repair: {mttr: 1}}}"
        );

        Assert.Contains(message, tool.Run("optimise", tool.PathOf("unit.yaml"), "--maximise=mtsf", range, limit).Error);
    }

    [Fact]
    public void OfSeveralLocalOptima_TheBestIsFound() =>
        Parameter(Solve("--minimize reward(wavy) --vary x=0.1:12")["best"]!, "x")
            .ShouldBe(Bisection.First(x => ((x - 5) / 25) - (3 * Math.Sin(3 * x)) > 0, 5, 5.5), 1e-5);

    [Fact]
    public void WholeAndContinuousParameters_AreFoundTogether()
    {
        JsonNode best = Solve("--minimise reward(mixed) --vary x=0.1:9 --vary n=5..9")["best"]!;

        Assert.Equal(7, Parameter(best, "n"));
        Parameter(best, "x").ShouldBe(3.5, 1e-5);
    }

    [Fact]
    public void ALargeRangeOfWholeNumbers_IsSearched()
    {
        JsonNode best = Solve("--minimise reward(far) --vary n=0..2000 --vary m=0..2000")["best"]!;

        Assert.Equal((613, 310), (Parameter(best, "n"), Parameter(best, "m")));
    }

    [Fact]
    public void AnOptimumOnABound_IsSaidToBe_AndAnInvalidBoundIsSkipped()
    {
        JsonNode result = Solve("--maximise availability --vary x=-1:9");

        Assert.Equal("upper", (string)result["flatness"]![0]!["on_bound"]!);
        ((double)result["flatness"]![0]!["low"]!).ShouldBe((1 / 0.101) - 1, 1e-4);
        Assert.Contains("negative", (string)result["skipped"]![0]!["error"]!);
    }

    [Fact]
    public void AnInfeasibleProblem_NamesTheNearestMiss()
    {
        Finished run = tool.RunOn(
            Functions,
            "optimise",
            Tool.Split("--minimise reward(sum) --vary x=1..4 --subject-to 'availability >= 99%' --json")
        );

        run.ShouldBeRefused(3, "nearest miss is x = 4", "availability is 0.8");
        Assert.Null(run.Json["best"]);
    }

    [Fact]
    public void WithoutASolver_ItSimulates_AndConfirmsOnFreshStreams()
    {
        JsonNode result = Optimise(Mill, "--minimise reward(cost) --vary period=30:400 --precision 0.004");
        double period = Parameter(result["best"]!, "period");
        JsonNode cost = result["best"]!["results"]![0]!["simulated"]!;

        Assert.Equal("simulated", (string)result["method"]!);
        period.ShouldBe(100 * Math.Cbrt(2), 0.05);
        Assert.Equal((4 + Math.Pow(period / 100, 3)) / period, (double)cost["value"]!, 4.5 * (double)cost["stderr"]!);
    }

    [Fact]
    public void RivalsThatCannotBeToldApart_AreListed()
    {
        JsonNode result = Optimise(
            Mill,
            "--minimise reward(cost) --vary period=60,126,300 --vary twin=1..2 --precision 0.01"
        );

        Assert.Equal(126, Parameter(result["best"]!, "period"));
        Assert.Equal(126, Parameter(Assert.Single(result["rivals"]!.AsArray())!, "period"));
    }

    [Theory]
    [InlineData("--vary x=1:2", "--maximise")]
    [InlineData("--minimise mtsf", "from 1 to 12")]
    [InlineData("--minimise mtsf --vary z=1:2", "not a parameter")]
    [InlineData("--minimise mtsf --vary x=2:1", "rising order")]
    [InlineData("--minimise mtsf --vary x=1:2:9", "no count")]
    [InlineData("--minimise mtsf --vary x=0.5..3", "whole numbers")]
    [InlineData("--minimise mtsf --vary x=1:2 --subject-to availability", ">= 0.999")]
    [InlineData("--minimise mtsf --vary x=1:2 --subject-to 'mtsf >= x'", "no names")]
    [InlineData("--minimise mtfs --vary x=1:2", "not a measure")]
    [InlineData("--minimise mtsf --vary x=-2:-1", "negative")]
    public void BadInput_IsRefused(string flags, string words) =>
        tool.RunOn(Functions, "optimise", Tool.Split(flags)).ShouldBeRefused(2, words);

    [Fact]
    public void ASweep_MarksItsOptimum_AndGivesEachKindOfNoteOnce()
    {
        string flags = "--vary period=-1,0,60,126,300 --measure reward(cost) --max-events 1e5 --precision 1e-4";

        string screen = tool.RunOn("time_unit: h\n" + Mill, "sweep", Tool.Split(flags)).Out;

        Assert.Contains("reward(cost) is lowest at period = 126 h.", screen);
        Assert.Equal(1, screen.AsSpan().Count("Not solved"));
        Assert.Equal(1, screen.AsSpan().Count("was not reached"));
    }

    private static double Parameter(JsonNode point, string name) => (double)point["parameters"]![name]!;

    private JsonNode Solve(string flags) => Optimise(Functions, $"{flags} --by solve");

    private JsonNode Optimise(string scenario, string flags) =>
        tool.RunOn(scenario, "optimise", Tool.Split($"{flags} --json")).Succeeded().Json;
}
