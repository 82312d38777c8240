using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Inputs.Fitting;

/// <summary>The mean number of failures of a system by an age, with its band.</summary>
internal sealed record MeanCumulativePoint(double Time, int AtRisk, double Value, double StandardError, Interval Band);

/// <summary>
/// Nelson's estimate of the mean failures of a system by each age, which assumes no model. Its variance is that of
/// Lawless and Nadeau (1995), which allows for systems that differ. That is too small for few systems, so it is never
/// taken below the variance of a Poisson process. The band is normal in the logarithm, and holds at each age apart.
/// </summary>
internal static class MeanCumulativeFunction
{
    public const int MaxPoints = 200;

    /// <summary>At each age with a failure, or at evenly many of them, the last included.</summary>
    public static MeanCumulativePoint[] Of(SystemHistory[] systems, double confidence)
    {
        (double Time, int System)[] failures =
        [
            .. systems.SelectMany((system, number) => system.Failures.Select(time => (time, number))),
        ];
        Array.Sort(Array.ConvertAll(failures, failure => failure.Time), failures);
        FailureCount[] steps = FailureCount.Merged(failures.Select(failure => new FailureCount(failure.Time, 1)));
        double[] times = Array.ConvertAll(steps, step => step.Time);

        // A system is at risk in the steps from its first up to, but not in, its last.
        int[] firsts = Array.ConvertAll(systems, system => system.Start > 0 ? StepsUpTo(system.Start) : 0);
        int[] lasts = Array.ConvertAll(systems, system => StepsUpTo(system.End));
        int[] joining = new int[steps.Length + 1];
        Array.ForEach(firsts, step => joining[step]++);
        Array.ForEach(lasts, step => joining[step]--);

        double z = StandardNormal.Quantile((1 + confidence) / 2);
        int stride = 1 + ((steps.Length - 1) / MaxPoints);
        double[] ownShares = new double[systems.Length];
        double[] poisson = new double[steps.Length + 1];
        List<MeanCumulativePoint> points = [];
        double mean = 0;
        for (int step = 0, next = 0, atRisk = 0; step < steps.Length; step++)
        {
            atRisk += joining[step];
            mean += steps[step].Count / atRisk;
            poisson[step + 1] = poisson[step] + (steps[step].Count / atRisk / atRisk);
            for (; next < failures.Length && failures[next].Time == times[step]; next++)
            {
                ownShares[failures[next].System] += 1.0 / atRisk;
            }

            if ((steps.Length - 1 - step) % stride == 0)
            {
                double error = Math.Sqrt(Math.Max(RobustVariance(step + 1), poisson[step + 1]));
                double factor = Math.Exp(z * error / mean);
                points.Add(new(times[step], atRisk, mean, error, new(mean / factor, mean * factor)));
            }
        }

        return [.. points];

        int StepsUpTo(double time) => Array.BinarySearch(times, time) is var at && at < 0 ? ~at : at + 1;

        double RobustVariance(int done)
        {
            double variance = 0;
            for (int system = 0; system < systems.Length; system++)
            {
                double due = poisson[Math.Min(done, lasts[system])] - poisson[Math.Min(done, firsts[system])];
                variance += (ownShares[system] - due) * (ownShares[system] - due);
            }

            return variance;
        }
    }
}
