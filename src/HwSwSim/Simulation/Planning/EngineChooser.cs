using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General;
using HwSwSim.Simulation.Engines.General.Compilation;
using HwSwSim.Simulation.Engines.Reference;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// Offers the general engine, and chooses between it and the lanes. It compiles a model once for each use.
/// </summary>
internal sealed class EngineChooser(EventModel model, CancellationToken cancellation)
{
    /// <summary>
    /// About how many steps of the lanes cost as much as an event of the general engine, on a table with a calendar.
    /// </summary>
    private const int LaneStepsInAnEvent = 8;
    private const int FewInstants = 16;
    private const int TrialTrajectories = 8;
    private const long TrialEvents = 2_000;

    private readonly Dictionary<Reward[], FlatModel> compiled = new(ArrayComparer<Reward>.Instance);

    /// <summary>
    /// What <paramref name="lanes"/> gives, unless the user chose the general engine or they refuse.
    /// </summary>
    public static T Prefer<T>(SimulationOptions options, Func<T> lanes, Func<T> general)
    {
        try
        {
            return options.Engine == Engine.General ? general() : lanes();
        }
        catch (UnsupportedException obstacle) when (options.Engine == Engine.Lanes)
        {
            throw LanesCannot(obstacle);
        }
        catch (UnsupportedException) when (options.Engine == Engine.Auto)
        {
            return general();
        }
    }

    public static UnsupportedException LanesCannot(UnsupportedException obstacle) =>
        new(
            $"the lanes engine cannot run this model, because {obstacle.Message}. "
                + $"Use {Setting.Engine.Name()} auto or general"
        );

    /// <summary>
    /// Whether the general engine is the faster although the lanes may apply. Their step is always the cheaper, but
    /// they stop at every instant of a calendar, and it passes over those at which nothing is enabled. A short trial
    /// counts the events in a span of time, to set against the instants in it.
    /// </summary>
    public bool AreCalendarsIdle(SimulationOptions options, double horizon, bool endsAtFailure)
    {
        double instantsPerTime = model
            .Events.Select(e => e.Timing)
            .OfType<CalendarTiming>()
            .Distinct()
            .Sum(calendar => 1 / calendar.Period);
        if (instantsPerTime == 0 || instantsPerTime * horizon <= FewInstants)
        {
            return false;
        }

        FlatModel flat = Compile([], options);
        var trajectory = new GeneralTrajectory(flat, long.MaxValue, horizon);
        double time = 0;
        long events = 0;
        try
        {
            for (int trial = 0; trial < TrialTrajectories; trial++)
            {
                trajectory.Start(new(options.Seed), StreamFamily.FirstPilot + trial, cancellation);
                bool goesOn = true;
                while (goesOn && trajectory.Events < TrialEvents && (trajectory.IsWorking || !endsAtFailure))
                {
                    goesOn = trajectory.Step(horizon);
                }

                time += goesOn || double.IsInfinity(horizon) ? trajectory.Now : horizon;
                events += trajectory.Events + StartingCost(flat);
            }
        }
        catch (EventLimitException)
        {
            return true;
        }

        return instantsPerTime * time > LaneStepsInAnEvent * events;
    }

    /// <param name="options">They give the limit on events, and the way of sampling.</param>
    /// <param name="rewards">What trajectories accumulate.</param>
    /// <param name="horizon">No trajectory is run past this time.</param>
    /// <param name="create">Wraps a trajectory as a source.</param>
    /// <param name="keepsBooks">Whether it must be able to keep the accounts of a breakdown.</param>
    public EnginePlan General(
        SimulationOptions options,
        IReadOnlyList<Reward> rewards,
        double horizon,
        Func<ITrajectory, StreamFamily, ITrajectorySource> create,
        bool keepsBooks = false
    )
    {
        long maxEvents = options.MaxEventsInATrajectory;
        var flat = new Lazy<FlatModel>(() => Compile([.. rewards], options, keepsBooks));
        if (options.Sampling == Sampling.Current)
        {
            return new(Engine.General, Tuned, StartingCost(flat.Value));
        }

        var plain = new CompiledModel(model, rewards);
        return new(Engine.General, Plain, 1 + (model.Events.Count / 2))
        {
            CreateFasterSource = options.CarriesOn ? Tuned : null,
        };

        ITrajectorySource Tuned(StreamFamily streams) =>
            create(new GeneralTrajectory(flat.Value, maxEvents, horizon), streams);

        ITrajectorySource Plain(StreamFamily streams) =>
            create(new ReferenceTrajectory(plain, maxEvents, horizon, new Format1RandomStream()), streams);
    }

    /// <summary>
    /// A start copies every record and draws the clocks that run. Measured, five clocks cost about an event.
    /// </summary>
    private static int StartingCost(FlatModel flat) =>
        2
        + (
            flat.Clocks.Sum(clock =>
                clock.Pace >= 0 || clock.Timing is not (RateTiming { Profile: null } or ClockTiming) ? 3 : 1
            ) / 5
        );

    private FlatModel Compile(Reward[] rewards, SimulationOptions options, bool keepsBooks = false)
    {
        lock (compiled)
        {
            return compiled.TryGetValue(rewards, out FlatModel? known) && known.Bookkeeping is not null == keepsBooks
                ? known
                : compiled[rewards] = new(model, rewards, options.VectorLanes, keepsBooks: keepsBooks);
        }
    }
}
