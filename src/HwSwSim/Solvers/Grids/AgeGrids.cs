using HwSwSim.Foundation.Distributions;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>Lays out the grids of a table's clocks, each when it is first needed.</summary>
internal sealed class AgeGrids
{
    private readonly TableScales scales;
    private readonly int subdivisions;
    private readonly double horizon;
    private readonly double[] usualTimes;
    private readonly Dictionary<Distribution, (AgeGrid Grid, double Probability)[]> known = [];

    /// <param name="table">Its clocks.</param>
    /// <param name="scales">Those of the table.</param>
    /// <param name="subdivisions">See <see cref="GridResolution"/>.</param>
    /// <param name="horizon">The last time that matters, which may be infinite.</param>
    public AgeGrids(StateTable table, TableScales scales, int subdivisions, double horizon)
    {
        this.scales = scales;
        this.horizon = horizon;
        this.subdivisions = subdivisions;
        usualTimes = [horizon, horizon / 3, table.Timetable?.Period ?? double.PositiveInfinity];
        CommonCell = FindCommonCell(table);
    }

    /// <summary>
    /// The coarsest cell of all fixed delays and of the timeline, or 0 if each has its own. What happens depends
    /// sharply on which of two ends first, and only equal cells keep the difference between them.
    /// </summary>
    public double CommonCell { get; }

    /// <summary>The ways in which a clock may be drawn.</summary>
    public (AgeGrid Grid, double Probability)[] Of(Distribution distribution)
    {
        if (known.TryGetValue(distribution, out var ways))
        {
            return ways;
        }

        double speed = SpeedOf(distribution);
        double smooth = 1 - distribution.Atoms.Sum(atom => atom.Probability);
        return known[distribution] = [
            .. distribution.Atoms.Select(atom => (Fixed(atom.Value, speed), atom.Probability)),
            .. distribution.HasDensity && smooth > 1e-12
                ?
                [
                    (
                        new AgeGrid(
                            distribution,
                            subdivisions,
                            scales.Coarseness,
                            scales.Shortest * speed,
                            100 * horizon * speed,
                            usualTimes.Select(time => time * speed)
                        ),
                        smooth
                    ),
                ]
                : Array.Empty<(AgeGrid, double)>(),
        ];
    }

    /// <summary>Equal cells are taken if they are cheap, or if two long fixed delays can both be under way.</summary>
    private double FindCommonCell(StateTable table)
    {
        double[] lengths =
        [
            .. scales.FixedLengths,
            .. table
                .Timetable?.Calendars.SelectMany(calendar => new[] { calendar.Period, calendar.Offset })
                .Where(time => time > 0)
                ?? [],
        ];
        if (scales.FixedLengths.Length == 0)
        {
            return 0;
        }

        double longest = lengths.Max();
        double cell = Math.Min(4 * scales.Shortest, longest / 3);
        if (
            lengths.Distinct().Count() > 1
            && cell >= longest / 32
            && TableScales.CommonDivisor(lengths, longest / 32) is > 0 and var divisor
        )
        {
            return divisor / Math.Ceiling(divisor / cell);
        }

        cell = Math.Max(cell, longest / 16);
        double unit = TableScales.CommonDivisor([.. lengths.Where(length => length >= cell)], cell / 2);
        return !table.Arcs.Any(CarriesSeveral) ? 0
            : unit > 0 ? unit / Math.Ceiling(unit / cell)
            : cell;

        bool CarriesSeveral(Arc arc) =>
            table
                .ClocksOf(arc.Target)
                .Where((_, slot) => table.Carries[table.Kinds[arc.Kind].Carry][slot] >= 0)
                .Count(IsLong) > 1;

        bool IsLong(RunningClock clock) =>
            clock.Distribution.Atoms.Any(atom => atom.Value > longest * SpeedOf(clock.Distribution) / 16);
    }

    private double SpeedOf(Distribution distribution) =>
        scales
            .Clocks.Where(clock => clock.Distribution == distribution)
            .Select(clock => clock.Speed)
            .DefaultIfEmpty(1)
            .Max();

    private AgeGrid Fixed(double length, double speed)
    {
        if (CommonCell > 0 && length >= CommonCell * speed * (1 - 1e-9))
        {
            int count = subdivisions * (int)Math.Round(length / (CommonCell * speed));
            return new([.. Enumerable.Range(0, count + 1).Select(k => k == count ? length : length * k / count)]);
        }

        // From such an age, another fixed delay that starts would end just as this one does.
        IEnumerable<double> ties = scales.FixedLengths.Select(other => length - (other * speed));
        double cell = Math.Clamp(scales.Widest * speed / 2, length / 16, length / 2);
        return new([
            .. new GradedPoints(length, scales.Shortest * speed, cell, scales.Coarseness).Vertices(subdivisions, ties),
        ]);
    }
}
