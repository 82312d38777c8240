using HwSwSim.Foundation.Expressions;
using MathNet.Numerics;

namespace HwSwSim.Inputs.Fitting;

/// <summary>
/// Whether a model is good in itself, and not just the best of those tried. Time is cut into stretches with about as
/// many failures each, and the fitted hazard is allowed a factor of its own in each. Twice the gain in log-likelihood
/// is held against chi-squared. This works under any censoring and truncation.
/// </summary>
/// <remarks>
/// The fit is not repeated, so the statistic lies between the laws with k - p and about k - 1 degrees of freedom, for
/// k stretches and p parameters: Chernoff and Lehmann (1954). The second is taken, which rejects less often.
/// </remarks>
/// <param name="Statistic">Twice the gain.</param>
/// <param name="Degrees">Of freedom.</param>
/// <param name="Worst">The stretch in which the model is most clearly wrong.</param>
/// <param name="Factor">The hazard there, as a multiple of the model's.</param>
internal sealed record FitTest(double Statistic, int Degrees, Interval Worst, double Factor)
{
    public const int MinFailures = MinStretches * FailuresInAStretch;

    private const int FailuresInAStretch = 5;
    private const int MinStretches = 3;
    private const int MaxStretches = 12;
    private const int MaxRounds = 300;

    public double PValue =>
        double.IsFinite(Statistic) ? SpecialFunctions.GammaUpperRegularized(Degrees / 2.0, Statistic / 2) : 0;

    public bool Rejects(double confidence) => PValue < 1 - confidence;

    /// <summary>Null if there are too few failures, or too few different times.</summary>
    public static FitTest? Of(LifeData data, Func<double, double> logSurvival)
    {
        // Every round reads each life that is known only to lie between two times, so many of those are sampled.
        int vague = data.Lives.Count(life => life.Censoring is Censoring.Left or Censoring.Interval);
        double weight = vague > 2 * Likelihood.RoughRows ? (double)Likelihood.RoughRows / vague : 1;
        data = weight < 1 ? data.Condensed : data;

        LifeObservation[] failures = [.. data.Lives.Where(life => life.Censoring != Censoring.Right)];
        FailureCount[] ends = [.. failures.Select(life => new FailureCount(life.Upper, weight * life.Count))];
        Array.Sort(Array.ConvertAll(ends, end => end.Time), ends);
        if (Stretches.Between(ends, areGrouped: vague > 0, time => time > 0 ? -logSurvival(time) : 0) is not { } parts)
        {
            return null;
        }

        foreach (LifeObservation life in data.Lives)
        {
            parts.Expose(life.Lower, weight * life.Count);
            parts.Fail(life.Lower, life.Censoring == Censoring.None ? weight * life.Count : 0);
        }

        Array.ForEach(data.Entries, entry => parts.Expose(entry.Time, -weight * entry.Count));
        return parts.Test([
            .. failures
                .Where(life => life.Censoring != Censoring.None)
                .Select(life => (weight * life.Count, parts.HazardsBetween(life.Lower, life.Upper))),
        ]);
    }

    /// <summary>The same for a Poisson process, whose mean count takes the place of the cumulative hazard.</summary>
    public static FitTest? Of(GrowthData data, Func<double, double> meanValue)
    {
        if (Stretches.Between(data.Tallies, data.IsGrouped, meanValue) is not { } parts)
        {
            return null;
        }

        Array.ForEach(data.Tallies, tally => parts.Fail(tally.Time, tally.Count));
        Array.ForEach(data.Exits, exit => parts.Expose(exit.Time, exit.Count));
        return parts.Test([]);
    }

    /// <summary>Stretch k runs from edge k, which it leaves out, to edge k + 1.</summary>
    private sealed class Stretches(double[] edges, Func<double, double> hazardUpTo)
    {
        private readonly double[] hazardAtEdges = [.. edges.SkipLast(1).Select(hazardUpTo)];
        private readonly double[] seen = new double[edges.Length - 1];
        private readonly double[] expected = new double[edges.Length - 1];

