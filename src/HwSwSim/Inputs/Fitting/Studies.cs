namespace HwSwSim.Inputs.Fitting;

/// <summary>Where data came from, how they were read, and what is asked of the intervals.</summary>
internal sealed record FitSource(string Name, IReadOnlyList<string> Notes, double Confidence)
{
    /// <summary>With fewer failures than this, Wald's intervals are too short to stand alone.</summary>
    public const int FewFailures = 30;

    /// <summary>What was legal in the file, but may well not be what the user meant.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the intervals that count are those of the likelihood ratio.</summary>
    public bool UsesLikelihood { get; init; }

    /// <summary>A fit's values, with the kind of interval that was asked for.</summary>
    public FittedValue[] EstimatesOf(Fit fit) =>
        [
            .. fit.Estimates(Confidence)
                .Select(
                    (value, i) =>
                        UsesLikelihood && fit.LikelihoodIntervals?[i] is { } interval
                            ? value with
                            {
                                Low = interval.Low,
                                High = interval.High,
                            }
                            : value
                ),
        ];

    /// <summary>The fit with its likelihood-ratio intervals, if they are asked for or needed.</summary>
    public Fit Bounded(Fit fit, double failures) =>
        UsesLikelihood || failures < FewFailures ? fit.WithLikelihoodIntervals(Confidence) : fit;
}

/// <summary>All that <c>fit fleet</c> found. <c>Share</c> is F.</summary>
internal sealed record FleetStudy(
    FitSource Source,
    Fleet Fleet,
    double Fraction,
    Fit Fit,
    InteractionRates? Interaction
);
