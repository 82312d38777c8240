using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// Finds the instants at which a fixed delay can end with positive probability: one that was started at time 0, on a
/// calendar, or by another such delay. It may find too many, since it takes every random move as possible.
/// </summary>
internal static class CertainInstants
{
    public const int MaxCount = 400;

    private const int MaxSituations = 50_000;

    /// <summary>In rising order up to a time. It is null if they are too many.</summary>
    /// <param name="table">The part.</param>
    /// <param name="until">
    /// Infinity for all of them, in which case those of later cycles are folded into the first.
    /// </param>
    public static double[]? Of(StateTable table, double until)
    {
        var instants = new List<double>();
        var seen = new HashSet<float[]>(ArrayComparer<float>.Instance);
        var open = new Queue<Situation>();
        foreach (Arc arc in table.StartArcs)
        {
            Follow(new(-1, 0, 0, []), arc, isCertain: true);
        }

        while (open.TryDequeue(out Situation? now))
        {
            if (instants.Count > MaxCount || seen.Count > MaxSituations)
            {
                return null;
            }

            (Situation later, int due, int pattern) = AtNextInstant(table, now, double.IsInfinity(until));
            if (
                due != 0
                && later.Time <= until
                && !instants.Exists(time => Math.Abs(time - later.Time) <= 1e-11 * time)
            )
            {
                instants.Add(later.Time);
            }

            int certain = now.Left.Select((left, slot) => double.IsNaN(left) ? 0 : 1 << slot).Sum();
            foreach (Arc arc in table.ArcsOf(now.State))
            {
                ArcKind kind = table.Kinds[arc.Kind];
                if (
                    kind.Trigger == TriggerKind.Rate
                    || (kind.Trigger == TriggerKind.Clocks && (kind.Index & certain) == 0)
                )
                {
                    Follow(now, arc, isCertain: false);
                }
                else if (later.Time < until && Triggers.Match(kind, due, pattern))
                {
                    Follow(later, arc, isCertain: true);
                }
            }
        }

        return [.. instants.Order()];

        void Follow(Situation source, Arc arc, bool isCertain)
        {
            foreach (double[] left in arc.Target == table.Failed ? [] : LeftAfter(table, source, arc, isCertain))
            {
                Situation next = source with { State = arc.Target, Left = left };
                bool matters = table.Timetable is not null || !Array.TrueForAll(left, double.IsNaN);
                if (matters && seen.Add([arc.Target, (float)next.Time, .. left.Select(time => (float)time)]))
                {
                    open.Enqueue(next);
                }
            }
        }
    }

    private static (Situation Later, int Due, int Pattern) AtNextInstant(StateTable table, Situation now, bool folds)
    {
        RunningClock[] clocks = table.ClocksOf(now.State);
        double[] ends =
        [
            .. now.Left.Zip(clocks, (left, clock) =>
                left >= 0 && clock.Speed > 0 ? now.Time + (left / clock.Speed) : double.PositiveInfinity
            ),
        ];
        (double calendarTime, int pattern) = table.Timetable?.Instant(now.Calendar) ?? (double.PositiveInfinity, -1);
        double time = ends.Append(calendarTime).Min();
        bool isOnCalendar = pattern >= 0 && calendarTime <= Timing.EndOfInstant(time);
        int due = ends.Select((end, slot) => double.IsFinite(end) && end <= Timing.EndOfInstant(time) ? 1 << slot : 0)
            .Sum();
        double[] left = [.. now.Left.Zip(clocks, (before, clock) => before - ((time - now.Time) * clock.Speed))];
        Situation later = new(now.State, time, now.Calendar + (isOnCalendar ? 1 : 0), left);
        if (
            folds
            && table.Timetable is { } timetable
            && later.Calendar >= timetable.LeadIn.Length + timetable.Cycle.Length
            && time > Timing.EndOfInstant(timetable.Start + timetable.Period)
        )
        {
            later = later with { Time = time - timetable.Period, Calendar = later.Calendar - timetable.Cycle.Length };
        }

        return (later, due, isOnCalendar ? pattern : -1);
    }

    /// <summary>One for each way in which the new clocks may be drawn.</summary>
    private static List<double[]> LeftAfter(StateTable table, Situation source, Arc arc, bool isCertain)
    {
        int[] carry = table.Carries[table.Kinds[arc.Kind].Carry];
        List<double[]> ways =
        [
            [],
        ];
        foreach ((int slot, RunningClock clock) in table.ClocksOf(arc.Target).Index())
        {
            bool keepsPace = carry[slot] >= 0 && table.ClocksOf(source.State)[carry[slot]].Speed == clock.Speed;
            double[] values =
                carry[slot] >= 0 ? [isCertain || keepsPace ? source.Left[carry[slot]] : double.NaN]
                : isCertain
                    ?
                    [
                        .. clock.Distribution.Atoms.Select(atom => atom.Value),
                        .. clock.Distribution.HasDensity ? [double.NaN] : Array.Empty<double>(),
                    ]
                : [double.NaN];
            ways = [.. ways.SelectMany(way => values.Select(value => (double[])[.. way, value]))];
        }

        return ways;
    }

    /// <summary>
    /// At the last certain instant: the number of the next on the calendar, and what each such clock has left.
    /// </summary>
    private sealed record Situation(int State, double Time, long Calendar, double[] Left);
}
