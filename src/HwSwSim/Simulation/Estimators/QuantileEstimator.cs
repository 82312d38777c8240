using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Estimators;

/// <summary>
/// A quantile of the time to failure with its distribution-free interval, from a histogram of fixed size: fine between
/// two times that a pilot run found to bracket it, and coarse outside. Each bin keeps its least and greatest time, so a
/// fixed delay is exact.
/// </summary>
/// <remarks>
/// The number of n lives below the p-quantile is binomial(n, p), which gives the ranks of the interval.
/// </remarks>
internal sealed class QuantileEstimator(double fraction, double low, double high) : Estimator
{
    private const int Fine = 1024;
    private const int Coarse = 256;
    private const int Bins = Fine + (2 * Coarse) + 1;

    private const int Least = RankedBins.Least;
    private const int Greatest = RankedBins.Greatest;

    /// <summary>In the bits of a double, an eighth of a doubling.</summary>
    private const long CoarseWidth = 1L << 49;

    private readonly long lowBits = BitConverter.DoubleToInt64Bits(low);
    private readonly long fineWidth =
        ((BitConverter.DoubleToInt64Bits(high) - BitConverter.DoubleToInt64Bits(low)) / Fine) + 1;

    public override int TallySize => RankedBins.Stride * Bins;

    public override void Observe(double[][] columns, Span<double> scratch, Span<double> moreScratch, Span<double> tally)
    {
        foreach (double time in columns[LifeColumns.Time].AsSpan(0, scratch.Length))
        {
            long offset = BitConverter.DoubleToInt64Bits(time) - lowBits;
            long bin =
                double.IsInfinity(time) ? Bins - 1
                : offset < 0 ? Math.Max(0, Coarse - 1 + (offset / CoarseWidth))
                : offset / fineWidth < Fine ? Coarse + (offset / fineWidth)
                : Math.Min(Bins - 2, Coarse + Fine + ((offset - (Fine * fineWidth)) / CoarseWidth));
            RankedBins.Add(tally, (int)bin, time);
        }
    }

    public override void Merge(Span<double> into, ReadOnlySpan<double> later) => RankedBins.Merge(into, later);

    public override bool CanFinish(ReadOnlySpan<double> tally) =>
        double.IsFinite(
            AtRank(tally, (fraction * RankedBins.Total(tally)) + (2 * Spread(RankedBins.Total(tally))) + 1)
        );

    public override Estimate Finish(ReadOnlySpan<double> tally)
    {
        double[] bins = tally.ToArray();
        double count = RankedBins.Total(tally);
        return CanFinish(tally)
            ? new(AtRank(bins, fraction * count), Around(2).Width / 4, alpha =>
                Around(-StandardNormal.Quantile(alpha / 2))
            )
            {
                IsSolid = Spread(count) > 5,
            }
            : throw new UnsupportedException("too few trajectories failed to bound this life from above");

        Interval Around(double z) =>
            new(
                AtRank(bins, (fraction * count) - (z * Spread(count)), Least),
                AtRank(bins, (fraction * count) + (z * Spread(count)) + 1, Greatest)
            );
    }

    /// <summary>
    /// A bin far fuller than a neighbour may hold a fixed delay among other times, so only its ends are sure.
    /// </summary>
    private static bool IsUneven(ReadOnlySpan<double> tally, int at) =>
        at / 3 is < Coarse or >= Coarse + Fine || tally[at] > 1.5 * Math.Min(tally[at - 3], tally[at + 3]);

    /// <summary>Interpolates within a bin, or takes the given end of an uneven one.</summary>
    private static double AtRank(ReadOnlySpan<double> tally, double rank, int? end = null)
    {
        rank = Math.Ceiling(rank);
        for (int at = 0; at < tally.Length && rank > 0; rank -= tally[at], at += 3)
        {
            if (rank <= tally[at])
            {
                return end is { } sure && IsUneven(tally, at) ? tally[at + sure]
                    : tally[at + Least] == tally[at + Greatest] ? tally[at + Least]
                    : double.Lerp(tally[at + Least], tally[at + Greatest], (rank - 1) / (tally[at] - 1));
            }
        }

        return rank > 0 ? double.PositiveInfinity : 0;
    }

    private double Spread(double count) => Math.Sqrt(count * fraction * (1 - fraction));
}
