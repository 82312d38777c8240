using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// The grid of mission time: a lead-in, and then a cycle of cells that repeats. Without a calendar the cycle is one
/// cell. Vertices that repeat one another have the same phase.
/// </summary>
internal sealed class TimeGrid
{
    private const int MaxVertices = 2_000_000;

    private readonly List<double> times = [0];

    /// <summary>By vertex, the pattern of the calendar that is due there, or -1.</summary>
    private readonly List<int> patterns = [-1];
    private readonly HashSet<int> breaks = [0];
    private readonly TableScales scales;
    private readonly int subdivisions;
    private readonly double commonCell;

    /// <summary>The vertex at which the cycle starts.</summary>
    private int start;

    private TimeGrid(TableScales scales, int subdivisions, double commonCell)
    {
        this.commonCell = commonCell;
        this.scales = scales;
        this.subdivisions = subdivisions;
    }

    public int StartOfCycle => start;

    /// <summary>The number of phases.</summary>
    public int Phases => times.Count - 1;

    /// <summary>The vertex from which all cells are alike, or null if they never are.</summary>
    public int? UniformFrom => Phases == start + 1 ? start : null;

    /// <summary>For a table with a calendar, its lead-in and its cycle.</summary>
    public static TimeGrid OfCycle(
        StateTable table,
        TableScales scales,
        int subdivisions,
        double horizon,
        double commonCell
    )
    {
        Timetable timetable = table.Timetable!;
        double cell = Math.Clamp(scales.Widest / 2, timetable.Period / 64, timetable.Period / 4);
        cell = Math.Min(cell, horizon / 16);
        var line = new TimeGrid(scales, subdivisions, commonCell);
        double[] certain = CertainInstants.Of(table, double.PositiveInfinity) ?? throw TooManyInstants();
        (double Time, int Pattern)[] instants = Instants(table, certain, timetable.Start + timetable.Period);
        foreach (
            (double time, int pattern) in instants.Where(instant =>
                instant.Time <= Timing.EndOfInstant(timetable.Start)
            )
        )
        {
            line.Extend(time, pattern, cell);
        }

        line.Extend(timetable.Start, -1, cell);
        line.start = line.Phases;
        foreach (
            (double time, int pattern) in instants.Where(instant => instant.Time > Timing.EndOfInstant(timetable.Start))
        )
        {
            line.Extend(time, pattern, cell);
        }

        line.Extend(timetable.Start + timetable.Period, -1, cell);
        return line;
    }

    /// <summary>One that is right up to a horizon.</summary>
    /// <param name="table">The part.</param>
    /// <param name="scales">Those of the table.</param>
    /// <param name="subdivisions">See <see cref="GridResolution"/>.</param>
    /// <param name="horizon">It is finite.</param>
    /// <param name="commonCell">See <see cref="AgeGrids.CommonCell"/>.</param>
    public static TimeGrid UpTo(
        StateTable table,
        TableScales scales,
        int subdivisions,
        double horizon,
        double commonCell
    )
    {
        if (table.Timetable is { } timetable && timetable.Start + timetable.Period < horizon)
        {
            return OfCycle(table, scales, subdivisions, horizon, commonCell);
        }

        var line = new TimeGrid(scales, subdivisions, commonCell);
        double cell = scales.Coarseness * Math.Min(horizon / 16, scales.Widest / 4);
        cell = commonCell > 0 ? commonCell / Math.Ceiling(commonCell / cell) : cell;
        double[]? certain = CertainInstants.Of(table, horizon);
        double finer = Math.Min(cell, 8 * scales.Shortest);
        double unit =
            certain is [] || table.Timetable is not null
                ? 0
                : TableScales.CommonDivisor(certain ?? scales.FixedLengths, cell / 4);
        if (unit > 0 && (finer >= cell / 4 || certain is null))
        {
            cell = unit / Math.Ceiling(unit / Math.Max(finer, cell / 4) * (1 - 1e-9));
        }
        else if (Instants(table, certain ?? throw TooManyInstants(), horizon) is [_, ..] instants)
        {
            Array.ForEach(instants, instant =>
                line.Extend(instant.Time, instant.Pattern, Math.Max(cell, horizon / 200))
            );

            // No time that anyone would ask about falls on the join with the even cells.
            line.Append(
                new GradedPoints(Math.E * 3 * cell, scales.Shortest, cell, 1, isOpen: true).Vertices(subdivisions, [])
            );
        }

        line.start = line.Phases;
        line.Append([0, cell / subdivisions]);
        return line;
    }

