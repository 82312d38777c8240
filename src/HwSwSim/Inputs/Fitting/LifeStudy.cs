namespace HwSwSim.Inputs.Fitting;

/// <summary>All that <c>fit life</c> found.</summary>
internal sealed record LifeStudy(FitSource Source, LifeData Data, FitRanking Ranking)
{
    /// <summary>The Weibull shape, if it was given.</summary>
    public double? Shape { get; private init; }

    /// <summary>Empty unless the data name several.</summary>
    public IReadOnlyList<ModeFit> Modes { get; private init; } = [];

    /// <summary>Why the modes that the data name were not fitted.</summary>
    public string? ModesDeclined { get; private init; }

    /// <summary>All that can be said when nothing has failed.</summary>
    public double? RateBound => Shape is null ? 1 / BoundOnScale(1) : null;

    /// <summary>The same with a given shape.</summary>
    public double? ScaleBound => Shape is { } shape ? BoundOnScale(shape) : null;

    public bool HasEveryMode => Modes.Count > 0 && Modes.All(mode => mode.Ranking.Fits.Count > 0);

    /// <param name="source">Where the data came from.</param>
    /// <param name="data">The lives.</param>
    /// <param name="models">Those to try.</param>
    /// <param name="shape">If given, it is the Weibull model's.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static LifeStudy Of(
        FitSource source,
        LifeData data,
        IReadOnlyList<string> models,
        double? shape,
        CancellationToken cancellation
    )
    {
        LifeData pooled = data.Modes.Length > 0 ? data.With(life => life with { Mode = null }) : data;
        var study = new LifeStudy(source, pooled, Bounded(Rank(models, pooled), data.Failures)) { Shape = shape };
        if (data.Modes.Length < 2)
        {
            return study;
        }

        // A scenario cuts a normal life off at 0, which would change a rare mode's beyond recognition.
        string[] forModes = [.. models.Where(model => model != "normal" || models.Count == 1)];
        try
        {
            ModeFit[] modes = CompetingModes.Fit(data, lives => Rank(forModes, lives), cancellation);
            return study with
            {
                Modes = [.. modes.Select(mode => mode with { Ranking = Bounded(mode.Ranking, mode.Failures) })],
            };
        }
        catch (UnsupportedException reason)
        {
            return study with { ModesDeclined = reason.Message };
        }

        FitRanking Rank(IEnumerable<string> tried, LifeData lives) => FitRanking.Of(tried, model =>
            {
                Fit fit =
                    shape is { } given && model == "weibull"
                        ? LifeFitter.FitScale(given, lives, cancellation)
                        : LifeFitter.Fit(model, lives, cancellation);
                return fit with { Test = FitTest.Of(lives, LifeFitter.Distribution(fit).Survival) };
            });

        FitRanking Bounded(FitRanking ranking, double failures) =>
            ranking with
            {
                Fits = [.. ranking.Fits.Select(fit => source.Bounded(fit, failures))],
            };
    }

    private double? BoundOnScale(double shape) =>
        Data.Failures == 0 && Data.ScaleBoundWithoutFailures(shape, Source.Confidence) is > 0 and var bound
            ? bound
            : null;
}
