using HwSwSim.Events;
using HwSwSim.Numerics;
using HwSwSim.Solvers.Parts;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers;

/// <summary>
/// Solves queries about the state and its rewards: part by part if that works, and otherwise on the joint states, which
/// all such queries share.
/// </summary>
internal sealed class StateSolver(Workshop workshop, IReadOnlyList<Query> queries)
{
    private readonly IndependentParts independent = new(workshop);
    private readonly Dictionary<Part, (Process Process, Interner<Reward> Rewards)> joint = [];

    public static Limit LongRunOf(Process process) =>
        process.Table.Profiles.Count == 0 ? process.Limit : throw new DeclinedException(Query.NoLongRun);

    /// <summary>A null denominator is time.</summary>
    public static Exact Ratio(Exact top, Exact? bottom) =>
        bottom switch
        {
            null => top,
            { Value: > 0 } => new(
                top.Value / bottom.Value,
                (top.Error + (top.Value * bottom.Error / bottom.Value)) / bottom.Value,
                top.Method
            ),
            _ when top.Value > 0 => top with { Value = double.PositiveInfinity, Error = 0 },
            _ => throw new DeclinedException(
                "in the long run the system neither fails nor is down, so there is no down time to average"
            ),
        };

    public Exact Solve(Query query)
    {
        if (query is Total total)
        {
            return Solve(total);
        }

        Part[] parts = PartsOf(query);
        if (parts.Length <= 1)
        {
            return Jointly(workshop.Partition.Join(parts), query);
        }

        try
        {
            return independent.Solve(query);
        }
        catch (DeclinedException) when (CanHelpToJoin(parts, query))
        {
            return Jointly(workshop.Partition.Join(parts), query);
        }
    }

    /// <summary>
    /// Joining parts cures only a structure function that was too intricate, and only chains can be joined.
    /// </summary>
    private static bool CanHelpToJoin(Part[] parts, Query query) =>
        parts
            .SelectMany(part => part.Timings)
            .All(timing =>
                timing is not ClockTiming && (query is not LongRun || timing is not RateTiming { Profile: not null })
            );

    private Exact Solve(Total total)
    {
        StateTable table = workshop.Tables.Of(workshop.Partition, total);
        Limit limit = LongRunOf(
            workshop.Solve(table, [workshop.RewardOn(table, total.Reward), TableReward.Time(table)])
        );
        return limit.Accuracy.Of(total.UntilFailure && limit.Rate[1] > 0 ? double.PositiveInfinity : limit.Total![0]);
    }

    private Part[] PartsOf(Query query) => workshop.Partition.Affecting(query.Rewards);

    private Exact Jointly(Part part, Query query)
    {
        if (!joint.TryGetValue(part, out var solved) || query.Rewards.Any(reward => solved.Rewards.Find(reward) < 0))
        {
            StateTable table = workshop.Tables.Of(part);
            var rewards = new Interner<Reward>();
            queries
                .Where(other => workshop.Partition.Join(PartsOf(other)) == part)
                .Append(query)
                .SelectMany(other => other.Rewards)
                .ToList()
                .ForEach(reward => rewards.Number(reward));
            joint[part] = solved = (
                workshop.Solve(table, [.. rewards.Values.Select(reward => workshop.RewardOn(table, reward))]),
                rewards
            );
        }

        (Process process, int first) = (solved.Process, solved.Rewards.Find(query.Rewards[0]));
        switch (query)
        {
            case ValueAt at:
                double now = process.At(at.Time).Now[first];
                return process.Accuracy.Of(now);
            case Accumulated accumulated:
                return process.TotalAt(accumulated.Time, first, accumulated.Scale);
            default:
                Limit limit = LongRunOf(process);
                Exact[] rates =
                [
                    .. query.Rewards.Select(reward => limit.Accuracy.Of(limit.Rate[solved.Rewards.Find(reward)])),
                ];
                return Ratio(rates[0], rates.ElementAtOrDefault(1));
        }
    }
}
