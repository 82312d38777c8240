using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Studies.Optimisation;

/// <summary>A parameter that a search may change. The search moves along a coordinate from 0 to 1.</summary>
/// <param name="Name">The parameter.</param>
/// <param name="Range">Its least and its greatest value.</param>
/// <param name="IsLogarithmic">Whether equal steps in the coordinate are equal factors.</param>
/// <param name="Choices">The only values that it may have, in rising order. Null if it is continuous.</param>
internal sealed record SearchAxis(string Name, Interval Range, bool IsLogarithmic, double[]? Choices)
{
    public const int MaxChoices = 1_000_000;

    public bool IsContinuous => Choices is null;

    /// <summary>The distance between neighbouring choices, or 0.</summary>
    public double LeastStep => Choices is null ? 0 : 1.0 / Math.Max(1, Choices.Length - 1);

    /// <summary>A positive range of two decades or more is searched in its logarithm.</summary>
    public static SearchAxis Continuous(string name, Interval range, bool isLogarithmic = false) =>
        new(name, range, isLogarithmic || (range.Low > 0 && range.High >= 100 * range.Low), null);

    public static SearchAxis Among(string name, IEnumerable<double> values)
    {
        double[] choices = [.. values.Distinct().Order()];
        return new(name, new(choices[0], choices[^1]), false, choices);
    }

    public static SearchAxis Whole(string name, double first, double last) =>
        Among(name, Enumerable.Range(0, (int)(last - first) + 1).Select(i => first + i));

    /// <summary>The whole numbers of its range, if the model is valid at one of them and not beside it.</summary>
    public SearchAxis AsTheModelTakesIt(ModelSource source)
    {
        (double first, double last) = (Math.Ceiling(Range.Low), Math.Floor(Range.High));
        if (!IsContinuous || last - first is not (>= 1 and < MaxChoices))
        {
            return this;
        }

        double[] probes = [first, Math.Min(first + 1, last), Math.Floor((first + last) / 2), last];
        return Array.Exists(probes, whole => !IsValid(whole + 0.001) && !IsValid(whole - 0.001) && IsValid(whole))
            ? Whole(Name, first, last)
            : this;

        bool IsValid(double value)
        {
            try
            {
                _ = source.With(Name, value).Lower();
                return true;
            }
            catch (InputException)
            {
                return false;
            }
        }
    }

    public double ValueAt(double coordinate)
    {
        if (Choices is not null)
        {
            return Choices[(int)Math.Round(Math.Clamp(coordinate, 0, 1) * (Choices.Length - 1))];
        }

        double value = IsLogarithmic
            ? Range.Low * Math.Pow(Range.High / Range.Low, coordinate)
            : double.Lerp(Range.Low, Range.High, coordinate);
        double rounded = NumberFormat.Rounded(value, 12);
        return coordinate <= 0 ? Range.Low
            : coordinate >= 1 ? Range.High
            : Math.Clamp(rounded, Range.Low, Range.High);
    }

    public double CoordinateOf(double value) =>
        Choices is not null ? Array.BinarySearch(Choices, value) * LeastStep
        : IsLogarithmic ? Math.Log(value / Range.Low) / Math.Log(Range.High / Range.Low)
        : (value - Range.Low) / Range.Width;

    /// <summary>A value moved along the coordinate, by at least one choice.</summary>
    public double Moved(double value, double step) =>
        ValueAt(CoordinateOf(value) + (Math.Sign(step) * Math.Max(Math.Abs(step), LeastStep)));

    /// <summary>Evenly spaced values with both ends, or all its choices if those are no more.</summary>
    public double[] Spread(int count) =>
        Choices?.Length <= count ? Choices : [.. Enumerable.Range(0, count).Select(i => ValueAt(i / (count - 1.0)))];
}
