using System.Text.Json.Nodes;
using HwSwSim.Cli;
using HwSwSim.Formats;
using HwSwSim.Inputs.Fitting;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Tests.Fitting;

public sealed class FitCommandTests : IDisposable
{
    private const string Lives = "time,status\n10,F\n30,F\n60,S\n";

    private readonly Tool tool = new();

    public static TheoryData<string> Examples =>
        [.. App.Commands.Where(command => command.Name is "fit" or "belief").SelectMany(command => command.Examples)];

    public void Dispose() => tool.Dispose();

    [Theory, MemberData(nameof(Examples))]
    public void Example_Runs(string line) => Assert.NotEmpty(tool.Run(Tool.Split(line)).Succeeded().Out);

    [
        Theory,
        InlineData("life", "pump-lives", "after", "probability-plot"),
        InlineData("growth", "controller-bugs", "rate", "mean-value")
    ]
    public void Fits_AreRankedChartedAndReadyToPaste(string kind, string file, string timing, string chart)
    {
        JsonArray fits = tool.Run("fit", kind, $"scenarios/data/{file}.csv", "--json", "--out", tool.PathOf("out"))
            .Succeeded()
            .Json["fits"]!.AsArray();
        double[] aics = [.. fits.Select(fit => (double)fit!["aic"]!)];

        Assert.Equal(5, fits.Count);
        Assert.Equal(aics.Order(), aics);
        Assert.True(File.Exists(tool.PathOf($"out/{chart}.png")));
        Assert.All(fits, fit =>
        {
            string model = (string)fit!["model"]!;
            double[] values = [.. fit["parameters"]!.AsObject().Select(parameter => (double)parameter.Value!)];
            double end = (double?)fit.Root["data"]!["until"] ?? 0;
            double hazard =
                kind == "life"
                    ? (model == "normal" ? LifeFitter.Distribution(model, values).Survival(0) : 0)
                        - LifeFitter.Distribution(model, values).Survival(1000)
                    : GrowthFitter.Process(model, values).MeanValue(end + 1000)
                        - GrowthFitter.Process(model, values).MeanValue(end);

            Load($"components: {{part: {{failure: {{{timing}: {fit["yaml"]}}}}}}}")
                .Solve("reliability(1000)")
                .Value.ShouldBe(Math.Exp(-hazard), 1e-4);
        });
    }

    [Fact]
    public void NoFailures_GiveABoundAndNoEstimate()
    {
        Finished run = tool.Run("fit", "life", tool.Write("d.csv", "time,status,count\n100,S,10\n"), "--json");

        run.ShouldBeRefused(3, "no failures");
        ((double)run.Json["rate_upper_bound"]!).ShouldBe(Math.Log(20) / 1000, 1e-12);
    }

    [Theory]
    [InlineData("live", "", "Did you mean 'life'?")]
    [InlineData("life", "--model weibul", "Did you mean 'weibull'?")]
    [InlineData("life", "--debugging 0.5", "does not apply to 'fit life'")]
    [InlineData("life", "--until 100", "not dates")]
    [InlineData("life", "--column time", "ROLE=NAME")]
    [InlineData("life", "--column time=tme", "Did you mean 'time'?")]
    [InlineData("life", "--encoding klingon", "not an encoding")]
    [InlineData("growth", "--until 20", "after the end of observation")]
    [InlineData("interaction", "--interaction-share 0.1", "give both")]
    [InlineData("fleet", "", "--column start=NAME")]
    public void BadUsage_IsRefusedWithItsRemedy(string kind, string flags, string remedy) =>
        tool.Run(["fit", kind, tool.Write("d.csv", Lives), .. Tool.Split(flags)]).ShouldBeRefused(2, remedy);

    [Fact]
    public void Scenario_SharesOneFitBetweenPartsAndCarriesItsUncertainty()
    {
        tool.Write("my lives.csv", Lives);
        ModelSource source = Open(
            """
            parameters: {my_lives_rate: 7}
            components:
              a: {failure: {after: {law: exponential, data: my lives.csv}}}
              b: {failure: {after: {law: exponential, data: ./my lives.csv}}}
            """
        );
        FittedParameters fit = Assert.Single(source.Fits);

        source.Lower().Solve("mtsf").Value.ShouldBe(25, 1e-6);
        Assert.Equal(["my_lives_2_rate"], fit.Names);
        fit.Draw([1])[0].ShouldBe(0.02 * Math.Exp(1 / Math.Sqrt(2)), 1e-4);
    }

    [Fact]
    public void Scenario_TakesReadingOptionsAndAStart()
    {
        tool.Write("bugs.csv", "x;y\n10;8\n20;4\n");
        ModelSource source = Open(
            "components: {code: {failure: {rate: {growth: goel-okumoto, data: bugs.csv, columns: {time: "
                + "x, count: y}, start: 20}}}}"
        );

        source.Lower().Solve("reliability(10)").Value.ShouldBe(Math.Exp(-2), 1e-5);
    }

    [Fact]
    public void EmpiricalDistribution_ReadsAnyTable()
    {
        tool.Write("repairs.csv", "Repairs\n\nhours;count\n1,5;3\n5,5;1\n");

        Open("components: {a: {failure: {after: {law: empirical, file: repairs.csv}}}}")
            .Lower()
            .Solve("mtsf")
            .Value.ShouldBe(2.5, 1e-9);
    }

    [Theory]
    [InlineData("law: weibull, data: d.csv, shape: 2", "'shape' cannot stand beside 'data'")]
    [InlineData("law: pareto, data: d.csv", "cannot be fitted")]
    [InlineData("law: weibull, data: e.csv", "does not exist")]
    [InlineData("law: weibull, data: d.csv, failed: X", "never has the value")]
    [InlineData("law: empirical, file: d.csv", "censored rows")]
    public void Scenario_RefusesABadFitAtItsPlace(string distribution, string problem)
    {
        tool.Write("d.csv", Lives);

        tool.RunOn($"components: {{a: {{failure: {{after: {{{distribution}}}}}}}}}", "solve")
            .ShouldBeRefused(2, "model.yaml:1:", problem);
    }

    private ModelSource Open(string scenario) => ModelFile.Open(tool.Write("model.yaml", scenario)).Source;
}
