using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Processes;

/// <summary>Integrates what accrues over time against a discount factor.</summary>
internal static class PresentValues
{
    /// <summary>After so many times 1 / discount, what is still to come is below rounding.</summary>
    private const double Length = 40;

    /// <summary>Of one of a process's rewards, whose amounts at time 0 count in full.</summary>
    public static SolvedValue Of(
        StochasticProcess process,
        int reward,
        AccumulatedReward total,
        CancellationToken cancellation
    )
    {
        double atStart = process.At(0).Total[reward];
        (double value, double size) = Integrate(
            total,
            t => new([Math.Exp(-total.Reward.Discount * t)], [process.At(t).Total[reward]]),
            process.Breaks,
            cancellation
        );
        return WithError(atStart + value, size, process.Accuracy, total);
    }

    /// <summary>Of an amount per unit time.</summary>
    public static SolvedValue Of(
        Func<double, double> rate,
        Func<double, double, IEnumerable<double>> breaks,
        Func<Accuracy> accuracy,
        AccumulatedReward total,
        CancellationToken cancellation
    )
    {
        (double value, double size) = Integrate(
            total,
            t => new([rate(t) * Math.Exp(-total.Reward.Discount * t)], [t]),
            breaks,
            cancellation
        );
        return WithError(value, size, accuracy(), total);
    }

    /// <summary>In stretches that double, so that the sum of their sizes shows any cancellation between them.</summary>
    private static (double Value, double Size) Integrate(
        AccumulatedReward total,
        Func<double, Integrands> at,
        Func<double, double, IEnumerable<double>> breaks,
        CancellationToken cancellation
    )
    {
        double end = Math.Min(total.Time, Length / total.Reward.Discount);
        var integral = new Stieltjes(at, [0], 1, cancellation);
        double size = 0;
        for (double from = 0, to = end / 32; from < end; (from, to) = (to, 2 * to))
        {
            double before = integral.Sums[0];
            integral.Add(from, to, breaks(from, to));
            size += Math.Abs(integral.Sums[0] - before);
        }

        return (integral.Sums[0], size);
    }

    /// <summary>What lies beyond the end is allowed for at the greatest rate.</summary>
    private static SolvedValue WithError(double value, double size, Accuracy accuracy, AccumulatedReward total)
    {
        double beyond =
            total.Time * total.Reward.Discount > Length
                ? Math.Exp(-Length) * total.ToleranceAt(0) / Timing.InstantTolerance
                : 0;
        double error =
            (size * (accuracy.Relative + Stieltjes.RelativeError)) + (accuracy.Absolute * total.Span) + beyond;
        return accuracy.Of(value) with
        {
            Error = error + (1e-15 * Math.Abs(value)),
            Method = $"{accuracy.Method}, discounted",
        };
    }
}
