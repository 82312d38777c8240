using HwSwSim.Foundation.Distributions;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>Lays out the grids of a table's clocks, each when it is first needed.</summary>
internal sealed class AgeGrids
{
    private readonly TableScales scales;
    private readonly int subdivisions;
    private readonly double[] usualTimes;
    private readonly Dictionary<Distribution, (AgeGrid Grid, double Probability)[]> known = [];

    /// <param name="table">Its clocks.</param>
    /// <param name="scales">Those of the table.</param>
    /// <param name="subdivisions">See <see cref="GridResolution"/>.</param>
    /// <param name="horizon">The last time that matters, which may be infinite.</param>
    public AgeGrids(StateTable table, TableScales scales, int subdivisions, double horizon)
    {
        this.scales = scales;
        this.subdivisions = subdivisions;
        double longest = scales.FixedLengths.DefaultIfEmpty(0).Max();
        usualTimes = [horizon, horizon / 3, table.Timetable?.Period ?? double.PositiveInfinity];
        bool carriesSeveral = table.Arcs.Any(arc =>
            table.ClocksOf(arc.Target).Where((clock, slot) => table.Carries[table.Kinds[arc.Kind].Carry][slot] >= 0).Count(IsLong) > 1
        );
        if (carriesSeveral)
        {
            double cell = Math.Clamp(4 * scales.Shortest, longest / 16, longest / 3);
            double unit = TableScales.CommonDivisor(Array.FindAll(scales.FixedLengths, length => length >= cell), cell / 2);
            CommonCell = unit > 0 ? unit / Math.Ceiling(unit / cell) : cell;
        }

        bool IsLong(RunningClock clock) =>
            clock.Distribution.Atoms.Any(atom => atom.Value > longest * SpeedOf(clock.Distribution) / 16);
    }

    /// <summary>
    /// If two long fixed delays can both be under way, the coarsest cell of all such, and otherwise 0. What happens when
    /// they end depends sharply on the difference of their ages, which only equal cells keep.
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
        return known[distribution] =
        [
            .. distribution.Atoms.Select(atom => (Fixed(atom.Value, speed), atom.Probability)),
            .. distribution.HasDensity && smooth > 1e-12
                ? [(new AgeGrid(distribution, subdivisions, usualTimes.Select(time => time * speed)), smooth)]
                : Array.Empty<(AgeGrid, double)>(),
        ];
    }

    private double SpeedOf(Distribution distribution) =>
        scales.Clocks.Where(clock => clock.Distribution == distribution).Select(clock => clock.Speed).DefaultIfEmpty(1).Max();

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
        return new([.. new GradedPoints(length, scales.Shortest * speed, cell).Vertices(subdivisions, ties)]);
    }
}