        /// <param name="failures">In ascending order.</param>
        /// <param name="areGrouped">Whether their times are the ends of intervals, at which stretches then end.</param>
        /// <param name="hazardUpTo">The model's cumulative hazard.</param>
        public static Stretches? Between(FailureCount[] failures, bool areGrouped, Func<double, double> hazardUpTo)
        {
            double total = failures.Sum(failure => failure.Count);
            double wanted = Math.Clamp(Math.Round(1.2 * Math.Pow(total, 0.4)), MinStretches, MaxStretches);
            double size = Math.Max(FailuresInAStretch, Math.Floor(total / wanted));
            List<double> edges = [0];
            double inside = 0;
            for (int i = 0; i < failures.Length - 1; i++)
            {
                inside += failures[i].Count;
                total -= failures[i].Count;
                bool leavesEnough = total >= Math.Max(FailuresInAStretch, Math.Min(size / 2, failures[i + 1].Count));
                if (inside >= size && leavesEnough && failures[i + 1].Time > failures[i].Time)
                {
                    edges.Add(areGrouped ? failures[i].Time : (failures[i].Time + failures[i + 1].Time) / 2);
                    inside = 0;
                }
            }

            return edges.Count < MinStretches ? null : new([.. edges, double.PositiveInfinity], hazardUpTo);
        }

        public void Fail(double time, double count) => seen[StretchOf(time)] += count;

        /// <summary>Adds units that were at risk from 0 to a time.</summary>
        public void Expose(double time, double count)
        {
            int last = StretchOf(time);
            for (int k = 0; k < last; k++)
            {
                expected[k] += count * (hazardAtEdges[k + 1] - hazardAtEdges[k]);
            }

            expected[last] += count * (hazardUpTo(time) - hazardAtEdges[last]);
        }

        public double[] HazardsBetween(double from, double to)
        {
            double low = hazardUpTo(from);
            double high = hazardUpTo(to);
            double[] hazards = new double[seen.Length];
            for (int k = 0; k < hazards.Length; k++)
            {
                double end = k + 1 < hazards.Length ? Math.Min(high, hazardAtEdges[k + 1]) : high;
                hazards[k] = Math.Max(0, end - Math.Max(low, hazardAtEdges[k]));
            }

            return hazards;
        }

        /// <summary>
        /// The factors are found by the EM algorithm, as if a failure in an interval were the first of a Poisson
        /// number there. With no such failures, its first round is exact.
        /// </summary>
        public FitTest? Test((double Count, double[] Hazards)[] vague)
        {
            double[] factors = [.. seen.Select(_ => 1.0)];
            double start = LogLikelihood(factors, vague);
            double[] exposure = [.. expected.Select((own, k) => own + vague.Sum(row => row.Count * row.Hazards[k]))];
            for (int round = 0; round < (vague.Length == 0 ? 1 : MaxRounds); round++)
            {
                double[] counts = [.. seen];
                foreach ((double count, double[] hazards) in vague)
                {
                    double share = count / -Elementary.ExpM1(-Total(factors, hazards));
                    for (int k = 0; k < counts.Length; k++)
                    {
                        counts[k] += share * factors[k] * hazards[k];
                    }
                }

                factors = [.. counts.Select((count, k) => exposure[k] > 0 ? count / exposure[k] : 1)];
            }

            double statistic = 2 * (LogLikelihood(factors, vague) - start);
            int worst = Enumerable
                .Range(0, seen.Length)
                .MaxBy(k => Math.Abs(Math.Sqrt(factors[k]) - 1) * Math.Sqrt(exposure[k]));
            return double.IsNaN(statistic)
                ? null
                : new(Math.Max(0, statistic), seen.Length - 1, new(edges[worst], edges[worst + 1]), factors[worst]);
        }

        private static double Total(double[] factors, double[] hazards)
        {
            double total = 0;
            for (int k = 0; k < factors.Length; k++)
            {
                total += factors[k] * hazards[k];
            }

            return total;
        }

        private double LogLikelihood(double[] factors, (double Count, double[] Hazards)[] vague) =>
            factors.Select((factor, k) => (seen[k] > 0 ? seen[k] * Math.Log(factor) : 0) - (factor * expected[k])).Sum()
            + vague.Sum(row => row.Count * Math.Log(-Elementary.ExpM1(-Total(factors, row.Hazards))));

        private int StretchOf(double time) =>
            Math.Max(0, (Array.BinarySearch(edges, time) is var at && at < 0 ? ~at : at) - 1);
    }
}
