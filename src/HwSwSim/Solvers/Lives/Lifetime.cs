using HwSwSim.Foundation.Numerics;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Lives;

/// <summary>
/// A way in which the first failure comes, with its index among the causes asked about (or -1) and the independent part
/// that it comes from.
/// </summary>
internal sealed record FailureMode(int Cause, object Source);

/// <summary>
/// The distribution of the time to first failure. What a subclass cannot find directly is integrated from its curve.
/// </summary>
/// <remarks>MTTF = ∫ R(t) dt from 0 to infinity.</remarks>
internal abstract class Lifetime(CancellationToken cancellation)
{
    /// <summary>Of the values at finite times so far.</summary>
    public abstract Accuracy Accuracy { get; }

    /// <summary>Survival and failure at the end of time.</summary>
    public abstract (SurvivalPair Survival, Accuracy Accuracy) Eventually { get; }

    public abstract IReadOnlyList<FailureMode> Routes { get; }

    public abstract SurvivalPair At(double time);

    /// <summary>For each route, W and F such that the probability of failing by it is the integral of W dF.</summary>
    public abstract Integrands RoutesAt(double time);

    public abstract IEnumerable<double> Breaks(double from, double to);

    public virtual SolvedValue Mean(double limit)
    {
        var integral = new Stieltjes(time => new([At(time).Survived], [time]), [0], 1, cancellation);
        if (double.IsInfinity(limit) && Eventually.Survival.Survived > 0)
        {
            return Eventually.Accuracy.Of(limit);
        }

        double before = 0;
        double last = 0;
        double first = Math.Min(limit, TimeScale());
        for (
            double from = 0, to = first;
            from < limit && At(from).Survived * Math.Max(from, first) > 1e-15 * integral.Sums[0];
            (from, to) = (to, Math.Min(limit, 2 * to))
        )
        {
            if (from > 1e40 * first)
            {
                // The tail is a power of t by now, so the doublings form a geometric series.
                double ratio = last / before;
                double rest = ratio < 1 - 1e-6 ? last * ratio / (1 - ratio) : double.PositiveInfinity;
                return Integrated(integral.Sums[0] + rest, 1e-7 * rest / (1 - ratio));
            }

            double sum = integral.Sums[0];
            integral.Add(from, to, Breaks(from, to));
            before = last;
            last = integral.Sums[0] - sum;
        }

        return Integrated(integral.Sums[0], 0);
    }

    public virtual SolvedValue[] CauseProbabilities(int causes)
    {
        var integral = new Stieltjes(RoutesAt, [.. Routes.Select(route => route.Cause)], causes, cancellation)
        {
            OnJump = RequireOneSource,
        };
        double[] atZero = RoutesAt(0).Cumulatives;
        RequireOneSource(atZero);
        if (At(0).Failed > VectorOps.Sum(atZero) * (1 + 1e-9))
        {
            throw new UnsupportedException("the system can fail at time 0, and its parts apart do not say why");
        }

        for (int route = 0; route < Routes.Count; route++)
        {
            if (Routes[route].Cause >= 0)
            {
                integral.Sums[Routes[route].Cause] += atZero[route];
            }
        }

        for (double from = 0, to = TimeScale(); from < Limits.EndOfTime && !IsOver(At(from)); (from, to) = (to, 2 * to))
        {
            integral.Add(from, to, Breaks(from, to));
        }

        return [.. integral.Sums.Select(fraction => Integrated(fraction, 1e-16))];
    }

    public SolvedValue Quantile(double fraction)
    {
        if (HasFailed(0))
        {
            return Accuracy.Of(0);
        }

        double high = 1;
        for (; !HasFailed(high); high *= 2)
        {
            if (high > Limits.EndOfTime || (high == 1 && Eventually.Survival.Failed < fraction * (1 - 1e-9)))
            {
                return Eventually.Accuracy.Of(double.PositiveInfinity);
            }
        }

        // Rounding to 11 digits lands on a fixed delay, which bisection only brackets.
        double life = NumberFormat.Rounded(
            Bisection.First(HasFailed, high == 1 ? 0 : high / 2, high, slackUlps: 1 << 12),
            11
        );
        double rise = At(life * 1.001).Failed - At(life * 0.999).Failed;
        return new(
            life,
            life * (1e-10 + (0.002 * Accuracy.Of(Math.Min(fraction, 1 - fraction)).Error / Math.Max(rise, 1e-300))),
            Accuracy.Method
        );

        bool HasFailed(double time) =>
            fraction <= 0.5
                ? At(time).Failed >= fraction * (1 - 1e-13)
                : At(time).Survived <= (1 - fraction) * (1 + 1e-13);
    }

    private bool IsOver(SurvivalPair now) =>
        Eventually.Survival is var end
        && (
            end.Failed < 0.5
                ? now.Failed >= end.Failed * (1 - 1e-9)
                : now.Survived <= (end.Survived * (1 + 1e-9)) + 1e-16
        );

    /// <summary>A power of 2, at most 1, by which not much has failed yet.</summary>
    private double TimeScale()
    {
        double time = 1;
        while (time > 1e-30 && At(time).Survived < At(0).Survived / 2)
        {
            time /= 16;
        }

        return time;
    }

    private void RequireOneSource(double[] jumps)
    {
        if (Routes.Where((_, route) => jumps[route] > 1e-7).Select(route => route.Source).Distinct().Skip(1).Any())
        {
            throw new UnsupportedException(
                "independent parts can fail in the same instant, and only file order says which is the cause"
            );
        }
    }

    private SolvedValue Integrated(double value, double tailError) =>
        new Accuracy($"{Accuracy.Method}, integrated", Accuracy.Relative + Stieltjes.RelativeError, tailError).Of(
            value
        );
}
