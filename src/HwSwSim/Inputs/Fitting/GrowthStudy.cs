using HwSwSim.Foundation.Distributions;

namespace HwSwSim.Inputs.Fitting;

/// <summary>All that <c>fit growth</c> found.</summary>
internal sealed record GrowthStudy(FitSource Source, GrowthData Data, FitRanking Ranking)
{
    public LaplaceTrend? Trend { get; } = LaplaceTrend.Of(Data);

    /// <summary>Empty for one system.</summary>
    public IReadOnlyList<MeanCumulativePoint> MeanCumulative { get; } =
        Data.HasSeveralSystems ? MeanCumulativeFunction.Of(Data.Systems, Source.Confidence) : [];

    /// <summary>The age from which a scenario goes on. A fleet describes a new system.</summary>
    public double Start => Data.HasSeveralSystems ? 0 : Data.End;

    /// <summary>The fits that are Poisson processes, best first.</summary>
    public IEnumerable<Fit> Processes => Ranking.Fits.Where(fit => !IsOfRepair(fit));

    /// <summary>
    /// Whether the systems' counts vary clearly more than the best process allows. Every model
    /// takes the systems to be alike, so its intervals are then too short.
    /// </summary>
    public bool SystemsDiffer
    {
        get
        {
            if (!Data.HasSeveralSystems || Processes.FirstOrDefault() is not { } best)
            {
                return false;
            }

            GrowthModel process = GrowthFitter.Process(best.Model, best.Values);
            double excess = 0;
            double variance = 0;
            foreach ((double start, double[] failures, double end) in Data.Systems)
            {
                double expected = process.MeanValue(end) - process.MeanValue(start);
                excess += Math.Pow(failures.Length - expected, 2) - failures.Length;
                variance += 2 * expected * expected;
            }

            // Dean and Lawless (1989). The statistic is skewed for few systems, so the bar is high.
            return excess > 3 * Math.Sqrt(variance);
        }
    }

    /// <param name="source">Where the data came from.</param>
    /// <param name="data">The failures.</param>
    /// <param name="models">Those to try. Null is every process, and for several systems Kijima's models too.</param>
    /// <param name="debugging">The probability that Goel and Okumoto's debugging removes a fault, if given.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static GrowthStudy Of(
        FitSource source,
        GrowthData data,
        IReadOnlyList<string>? models,
        double? debugging,
        CancellationToken cancellation
    )
    {
        models ??= [.. GrowthFitter.Models, .. data.HasSeveralSystems ? KijimaFitter.Models : []];
        return new(source, data, FitRanking.Of(models, model => source.Bounded(Tested(model), data.Failures)));

        Fit Tested(string model)
        {
            if (KijimaFitter.Models.Contains(model))
            {
                Fit repair = KijimaFitter.Fit(model, data, cancellation);
                LogDistribution life = LogDistribution.Weibull(repair["shape"], repair["scale"]);
                return repair with { Test = FitTest.Of(KijimaFitter.Lives(repair, data), life.Survival) };
            }

            Fit fit = GrowthFitter.Fit(model, data, cancellation);
            fit = fit with { Test = FitTest.Of(data, GrowthFitter.Process(model, fit.Values).MeanValue) };
            return model == "goel-okumoto" && debugging is { } p ? GrowthFitter.WithImperfectDebugging(fit, p) : fit;
        }
    }

    public static bool IsOfRepair(Fit fit) => KijimaFitter.Models.Contains(fit.Model);

    /// <summary>Of one system, at the end of observation. Null under imperfect repair.</summary>
    public double? Intensity(Fit fit) =>
        IsOfRepair(fit) ? null : GrowthFitter.Process(fit.Model, fit.Values).Intensity(Data.End);

    /// <summary>
    /// The failures still expected, which is infinite unless the model has a finite number of faults.
    /// </summary>
    public double Remaining(Fit fit) =>
        fit.Names[0] == "a" && GrowthFitter.Process(fit.Model, fit.Values) is var process
            ? process.MeanValue(1e4 / fit["b"]) - process.MeanValue(Data.End)
            : double.PositiveInfinity;
}
