using HwSwSim.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Planning;
using HwSwSim.Vectors;

namespace HwSwSim.Tests.Simulation;

public sealed class EngineTests
{
    public static TheoryData<string, string, bool> Workloads =>
        new()
        {
            { "zhu-pham", "mtsf", true },
            { "zhu-pham", "mtsf", false },
            { "kumar-model-1", "availability", true },
            { "kumar-model-1", "reward(profit, 500)", true },
            { "kumar-model-1", "reward(profit, 500)", false },
        };

    [Theory]
    [MemberData(nameof(Workloads))]
    public void AnEvent_AllocatesNothing(string scenario, string measure, bool onLanes)
    {
        Problem problem = Load(Repository.Scenario(scenario));
        var options = new SimulationOptions { Engine = onLanes ? Engine.Lanes : Engine.General, Rare = RareMethod.Off };
        Experiment experiment = new Planner(problem.Model, options, default)
            .Assign(problem.Queries(measure))
            .Single(commission => commission.Queries.Length > 0)
            .Plan();
        (ITrajectorySource source, double[][] columns) = (
            experiment.CreateSource(),
            Experiment.NewColumns(experiment.Columns, ITrajectorySource.Chunk)
        );
        source.Run(0, ITrajectorySource.Chunk, columns, default);

        long before = GC.GetAllocatedBytesForCurrentThread();
        long events = source.Run(0, ITrajectorySource.Chunk, columns, default);
        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.True(events >= ITrajectorySource.Chunk && bytes < 1024, $"{bytes} bytes for {events} events");
    }

    [Theory]
    [MemberData(nameof(Workloads))]
    public void AResult_DependsOnTheSeedButNotOnThreadsOrVectorWidth(string scenario, string measure, bool onLanes)
    {
        Problem problem = Load(Repository.Scenario(scenario));
        var options = new SimulationOptions
        {
            Engine = onLanes ? Engine.Lanes : Engine.General,
            Trajectories = 30_000,
            Threads = 1,
            VectorLanes = 1,
        };
        double first = Value(options);

        Assert.All(new[] { 2, 4, 8 }.Where(lanes => lanes <= VectorWidth.Native), lanes =>
            Assert.Equal(first, Value(options with { VectorLanes = lanes, Threads = lanes + 1 }))
        );
        Assert.NotEqual(first, Value(options with { Seed = 2 }));

        double Value(SimulationOptions settings) => problem.TrySimulate(measure, settings).Estimate!.Value;
    }

    [Theory]
    [InlineData("zhu-pham")]
    [InlineData("kumar-model-1")]
    public void ThePaperModels_RunOnTheLanes(string scenario)
    {
        Problem problem = Load(Repository.Scenario(scenario));

        Assert.Equal(
            "lanes",
            Simulator
                .Simulate(
                    problem.Model,
                    [.. problem.Measures.Select(measure => measure.Query)],
                    new() { Precision = 0.02 }
                )
                .Facts.Engine
        );
    }

    [Theory]
    [InlineData("reliability(1)", 0.36787944117144233)]
    [InlineData("mtsf", 1)]
    [InlineData("availability", 0.8)]
    [InlineData("life(0.5)", 0.6931471805599453)]
    public void Intervals_CoverAsOftenAsTheyClaim(string measure, double truth)
    {
        const int Runs = 300;
        Problem problem = Load(
            "components: {a: {failure: {rate: 1}, repair: {after: {law: gamma, mean: 0.25, cv: 0.5}}}}"
        );

        int covered = Enumerable
            .Range(0, Runs)
            .Count(seed =>
                problem
                    .TrySimulate(
                        measure,
                        new()
                        {
                            Seed = (ulong)seed,
                            Trajectories = 3000,
                            Threads = 1,
                            Rare = RareMethod.Off,
                        }
                    )
                    .Estimate!.Bounds(0.2)
                    is var bounds
                && bounds.Low <= truth
                && truth <= bounds.High
            );

        Assert.InRange(Math.Abs(covered - (0.8 * Runs)), 0, 4 * Math.Sqrt(Runs * 0.8 * 0.2));
    }

    [Fact]
    public void ACancelledRun_ReturnsWhatItHas()
    {
        Problem problem = Load("components: {a: {failure: {rate: 0.5}}}");
        using var stop = new CancellationTokenSource();

        Simulated answer = Simulator
            .Simulate(
                problem.Model,
                problem.Queries("mtsf"),
                new() { Trajectories = 100_000_000_000 },
                done => (done.Trajectories > 500_000 ? stop : null)?.Cancel(),
                stop.Token
            )
            .Answers[0];

        Assert.InRange(answer.Trajectories, 500_000, 10_000_000_000);
        answer.Estimate!.ShouldBeConsistentWith(2);
    }
}
