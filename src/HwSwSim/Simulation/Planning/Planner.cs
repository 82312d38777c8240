using HwSwSim.Events;
using HwSwSim.Simulation.General;
using HwSwSim.Simulation.Random;
using HwSwSim.StateSpace;

namespace HwSwSim.Simulation.Planning;

/// <summary>An engine's way to run one kind of trajectory.</summary>
internal sealed record Choice(Engine Engine, Func<StreamFamily, ITrajectorySource> CreateSource, int Overhead = 1);

/// <summary>
/// Queries that one experiment answers. Planning it may instead settle them, or find that sampling cannot.
/// </summary>
internal sealed record Commission(int[] Queries, Func<Experiment> Plan, string IfCutShort = "");

/// <summary>Sampling is not needed: the model's structure, or one trajectory, shows that a time is infinite.</summary>
internal sealed class InfiniteException(string evidence) : Exception(evidence);

/// <summary>What the plans for all kinds of query share: the model in its forms, and the choice of engine.</summary>
internal sealed record Planner
{
    private static readonly TableLimits LaneLimits = new(20_000, 300_000, 20_000_000);

    private readonly Lazy<Partition> parts,
        partsWhileWorking;
    private readonly Lazy<Exception?> objectionToMeanLife;

    public Planner(EventModel model, SimulationOptions options, CancellationToken cancellation)
    {
        (Model, Options, Cancellation, Tables) = (model, options, cancellation, new(LaneLimits, cancellation));
        (parts, partsWhileWorking, objectionToMeanLife) = (
            new(() => new(model)),
            new(() => new(model.WhileWorking())),
            new(() => LifePlans.FindEndlessLife(this))
        );
    }

    public EventModel Model { get; }

    public SimulationOptions Options { get; private init; }

    public CancellationToken Cancellation { get; }

    public TableCache Tables { get; }

    public Partition Parts => parts.Value;

    public Partition PartsWhileWorking => partsWhileWorking.Value;

    /// <summary>Why the mean time to failure must not be sampled, if it must not.</summary>
    public Exception? ObjectionToMeanLife => objectionToMeanLife.Value;

    /// <summary>A planner with other options that shares this one's tables.</summary>
    public Planner With(SimulationOptions options) => this with { Options = options };

    public IEnumerable<Commission> Assign(IReadOnlyList<Query> queries)
    {
        Commission[] rare = [.. new RarePlans(this, queries).Assign()];
        Query[] rest =
        [
            .. queries.Select(
                (query, q) => rare.Any(commission => commission.Queries.Contains(q)) ? new Taken() : query
            ),
        ];
        return
        [
            .. rare,
            .. new LifePlans(this, rest).Assign(),
            .. PathPlans.Assign(this, rest),
            .. new LongRunPlans(this, rest).Assign(),
            .. TotalPlans.Assign(this, rest),
            .. Derived
                .ByModel(queries)
                .SelectMany(same =>
                    new Planner(same.Key, Options, Cancellation).Assign([
                        .. queries.Select((query, q) => same.Contains(q) ? ((Derived)query).Inner : new Taken()),
                    ])
                ),
        ];
    }

    /// <summary>
    /// Each kind of experiment has streams of its own, so adding a measure of another kind changes no result.
    /// </summary>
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
            throw new DeclinedException(
                $"the lanes engine cannot run this model, because {obstacle.Message}. Use --engine auto or general"
            );
        }
        catch (DeclinedException) when (Options.Engine == Engine.Auto)
        {
            return general();
        }
    }

    public Choice General(
        IReadOnlyList<Reward> rewards,
        double horizon,
        Func<Trajectory, StreamFamily, ITrajectorySource> create
    )
    {
        var compiled = new CompiledModel(Model, rewards);
        return new(
            Engine.General,
            streams =>
            {
                var trajectory = new Trajectory(compiled, Options.MostEventsInATrajectory);
                trajectory.Agenda.Horizon = Timing.EndOfInstant(horizon);
                return create(trajectory, streams);
            },
            1 + (Model.Events.Count / 2)
        );
    }

    /// <summary>Holds the place of a query that another plan answers.</summary>
    private sealed record Taken : Query;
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
    Rare,
    Total,
}
