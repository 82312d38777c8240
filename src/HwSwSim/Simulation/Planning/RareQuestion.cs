using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.Rare;
using HwSwSim.Simulation.Estimators;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// A query as a rare-event method sees it: reach a state in which <c>Safe</c> fails, and divide one column by another.
/// <c>RareSide</c> is the query itself or, if <c>IsComplement</c>, the small probability that it falls short of 1 by.
/// </summary>
internal sealed record RareQuestion(
    int Index,
    Query RareSide,
    Expr Safe,
    int Numerator,
    int? Denominator,
    bool IsComplement = false
)
{
    /// <summary>Questions with the same key are answered by the same trajectories.</summary>
    public (Expr Safe, bool EndsThere, double Horizon) Key => (Safe, RareSide is LifeQuery, RareSide.Until);

    /// <summary>The causes that get a column of their own.</summary>
    public static int[] CausesIn(IEnumerable<Query> queries) =>
        [.. queries.OfType<CauseProbability>().Select(query => query.Cause).Distinct()];

    /// <summary>Null if no method for rare events applies to the query.</summary>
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
            ValueAt { Value: { IsBoolean: true, ReadsState: true }, Time: > 0 } at => Probability(
                at.Value,
                rare => at with { Value = rare },
                null
            ),
            _ when model.IsTimeVarying => null,
            MeanTimeToFailure { Limit: double.PositiveInfinity } => new(
                index,
                query,
                model.Working,
                RareColumns.Length,
                RareColumns.Entries
            ),
            CauseProbability fraction => new(
                index,
                query,
                model.Working,
                RareColumns.FirstCause + Array.IndexOf(causes, fraction.Cause),
                RareColumns.Entries
            ),
            SteadyState run when run.Per == Reward.Failures => new(
                index,
                query,
                model.Working,
                RareColumns.Amount,
                RareColumns.Entries
            ),
            SteadyState run when run.Reward == Reward.Failures => new(
                index,
                query,
                model.Working,
                RareColumns.Entries,
                RareColumns.Length
            ),
            SteadyState run when model.Latch?.OutageCountedBy(run.Reward, model) is { } outage => new(
                index,
                query,
                Build.Not(outage),
                RareColumns.Entries,
                RareColumns.Length
            ),
            SteadyState
            {
                Reward: { HasImpulses: false, PerTime: { IsBoolean: true, ReadsState: true } condition }
            } run => Probability(condition, rare => run with { Reward = Reward.While(rare) }, RareColumns.Length),
            _ => null,
        };

        RareQuestion Probability(Expr condition, Func<Expr, Query> asking, int? denominator) =>
            condition.Holds(new(model.InitialState()))
                ? new(
                    index,
                    asking(Build.Not(condition)),
                    condition,
                    RareColumns.Amount,
                    denominator,
                    IsComplement: true
                )
                : new(index, query, Build.Not(condition), RareColumns.Amount, denominator);
    }

    /// <summary>A trial estimates the rare side, and only as far as its own samples show.</summary>
    public Estimator Estimator(Planner planner, bool isTrial)
    {
        bool isByCycles = RareSide is MeanTimeToFailure or SteadyState;
        var estimator = new RatioEstimator(
            Observations.Scaled(Numerator, 1),
            Denominator is { } denominator ? Observations.Scaled(denominator, 1) : null,
            RareSide.Range
        )
        {
            // A cause that was never seen could have been that of one whole sample.
            UnseenIfAlike = (value, meanDenominator) => (value == 0 ? 1 : value) * meanDenominator,
            MayBeZero = RareSide is CauseProbability or MeanTimeToFailure,
            IsWeighted = true,
            SuspectsHeavyTail =
                planner.IsCurrent && RareSide is MeanTimeToFailure && FirstFailureRequest.HasHeavyTail(planner.Model),
            LargestUnseen = isByCycles && !isTrial ? BlindSpotIn(planner) : null,
            KeepsItsInterval = !planner.IsCurrent,
            IfDenominatorIsZero = "no steered trajectory reached a failure",
        };
        return IsComplement && !isTrial ? new ComplementEstimator(estimator) : estimator;
    }

    /// <summary>An outage that turns into a long excursion weighs as much more as it lasts longer.</summary>
    private Func<SampleSummary, UnseenSample> BlindSpotIn(Planner planner)
    {
        var ofCycles = new UnseenEventBound(planner, RareSide, isSteered: true);
        double outages = RareSide is SteadyState ? planner.Settling.Excursion / planner.WarmUpHeuristic.Bottleneck : 0;
        return sample =>
        {
            var excursion = new UnseenSample(
                double.IsFinite(outages) ? outages * sample.Value * sample.MeanDenominator : 0,
                UnseenEventBound.Excursion
            );
            return ofCycles.Largest(sample) is var tail && tail.Size > excursion.Size ? tail : excursion;
        };
    }
}
