namespace HwSwSim.Fitting;

/// <summary>A model's log-likelihood as a function of its parameters. <c>Rough</c> is the same on condensed data, if there are many.</summary>
internal sealed record Likelihood(string Model, Coordinate[] Coordinates, Func<double[], double> Exact, Func<double[], double>? Rough)
{
    /// <summary>Data with more rows than this are condensed to about as many for the search, which only ends on the whole.</summary>
    public const int RoughRows = 1_000;

    /// <summary>The highest point reached from any of the starts, which are values of the parameters.</summary>
    public Summit Maximise(IEnumerable<double[]> starts, CancellationToken cancellation)
    {
        Summit best = starts
            .Select(start => Summit.Climb(OfFree(Rough ?? Exact), [.. start.Select((value, i) => Coordinates[i].Free(value))], null, cancellation))
            .MaxBy(summit => summit.Height + (summit.IsMaximum ? 1e-6 : 0))!;
        return Rough is null ? best : Summit.Climb(OfFree(Exact), best.Point.AsArray(), best.IsMaximum ? best.Axes : null, cancellation);
    }

    public Fit FitAt(Summit summit) => new(Model, Coordinates, summit.Point, summit.Axes) { LogLikelihood = summit.Height };

    private Func<double[], double> OfFree(Func<double[], double> function) => free =>
    {
        double[] values = [.. free.Select((x, i) => Coordinates[i].Value(x))];
        return values.Where((_, i) => Coordinates[i].Unit is null).All(value => value is > 1e-300 and < 1e300) ? function(values) : double.NaN;
    };
}
