using System.Globalization;

namespace HwSwSim.Foundation.Diagnostics;

/// <summary>Numbers as messages show them, in any locale.</summary>
internal static class NumberFormat
{
    public static string Show(double value, int digits = 6)
    {
        string text = value.ToString($"G{digits}", CultureInfo.InvariantCulture);
        string[] halves = text.Split('E');
        return halves.Length == 1 ? text : $"{halves[0]}e{int.Parse(halves[1], CultureInfo.InvariantCulture)}";
    }

    /// <summary>The number that its first <paramref name="digits"/> significant digits stand for.</summary>
    public static double Rounded(double value, int digits) =>
        double.IsFinite(value) ? double.Parse(Show(value, digits), CultureInfo.InvariantCulture) : value;

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long value, string noun) => $"{Count(value)} {noun}{(value == 1 ? "" : "s")}";

    public static string Percent(double fraction) => Show(100 * fraction, fraction < 1 ? 2 : 4) + "%";
}
