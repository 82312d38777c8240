using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Parts;
using HwSwSim.Solvers.Processes;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers;

/// <summary>
/// Solves queries about the state and its rewards: part by part if that works, and otherwise on the joint states, which
/// all such queries share.
/// </summary>
internal sealed class StateSolver(SolverContext context, IReadOnlyList<Query> queries)
{
    private readonly IndependentParts independent = new(context);
    private readonly Dictionary<Part, (StochasticProcess Process, Interner<Reward> Rewards)> joint = [];

    public SolvedValue Solve(Query query)
    {
        if (query is TotalReward total)
        {
            return Solve(total);
        }

        if (query is SpreadQuery spread)
        {
            return new SpreadSolver(context, spread.Of).Solve(spread);
        }

        Part[] parts = PartsOf(query);
        if (parts.Length <= 1)
        {
            return Jointly(context.Partition.Join(parts), query);
        }

        try
        {
            return independent.Solve(query);
        }
        catch (UnsupportedException apart) when (CanHelpToJoin(parts, query))
        {
            try
            {
                return Jointly(context.Partition.Join(parts), query);
            }
            catch (NoTableException) when (apart is not NoTableException)
            {
                throw new NoTableException($"{apart.Message}, and their joint states are too many to list");
            }
        }
    }

    /// <summary>
    /// Joining parts cures only a structure function that was too intricate, and only chains can be joined.
    /// </summary>
    private static bool CanHelpToJoin(Part[] parts, Query query) =>
        parts
            .SelectMany(part => part.Timings)
            .All(timing =>
                timing is not ClockTiming
                && (query is not SteadyState || timing is not RateTiming { Profile: not null })
            );

    private SolvedValue Solve(TotalReward total)
    {
        StateTable table = context.Tables.Of(context.Partition, total);
        LimitingRewards limit = context
            .Solve(table, [context.RewardOn(table, total.Reward), TableReward.Time(table)])
            .SteadyState;
        return limit.Accuracy.Of(total.UntilFailure && limit.Rate[1] > 0 ? double.PositiveInfinity : limit.Total![0]);
    }

    private Part[] PartsOf(Query query) => context.Partition.Affecting(query.Rewards);

    private SolvedValue Jointly(Part part, Query query)
    {
        if (!joint.TryGetValue(part, out var solved) || query.Rewards.Any(reward => solved.Rewards.Find(reward) < 0))
        {
            StateTable table = context.Tables.Of(part);
            var rewards = new Interner<Reward>();
            queries
                .Where(other => context.Partition.Join(PartsOf(other)) == part)
                .Append(query)
                .SelectMany(other => other.Rewards)
                .ToList()
                .ForEach(reward => rewards.Number(reward));
            joint[part] = solved = (
                context.Solve(table, [.. rewards.Values.Select(reward => context.RewardOn(table, reward))]),
                rewards
            );
        }

        StochasticProcess process = solved.Process;
        int first = solved.Rewards.Find(query.Rewards[0]);
        switch (query)
        {
            case ValueAt at:
                double now = process.At(at.Time).Now[first];
                return process.Accuracy.Of(now);
            case AccumulatedReward { Reward.Discount: > 0 } discounted:
                return PresentValues.Of(process, first, discounted, context.Cancellation);
            case AccumulatedReward accumulated:
                return process.TotalAt(accumulated.Time, first, accumulated.Scale);
            case SteadyState:
                LimitingRewards limit = process.SteadyState;
                SolvedValue[] rates =
                [
                    .. query.Rewards.Select(reward => limit.Accuracy.Of(limit.Rate[solved.Rewards.Find(reward)])),
                ];
                return SolvedValue.Ratio(rates[0], rates.ElementAtOrDefault(1));
            case LifeQuery or TotalReward or SpreadQuery or DerivedQuery:
                throw new ArgumentOutOfRangeException(nameof(query));
            default:
                throw Exhaustive.Failed(query);
        }
    }
}
