using ScottPlot.TickGenerators;

namespace HwSwSim.Reports.Charts;

/// <summary>Where an axis is numbered. ScottPlot's own choice packs the labels edge to edge.</summary>
internal static class Ticks
{
    public const int MaxLabels = 9;

    /// <summary>A short span gets ticks at 1, 2 and 5, and a long one skips decades.</summary>
    public static NumericManual Logarithmic(double low, double high, int maxLabels = MaxLabels)
    {
        var ticks = new NumericManual();
        int every = (int)Math.Ceiling((high - low) / maxLabels);
        for (int decade = (int)Math.Floor(low); decade <= high; decade++)
        {
            for (int digit = 1; digit < (every > 1 ? 2 : 10); digit++)
            {
                double value = digit * Math.Pow(10, decade);
                if (digit == 1 ? decade % every == 0 : high - low < 0.8 || (high - low < 2.5 && digit is 2 or 5))
                {
                    ticks.AddMajor(Math.Log10(value), NumberFormat.Show(value, 5));
                }
                else
                {
                    ticks.AddMinor(Math.Log10(value));
                }
            }
        }

        return ticks;
    }

    /// <summary>The least of 1, 2 or 5 times a power of ten that is no shorter than a step.</summary>
    public static double RoundStep(double step)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return power * ((int[])[1, 2, 5]).FirstOrDefault(factor => step <= factor * power, 10);
    }

    public static NumericManual Linear(double low, double high, int maxLabels = MaxLabels)
    {
        double largest = Math.Max(Math.Abs(low), Math.Abs(high));
        double step = RoundStep((high - low) / maxLabels);

        // With too few digits to write the largest value out, it gets an exponent.
        int digits = largest >= 1e6 && high - low > 1e-2 * largest ? 4 : 13;
        var ticks = new NumericManual();
        foreach (
            double value in Enumerable
                .Range(0, maxLabels + 1)
                .Select(i => ((Math.Ceiling(low / step) + i) * step) + 0.0)
                .Where(value => value <= high + (1e-9 * step))
        )
        {
            ticks.AddMajor(value, NumberFormat.Show(value, digits));
        }

        return ticks;
    }
}
