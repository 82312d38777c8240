using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using MathNet.Numerics.LinearAlgebra;

namespace HwSwSim.Inputs.Fitting;

/// <summary>A parameter, and the unbounded scale on which it is searched for and taken to be normal.</summary>
/// <param name="Name">As a scenario spells it.</param>
/// <param name="IsPositive">Whether that scale is its logarithm.</param>
/// <param name="Shift">
/// Added before the logarithm is taken, for a parameter that may be 0. Only the search goes below 0.
/// </param>
internal sealed record Coordinate(string Name, bool IsPositive = true, double Shift = 0)
{
    /// <summary>If set, it lies between 0 and this, and the scale is the logit of its share of that.</summary>
    public double? Greatest { get; init; }

    public double Unclamped(double free) =>
        Greatest is { } top ? top / (1 + Math.Exp(-free))
        : IsPositive ? Math.Exp(free) - Shift
        : free;

    public double Free(double value) =>
        Greatest is { } top ? Math.Log(value / (top - value))
        : IsPositive ? Math.Log(value + Shift)
        : value;

    /// <summary>The derivative of a value by its unbounded scale.</summary>
    public double Slope(double value) =>
        Greatest is { } top ? value * (1 - (value / top))
        : IsPositive ? value + Shift
        : 1;

    public double Value(double free) => Shift > 0 ? Math.Max(0, Unclamped(free)) : Unclamped(free);
}

/// <summary>A parameter that was held, or lies on its boundary, has no standard error and no interval.</summary>
internal sealed record FittedValue(
    string Name,
    double Value,
    double? StandardError = null,
    double? Low = null,
    double? High = null
);

/// <summary>
/// A model's estimates with their joint uncertainty. <c>Axes</c> is a square root of the covariance of <c>Centre</c>.
/// </summary>
internal sealed record Fit(
    string Model,
    IReadOnlyList<Coordinate> Coordinates,
    Vector<double> Centre,
    Matrix<double> Axes
)
{
    /// <summary>Null for least squares.</summary>
    public double? LogLikelihood { get; init; }

    /// <summary>Parameters without uncertainty, which follow the others.</summary>
    public IReadOnlyList<FittedValue> Fixed { get; init; } = [];

    /// <summary>How many of the fixed parameters the data chose.</summary>
    public int OnBoundary { get; init; }

    public string? Note { get; init; }

    /// <summary>
    /// For a parameter's place in <see cref="Names"/> and a confidence, its likelihood-ratio interval, if it has one.
    /// </summary>
    public Func<int, double, Interval?>? Profile { get; init; }

    /// <summary>By the same places, the intervals of <see cref="Profile"/>, once they have been worked out.</summary>
    public IReadOnlyList<Interval?>? LikelihoodIntervals { get; init; }

    /// <summary>Null if there are too few failures for one.</summary>
    public FitTest? Test { get; init; }

    public double? Aic => (2 * (Coordinates.Count + OnBoundary)) - (2 * LogLikelihood);

    public string[] Names =>
        [.. Coordinates.Select(coordinate => coordinate.Name), .. Fixed.Select(value => value.Name)];

    public double[] Values => Draw(new double[Coordinates.Count]);

    public double this[string name] => Values[Array.IndexOf(Names, name)];

    /// <summary>
    /// Plausible values of all the parameters, from one standard normal for each coordinate. Zeros give the estimates.
    /// </summary>
    public double[] Draw(double[] normals)
    {
        Vector<double> free = Centre + (Axes * Vector<double>.Build.DenseOfArray(normals[..Coordinates.Count]));
        return
        [
            .. Coordinates.Select((coordinate, i) => coordinate.Value(free[i])),
            .. Fixed.Select(value => value.Value),
        ];
    }

    public Fit WithLikelihoodIntervals(double confidence) =>
        this with
        {
            LikelihoodIntervals = [.. Names.Select((_, i) => Profile?.Invoke(i, confidence))],
        };

    /// <summary>Wald intervals on the unbounded scales, so that a positive parameter's interval is positive.</summary>
    public FittedValue[] Estimates(double confidence)
    {
        double z = StandardNormal.Quantile((1 + confidence) / 2);
        return [.. Coordinates.Select(Estimate), .. Fixed];

        FittedValue Estimate(Coordinate coordinate, int i)
        {
            double spread = Axes.Row(i).L2Norm();
            double value = coordinate.Value(Centre[i]);
            return new(
                coordinate.Name,
                value,
                spread * coordinate.Slope(value),
                coordinate.Value(Centre[i] - (z * spread)),
                coordinate.Value(Centre[i] + (z * spread))
            );
        }
    }
}
