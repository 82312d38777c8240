using HwSwSim.Foundation.Distributions;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Chains;

namespace HwSwSim.Solvers.Grids;

/// <summary>The lengths of time that matter in a table, from which its grids are laid out.</summary>
internal sealed class TableScales
{
    private const int MaxAtoms = 8;

    public TableScales(StateTable table)
    {
        Clocks =
        [
            .. table
                .Clocks.SelectMany(clocks => clocks)
                .Where(clock => clock.Speed > 0)
                .DistinctBy(clock => (clock.Distribution, clock.Speed)),
        ];
        if (Array.Find(Clocks, clock => clock.Distribution.Atoms.Count > MaxAtoms) is { Name: { } name })
        {
            throw new UnsupportedException(
                $"the delay of {name} overlaps others, and takes more than {MaxAtoms} fixed values"
            );
        }

        FixedLengths =
        [
            .. Clocks.SelectMany(clock => clock.Distribution.Atoms.Select(atom => atom.Value / clock.Speed)).Distinct(),
        ];
        double[] widths = [.. Clocks.Select(clock => WidthOf(clock.Distribution) / clock.Speed)];
        Shortest = Math.Min(
            widths.Concat(FixedLengths).Concat(Clocks.SelectMany(GapsBetweenCorners)).Min(),
            1 / Chain.Of(table).Totals(withLoops: true).Max()
        );
        Widest = widths.Max();
        Coarseness = table.Clocks.Any(clocks => clocks.Length >= GridResolution.MaxAges) ? 2 : 1;
        Longest = Clocks.Select(clock => clock.Distribution.TypicalLength / clock.Speed).Concat(FixedLengths).Max();
    }

    /// <summary>One for each distribution and speed.</summary>
    public RunningClock[] Clocks { get; }

    /// <summary>In time, and so divided by their speeds.</summary>
    public double[] FixedLengths { get; }

    /// <summary>The least time over which some distribution changes much.</summary>
    public double Shortest { get; }

    /// <summary>The greatest such time.</summary>
    public double Widest { get; }

    /// <summary>
    /// A factor on the coarsest cells. With three ages, the first grids would otherwise cost too much.
    /// </summary>
    public int Coarseness { get; }

    /// <summary>The greatest typical delay.</summary>
    public double Longest { get; }

    /// <summary>The greatest length of which all are multiples, or 0 if that is below a least one.</summary>
    public static double CommonDivisor(IReadOnlyList<double> lengths, double least)
    {
        double shortest = lengths.Min();
        for (int parts = 1; shortest / parts >= least && parts <= 1_000; parts++)
        {
            double unit = shortest / parts;
            if (lengths.All(length => Math.Abs(length - (unit * Math.Round(length / unit))) <= 1e-12 * length))
            {
                return unit;
            }
        }

        return 0;
    }

    private static IEnumerable<double> GapsBetweenCorners(RunningClock clock) =>
        clock
            .Distribution.Corners.Zip(clock.Distribution.Corners.Skip(1), (corner, next) =>
                (next - corner) / clock.Speed
            )
            .Where(gap => gap > 0);

    private static double WidthOf(Distribution distribution) =>
        distribution.Variance is > 0 and var variance
            ? Math.Min(distribution.TypicalLength, 3 * Math.Sqrt(variance))
            : distribution.TypicalLength;
}
