using HwSwSim.Models.Events;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Parts;

/// <summary>
/// The outages that some events begin in a system of independent parts. Unlike their length, their number needs no
/// memory of the outage, and so no joint states.
/// </summary>
internal static class OutageCounts
{
    private const int Counted = 1;

    /// <summary>Null if the query is another, or the parts apart do not give it.</summary>
    public static SolvedValue? TrySolve(EventModel model, Query query, CancellationToken cancellation)
    {
        if (query is SpreadQuery || query.Rewards is not [{ PerFailure: 1, Origin: { } origin }])
        {
            return null;
        }

        Event[] events =
        [
            .. model.Events.Select((e, number) => e with { Cause = origin.Includes(e, number) ? Counted : 0 }),
        ];
        var context = new SolverContext(model with { Events = events }, query.Until, null, new(0, 0), cancellation);
        try
        {
            return context.Partition.ReadBy(model.Working).Length > 1 && query.Until > 0
                ? new IndependentParts(context) { OnlyCause = Counted }.Solve(query)
                : null;
        }
        catch (Exception obstacle) when (obstacle is UnsupportedException or OperationCanceledException)
        {
            // The joint states are tried next, and give the reason.
            return null;
        }
    }
}
