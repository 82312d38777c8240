using System.Globalization;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Reports;

/// <summary>Numbers as a sentence would have them: few digits, separators, and a unit.</summary>
/// <param name="problem">Gives the unit of time.</param>
internal sealed class PlainNumbers(Problem problem)
{
    /// <summary>What <see cref="Yearly"/> is per.</summary>
    public string PerYear => problem.Year is not null ? "a year" : $"per {problem.UnitSymbol ?? "unit time"}";

    /// <summary>Rounded, and with an exponent only if it is very large or very small.</summary>
    public static string Of(double value, int digits = 3)
    {
        double rounded = NumberFormat.Rounded(value, digits);
        return Math.Abs(rounded) is >= 1e-4 and < 1e12
            ? rounded.ToString("#,0.################", CultureInfo.InvariantCulture)
            : NumberFormat.Show(rounded + 0.0, digits);
    }

    /// <summary>Near 100% it keeps two digits of what is missing.</summary>
    public static string Percent(double fraction)
    {
        int nines = fraction is > 0.9 and < 1 ? (int)-Math.Log10(1 - fraction) : 0;
        return $"{Of(100 * fraction, Math.Min(14, 2 + nines))}%";
    }

    /// <summary>A list as in "a, b and c".</summary>
    public static string List(IReadOnlyList<string> items) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}";

    /// <summary>What follows a time, or an amount per unit time. It is empty if there is no unit.</summary>
    public string UnitOf(int dimension) =>
        problem.UnitSymbol is not { } unit || dimension == 0 ? ""
        : dimension > 0 ? $" {unit}"
        : $" /{unit}";

    /// <summary>A name with its unit, for an axis or a column.</summary>
    public string Label(string name, int dimension) =>
        problem.UnitSymbol is not { } unit || dimension == 0 ? name
        : dimension > 0 ? $"{name} ({unit})"
        : $"{name} (per {unit})";

    public string Label(Measure measure) => Label(measure.Text, measure.Dimension);

    public string ParameterLabel(string name) => Label(name, problem.Names.DimensionOfParameter(name));

    /// <summary>As in "age = 4,750 h".</summary>
    public string Setting(string parameter, double value) =>
        $"{parameter} = "
        + $"{Of(value, double.IsInteger(value) ? 12 : 5)}{UnitOf(problem.Names.DimensionOfParameter(parameter))}";

    /// <summary>An amount per unit time, over a year if the unit is known.</summary>
    public double Yearly(double perTime) => perTime * (problem.Year ?? 1);

    /// <summary>A length of time, in a unit that suits it if the model's is known.</summary>
    public string Duration(double time, int digits = 3)
    {
        (double factor, string unit) = UnitFor(time);
        return $"{Of(time * factor, digits)} {unit}".TrimEnd();
    }

    /// <summary>A rough length of time for a sentence, which needs a unit even if the model has none.</summary>
    public string Span(double time) =>
        problem.UnitSymbol is null ? $"{Of(time, 2)} time unit{(Of(time, 2) == "1" ? "" : "s")}" : Duration(time, 2);

    /// <summary>As in "the first year", or "the first 500 h".</summary>
    public string TheFirst(double time) =>
        Math.Abs((time / problem.Year ?? 0) - 1) < 1e-9 ? "the first year"
        : problem.UnitSymbol is null ? $"the first {Of(time, 4)} units of time"
        : $"the first {Duration(time, 4)}";

    /// <summary>That unit, and how many of it make one of the model's.</summary>
    public (double Factor, string Symbol) UnitFor(double time)
    {
        if (problem.Unit is not { } own || !double.IsFinite(time))
        {
            return (1, problem.UnitSymbol ?? "");
        }

        double hours = time * own.Seconds / TimeUnit.Hour.Seconds;
        string symbol = hours switch
        {
            0 => "h",
            < 1 / 60.0 => "s",
            < 0.5 => "min",
            < 8_759.99 => "h",
            _ => "y",
        };
        return (own.Seconds / TimeUnit.Named(symbol)!.Seconds, symbol);
    }
}
