using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Rare;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// A query as a rare-event method sees it: reach a state in which <c>Safe</c> fails, and divide one column by another.
/// <c>RareSide</c> is the query itself or, if <c>IsComplement</c>, the small probability that it falls short of 1 by.
/// </summary>
internal sealed record RareQuestion(
    int Index,
    Query RareSide,
    Expr Safe,
    int Top,
    int? Bottom,
    bool IsComplement = false
)
{
    /// <summary>Questions with the same key are answered by the same trajectories.</summary>
    public (Expr Safe, bool EndsThere, double Horizon) Key => (Safe, RareSide is LifeQuery, RareSide.Until);

    public static RareQuestion? TryOf(EventModel model, int index, Query query, int[] causes)
    {
        return query switch
        {
            Reliability { Time: > 0 and < double.PositiveInfinity } life => new(
                index,
                life with
                {
                    Complement = true,
                },
                model.Working,
                RareColumns.Amount,
                null,
                !life.Complement
            ),
            ValueAt { Value: { IsBoolean: true, ReadsState: true }, Time: > 0 } at => Chance(
                at.Value,
                rare => at with { Value = rare },
                null
            ),
            _ when model.IsTimeVarying => null,
            MeanLife { Limit: double.PositiveInfinity } => new(
                index,
                query,
                model.Working,
                RareColumns.Length,
                RareColumns.Entries
            ),
            CauseShare share => new(
                index,
                query,
                model.Working,
                RareColumns.FirstCause + Array.IndexOf(causes, share.Cause),
                RareColumns.Entries
            ),
            LongRun run when run.Per == Reward.Failures => new(
                index,
                query,
                model.Working,
                RareColumns.Amount,
                RareColumns.Entries
            ),
            LongRun run when run.Reward == Reward.Failures => new(
                index,
                query,
                model.Working,
                RareColumns.Entries,
                RareColumns.Length
            ),
            LongRun { Reward: { HasImpulses: false, PerTime: { IsBoolean: true, ReadsState: true } condition } } run =>
                Chance(condition, rare => run with { Reward = Reward.While(rare) }, RareColumns.Length),
            _ => null,
        };

        RareQuestion Chance(Expr condition, Func<Expr, Query> asking, int? bottom) =>
            condition.Holds(new(model.InitialState()))
                ? new(index, asking(Build.Not(condition)), condition, RareColumns.Amount, bottom, IsComplement: true)
                : new(index, query, Build.Not(condition), RareColumns.Amount, bottom);
    }

    /// <summary>A trial estimates the rare side, and only as far as its own samples show.</summary>
    public Estimator Estimator(Planner planner, bool isTrial)
    {
        bool isByCycles = RareSide is MeanLife or LongRun;
        var estimator = new RatioEstimator(
            Observations.Scaled(Top, 1),
            Bottom is { } bottom ? Observations.Scaled(bottom, 1) : null,
            RareSide.Range
        )
        {
            // A cause that was never seen could have been that of one whole sample.
            UnseenIfAlike = (value, meanBottom) => (value == 0 ? 1 : value) * meanBottom,
            MayBeZero = RareSide is CauseShare or MeanLife,
            IsWeighted = true,
            SuspectsHeavyTail = planner.IsCurrent && RareSide is MeanLife && LifePlans.HasHeavyTail(planner.Model),
            BlindSpot = isByCycles && !isTrial ? BlindSpotIn(planner) : null,
            KeepsItsInterval = !planner.IsCurrent,
            IfBottomIsZero = "no steered trajectory reached a failure",
        };
        return IsComplement && !isTrial ? new ComplementEstimator(estimator) : estimator;
    }

    /// <summary>An outage that turns into a long excursion weighs as much more as it lasts longer.</summary>
    private Func<SampleSummary, Unseen> BlindSpotIn(Planner planner)
    {
        var ofCycles = new BlindSpots(planner, RareSide, isSteered: true);
        double outages = RareSide is LongRun ? planner.Settling.Excursion / planner.Relaxation.Bottleneck : 0;
        return sample =>
        {
            var excursion = new Unseen(
                double.IsFinite(outages) ? outages * sample.Value * sample.MeanBottom : 0,
                BlindSpots.Excursion
            );
            return ofCycles.Largest(sample) is var tail && tail.Size > excursion.Size ? tail : excursion;
        };
    }
}
