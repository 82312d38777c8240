using HwSwSim.Library;

namespace HwSwSim.Tests.Library;

public sealed class LibraryTests
{
    private const string Pump =
        "{parameters: {life: 100}, components: {pump: {failure: {after: life}}}, variants: {old: {life: 10}}}";

    [Fact]
    public void ABuiltModel_IsSimulatedSolvedAndCompared()
    {
        Model model = new ModelBuilder()
            .Crew("fitter", 1)
            .Component("pump", Delay.Rate(0.1), Delay.Fixed(2), copies: 2, crew: "fitter")
            .WorksWhile("working(pump) >= 1")
            .Build();
        double expected = (1 / 0.1) + (1 / (0.2 * (1 - Math.Exp(-0.2))));

        Answer answer = Assert.Single(model.Validate(new() { Measures = ["mtsf"] }).Answers);

        answer.Exact!.Value.ShouldBe(expected, 1e-8);
        Assert.InRange(Math.Abs(answer.Simulated!.Value - expected), 0, 4.5 * answer.StandardError!.Value);
        Assert.Equal(
            (Agreement.Agrees, true),
            (answer.Verdict, answer.Low < answer.Simulated && answer.Simulated < answer.High)
        );
    }

    [Fact]
    public void SettingsAndVariants_GiveNewModels()
    {
        var model = Model.Parse(Pump);
        Model[] models =
        [
            model.With("life", 7),
            model.With("life", "{law: uniform, min: 0, max: 8}"),
            model.Variant("old"),
            new ModelBuilder().Component("a", Delay.Law("gamma", ("shape", 2), ("scale", 3))).Build(),
            model,
        ];

        Assert.Equal(
            [7, 4, 10, 6, 100],
            models.Select(one => Math.Round(one.Solve(new() { Measures = ["mtsf"] }).Answers[0].Exact!.Value, 6))
        );
    }

    [Fact]
    public void ALoadedFile_GivesTheCommandLinesJsonAndItsClaims()
    {
        using var tool = new Tool();
        RunResult result = Model
            .Load(Repository.PathOf("scenarios", "kumar-model-1.yaml"))
            .Simulate(new() { Trajectories = 2000, Seed = 5 });

        Assert.Equal(
            tool.Run(
                "simulate",
                "scenarios/kumar-model-1.yaml",
                "--trajectories",
                "2000",
                "--seed",
                "5",
                "--json"
            ).Repeatable,
            new Finished(0, result.ToJson(), "").Repeatable
        );
        Assert.Equal(9, result.Claims.Count);
    }

    [Fact]
    public void BadInput_ThrowsWithItsLine()
    {
        Assert.Equal(
            2,
            Assert.Throws<ModelException>(() => Model.Parse("components:\n  a: {failure: {rate: x}}").Solve()).Line
        );
        Assert.Throws<ModelException>(() => Model.Load("no such file.yaml"));
        Assert.Throws<ModelException>(() => Model.Parse(Pump).With("lief", 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => new RunOptions { Precision = 2 });
    }

    [Fact]
    public void Progress_IsReportedUntilCancellation()
    {
        using var stop = new CancellationTokenSource();
        var options = new RunOptions
        {
            Measures = ["mtsf"],
            Trajectories = 100_000_000_000,
            Progress = new Stopper(stop),
        };

        Assert.ThrowsAny<OperationCanceledException>(() =>
            Model.Parse(Pump).With("life", "{law: exponential, mean: 1}").Simulate(options, stop.Token)
        );
    }

    private sealed class Stopper(CancellationTokenSource stop) : IProgress<double>
    {
        public void Report(double value) => stop.Cancel();
    }
}
