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
            .MaxBy(summit => (Allows(summit), summit.Height + (summit.IsMaximum ? 1e-6 : 0)))!;
        return Rough is null || !(best.IsMaximum || Allows(best)) ? best : Summit.Climb(OfFree(Exact), best.Point.AsArray(), best.IsMaximum ? best.Axes : null, cancellation);
    }

    public bool Allows(Summit summit) => Coordinates.Index().All(axis => axis.Item.Shift == 0 || axis.Item.Unclamped(summit.Point[axis.Index]) >= 0);

    public Fit FitAt(Summit summit) => new(Model, Coordinates, summit.Point, summit.Axes) { LogLikelihood = summit.Height };

    private Func<double[], double> OfFree(Func<double[], double> function) => free =>
        free.Where((_, i) => Coordinates[i].Unit is null).All(log => Math.Abs(log) < 690) ? function([.. free.Select((x, i) => Coordinates[i].Unclamped(x))]) : double.NaN;
}
