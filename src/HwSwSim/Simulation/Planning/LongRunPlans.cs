using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Numerics;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.General;
using HwSwSim.Simulation.Lanes;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// The long run: regeneration cycles where a state is proved to recur, and otherwise replications with their warm-up
/// removed.
/// </summary>
internal sealed class LongRunPlans(Planner planner, IReadOnlyList<Query> queries)
{
    private const double WarmUpInMemories = 20;
    private const int MostLengthenings = 3;

    /// <summary>
    /// Failures in this many replications may be left over from the start of a system that ends up down for good, and
    /// yet be too few to show as drift.
    /// </summary>
    private const double StrayFailures = 30;

    private readonly int[] asked = [.. Enumerable.Range(0, queries.Count).Where(q => queries[q] is LongRun)];
    private readonly Interner<Reward> rewards = new();

    private Relaxation Relaxation => field ??= new(planner.Model);

    public IEnumerable<Commission> Assign() =>
        [
            new(
                asked,
                Plan,
                "The model takes very long to settle, or to come back to where it was: ask about a time instead. "
            ),
        ];

    private Experiment Plan()
    {
        if (planner.Model.IsTimeVarying)
        {
            throw new DeclinedException(Query.NoLongRun);
        }

        if (
            planner.Model.Events.FirstOrDefault(e =>
                e.Timing is ClockTiming { Law.Variance: double.PositiveInfinity }
            ) is
            { } ragged
        )
        {
            throw new DeclinedException(
                $"the law of {ragged.Name} has infinite variance, so a long-run average has no honest interval. Ask about a time instead"
            );
        }

        if (EverAgeing() is { } ageing)
        {
            throw new DeclinedException(
                $"the age of {ageing.Name} grows without end under this imperfect repair, so there is no steady state. Ask about a time instead"
            );
        }

        asked
            .Select(q => (LongRun)queries[q])
            .SelectMany(query => new[] { query.Reward, query.Per })
            .ToList()
            .ForEach(reward => rewards.Number(reward));
        return planner.Choose(Cycles, () => Replications(FirstWarmUp(), 0));
    }

    private Experiment Cycles()
    {
        var create = LaneCycles.Plan(
            planner.Tables.Of(planner.Parts.Join(planner.Parts.Affecting(rewards.Values))),
            rewards.Values,
            planner.Options
        );
        return new(
            Engine.Lanes,
            "regeneration cycles",
            rewards.Count,
            () => create(planner.Streams(StreamKind.LongRun)),
            [.. asked.Select(q => Observe(q, 0))]
        );
    }

    /// <summary>Under Kijima's model I, or minimal repair, only a full renewal takes old age away.</summary>
    private Event? EverAgeing()
    {
        HashSet<int> forgetting =
        [
            .. planner
                .Model.Events.SelectMany(e => e.Effects)
                .SelectMany(effect => effect.Renewals)
                .Where(r => r.OfOldAge < 1)
                .Select(r => r.Event),
        ];
        return planner
            .Model.Events.Where(
                (e, index) => e.Timing is ClockTiming { InitialAge: not null } && !forgetting.Contains(index)
            )
            .FirstOrDefault();
    }

    /// <summary>
    /// Long enough to forget the start, and for a replication to hold far more events than it costs to begin.
    /// </summary>
    private double FirstWarmUp()
    {
        double warmUp = WarmUpInMemories * Math.Max(Relaxation.Memory, Relaxation.Shortest);
        for (int tries = 0; tries < 12; tries++, warmUp *= 4)
        {
            Experiment trial = Replications(warmUp, 0).Pilot(planner.Cancellation);
            if (trial.EventsPerTrajectory > 100 + (4 * trial.Overhead) || (tries > 0 && Relaxation.Memory == 0))
            {
                break;
            }
        }

        return warmUp;
    }

    private Experiment Replications(double warmUp, int lengthenings)
    {
        Choice choice = planner.General(rewards.Values, double.PositiveInfinity, (trajectory, streams) =>
            new GeneralReplication(trajectory, streams, Relaxation, warmUp)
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
            $"replications of length {Figures.Show(warmUp * GeneralReplication.LengthInWarmUps, 3)} after a warm-up of at least {Figures.Show(warmUp, 3)}";
        return new(
            Engine.General,
            method,
            2 * rewards.Count,
            () => choice.CreateSource(planner.Streams(StreamKind.LongRun).Child(lengthenings)),
            [.. asked.Select(q => Observe(q, StrayFailures)), .. watchers]
        )
        {
            Overhead = choice.Overhead,
            LeastTrajectories = 100,
            Longer = lengthenings < MostLengthenings ? () => Replications(8 * warmUp, lengthenings + 1) : null,
        };
    }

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
                LeastCarriersOfBottom = perTime ? 0 : strayFailures,
                IfBottomIsZero = "too few failures were seen in the long run to average their down time",
            }
        );
    }
}
