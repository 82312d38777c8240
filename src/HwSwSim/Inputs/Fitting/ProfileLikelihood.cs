using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace HwSwSim.Inputs.Fitting;

/// <summary>
/// Likelihood-ratio intervals: the values of one parameter at which the best that the others can do is within half a
/// chi-squared quantile of the maximum.
/// </summary>
/// <remarks>Meeker and Escobar (1998), section 8.3.</remarks>
internal sealed class ProfileLikelihood
{
    /// <summary>On the logit scale, this is as good as the end of a range.</summary>
    private const double EndOfRange = 16;

    private const double GreatestLogarithm = 600;

    /// <summary>A ridge that goes on this far in a logarithm has no end. Further on, the models overflow.</summary>
    private const double Unbounded = 60;

    private const double Growth = 1.6;
    private const int MaxStrides = 60;

    private readonly Coordinate[] coordinates;
    private readonly Vector<double> centre;
    private readonly Matrix<double> covariance;
    private readonly Func<double[], double> exact;
    private readonly Func<double[], double>? rough;
    private readonly CancellationToken cancellation;

    /// <param name="fit">The maximum.</param>
    /// <param name="exact">The log-likelihood of the parameters' values.</param>
    /// <param name="rough">The same on condensed data, if there are many.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="onBoundary">A further parameter, at an end of its range: the first of the fit's fixed ones.</param>
    public ProfileLikelihood(
        Fit fit,
        Func<double[], double> exact,
        Func<double[], double>? rough,
        CancellationToken cancellation,
        Coordinate? onBoundary = null
    )
    {
        this.exact = exact;
        this.rough = rough;
        this.cancellation = cancellation;
        coordinates = [.. fit.Coordinates];
        centre = fit.Centre;
        covariance = fit.Axes.TransposeAndMultiply(fit.Axes);
        if (onBoundary is not null)
        {
            coordinates = [.. coordinates, onBoundary];
            centre = Vector<double>.Build.Dense([.. centre, fit.Fixed[0].Value == 0 ? -EndOfRange : EndOfRange]);
            covariance = covariance.DiagonalStack(Matrix<double>.Build.DenseIdentity(1));
        }
    }

    /// <summary>An end that the data do not bound is that of the parameter's range.</summary>
    public Interval? Of(int parameter, double confidence)
    {
        if (parameter >= coordinates.Length)
        {
            return null;
        }

        double z = StandardNormal.Quantile((1 + confidence) / 2);
        Func<Vector<double>, double> drop = rough is null ? DropOf(exact) : Levelled(DropOf(rough));
        return new(End(-1), End(1));

        double End(int direction)
        {
            Vector<double>? end = new Walk(this, drop, parameter, direction).Until(z);
            if (end is not null && rough is not null)
            {
                // The condensed data miss by nearly as much at the true end.
                double excess = DropOf(exact)(end) - drop(end);
                end = new Walk(this, drop, parameter, direction).Until(Math.Sqrt(Math.Max(0, (z * z) - (2 * excess))));
            }

            return coordinates[parameter].Value(end?[parameter] ?? (direction * double.PositiveInfinity));
        }
    }

    private double SpreadOf(int parameter) => Math.Sqrt(covariance[parameter, parameter]);

    /// <summary>How far a point lies below the maximum.</summary>
    private Func<Vector<double>, double> DropOf(Func<double[], double> logLikelihood)
    {
        double top = Height(centre);
        return point => top - Height(point);

        double Height(Vector<double> point) =>
            logLikelihood([.. coordinates.Select((coordinate, i) => coordinate.Value(Limited(i, point[i])))]);
    }

    private double Limited(int parameter, double free) =>
        coordinates[parameter].Greatest is not null ? Math.Clamp(free, -EndOfRange, EndOfRange)
        : coordinates[parameter].IsPositive ? Math.Clamp(free, -GreatestLogarithm, GreatestLogarithm)
        : free;

