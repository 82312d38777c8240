using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Simulation.Engines.General;
using HwSwSim.Simulation.Engines.Lanes;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// The steady state: regeneration cycles where a state is proved to recur, and otherwise replications with their
/// warm-up removed.
/// </summary>
internal sealed class SteadyStateRequest(Planner planner, IReadOnlyList<Query> queries, int[] asked)
    : ExperimentRequest(asked)
{
    private const int MaxLengthenings = 3;

    /// <summary>
    /// Failures in this many replications may be left over from the start of a system that ends up down for good, and
    /// yet be too few to show as drift.
    /// </summary>
    private const double StrayFailures = 30;

    private readonly Interner<Reward> rewards = RewardsOf(queries, asked);
    private Func<double, StreamFamily, ITrajectorySource>? onLanes;

    private WarmUpHeuristic WarmUpHeuristic => planner.WarmUpHeuristic;

    private StateTable Table => planner.Tables.Of(planner.Parts.Join(planner.Parts.Affecting(rewards.Values)));

    /// <summary>If set, its method and its warm-up are kept.</summary>
    public Design? Stored { get; init; }

    public override string AdviceAtEventLimit =>
        "The model takes very long to settle, or to come back to where it was: ask about a time instead. ";

    public override Experiment Plan()
    {
        if (Stored is not null)
        {
            return Stored.Settings is [var warmUp] ? Replications(warmUp, 0) : Cycles();
        }

        if (
            !planner.IsCurrent
            && SteadyStateGuard.ObjectionTo(planner.Model, [.. Enumerable.Range(0, planner.Model.Events.Count)])
                is { } objection
        )
        {
            throw new UnsupportedException(objection);
        }

        // Only the lanes run cycles. Replications choose their own engine, so they can follow a refusal on any.
        Engine engine = planner.Options.Engine;
        if (engine != Engine.General)
        {
            try
            {
                return Cycles();
            }
            catch (UnsupportedException obstacle) when (engine == Engine.Lanes && !planner.IsCurrent)
            {
                throw EngineChooser.LanesCannot(obstacle);
            }
            catch (UnsupportedException)
            {
                // No state is proved to recur, or there are too many to list.
            }
        }

        return Replications(FirstWarmUp(), 0);
    }

    private static Interner<Reward> RewardsOf(IReadOnlyList<Query> queries, int[] asked)
    {
        var rewards = new Interner<Reward>();
        foreach (int q in asked)
        {
            var query = (SteadyState)queries[q];
            rewards.Number(query.Reward);
            rewards.Number(query.Per);
        }

        return rewards;
    }

    private Experiment Cycles()
    {
        Experiment experiment = new EnginePlan(
            Engine.Lanes,
            LaneCycles.Plan(Table, rewards.Values, planner.Options)
        ).Run(
            new(DesignKind.Cycles, Queries),
            "regeneration cycles",
            rewards.Count,
            planner.Streams(StreamKind.SteadyState),
            [.. Queries.Select(q => Observe(q, 0))]
        );
        experiment.Doubt = planner.Settling.Doubt;
        return experiment;
    }

    /// <summary>
    /// Long enough to forget the start, and for a replication to hold far more events than it costs to begin.
    /// </summary>
    private double FirstWarmUp()
    {
        double warmUp = Math.Max(WarmUpHeuristic.WarmUp, planner.Settling.WarmUp);
        for (int tries = 0; tries < 12; tries++, warmUp *= 4)
        {
            Experiment trial = Replications(warmUp, 0).Pilot(planner.Options, planner.Cancellation);
            if (trial.EventsPerTrajectory > 100 + (4 * trial.Overhead) || (tries > 0 && WarmUpHeuristic.Memory == 0))
            {
                break;
            }
        }

        return warmUp;
    }

    private Experiment Replications(double warmUp, int lengthenings)
    {
        EnginePlan engine = planner.Choose(
            (2 + Replication.LengthInWarmUps) * warmUp,
            endsAtFailure: false,
            OnLanes,
            OnGeneral
        );

        IEnumerable<QueryEstimator> watchers = rewards
            .Values.Index()
            .Where(reward => reward.Item.PerTime is not Constant || reward.Item.HasImpulses)
            .Select(reward => new QueryEstimator(
                -1,
                new RatioEstimator(Observations.Scaled(rewards.Count + reward.Index, 1), null, Interval.Whole)
                {
                    UnseenIfAlike = (_, _) => 0,
                },
                WatchesDrift: true
            ));
        string method =
            $"replications of length {NumberFormat.Show(warmUp * Replication.LengthInWarmUps, 3)} "
            + $"after a warm-up of at least {NumberFormat.Show(warmUp, 3)}";
        Experiment experiment = engine.Run(
            new(DesignKind.Replications, Queries, warmUp),
            method,
            2 * rewards.Count,
            planner.Streams(StreamKind.SteadyState).Child(lengthenings),
            [.. Queries.Select(q => Observe(q, StrayFailures)), .. watchers]
        );
        experiment.Doubt = planner.Settling.Doubt;
        experiment.MinTrajectories = 100;
        experiment.Longer = lengthenings < MaxLengthenings ? () => Replications(8 * warmUp, lengthenings + 1) : null;
        return experiment;

        EnginePlan OnLanes()
        {
            onLanes ??=
                planner.Options.Sampling == Sampling.Current
                    ? LaneReplication.Plan(Table, rewards.Values, planner.Transience, planner.Options)
                    : throw new UnsupportedException("a stored run of format 1 has no replications on it");
            return new(Engine.Lanes, streams => onLanes(warmUp, streams));
        }

        EnginePlan OnGeneral() =>
            planner.GeneralThroughFailures(
                rewards.Values,
                double.PositiveInfinity,
                warmUp * Replication.LengthInWarmUps,
                planner.CurvesUpTo(warmUp, followsState: true),
                (trajectory, streams) => new GeneralReplication(trajectory, streams, HasSettled, warmUp)
            );
    }

    private bool HasSettled(ITrajectory trajectory) =>
        !planner.IsCurrent
            ? WarmUpHeuristic.HasLeftEveryTransientState(trajectory)
            : !planner.Transience.HasTransients || IsTransienceOver(trajectory);

    private bool IsTransienceOver(ITrajectory trajectory) =>
        planner.Transience.IsOver(variable => trajectory[variable]);

    private QueryEstimator Observe(int q, double strayFailures)
    {
        var query = (SteadyState)queries[q];
        bool perTime = query.Per == Reward.Time;
        return new(
            q,
            new RatioEstimator(
                Observations.Scaled(rewards.Find(query.Reward), 1),
                Observations.Scaled(rewards.Find(query.Per), 1),
                query.Range
            )
            {
                UnseenIfAlike = (value, meanDenominator) =>
                    perTime
                        ? PathRequest.Swing(query.Reward, meanDenominator, value * meanDenominator)
                        : value * meanDenominator,
                UnseenExcursion = value =>
                    WarmUpHeuristic.Bottleneck
                    * (
                        query.Reward.PerTime.Range.Width is > 0 and < double.PositiveInfinity and var width
                            ? width
                            : Math.Abs(value)
                    ),
                LargestUnseen = planner.Options.IsPilot
                    ? null
                    : new UnseenEventBound(planner, query).WithExcursion(planner.Settling.Excursion).Largest,
                KeepsItsInterval = !planner.IsCurrent,
                MinCarriersOfDenominator = perTime ? 0 : strayFailures,
                IfDenominatorIsZero = "too few failures were seen in the steady state to average their down time",
            }
        );
    }
}
