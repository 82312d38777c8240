using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Reports.Fits;

/// <summary>The tables of a ranking of fits, and what must be said beside them.</summary>
internal static class FitTables
{
    public static string Level(FitSource source) => $"{NumberFormat.Show(100 * source.Confidence, 12)}%";

    public static IEnumerable<ReportBlock> Ranked(
        FitRanking ranking,
        FitSource source,
        string[] moreHeaders,
        Func<Fit, TableCell[]> more
    )
    {
        static string Fixed(double? value) =>
            value?.ToString("F3", System.Globalization.CultureInfo.InvariantCulture) ?? "";
        if (ranking.Fits.Count > 0)
        {
            yield return new Table(
                ["model", "log-likelihood", "AIC", "above best", "test of fit (p)", .. moreHeaders],
                [
                    .. ranking.Fits.Select(fit =>
                        (TableCell[])
                            [
                                fit.Model,
                                Fixed(fit.LogLikelihood),
                                Fixed(fit.Aic),
                                fit == ranking.Fits[0] ? "" : Fixed(fit.Aic - ranking.Fits[0].Aic),
                                fit.Test is { } test ? Probability(test.PValue) : "",
                                .. more(fit),
                            ]
                    ),
                ]
            );
            yield return Parameters(ranking, source);
            yield return Verdict(ranking.Fits[0], source);
        }

        foreach (Fit fit in ranking.Fits.Where(fit => fit.Note is not null))
        {
            yield return new Paragraph($"{fit.Model}: {fit.Note}.", Tone.Faint);
        }

        foreach (
            IGrouping<string, string> models in ranking.Unfitted.GroupBy(
                failure => failure.Reason,
                failure => failure.Model
            )
        )
        {
            yield return new Paragraph($"No fit for {string.Join(", ", models)}: {models.Key}.", Tone.Unsure);
        }
    }

    /// <summary>Likelihood-ratio intervals stand beside Wald's where they were worked out.</summary>
    public static Table Parameters(FitRanking ranking, FitSource source)
    {
        bool hasBoth = ranking.Fits.Any(fit => fit.LikelihoodIntervals is not null);
        string[] intervals = hasBoth ? [$"{Level(source)} Wald", "likelihood ratio"] : [$"{Level(source)} interval"];
        return new(
            ["model", "parameter", "estimate", "standard error", .. intervals],
            [
                .. ranking.Fits.SelectMany(fit =>
                    fit.Estimates(source.Confidence).Select((value, i) => Row(fit, value, i))
                ),
            ]
        );

        TableCell[] Row(Fit fit, FittedValue value, int i)
        {
            TableCell[] wald = value is { StandardError: { } error, Low: { } low, High: { } high }
                ?
                [
                    SignificantDigits.Within(value.Value, error / 10),
                    NumberFormat.Show(error, 3),
                    Range(new(low, high)),
                ]
                :
                [
                    NumberFormat.Show(value.Value),
                    new(fit.OnBoundary > 0 ? "on its boundary" : "given", Tone.Faint),
                    "",
                ];
            TableCell[] ratio = !hasBoth ? [] : [fit.LikelihoodIntervals?[i] is { } interval ? Range(interval) : ""];
            return [i == 0 ? fit.Model : "", value.Name, .. wald, .. ratio];

            string Range(Interval ends) => $"{Bound(ends.Low, value.Value)} to {Bound(ends.High, value.Value)}";
        }
    }

    private static string Probability(double p) => p < 1e-15 ? "< 1e-15" : NumberFormat.Show(p, 2);

    private static Paragraph Verdict(Fit best, FitSource source)
    {
        if (best.Test is not { } test)
        {
            return new("There are too few failures, or too few different times, to test the fit.", Tone.Faint);
        }

        string stretch = double.IsFinite(test.Worst.High)
            ? $"From {NumberFormat.Show(test.Worst.Low, 4)} to {NumberFormat.Show(test.Worst.High, 4)}"
            : $"After {NumberFormat.Show(test.Worst.Low, 4)}";
        return test.Rejects(source.Confidence)
            ? new(
                $"Even {best.Model} fits badly (p: {Probability(test.PValue)}). {stretch}, failures came at "
                    + $"{NumberFormat.Show(test.Factor, 2)} times its rate.",
                Tone.Unsure
            )
            : new($"The test of fit finds no fault with {best.Model}.", Tone.Faint);
    }

    private static string Bound(double end, double estimate) =>
        end == 0 || end == estimate || double.IsInfinity(end)
            ? NumberFormat.Show(end)
            : SignificantDigits.Within(end, Math.Min(Math.Abs(end - estimate) / 2, Math.Abs(end) / 10));

    public static DataFile Estimates(FitRanking ranking, FitSource source) =>
        new(
            "fits",
            ["model", "parameter", "estimate", "stderr", "low", "high", "loglik", "aic"],
            [
                .. ranking.Fits.SelectMany(fit =>
                    source
                        .EstimatesOf(fit)
                        .Select(value =>
                            new object?[]
                            {
                                fit.Model,
                                value.Name,
                                value.Value,
                                value.StandardError,
                                value.Low,
                                value.High,
                                fit.LogLikelihood,
                                fit.Aic,
                            }
                        )
                ),
            ]
        );
}
