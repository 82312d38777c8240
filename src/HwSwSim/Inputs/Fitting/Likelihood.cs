using MathNet.Numerics.LinearAlgebra;

namespace HwSwSim.Inputs.Fitting;

/// <summary>A model's log-likelihood, and the search for its maximum.</summary>
/// <param name="Model">The model's name.</param>
/// <param name="Coordinates">Its parameters.</param>
/// <param name="Place">
/// From a point of the search to the parameters' unbounded scales. Weak data fix one thing well, such as the expected
/// number of failures, and leave a long curved ridge among the parameters. The search takes that thing as an axis,
/// which makes the ridge straight.
/// </param>
/// <param name="Exact">The log-likelihood of the parameters' values.</param>
/// <param name="Rough">The same on condensed data, if there are many.</param>
internal sealed record Likelihood(
    string Model,
    Coordinate[] Coordinates,
    Func<double[], double[]> Place,
    Func<double[], double> Exact,
    Func<double[], double>? Rough
)
{
    /// <summary>
    /// Data with many more rows than this are condensed to about as many for the search, which only ends on the whole.
    /// </summary>
    public const int RoughRows = 1_000;

    /// <summary>The highest point reached from any of the starts.</summary>
    public (Fit Fit, bool IsMaximum) Maximise(IEnumerable<double[]> starts, CancellationToken cancellation)
    {
        NewtonMaximiser best = starts
            .Select(start => NewtonMaximiser.Climb(Searched(Rough ?? Exact), start, null, cancellation))
            .MaxBy(maximum => (Allows(maximum), maximum.Height + (maximum.IsMaximum ? 1e-6 : 0)))!;
        if (Rough is not null && (best.IsMaximum || Allows(best)))
        {
            best = NewtonMaximiser.Climb(
                Searched(Exact),
                best.Point.AsArray(),
                best.IsMaximum ? best.Axes : null,
                cancellation
            );
        }

        Vector<double> At(Vector<double> point) => Vector<double>.Build.Dense(Place(point.AsArray()));
        var axes = Matrix<double>.Build.DenseOfColumnVectors(
            best.Axes.EnumerateColumns()
                .Select(axis => (At(best.Point + (1e-4 * axis)) - At(best.Point - (1e-4 * axis))) / 2e-4)
        );
        var fit = new Fit(Model, Coordinates, At(best.Point), axes) { LogLikelihood = best.Height };
        return (
            fit with
            {
                Profile = new ProfileLikelihood(fit, Exact, Rough, cancellation).Of,
            },
            best.IsMaximum && Allows(best)
        );
    }

    private bool Allows(NewtonMaximiser maximum) =>
        Place(maximum.Point.AsArray())
            .Zip(Coordinates)
            .All(axis => axis.Second.Shift == 0 || axis.Second.Unclamped(axis.First) >= 0);

    private Func<double[], double> Searched(Func<double[], double> function) =>
        point =>
        {
            double[] free = Place(point);
            return free.Where((_, i) => Coordinates[i].IsPositive).All(log => Math.Abs(log) < 690)
                ? function([.. free.Select((x, i) => Coordinates[i].Unclamped(x))])
                : double.NaN;
        };
}
