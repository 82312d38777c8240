using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Planning;

/// <summary>What the plans for all kinds of query share: the model in its forms, and the choice of engine.</summary>
internal sealed record Planner
{
    private static readonly TableLimits LaneLimits = new(100_000, 300_000, 20_000_000)
    {
        ListsClocksOnCalendars = true,
    };

    private static readonly TableLimits Format1LaneLimits = LaneLimits with { States = 20_000 };

    private readonly Lazy<Partition> parts;
    private readonly Lazy<Partition> partsWhileWorking;
    private readonly Lazy<WarmUpHeuristic> heuristic;
    private readonly Lazy<Exception?> objectionToMeanLife;
    private readonly Lazy<Transience> transience;
    private readonly Lazy<Settling> settling;
    private readonly EngineChooser engines;
    private readonly Dictionary<Part, Planner> narrowed = [];
    private readonly Dictionary<EventModel, Planner> derived = [];

    public Planner(EventModel model, SimulationOptions options, CancellationToken cancellation)
    {
        Model = model;
        Options = options;
        Cancellation = cancellation;
        Tables = new(options.Sampling == Sampling.Format1 ? Format1LaneLimits : LaneLimits, cancellation);
        parts = new(() => new(model));
        partsWhileWorking = new(() => new(model.WhileWorking()));
        heuristic = new(() => new(model));
        objectionToMeanLife = new(() => EndlessLife.Find(this));
        transience = new(() => new(model));
        settling = new(() => SettlingProbe.Run(this));
        engines = new(model, cancellation);
    }

    public EventModel Model { get; }

    public SimulationOptions Options { get; private init; }

    public CancellationToken Cancellation { get; }

    public TableCache Tables { get; }

    public Partition Parts => parts.Value;

    public Partition PartsWhileWorking => partsWhileWorking.Value;

    public WarmUpHeuristic WarmUpHeuristic => heuristic.Value;

    public Transience Transience => transience.Value;

    /// <summary>A pilot does not probe, and nor did format 1.</summary>
    public Settling Settling => Options.IsPilot || !IsCurrent ? Settling.Prompt : settling.Value;

    /// <summary>False only when a run that was stored in format 1 is planned again as it was then.</summary>
    public bool IsCurrent => Options.Sampling == Sampling.Current;

    /// <summary>Why the mean time to failure must not be sampled, if it must not.</summary>
    public Exception? ObjectionToMeanLife => objectionToMeanLife.Value;

    public bool IsNarrowed { get; private init; }

    /// <summary>A planner with other options that shares this one's tables.</summary>
    public Planner With(SimulationOptions options) => this with { Options = options };

    /// <summary>The planner for the model of a <see cref="DerivedQuery"/>.</summary>
    public Planner For(EventModel model)
    {
        // A latch changes no trajectory, but any other derived model would show other curves.
        SimulationOptions own = model.Latch is null ? Options with { CurveTimes = null } : Options;
        return derived.TryGetValue(model, out Planner? known)
            ? known.With(own)
            : derived[model] = new(model, own, Cancellation);
    }

    /// <summary>
    /// A planner whose model has only the events that can happen and that some steady states depend on.
    /// </summary>
    public Planner Narrowed(IEnumerable<Query> queries)
    {
        if (IsNarrowed || !IsCurrent)
        {
            return this;
        }

        Part cone = Parts.Join(Parts.Affecting([.. queries.SelectMany(query => query.Rewards)]));
        if (!narrowed.TryGetValue(cone, out Planner? planner))
        {
            bool[] kept = new bool[Model.Events.Count];
            Array.ForEach(cone.Events, e => kept[e] = Transience.FromStart.CanFire[e]);
            EventModel model = Model.Keeping(kept, cone.Pools);
            planner = ReferenceEquals(model, Model) ? this : new(model, Options, Cancellation);
            narrowed[cone] = planner;
        }

        bool showsTheSystem = Parts
            .ReadBy(Model.Working)
            .All(part => cone.Variables.BinarySearch(part.Variables[0]) >= 0);
        return planner with
        {
            IsNarrowed = true,
            Options = Options with
            {
                CurveTimes = showsTheSystem ? Options.CurveTimes : null,
                BreakdownUntil =
                    cone.Events.Length == Model.Events.Count && cone.Pools.Length == Model.Pools.Count
                        ? Options.BreakdownUntil
                        : null,
            },
        };
    }

    /// <summary>
    /// Each kind of experiment has streams of its own, so adding a measure of another kind changes no result.
    /// </summary>
    public StreamFamily Streams(StreamKind kind) => new StreamFamily(Options.Seed).Child((int)kind);

    /// <summary>The faster engine for trajectories up to a time, or up to a failure, unless the user chose.</summary>
    public EnginePlan Choose(double horizon, bool endsAtFailure, Func<EnginePlan> lanes, Func<EnginePlan> general) =>
        Options is { Engine: Engine.Auto, Sampling: Sampling.Current }
        && (
            IsTooWideForLanes(endsAtFailure ? PartsWhileWorking : Parts)
            || engines.AreCalendarsIdle(Options, horizon, endsAtFailure)
        )
            ? general()
            : EngineChooser.Prefer(Options, lanes, general);

    /// <inheritdoc cref="EngineChooser.General"/>
    public EnginePlan General(
        IReadOnlyList<Reward> rewards,
        double horizon,
        Func<ITrajectory, StreamFamily, ITrajectorySource> create
    ) => engines.General(Options, rewards, horizon, create);

    /// <summary>
    /// The same for trajectories that run on through failures, and so may show the curves and the breakdown.
    /// </summary>
    /// <param name="rewards">What they accumulate.</param>
    /// <param name="horizon">The time at which they end, or infinity for replications.</param>
    /// <param name="length">For how long they are read.</param>
    /// <param name="curves">Where they note their course, if anywhere.</param>
    /// <param name="create">Wraps a trajectory as a source.</param>
    public EnginePlan GeneralThroughFailures(
        IReadOnlyList<Reward> rewards,
        double horizon,
        double length,
        CurveSamples? curves,
        Func<ITrajectory, StreamFamily, ITrajectorySource> create
    )
    {
        AccountBook? accounts =
            IsCurrent && Options.BreakdownUntil == horizon && Model.Inventory is { } inventory
                ? new(inventory.Value, length, double.IsInfinity(horizon))
                : null;
        return engines.General(Options, rewards, horizon, Create, accounts is not null) with
        {
            Curves = curves,
            Accounts = accounts,
        };

        ITrajectorySource Create(ITrajectory run, StreamFamily streams) => create(curves?.Watch(run) ?? run, streams);
    }

    /// <summary>A place for notes on curves, if they are wanted and end by this time.</summary>
    public CurveSamples? CurvesUpTo(double time, bool followsState) =>
        Options.CurveTimes is [.., var last] times && last <= time ? new(times, followsState) : null;

    /// <summary>Whether the arcs of one state of some part would be far past the work that a table may take.</summary>
    private static bool IsTooWideForLanes(Partition partition) =>
        Array.Exists(partition.Parts, part =>
            (double)part.DistinctEvents * part.Variables.Length > 5 * LaneLimits.Work
        );
}
