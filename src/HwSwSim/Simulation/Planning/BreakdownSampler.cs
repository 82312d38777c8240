using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// Gets the accounts behind a breakdown. They are those of the run's own first trajectories if the general engine
/// followed the whole model through them. The lanes lump copies and the methods for rare events weight their paths, so
/// after those a short run is made for it.
/// </summary>
internal sealed class BreakdownSampler(Planner planner, double until)
{
    /// <summary>The most work of such a run, as a fraction of that of the main one.</summary>
    private const double ShareOfWork = 0.2;

    private const double LaneEventsInAnEvent = 7;
    private const double MinWork = 500_000;
    private const double MaxWork = 30_000_000;
    private const double PrecisionIfNoneIsAsked = 0.01;
    private const int MinTrajectories = 8;

    /// <summary>Null if the trajectories are too long, or the run was interrupted.</summary>
    public Breakdown? Find(IReadOnlyList<SequentialSample> samples)
    {
        if (planner.Cancellation.IsCancellationRequested || !samples.Any(IsSound))
        {
            return null;
        }

        try
        {
            SequentialSample? main = samples.Where(IsBooked).MaxBy(sample => sample.Trajectories);
            return main is null
                ? FromItsOwnRun(samples.Sum(WorkOf))
                : Read(WithItsAccounts(main), isOfTheMainRun: true);
        }
        catch (Exception obstacle) when (obstacle is StateFaultException or OperationCanceledException)
        {
            // A fault in a part that no measure depends on must not cost the run its answers.
            return null;
        }
    }

    private static bool IsSound(SequentialSample sample) =>
        sample is { Trajectories: > 1, Stopped: not (StopReason.Drift or StopReason.Failure) };

    private static bool IsBooked(SequentialSample sample) => IsSound(sample) && sample.Experiment.Accounts is not null;

    private static double WorkOf(SequentialSample sample) =>
        sample.Work / (sample.Experiment.EngineUsed == EngineUsed.Lanes ? LaneEventsInAnEvent : 1);

    private Breakdown? Read(SequentialSample sample, bool isOfTheMainRun) =>
        sample is { Book: { } book, BookedTrajectories: > 1 } && !planner.Cancellation.IsCancellationRequested
            ? new BookReader(
                sample.Experiment.Accounts!,
                book,
                sample.BookedTrajectories,
                planner.Options.Confidence
            ).Read(isOfTheMainRun, sample.Experiment.Doubt)
            : null;

    /// <summary>Blocks that were stored have no accounts, so they are run again.</summary>
    private SequentialSample WithItsAccounts(SequentialSample sample)
    {
        if (!sample.LacksBooks)
        {
            return sample;
        }

        SimulationOptions asFar = new() { Trajectories = sample.Trajectories, MaxEvents = AccountBook.MaxWork };
        var again = new SequentialSample(sample.Experiment, asFar);
        BlockRunner.Run([again], planner.Options.Threads, () => { }, planner.Cancellation);
        return again;
    }

    /// <summary>The least work comes first, and shows how much more would count the outages well enough.</summary>
    private Breakdown? FromItsOwnRun(double mainWork)
    {
        Breakdown? first = After(MinWork);
        double wanted = 1 / Math.Pow(planner.Options.Target ?? PrecisionIfNoneIsAsked, 2);
        double needed = MinWork * wanted / Math.Max(1, first?.OutagesSeen ?? 0);
        double work = Math.Min(needed, Math.Min(ShareOfWork * mainWork, MaxWork));
        return work > (first is null ? 1 : 2) * MinWork ? After(work) : first;

        Breakdown? After(double events) => Run((long)events) is { } own ? Read(own, isOfTheMainRun: false) : null;
    }

    private SequentialSample? Run(long work)
    {
        SimulationOptions options = planner.Options with
        {
            Engine = Engine.General,
            Sampling = Sampling.Current,
            CurveTimes = null,
            Precision = null,
            Trajectories = long.MaxValue / 4,
            MaxEvents = work,
            MaxEventsInATrajectory = work / MinTrajectories,
        };
        EventModel model = planner.Model;
        Planner own = planner.IsCurrent ? planner.With(options) : new(model, options, planner.Cancellation);
        Reward down = Reward.While(Build.Not(model.Working));
        if (
            double.IsInfinity(until)
            && SteadyStateGuard.ObjectionTo(model, [.. Enumerable.Range(0, model.Events.Count)]) is not null
        )
        {
            return null;
        }

        var runner = new ExperimentRunner(1, options, planner.Cancellation);
        runner.Open(
            double.IsInfinity(until)
                ? new SteadyStateRequest(own, [new SteadyState(down, Reward.Time)], [0])
                : new PathRequest(own, [new AccumulatedReward(down, until)], [0])
        );
        runner.Run(null);
        return runner.Finished.LastOrDefault(IsBooked);
    }
}
