using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>Matches a table's arcs with what falls due.</summary>
internal static class Triggers
{
    /// <summary>
    /// Whether an arc is taken when just these slots run out, on this pattern of the calendar or on none (-1).
    /// </summary>
    public static bool Match(ArcKind kind, int slots, int pattern) =>
        kind.Trigger switch
        {
            TriggerKind.Rate => slots == 0 && pattern < 0,
            TriggerKind.Clocks => pattern < 0 && kind.Index == slots,
            TriggerKind.Calendar => slots == 0 && kind.Index == pattern,
            TriggerKind.ClocksOnCalendar => kind.Coincidence == (slots, pattern),
            TriggerKind.Profile or TriggerKind.Start => false,
        };
}
