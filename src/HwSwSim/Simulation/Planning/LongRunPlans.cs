using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Numerics;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.General;
using HwSwSim.Simulation.Lanes;
using HwSwSim.Simulation.Random;
using HwSwSim.StateSpace;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// The long run: regeneration cycles where a state is proved to recur, and otherwise replications with their warm-up
/// removed.
/// </summary>
internal sealed class LongRunPlans(Planner planner, IReadOnlyList<Query> queries)
{
    private const int MostLengthenings = 3;

    /// <summary>
    /// Failures in this many replications may be left over from the start of a system that ends up down for good, and
    /// yet be too few to show as drift.
    /// </summary>
    private const double StrayFailures = 30;

    private const string IfCutShort =
        "The model takes very long to settle, or to come back to where it was: ask about a time instead. ";

    private readonly Interner<Reward> rewards = new();
    private int[] asked = [];
    private Func<double, StreamFamily, ITrajectorySource>? onLanes;

    private Relaxation Relaxation => planner.Relaxation;

    private StateTable Table => planner.Tables.Of(planner.Parts.Join(planner.Parts.Affecting(rewards.Values)));

    public IEnumerable<Commission> Assign()
    {
        Ask([.. Enumerable.Range(0, queries.Count).Where(q => queries[q] is LongRun)]);
        return [new(asked, Plan, IfCutShort)];
    }

    public Commission Rebuild(Design design)
    {
        Ask(design.Queries);
        return new(asked, design.Settings is [var warmUp] ? () => Replications(warmUp, 0) : Cycles, IfCutShort);
    }

    private void Ask(int[] longRuns)
    {
        asked = longRuns;
        foreach (LongRun query in asked.Select(q => queries[q]).Cast<LongRun>())
        {
            rewards.Number(query.Reward);
            rewards.Number(query.Per);
        }
    }

    private Experiment Plan()
    {
        if (
            !planner.IsCurrent
            && LongRunGuard.ObjectionTo(planner.Model, [.. Enumerable.Range(0, planner.Model.Events.Count)])
                is { } objection
        )
        {
            throw new DeclinedException(objection);
        }

        // Replications choose their own engine, so they take over from cycles under --engine lanes too.
        bool mayReplicate = planner.Options is { Engine: Engine.Lanes, Sampling: Sampling.Current };
        return EngineChooser.Prefer(
            mayReplicate ? planner.Options with { Engine = Engine.Auto } : planner.Options,
            Cycles,
            () => Replications(FirstWarmUp(), 0)
        );
    }

    private Experiment Cycles()
    {
        Experiment experiment = new Choice(Engine.Lanes, LaneCycles.Plan(Table, rewards.Values, planner.Options)).Run(
            new(DesignKind.Cycles, asked),
            "regeneration cycles",
            rewards.Count,
            planner.Streams(StreamKind.LongRun),
            [.. asked.Select(q => Observe(q, 0))]
        );
        experiment.Doubt = planner.Settling.Doubt;
        return experiment;
    }

    /// <summary>
    /// Long enough to forget the start, and for a replication to hold far more events than it costs to begin.
    /// </summary>
    private double FirstWarmUp()
    {
        double warmUp = Math.Max(Relaxation.WarmUp, planner.Settling.WarmUp);
        for (int tries = 0; tries < 12; tries++, warmUp *= 4)
        {
            Experiment trial = Replications(warmUp, 0).Pilot(planner.Options, planner.Cancellation);
            if (trial.EventsPerTrajectory > 100 + (4 * trial.Overhead) || (tries > 0 && Relaxation.Memory == 0))
            {
                break;
            }
        }

        return warmUp;
    }

    private Experiment Replications(double warmUp, int lengthenings)
    {
        Choice choice = planner.Choose(
            (2 + Replication.LengthInWarmUps) * warmUp,
            endsAtFailure: false,
            OnLanes,
            OnGeneral
        );

        IEnumerable<Observer> watchers = rewards
            .Values.Index()
            .Where(reward => reward.Item.PerTime is not Constant || reward.Item.HasImpulses)
            .Select(reward => new Observer(
                -1,
                new RatioEstimator(Observations.Scaled(rewards.Count + reward.Index, 1), null, Interval.Whole)
                {
                    UnseenIfAlike = (_, _) => 0,
                },
                IsWatch: true
            ));
        string method =
            $"replications of length {Figures.Show(warmUp * Replication.LengthInWarmUps, 3)} "
            + $"after a warm-up of at least {Figures.Show(warmUp, 3)}";
        Experiment experiment = choice.Run(
            new(DesignKind.Replications, asked, warmUp),
            method,
            2 * rewards.Count,
            planner.Streams(StreamKind.LongRun).Child(lengthenings),
            [.. asked.Select(q => Observe(q, StrayFailures)), .. watchers]
        );
        experiment.Doubt = planner.Settling.Doubt;
        experiment.LeastTrajectories = 100;
        experiment.Longer = lengthenings < MostLengthenings ? () => Replications(8 * warmUp, lengthenings + 1) : null;
        return experiment;

        Choice OnLanes()
        {
            onLanes ??=
                planner.Options.Sampling == Sampling.Current
                    ? LaneReplication.Plan(Table, rewards.Values, planner.Transience, planner.Options)
                    : throw new DeclinedException("a stored run of format 1 has no replications on it");
            return new(Engine.Lanes, streams => onLanes(warmUp, streams));
        }

        Choice OnGeneral() =>
            planner.GeneralWithCurves(rewards.Values, double.PositiveInfinity, warmUp, (trajectory, streams) =>
                new GeneralReplication(trajectory, streams, HasSettled, warmUp)
            );
    }

    private bool HasSettled(ITrajectory trajectory) =>
        !planner.IsCurrent
            ? Relaxation.HasLeftEveryTransientState(trajectory)
            : !planner.Transience.HasTransients || IsTransienceOver(trajectory);

    private bool IsTransienceOver(ITrajectory trajectory) =>
        planner.Transience.IsOver(variable => trajectory[variable]);

    private Observer Observe(int q, double strayFailures)
    {
        var query = (LongRun)queries[q];
        bool perTime = query.Per == Reward.Time;
        return new(
            q,
            new RatioEstimator(
                Observations.Scaled(rewards.Find(query.Reward), 1),
                Observations.Scaled(rewards.Find(query.Per), 1),
                query.Range
            )
            {
                UnseenIfAlike = (value, meanBottom) =>
                    perTime ? PathPlans.Swing(query.Reward, meanBottom, value * meanBottom) : value * meanBottom,
                UnseenExcursion = value =>
                    Relaxation.Bottleneck
                    * (
                        query.Reward.PerTime.Range.Width is > 0 and < double.PositiveInfinity and var width
                            ? width
                            : Math.Abs(value)
                    ),
                BlindSpot = planner.Options.IsPilot
                    ? null
                    : new BlindSpots(planner, query).WithExcursion(planner.Settling.Excursion).Largest,
                KeepsItsInterval = !planner.IsCurrent,
                LeastCarriersOfBottom = perTime ? 0 : strayFailures,
                IfBottomIsZero = "too few failures were seen in the long run to average their down time",
            }
        );
    }
}
