using System.Globalization;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Reports;

/// <summary>Prints only the digits that an error supports.</summary>
internal static class SignificantDigits
{
    public const int MaxForExact = 10;

    /// <summary>Down to the second digit of the error.</summary>
    public static string Within(double value, double error)
    {
        if (!double.IsFinite(value) || value == 0 || !(error > 0) || double.IsInfinity(error))
        {
            return NumberFormat.Show(value, error > 0 ? 2 : MaxForExact);
        }

        // A constant has an error from rounding alone.
        if (error < 1e-13 * Math.Abs(value) && NumberFormat.Show(value, 13) == NumberFormat.Show(value, 6))
        {
            return NumberFormat.Show(value);
        }

        int last = (int)Math.Floor(Math.Log10(error)) - 1;
        int first = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        int digits = Math.Clamp(first - last + 1, 2, 15);
        if (first is < -4 or > 8)
        {
            string[] halves = value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
            return $"{halves[0]}e{int.Parse(halves[1], CultureInfo.InvariantCulture)}";
        }

        int decimals = digits - 1 - first;
        double unit = Math.Pow(10, Math.Max(0, -decimals));
        return (decimals >= 0 ? value : Math.Round(value / unit) * unit).ToString(
            $"F{Math.Max(0, decimals)}",
            CultureInfo.InvariantCulture
        );
    }

    public static string Of(Estimate? estimate) =>
        estimate is null ? "" : Marked(Within(estimate.Value, estimate.StandardError), estimate.Doubt);

    /// <summary>A value that is in doubt says so wherever it is shown.</summary>
    public static string Marked(string value, string? doubt) => doubt is null ? value : $"{value} (?)";

    public static string Of(Interval? interval, Estimate? estimate)
    {
        double error = estimate is { IsEmpty: false } ? estimate.StandardError : interval?.Width ?? 0;
        return interval is { } bounds ? $"{Within(bounds.Low, error)} to {Within(bounds.High, error)}" : "";
    }

    /// <summary>
    /// A value near 1, such as an availability, gets the extra digits that its nines take up. One with few digits gets
    /// its error.
    /// </summary>
    public static string Of(SolvedValue? exact, int maxDigits = MaxForExact)
    {
        if (exact is null || exact.Value == 0 || double.IsInfinity(exact.Value))
        {
            return exact is null ? "" : NumberFormat.Show(exact.Value);
        }

        int nines = exact.Value is > 0.9999 and < 1 ? (int)-Math.Log10(1 - exact.Value) - 4 : 0;
        double supported =
            exact.Error > 0
                ? Math.Floor(Math.Log10(Math.Abs(exact.Value))) - Math.Ceiling(Math.Log10(exact.Error)) + 1
                : 15;
        if (supported < 5 && exact.Error < 0.1 * Math.Abs(exact.Value))
        {
            return $"{Within(exact.Value, exact.Error)} +/-{Within(exact.Error, exact.Error)}";
        }

        return supported < 1
            ? $"< {NumberFormat.Show(Math.Abs(exact.Value) + exact.Error, 1)}"
            : NumberFormat.Show(exact.Value, (int)Math.Min(supported, Math.Min(15, maxDigits + nines)));
    }

    public static string SignedPercent(double? fraction) =>
        fraction is not { } change ? ""
        : Math.Abs(change) < 1e-5 ? NumberFormat.Show(change, 2)
        : (change > 0 ? "+" : "") + NumberFormat.Show(100 * change, 3) + "%";
}
