using HwSwSim.Foundation.Numerics;
using MathNet.Numerics.Integration;

namespace HwSwSim.Foundation.Distributions;

/// <summary>A value that a distribution takes with positive probability.</summary>
internal readonly record struct Atom(double Value, double Probability);

/// <summary>
/// The distribution of a non-negative duration. Solvers use its functions and simulators its sampler, so each checks
/// the other.
/// </summary>
internal abstract class Distribution
{
    /// <summary>Below this a survival function is about to lose its digits, and only its logarithm has them.</summary>
    public const double Underflow = 1e-280;

    private static readonly double[] TailLevels = [1e-30, 1e-20, 1e-14, 1e-10, 1e-7, 1e-5, 1e-3, 0.02, 0.16, 0.4];

    public abstract double Mean { get; }

    public abstract double Variance { get; }

    /// <summary>The mean, or the median if the mean is infinite.</summary>
    public double TypicalLength => double.IsFinite(Mean) ? Mean : Quantile(0.5);

    public virtual double Greatest => double.PositiveInfinity;

    /// <summary>In ascending order.</summary>
    public virtual IReadOnlyList<Atom> Atoms => [];

    /// <summary>
    /// Where the density starts, ends, jumps or has a corner. Empty for a distribution that is all atoms.
    /// </summary>
    public virtual IReadOnlyList<double> Corners => [0];

    public bool HasDensity => Corners.Count > 0;

    /// <summary>The one value that it takes, if it is a fixed delay.</summary>
    public double? FixedValue => Atoms is [{ Probability: 1 } only] ? only.Value : null;

    /// <summary>Ascending points that mark where the probability lies, so that quadrature misses no peak.</summary>
    public double[] Landmarks => field ??= SortLandmarks();

    /// <summary>The numbers and inner distributions that tell it from others of its type.</summary>
    protected abstract object[] Identity { get; }

    /// <summary>Whether another distribution was built in the same way from the same numbers.</summary>
    public bool IsSameAs(Distribution other) =>
        GetType() == other.GetType()
        && Identity.SequenceEqual(
            other.Identity,
            EqualityComparer<object>.Create(
                (a, b) =>
                    a is Distribution distribution && b is Distribution twin
                        ? distribution.IsSameAs(twin)
                        : Equals(a, b)
            )
        );

    /// <summary>P(X &lt;= x), to full relative accuracy.</summary>
    public abstract double Cdf(double x);

    /// <summary>P(X &gt; x), to full relative accuracy.</summary>
    public abstract double Survival(double x);

    /// <summary>
    /// The logarithm of <see cref="Survival"/>. A distribution without an end should keep it finite long after the
    /// survival itself has underflowed.
    /// </summary>
    public virtual double LogSurvival(double x) => Math.Log(Survival(x));

    /// <summary>The density of the part that is not atoms.</summary>
    public abstract double Density(double x);

    /// <summary>A sampler whose bulk draws use this many vector lanes.</summary>
    public abstract Sampler CreateSampler(int lanes);

    /// <summary>Null unless the cumulative hazard and its inverse have vector formulas.</summary>
    public virtual AgedSampler? CreateAgedSampler(int lanes) => null;

    /// <summary>
    /// A constant rate that stands in for this delay in heuristics: F(horizon) / horizon if it seldom ends within the
    /// horizon, which may be infinite, and otherwise 1 over its <see cref="TypicalLength"/>.
    /// </summary>
    public double ApproximateRate(double speed, double horizon) =>
        double.IsFinite(horizon) && Cdf(horizon * speed) is < 0.5 and var early
            ? early / horizon
            : speed / TypicalLength;

    /// <summary>P(low &lt; X &lt;= high), from whichever tail keeps more digits.</summary>
    public double Between(double low, double high) =>
        Cdf(high) < 0.5 ? Cdf(high) - Cdf(low) : Survival(low) - Survival(high);

    public double Quantile(double p) => Cdf(0) >= p ? 0 : Bisection.First(x => Cdf(x) >= p, 0, double.MaxValue);

    /// <summary>
    /// The further life of an item of this age, at which its survival has fallen by the factor
    /// <paramref name="uniform"/>.
    /// </summary>
    public virtual double RemainingLife(double age, double uniform)
    {
        if (Survival(age) >= Underflow)
        {
            return InvertSurvival(age, uniform);
        }

        double target = LogSurvival(age) + Math.Log(uniform);
        return double.IsFinite(target)
            ? Bisection.First(
                (Distribution: this, target),
                static (x, to) => to.Distribution.LogSurvival(x) <= to.target,
                age,
                double.MaxValue
            ) - age
            : 0;
    }

    /// <summary>
    /// <see cref="RemainingLife"/> for an age at which the survival does not underflow, and otherwise 0.
    /// </summary>
    public double InvertSurvival(double age, double uniform)
    {
        double target = Survival(age) * uniform;
        return target > 0
            ? Bisection.First(
                (Distribution: this, target),
                static (x, to) => to.Distribution.Survival(x) <= to.target,
                age,
                double.MaxValue
            ) - age
            : 0;
    }

