using System.Text.Json.Nodes;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Formats.Results;

/// <summary>The JSON of <c>fit</c>.</summary>
internal static class FitJson
{
    public static JsonObject Of(LifeStudy study) =>
        Document(
                "life",
                study.Source,
                study.Ranking,
                FitYaml.Life,
                new()
                {
                    ["units"] = study.Data.Units,
                    ["failures"] = study.Data.Failures,
                    ["right_censored"] = study.Data.Count(Censoring.Right),
                    ["left_censored"] = study.Data.Count(Censoring.Left),
                    ["interval_censored"] = study.Data.Count(Censoring.Interval),
                    ["left_truncated"] = study.Data.LateEntries,
                }
            )
            .Optional("rate_upper_bound", Json.Number(study.RateBound))
            .Optional("scale_lower_bound", Json.Number(study.ScaleBound))
            .Optional("modes", study.Modes.Count == 0 ? null : Json.Array(study.Modes, mode => Of(mode, study.Source)))
            .Optional("modes_yaml", study.HasEveryMode ? FitYaml.Modes(study.Modes) : null)
            .Optional("modes_declined", study.ModesDeclined);

    public static JsonObject Of(GrowthStudy study) =>
        Document(
                "growth",
                study.Source,
                study.Ranking,
                fit => GrowthStudy.IsOfRepair(fit) ? FitYaml.Life(fit) : FitYaml.Growth(fit, study.Start),
                new()
                {
                    ["failures"] = study.Data.Failures,
                    ["systems"] = Math.Max(1, study.Data.Systems.Length),
                    ["until"] = study.Data.End,
                    ["intervals"] = study.Data.IsGrouped ? study.Data.Tallies.Length : null,
                },
                (fit, json) =>
                {
                    json["intensity"] = Json.Number(study.Intensity(fit));
                    json["remaining"] = Json.Number(study.Remaining(fit));
                    json.Optional("imperfect", GrowthStudy.IsOfRepair(fit) ? FitYaml.Imperfect(fit) : null);
                }
            )
            .Optional("mcf", study.MeanCumulative.Count == 0 ? null : Json.Array(study.MeanCumulative, Of))
            .Optional(
                "trend",
                study.Trend is not { } trend
                    ? null
                    : new JsonObject
                    {
                        ["laplace"] = Json.Number(trend.Statistic),
                        ["p_value"] = Json.Number(trend.PValue),
                        ["verdict"] = trend.Verdict(study.Source.Confidence),
                    }
            );

    public static JsonObject Of(FleetStudy study) =>
        Document(
                "fleet",
                study.Source,
                new([study.Fit], []),
                fit => FitYaml.Growth(fit, 0),
                new()
                {
                    ["units"] = study.Fleet.Groups.Sum(group => group.Units),
                    ["failures"] = study.Fleet.Totals[^1].Count,
                    ["interaction_share"] = study.Fraction,
                },
                (fit, json) => json["squared_error"] = Json.Number(study.Fleet.SquaredError(fit, study.Fraction))
            )
            .Optional("interaction", study.Interaction is { } rates ? Rates(rates) : null);

    public static JsonObject Of(FitSource source, InteractionRates rates) =>
        new()
        {
            ["format"] = Json.Format,
            ["kind"] = "interaction",
            ["interaction"] = Rates(rates),
            ["reading"] = Json.Array(source.Notes, note => note),
        };

    private static JsonObject Of(ModeFit mode, FitSource source)
    {
        JsonObject whole = Document("life", source, mode.Ranking, FitYaml.Life, []);
        return new()
        {
            ["mode"] = mode.Name,
            ["failures"] = mode.Failures,
            ["fits"] = whole["fits"]!.DeepClone(),
            ["unfitted"] = whole["unfitted"]!.DeepClone(),
        };
    }

    private static JsonObject Of(MeanCumulativePoint point) =>
        new()
        {
            ["time"] = point.Time,
            ["at_risk"] = point.AtRisk,
            ["value"] = Json.Number(point.Value),
            ["stderr"] = Json.Number(point.StandardError),
            ["low"] = Json.Number(point.Band.Low),
            ["high"] = Json.Number(point.Band.High),
        };

    private static JsonObject Of(FitTest test) =>
        new()
        {
            ["chi_squared"] = Json.Number(test.Statistic),
            ["degrees"] = test.Degrees,
            ["p_value"] = Json.Number(test.PValue),
        };

    private static JsonObject? Ends(Fit fit, Func<Interval, double> end) =>
        fit.LikelihoodIntervals is not { } intervals
            ? null
            : Json.Map(
                fit.Names.Zip(intervals, (name, interval) =>
                    (name, Json.Number(interval is { } known ? end(known) : null))
                )
            );

    private static JsonObject Rates(InteractionRates rates) =>
        new()
        {
            ["l1"] = Json.Number(rates.L1),
            ["l3"] = Json.Number(rates.L3),
            ["yaml"] = FitYaml.Interaction(rates),
        };

    private static JsonObject Document(
        string kind,
        FitSource source,
        FitRanking ranking,
        Func<Fit, string> yaml,
        JsonObject data,
        Action<Fit, JsonObject>? extend = null
    ) =>
        new()
        {
            ["format"] = Json.Format,
            ["kind"] = kind,
            ["data"] = data,
            ["confidence"] = source.Confidence,
            ["interval"] = source.UsesLikelihood ? "likelihood" : "wald",
            ["warnings"] = Json.Array(source.Warnings, warning => warning),
            ["fits"] = Json.Array(ranking.Fits, fit =>
            {
                FittedValue[] values = source.EstimatesOf(fit);
                JsonObject Each(Func<FittedValue, double?> part) =>
                    Json.Map(values.Select(value => (value.Name, Json.Number(part(value)))));
                var json = new JsonObject
                {
                    ["model"] = fit.Model,
                    ["parameters"] = Each(value => value.Value),
                    ["stderr"] = Each(value => value.StandardError),
                    ["low"] = Each(value => value.Low),
                    ["high"] = Each(value => value.High),
                    ["loglik"] = Json.Number(fit.LogLikelihood),
                    ["aic"] = Json.Number(fit.Aic),
                    ["yaml"] = yaml(fit),
                };
                extend?.Invoke(fit, json);
                return json.Optional("likelihood_low", Ends(fit, interval => interval.Low))
                    .Optional("likelihood_high", Ends(fit, interval => interval.High))
                    .Optional("test", fit.Test is { } test ? Of(test) : null)
                    .Optional("note", fit.Note);
            }),
            ["unfitted"] = Json.Array(ranking.Unfitted, failure => new JsonObject
            {
                ["model"] = failure.Model,
                ["reason"] = failure.Reason,
            }),
            ["reading"] = Json.Array(source.Notes, note => note),
        };
}
