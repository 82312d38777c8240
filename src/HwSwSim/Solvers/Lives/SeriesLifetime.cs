namespace HwSwSim.Solvers.Lives;

/// <summary>
/// The life of independent modules, any of which ends it: reliabilities multiply. One object may stand for several
/// identical modules.
/// </summary>
internal sealed class SeriesLifetime(Lifetime[] modules, CancellationToken cancellation) : Lifetime(cancellation)
{
    private (Fate, Accuracy)? eventually;

    public override Accuracy Accuracy => Product(modules.Select(module => module.Accuracy));

    public override (Fate Fate, Accuracy Accuracy) Eventually => eventually ??= FindEnd();

    public override IReadOnlyList<Route> Routes { get; } =
    [.. modules.SelectMany((module, m) => module.Routes.Select(route => route with { Source = (m, route.Source) }))];

    public override Fate At(double time) => Product(modules.Select(module => module.At(time)));

    public override Integrands RoutesAt(double time)
    {
        double[] survived = [.. modules.Select(module => module.At(time).Survived)],
            later = new double[modules.Length + 1];
        later[^1] = 1;
        for (int m = modules.Length - 1; m >= 0; m--)
        {
            later[m] = later[m + 1] * survived[m];
        }

        (List<double> weights, List<double> cumulatives, double earlier) = ([], [], 1);
        for (int m = 0; m < modules.Length; earlier *= survived[m++])
        {
            Integrands own = modules[m].RoutesAt(time);
            weights.AddRange(own.Weights.Select(weight => weight * earlier * later[m + 1]));
            cumulatives.AddRange(own.Cumulatives);
        }

        return new([.. weights], [.. cumulatives]);
    }

    public override IEnumerable<double> Breaks(double from, double to) =>
        modules.Distinct().SelectMany(module => module.Breaks(from, to));

    private static Fate Product(IEnumerable<Fate> fates) =>
        fates.Aggregate(new Fate(1, 0), (all, one) =>
            new(all.Survived * one.Survived, all.Failed + (all.Survived * one.Failed))
        );

    private Accuracy Product(IEnumerable<Accuracy> parts) =>
        Accuracy.Combine($"product of {Figures.Count(modules.Length)} independent parts", parts);

    /// <summary>
    /// One module that is sure to fail settles it, and the others need not be followed to the end of time.
    /// </summary>
    private (Fate, Accuracy) FindEnd()
    {
        var ends = new List<(Fate Fate, Accuracy Accuracy)>();
        foreach (Lifetime module in modules.TakeWhile(_ => ends.Count == 0 || ends[^1].Fate.Survived > 0))
        {
            ends.Add(module.Eventually);
        }

        return (Product(ends.Select(end => end.Fate)), Product(ends.Select(end => end.Accuracy)));
    }
}