    /// <summary>Takes out the slope that condensed data have at the true maximum.</summary>
    private Func<Vector<double>, double> Levelled(Func<Vector<double>, double> drop)
    {
        Vector<double> slope = Vector<double>.Build.Dense(centre.Count, i =>
        {
            Vector<double> step = Vector<double>.Build.Dense(centre.Count, j => i == j ? 1e-3 * SpreadOf(i) : 0);
            return (drop(centre + step) - drop(centre - step)) / (2 * step[i]);
        });
        return point => drop(point) - slope.DotProduct(point - centre);
    }

    /// <summary>Follows the ridge away from the maximum in growing strides, so that it is never lost.</summary>
    private sealed class Walk(
        ProfileLikelihood profile,
        Func<Vector<double>, double> drop,
        int parameter,
        int direction
    )
    {
        private readonly double spread = profile.SpreadOf(parameter);
        private Vector<double> last = profile.centre;

        /// <summary>How the ridge moves for a unit of the parameter.</summary>
        private Vector<double> heading =
            profile.covariance.Column(parameter) / profile.covariance[parameter, parameter];

        /// <summary>The point at which the signed root of the deviance is z, or null if it never is.</summary>
        public Vector<double>? Until(double z)
        {
            double start = profile.centre[parameter];
            double inside = start;
            double stride = 0.6 * z * Math.Min(spread, profile.coordinates[parameter].IsPositive ? 1 : spread);
            for (int strides = 0; strides < MaxStrides; strides++, stride *= Growth)
            {
                double outside = profile.Limited(parameter, inside + (direction * stride));
                if (
                    outside == inside
                    || (profile.coordinates[parameter].IsPositive && Math.Abs(inside - start) > Unbounded)
                )
                {
                    return null;
                }

                (Vector<double> point, double root) = RidgeAt(outside);
                if (root >= z)
                {
                    (double low, double high) = direction > 0 ? (inside, outside) : (outside, inside);
                    double unit = high - low;
                    return Brent.TryFindRoot(x => RidgeAt(low + (x * unit)).Root - z, 0, 1, 1e-6, 60, out double share)
                        ? RidgeAt(low + (share * unit)).Point
                        : point;
                }

                heading = (point - last) / (outside - inside);
                last = point;
                inside = outside;
            }

            return null;
        }

        private (Vector<double> Point, double Root) RidgeAt(double free)
        {
            Vector<double> level = last.Clone();
            level[parameter] = free;
            Vector<double> ahead = last + (heading * (free - last[parameter]));
            Vector<double> best = Climb(drop(ahead) < drop(level) || double.IsNaN(drop(level)) ? ahead : level);

            // The likelihood is flat at an end of a range, and a climb would not leave it.
            int stuck = Array.FindIndex(profile.coordinates, coordinate => coordinate.Greatest is not null);
            if (stuck >= 0 && stuck != parameter)
            {
                level[stuck] = 0;
                best = Climb(level) is var other && drop(other) < drop(best) ? other : best;
            }

            const double Hopeless = 1e3;
            return (best, drop(best) is var depth && depth < Hopeless ? Math.Sqrt(2 * Math.Max(0, depth)) : Hopeless);
        }

        private Vector<double> Climb(Vector<double> from)
        {
            int[] others = [.. Enumerable.Range(0, from.Count).Where(i => i != parameter)];
            double reach = Math.Max(1, Math.Abs(from[parameter] - profile.centre[parameter]) / spread);
            return others.Length == 0
                ? from
                : At(
                    NewtonMaximiser
                        .Climb(steps => -drop(At(steps)), new double[others.Length], null, profile.cancellation)
                        .Point.AsArray()
                );

            Vector<double> At(double[] steps)
            {
                Vector<double> point = from.Clone();
                foreach ((int place, int other) in others.Index())
                {
                    double unit = profile.coordinates[other].Greatest is null ? reach * profile.SpreadOf(other) : 1;
                    point[other] = profile.Limited(other, from[other] + (steps[place] * unit));
                }

                return point;
            }
        }
    }
}
