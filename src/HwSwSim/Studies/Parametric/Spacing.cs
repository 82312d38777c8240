namespace HwSwSim.Studies.Parametric;

internal static class Spacing
{
    /// <summary>
    /// Evenly spaced values, or evenly in their logarithm, rounded so that 0.30000000000000004 is 0.3.
    /// </summary>
    public static double[] Between(double from, double to, int count, bool logarithmic = false) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => (double)i / Math.Max(1, count - 1))
                .Select(fraction =>
                    NumberFormat.Rounded(
                        logarithmic ? from * Math.Pow(to / from, fraction) : double.Lerp(from, to, fraction),
                        13
                    )
                ),
        ];
}
