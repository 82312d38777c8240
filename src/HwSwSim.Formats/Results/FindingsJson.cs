using System.Text.Json.Nodes;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Studies.Parametric;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Formats.Results;

/// <summary>
/// The result of <c>run</c>, <c>simulate</c> and <c>solve</c>. Whatever depends on the machine or the clock goes in
/// <c>run</c>.
/// </summary>
internal static class FindingsJson
{
    public static JsonObject Of(Findings findings, UncertaintyAnalysis? uncertainty = null) =>
        new JsonObject { ["format"] = Json.Format, ["scenario"] = findings.Problem.Name }
            .Optional("time_unit", findings.Problem.TimeUnit)
            .Optional("confidence", findings.Confidence)
            .Optional("results", Json.Array(findings.Results, Of))
            .Optional("claims", Json.Array(findings.Claims, Of))
            .Optional(
                "warnings",
                findings.Problem.Warnings.Count > 0 ? Json.Array(findings.Problem.Warnings, warning => warning) : null
            )
            .Optional("breakdown", findings.Statistics.Breakdown is { } breakdown ? BreakdownJson.Of(breakdown) : null)
            .Optional("uncertainty", uncertainty is null ? null : StudyJson.Of(uncertainty))
            .Optional("run", Of(findings.Statistics));

    public static JsonObject Of(MeasureResult result) =>
        new JsonObject
        {
            ["measure"] = result.Measure.Text,
            ["simulated"] =
                result.Simulated?.Estimate is not { } estimate || result.Interval is not { } interval
                    ? null
                    : new JsonObject
                    {
                        ["value"] = Json.Number(estimate.Value),
                        ["stderr"] = Json.Number(estimate.StandardError),
                        ["low"] = Json.Number(interval.Low),
                        ["high"] = Json.Number(interval.High),
                        ["method"] = result.Simulated.Method,
                        ["trajectories"] = result.Simulated.Trajectories,
                    }.Optional("doubt", estimate.Doubt),
            ["exact"] = result.Solution?.Exact is not { } exact
                ? null
                : new JsonObject
                {
                    ["value"] = Json.Number(exact.Value),
                    ["error"] = Json.Number(exact.Error),
                    ["method"] = exact.Method,
                },
            ["verdict"] = Json.Word(result.Verdict),
        }.Optional(
            "note",
            result.Note
                ?? (
                    result.Simulated is null ? "Not simulated: only the solver was asked."
                    : result.Solution is null ? "Not solved: only the simulation was asked."
                    : null
                )
        );

    public static JsonObject Of(RunStatistics statistics) =>
        new()
        {
            ["seed"] = statistics.Seed,
            ["trajectories"] = statistics.Trajectories,
            ["events"] = statistics.Events,
            ["seconds"] = Math.Round(statistics.Seconds, 6),
            ["threads"] = statistics.Threads,
            ["engine"] = statistics.Engine.Name(),
        };

    private static JsonObject Of(ClaimResult claim) =>
        new JsonObject
        {
            ["measure"] = claim.Claim.Measure.Text,
            ["equals"] = claim.Claim.Formula.Text,
            ["claimed"] = Json.Number(claim.Claimed),
            ["found"] = Json.Number(claim.Found),
            ["relative_error"] = Json.Number(claim.RelativeError),
            ["tolerance"] = claim.Tolerance,
            ["verdict"] = Json.Word<ClaimVerdict>(claim.Verdict),
            ["by_solver"] = Json.Word(claim.BySolver),
            ["by_simulation"] = Json.Word(claim.BySimulation),
            ["expected"] = Json.Word<ClaimVerdict>(claim.Claim.Expected),
            ["source"] = claim.Claim.Source,
        }
            .Optional("time", Json.Number(claim.Time))
            .Optional("undefined_at", claim.UndefinedAt.Count > 0 ? Json.Array(claim.UndefinedAt, time => time) : null)
            .Optional("detectable_error", Json.Number(claim.Detectable))
            .Optional("trajectories_needed", Json.Number(claim.TrajectoriesNeeded))
            .Optional("slip", claim.Slip is { } slip ? Of(slip) : null)
            .Optional("note", claim.Note);

    private static JsonObject Of(Slip slip) =>
        Json.Map([
            ("holds_if", Json.Array(slip.HoldsIf, words => words)),
            ("lacks", Json.Array(slip.Lacks, name => name)),
            ("needless", Json.Array(slip.Needless, name => name)),
        ]);
}