    /// <summary>
    /// <see cref="RemainingLife"/> to about 13 digits of the total age, and ten times as fast. Where there is a density
    /// it uses Newton's method on the cumulative hazard, and halves the bracket when a step would leave it.
    /// </summary>
    public virtual double DrawRemainingLife(double age, double uniform)
    {
        const int MaxSteps = 40;
        double survival = Survival(age);
        if (survival < Underflow)
        {
            return DrawAtOldAge(age, uniform);
        }

        double target = survival * uniform;
        double low = age;
        double high = Greatest;
        double x = age;
        for (int step = 0; step < MaxSteps && target > 0 && Atoms.Count == 0; step++)
        {
            double next = x + (Math.Log(survival / target) * survival / Density(x));
            if (step > 0 && Math.Abs(next - x) <= 1e-13 * x && next > age)
            {
                return next - age;
            }

            x =
                next > low && next < high ? next
                : double.IsFinite(high) ? (low + high) / 2
                : 2 * low;
            survival = Survival(x);
            low = survival > target ? x : low;
            high = survival > target ? high : x;
        }

        return RemainingLife(age, uniform);
    }

    /// <summary>The Laplace-Stieltjes transform, for s &gt;= 0.</summary>
    public virtual double Laplace(double s)
    {
        if (s == 0)
        {
            return 1;
        }

        return HasDensity
            ? Integrate(
                x => s * Math.Exp(-s * x) * Cdf(x),
                Landmarks.Where(x => x < 745 / s).Concat(Enumerable.Range(1, 75).Select(k => 10 * k / s))
            )
            : Atoms.Sum(atom => atom.Probability * Math.Exp(-s * atom.Value));
    }

    /// <summary>E[X^n exp(-sX)], which is the transform's n-th derivative without its sign, for n &gt;= 1.</summary>
    public virtual double DampedMoment(double s, int n)
    {
        if (!HasDensity)
        {
            return Atoms.Sum(atom => atom.Probability * Math.Pow(atom.Value, n) * Math.Exp(-s * atom.Value));
        }

        if (s == 0 && n <= 2)
        {
            return n == 1 ? Mean : Variance + (Mean * Mean);
        }

        // By parts, against whichever function is small where the weight lies, so that little cancels.
        bool isEarly = s * Quantile(0.5) > n;
        double last =
            s == 0 ? Landmarks[^1]
            : isEarly ? 800 / s
            : Math.Min(Landmarks[^1], 800 / s);
        IEnumerable<double> steps = s == 0 ? [] : Enumerable.Range(1, 160).Select(k => 5 * k / s);
        return Integrate(
            x => Math.Pow(x, n - 1) * (n - (s * x)) * Math.Exp(-s * x) * (isEarly ? -Cdf(x) : Survival(x)),
            Landmarks.Concat(steps).Where(x => x < last).Append(last)
        );
    }

    /// <summary>
    /// Integrates over the span of the points, on panels that widen geometrically from each corner of the distribution.
    /// </summary>
    protected double Integrate(Func<double, double> f, IEnumerable<double> points)
    {
        double[] edges = [.. points.Distinct().Order()];
        double total = 0;
        for (int i = 1; i < edges.Length; i++)
        {
            double corner = Corners.Where(c => c <= edges[i - 1]).DefaultIfEmpty(double.NegativeInfinity).Max();
            for (double from = edges[i - 1], to; from < edges[i]; from = to)
            {
                to = Math.Min(edges[i], from + Math.Max(2 * (from - corner), 1e-15 * edges[i]));
                total += GaussLegendreRule.Integrate(f, from, to, 20);
            }
        }

        return total;
    }

    protected virtual IEnumerable<double> FindLandmarks()
    {
        double[] marks = new double[HasDensity ? 2 * TailLevels.Length : 0];
        for (int i = 0; i < marks.Length; i += 2)
        {
            double level = TailLevels[i / 2];
            marks[i] = Quantile(level);
            marks[i + 1] = Bisection.First(x => Survival(x) <= level, 0, Limits.EndOfTime);
        }

        return marks;
    }

    private double[] SortLandmarks()
    {
        List<double> marks = [0, .. FindLandmarks(), .. Corners];
        for (int atom = 0; atom < Atoms.Count; atom++)
        {
            marks.Add(Atoms[atom].Value);
        }

        marks.Sort();
        var distinct = new List<double>();
        for (int i = 0; i < marks.Count; i++)
        {
            if (i == 0 || marks[i] > marks[i - 1])
            {
                distinct.Add(marks[i]);
            }
        }

        return [.. distinct];
    }

    /// <summary>The secant method on the cumulative hazard, which is nearly straight so far out.</summary>
    private double DrawAtOldAge(double age, double uniform)
    {
        const int MaxSteps = 12;
        double logSurvival = LogSurvival(age);
        double target = logSurvival + Math.Log(uniform);
        double x = age;
        double next = age * (1 + 1e-5);
        for (int step = 0; step < MaxSteps && next > age && Atoms.Count == 0; step++)
        {
            double logNext = LogSurvival(next);
            if (Math.Abs(logNext - target) <= -1e-14 * target)
            {
                return next - age;
            }

            double slope = (logNext - logSurvival) / (next - x);
            x = next;
            logSurvival = logNext;
            next = x + ((target - logNext) / slope);
        }

        return RemainingLife(age, uniform);
    }
}
