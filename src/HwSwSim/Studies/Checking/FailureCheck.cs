using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Checking;

/// <summary>Looks for a system that cannot fail, may never fail, or is down from the start.</summary>
internal static class FailureCheck
{
    public static ModelWarning[] Of(EventModel model, List<string> gaps, CancellationToken cancellation)
    {
        string why = model.HasPlannedStops
            ? "every outage that it can reach is a planned one, however long it lasts"
            : "it works in every state that it can reach";
        model = model.HasPlannedStops ? PlannedStops.Excused(model, []) : model;
        var partition = new Partition(model.WhileWorking());
        var cache = new TableCache(Reachability.Limits, cancellation);
        StateTable?[] tables = model.Working.ReadsState
            ?
            [
                .. partition
                    .SeriesModules()
                    .Select(module => Reachability.Attempt(() => cache.Of(partition, module), cancellation))
                    .Distinct(),
            ]
            : [];
        if (
            model.Working.Range.IsFalse
            || tables.Any(table => table is not null && table.StartArcs.All(arc => arc.Target == table.Failed))
        )
        {
            return
            [
                new(
                    WarningKind.DownAtStart,
                    "system",
                    "The system is down at time 0, so its reliability is 0. "
                        + "Check its condition for working, and the starting states."
                ),
            ];
        }

        if (!tables.Any(table => table is not null && CanFail(table)))
        {
            if (!tables.Contains(null))
            {
                return
                [
                    new(
                        WarningKind.CannotFail,
                        "system",
                        $"The system cannot fail: {why}. "
                            + "Check its condition for working, and the transitions to down states."
                    ),
                ];
            }

            gaps.Add("The states are too many to list here, so whether the system can fail was not checked.");
        }

        return tables.All(table => table is { IsEveryArcPossible: true, MayNeverFail: true })
            ?
            [
                new(
                    WarningKind.MayNeverFail,
                    "system",
                    "The system may never fail, so mtsf is infinite. "
                        + "If that is meant, ask for reliability(t) or mtsf(t)."
                ),
            ]
            : [];
    }

    private static bool CanFail(StateTable table) =>
        table.CanFail().AsSpan(0, table.Count).Contains(true) || table.StartArcs.Any(arc => arc.Target == table.Failed);
}