    public int PhaseOf(int vertex) => vertex < Phases ? vertex : start + ((vertex - start) % (Phases - start));

    public double TimeOf(int vertex) =>
        times[PhaseOf(vertex)]
        + (vertex < Phases ? 0 : (vertex - start) / (Phases - start) * (times[^1] - times[start]));

    /// <summary>The width of the cell that follows a vertex.</summary>
    public double WidthAfter(int vertex) => times[PhaseOf(vertex) + 1] - times[PhaseOf(vertex)];

    /// <summary>The pattern that is due at the end of that cell, or -1.</summary>
    public int PatternAfter(int vertex) => patterns[PhaseOf(vertex) + 1];

    /// <summary>Whether it was laid out for a jump there.</summary>
    public bool IsBreak(int vertex) => vertex == 0 || breaks.Contains(PhaseOf(vertex - 1) + 1);

    /// <summary>The last vertex at or before a time, up to rounding.</summary>
    public int VertexAt(double time)
    {
        double period = times[^1] - times[start];
        double late = Timing.EndOfInstant(time);
        double cycles = Math.Max(0, Math.Floor((late - times[start]) / period));
        int found = times.BinarySearch(late - (cycles * period));
        return (int)
            Math.Min(int.MaxValue / 2, (found >= 0 ? found : Math.Max(0, ~found - 1)) + (cycles * (Phases - start)));
    }

    private static UnsupportedException TooManyInstants() =>
        new($"its calendars and fixed delays fall on more than {CertainInstants.MaxCount} instants that do not repeat");

    private static (double Time, int Pattern)[] Instants(StateTable table, double[] certain, double until)
    {
        var instants = new List<(double Time, int Pattern)>();
        while (table.Timetable?.Instant(instants.Count) is { } next && next.Time <= Timing.EndOfInstant(until))
        {
            instants.Add(instants.Count < CertainInstants.MaxCount ? next : throw TooManyInstants());
        }

        IEnumerable<double> others = certain.Where(time =>
            !instants.Exists(instant => Math.Abs(instant.Time - time) <= 1e-11 * time)
        );
        return [.. instants.Concat(others.Select(time => (Time: time, Pattern: -1))).OrderBy(instant => instant.Time)];
    }

    /// <summary>Adds cells up to a break, unless it is there already.</summary>
    private void Extend(double time, int pattern, double cell)
    {
        double length = time - times[^1];
        if (length > 1e-11 * time)
        {
            IEnumerable<double> ties = scales.FixedLengths.Select(delay => length - delay);
            double cells = length / commonCell;
            bool isEven = commonCell <= 4 * scales.Shortest && Math.Abs(cells - Math.Round(cells)) < 1e-9 * cells;
            int count = isEven ? subdivisions * (int)Math.Round(cells) * (int)Math.Ceiling(commonCell / (2 * cell)) : 0;
            Append(
                isEven
                    ? [.. Enumerable.Range(0, count + 1).Select(k => length * k / count)]
                    : new GradedPoints(length, scales.Shortest, Math.Min(cell, length / 2), scales.Coarseness).Vertices(
                        subdivisions,
                        ties
                    )
            );
            times[^1] = time;
            patterns[^1] = pattern;
            breaks.Add(Phases);
        }
    }

    private void Append(List<double> offsets)
    {
        double from = times[^1];
        times.AddRange(offsets.Skip(1).Select(offset => from + offset));
        patterns.AddRange(offsets.Skip(1).Select(_ => -1));
        if (times.Count > MaxVertices)
        {
            throw TooManyInstants();
        }
    }
}
