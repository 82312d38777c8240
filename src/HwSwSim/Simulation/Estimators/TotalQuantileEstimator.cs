using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Simulation.Estimators;

/// <summary>
/// A quantile of a history's total, which may be negative or a count, with its distribution-free interval. Its
/// histogram is fine between two values that a pilot run found to bracket it, and coarse outside. An interval ends at
/// the outer ends of its bins, so it is never too narrow.
/// </summary>
/// <remarks>
/// The number of n totals at or below the p-quantile is at least binomial(n, p), and below it at most.
/// </remarks>
internal sealed class TotalQuantileEstimator : Estimator
{
    private const int Fine = 1024;
    private const int Coarse = 256;

    /// <summary>Outside the bracket, so many bins cover each doubling of the distance from it.</summary>
    private const int BinsInADoubling = 4;

    /// <summary>
    /// The standard error is read from an interval of this many of them. A run that stopped as soon as a 95% interval
    /// held only one count would stop at the wrong one too often.
    /// </summary>
    private const double WideErrors = 4;

    private const double LeastErrors = 2;

    private readonly TotalQuantile query;
    private readonly int column;
    private readonly double low;
    private readonly double high;
    private readonly double width;

    public TotalQuantileEstimator(TotalQuantile query, int column, Interval bracket)
    {
        this.query = query;
        this.column = column;
        double margin = Math.Max(query.Of.ToleranceAt(bracket.Abs().High), 1e-100);
        low = bracket.Low - margin;
        high = bracket.High + margin;
        width = (high - low) / Fine;
    }

    public override int TallySize => RankedBins.Stride * (Fine + (2 * Coarse));

    public override void Observe(double[][] columns, Span<double> scratch, Span<double> moreScratch, Span<double> tally)
    {
        foreach (double total in columns[column].AsSpan(0, scratch.Length))
        {
            double value = double.IsFinite(total)
                ? total * query.Of.Scale
                : throw new UnsupportedException("its numbers are too far apart for double precision");
            int bin =
                value < low ? Coarse - 1 - CoarseBinOf(low - value)
                : value >= high ? Coarse + Fine + CoarseBinOf(value - high)
                : Coarse + Math.Min(Fine - 1, (int)((value - low) / width));
            RankedBins.Add(tally, bin, value);
        }
    }

    public override void Merge(Span<double> into, ReadOnlySpan<double> later) => RankedBins.Merge(into, later);

    public override bool CanFinish(ReadOnlySpan<double> tally) => HasRanksFor(LeastErrors, RankedBins.Total(tally));

    public override Estimate Finish(ReadOnlySpan<double> tally)
    {
        double[] bins = tally.ToArray();
        double count = RankedBins.Total(bins);
        if (!HasRanksFor(LeastErrors, count))
        {
            throw new UnsupportedException("too few trajectories lie beyond this quantile to bound it. Ask for more");
        }

        bool isSolid = HasRanksFor(WideErrors, count);
        double errors = isSolid ? WideErrors : LeastErrors;
        double value = Math.Clamp(
            AtRank(bins, Math.Ceiling(query.Fraction * count)),
            query.Range.Low,
            query.Range.High
        );
        double tolerance = query.Of.ToleranceAt(value);
        double spread = Around(bins, count, errors).Width;
        double rounding = double.IsInteger(value) ? 0 : tolerance;
        return new(value, spread <= 2 * tolerance ? 0 : spread / (2 * errors), alpha =>
        {
            Interval bounds = Around(bins, count, -StandardNormal.Quantile(alpha / 2));
            return new(
                Math.Clamp(bounds.Low - rounding, query.Range.Low, value),
                Math.Clamp(bounds.High + rounding, value, query.Range.High)
            );
        }) { IsSolid = isSolid };
    }

    /// <summary>Interpolates within its bin, unless it is given an end of that.</summary>
    private static double AtRank(double[] bins, double rank, int? end = null)
    {
        for (int at = 0; at < bins.Length && rank > 0; rank -= bins[at], at += RankedBins.Stride)
        {
            if (rank <= bins[at])
            {
                double least = bins[at + RankedBins.Least];
                double rise = bins[at + RankedBins.Greatest] - least;
                return end is { } place ? bins[at + place] : least + (rise * (rank - 1) / Math.Max(1, bins[at] - 1));
            }
        }

        return rank > 0 ? double.PositiveInfinity : double.NegativeInfinity;
    }

    private int CoarseBinOf(double distance) =>
        (int)Math.Clamp(BinsInADoubling * Math.Log2(1 + (distance / width)), 0, Coarse - 1);

    private bool HasRanksFor(double errors, double count) =>
        RanksOf(errors, count) is var ranks && ranks.Low >= 1 && ranks.High <= count;

    private Interval Around(double[] bins, double count, double errors)
    {
        Interval ranks = RanksOf(errors, count);
        return new(AtRank(bins, ranks.Low, RankedBins.Least), AtRank(bins, ranks.High, RankedBins.Greatest));
    }

    /// <summary>The binomial's quantiles, with Cornish and Fisher's term for its skewness, rounded outwards.</summary>
    private Interval RanksOf(double errors, double count)
    {
        double p = query.Fraction;
        double centre = (p * count) + (((errors * errors) - 1) * (1 - (2 * p)) / 6);
        double reach = errors * Math.Sqrt(count * p * (1 - p));
        return new(Math.Floor(centre - reach + 0.5), Math.Ceiling(centre + reach + 0.5));
    }
}
