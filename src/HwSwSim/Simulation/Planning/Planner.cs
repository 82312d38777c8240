using HwSwSim.Events;
using HwSwSim.Simulation.General;
using HwSwSim.Simulation.Random;
using HwSwSim.StateSpace;

namespace HwSwSim.Simulation.Planning;

/// <summary>An engine's way to run one kind of trajectory.</summary>
internal sealed record Choice(Engine Engine, Func<StreamFamily, ITrajectorySource> CreateSource, int Overhead = 1);

/// <summary>Queries that one experiment answers. Planning it may instead settle them, or find that sampling cannot.</summary>
internal sealed record Commission(int[] Queries, Func<Experiment> Plan, string IfCutShort = "");

/// <summary>Sampling is not needed: the model's structure, or one trajectory, shows that a time is infinite.</summary>
internal sealed class InfiniteException(string evidence) : Exception(evidence);

/// <summary>What the plans for all kinds of query share: the model in its forms, and the choice of engine.</summary>
internal sealed class Planner(EventModel model, SimulationOptions options, CancellationToken cancellation)
{
    private static readonly TableLimits LaneLimits = new(20_000, 300_000, 20_000_000);

    public EventModel Model { get; } = model;

    public SimulationOptions Options { get; } = options;

    public CancellationToken Cancellation { get; } = cancellation;

    public TableCache Tables { get; } = new(LaneLimits, cancellation);

    public Partition Parts => field ??= new(Model);

    public Partition PartsWhileWorking => field ??= new(Model.WhileWorking());

    public IEnumerable<Commission> Assign(IReadOnlyList<Query> queries) =>
        [.. new LifePlans(this, queries).Assign(), .. PathPlans.Assign(this, queries), .. new LongRunPlans(this, queries).Assign()];

    /// <summary>Each kind of experiment has streams of its own, so adding a measure of another kind changes no result.</summary>
    public StreamFamily Streams(StreamKind kind) => new StreamFamily(Options.Seed).Child((int)kind);

    /// <summary>The lanes where they apply, unless the user chose.</summary>
    public T Choose<T>(Func<T> lanes, Func<T> general)
    {
        try
        {
            return Options.Engine == Engine.General ? general() : lanes();
        }
        catch (DeclinedException obstacle) when (Options.Engine == Engine.Lanes)
        {
            throw new DeclinedException($"the lanes engine cannot run this model, because {obstacle.Message}. Use --engine auto or general");
        }
        catch (DeclinedException) when (Options.Engine == Engine.Auto)
        {
            return general();
        }
    }

    public Choice General(IReadOnlyList<Reward> rewards, double horizon, Func<Trajectory, StreamFamily, ITrajectorySource> create)
    {
        var compiled = new CompiledModel(Model, rewards);
        return new(Engine.General, streams =>
        {
            var trajectory = new Trajectory(compiled, Options.MostEventsInATrajectory);
            trajectory.Agenda.Horizon = Timing.EndOfInstant(horizon);
            return create(trajectory, streams);
        }, 1 + (Model.Events.Count / 2));
    }
}

/// <summary>The numbers are part of every stored result: add to the end, and never reorder.</summary>
internal enum StreamKind
{
    LifeWithinHorizon,
    WholeLife,
    Quantile,
    Values,
    Totals,
    LongRun,
}
