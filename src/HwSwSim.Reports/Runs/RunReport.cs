using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Reports.Diagrams;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Reports.Runs;

/// <summary>The answers and verdicts of a run.</summary>
internal static class RunReport
{
    public static Report Of(Findings findings, Func<RunDetails> findDetails)
    {
        Problem problem = findings.Problem;
        var details = new Lazy<RunDetails>(findDetails);
        ReportBlock[] answers =
        [
            .. findings.Results.Count == 0 ? [] : Results(problem, findings.Results),
            .. findings.Claims.Count == 0 ? [] : Claims(findings.Claims),
        ];
        ReportBlock[] warnings =
        [
            .. problem.Warnings.Select(warning => new Paragraph($"Warning: {warning}", Tone.Unsure)),
        ];
        ReportBlock[] summary =
        [
            .. warnings,
            .. answers,
            .. Conclusion(findings),
            .. findings.Statistics.Breakdown is { } breakdown
                ? new BreakdownTables(problem, breakdown, findings.Confidence).OnScreen()
                : [],
            .. MethodNotes.OnScreen(findings),
        ];
        return new(problem.Name, summary)
        {
            Opening = () =>
                [
                    .. warnings,
                    .. new RunOpening(findings, details.Value).Blocks(),
                    .. Conclusion(findings),
                    .. DowntimeFigures.Of(problem, details.Value.Downtime),
                ],
            SummaryOnPage = [new Heading("Results"), .. answers],
            Details = () =>
                [
                    .. details.Value.Downtime?.Breakdown is { } all
                        ? new BreakdownTables(problem, all, findings.Confidence).OnPage()
                        : [],
                    .. CurveFigures.Of(problem, details.Value),
                    .. ResultFigures.Of(findings, details.Value),
                ],
            Appendix = () =>
                [
                    .. StructureDiagrams.Of(problem, withBlocks: details.Value.Downtime?.Shares is not { Count: > 1 }),
                    .. StateDiagrams.Of(problem),
                    new Heading("Methods and diagnostics"),
                    .. MethodNotes.OnPage(findings),
                    .. CurveFigures.Residuals(problem, details.Value),
                    .. ResultFigures.Convergence(findings),
                ],
        };
    }

    public static TableCell VerdictCell(Verdict? verdict) =>
        verdict switch
        {
            Verdict.Agrees => new TableCell("agrees", Tone.Good),
            Verdict.Disagrees => new TableCell("DISAGREES", Tone.Bad),
            Verdict.Inconclusive => new TableCell("inconclusive", Tone.Unsure),
            _ => "",
        };

    public static string IntervalHeader(double confidence) => $"{NumberFormat.Show(100 * confidence)}% interval";

    public static string[] ResultHeader(double confidence) =>
        ["measure", "simulated", IntervalHeader(confidence), "exact", "verdict"];

    /// <summary><paramref name="unit"/> follows the simulated and the exact value.</summary>
    public static TableCell[] ResultCells(MeasureResult result, string unit = "") =>
        [
            result.Measure.Text,
            SimulatedCell(result, unit),
            SignificantDigits.Of(result.Interval, result.Simulated?.Estimate),
            ExactCell(result, unit, SignificantDigits.MaxForExact),
            VerdictCell(result.Verdict),
        ];

    /// <summary>On a narrow screen it gives each interval as a half-width, and fewer exact digits.</summary>
    public static Table ResultTable(Problem problem, IReadOnlyList<MeasureResult> results)
    {
        var numbers = new PlainNumbers(problem);
        double confidence = results[0].Confidence;
        return new(ResultHeader(confidence), [.. results.Select(result => ResultCells(result, UnitOf(result)))])
        {
            Narrower = new(
                ["measure", "simulated", $"{NumberFormat.Show(100 * confidence)}%", "exact", "verdict"],
                [.. results.Select(NarrowCells)]
            ),
        };

        string UnitOf(MeasureResult result) => numbers.UnitOf(result.Measure.Dimension);

        TableCell[] NarrowCells(MeasureResult result) =>
            [
                result.Measure.Text,
                SimulatedCell(result, UnitOf(result)),
                result is { Interval: { } bounds, Simulated.Estimate: { IsEmpty: false, Value: var value } }
                && double.IsFinite(value)
                    ? $"+/-{NumberFormat.Show(Math.Max(bounds.High - value, value - bounds.Low), 2)}"
                    : "",
                ExactCell(result, UnitOf(result), 6),
                VerdictCell(result.Verdict),
            ];
    }

    public static IEnumerable<ReportBlock> Results(Problem problem, IReadOnlyList<MeasureResult> results) =>
        Remarks(results.Select(result => (result.Measure.Text, result.Note)), Tone.Unsure)
            .Prepend(ResultTable(problem, results));

    /// <summary>One line for each distinct remark, with what it applies to.</summary>
    public static IEnumerable<ReportBlock> Remarks(IEnumerable<(string Subject, string? Remark)> remarks, Tone tone)
    {
        (string Subject, string? Remark)[] all = [.. remarks];
        return all.Where(item => item.Remark is not null)
            .GroupBy(item => item.Remark!, item => item.Subject)
            .Select(same =>
            {
                string who = Subjects.Listed(same);
                return new Paragraph(
                    same.Count() == all.Length && all.Length > 1 ? same.Key : $"{who}: {same.Key}",
                    tone
                );
            });
    }

    public static IEnumerable<ReportBlock> Claims(IReadOnlyList<ClaimResult> claims)
    {
        bool hasBothSides =
            claims.Any(claim => claim.BySolver is not null) && claims.Any(claim => claim.BySimulation is not null);
        var table = new Table(
            ["claim", "claimed", "found", "off by", "worst at", "verdict", "by simulation", "source"],
            [
                .. claims.Select(claim =>
                    new TableCell[]
                    {
                        claim.Claim.Measure.Text,
                        NumberFormat.Show(claim.Claimed, 10),
                        claim.Found is { } found ? NumberFormat.Show(found, claim.BySolver is null ? 5 : 10) : "none",
                        claim.Verdict == ClaimVerdict.Confirmed && !(Math.Abs(claim.RelativeError ?? 0) > 1e-9)
                            ? ""
                            : SignificantDigits.SignedPercent(claim.RelativeError),
                        claim.Time is { } time && claim.Verdict != ClaimVerdict.Confirmed
                            ? $"t = {NumberFormat.Show(time)}"
                            : "",
                        ClaimCell(claim.Verdict, claim.Claim.Expected, sayExpected: true),
                        hasBothSides && claim.BySimulation is { } simulated
                            ? ClaimCell(simulated, claim.Claim.Expected, sayExpected: false)
                            : "",
                        new(claim.Claim.Source ?? "", Tone.Faint),
                    }
                ),
            ]
        );
        return Remarks(claims.Select(claim => (claim.Claim.Measure.Text, claim.Note)), Tone.Unsure).Prepend(table);
    }

    private static TableCell ClaimCell(ClaimVerdict verdict, ClaimVerdict expected, bool sayExpected) =>
        verdict == ClaimVerdict.Inconclusive ? new("inconclusive", Tone.Unsure)
        : verdict != expected ? new(verdict.ToString().ToUpperInvariant(), Tone.Bad)
        : new(
            verdict == ClaimVerdict.Confirmed ? "confirmed"
                : sayExpected ? "refuted, as expected"
                : "refuted",
            Tone.Good
        );

    private static IEnumerable<ReportBlock> Conclusion(Findings findings)
    {
        int compared = findings.Results.Count(result => result.Verdict is not null);
        int agreeing = findings.Results.Count(result => result.Verdict == Verdict.Agrees);
        if (findings.Results.Count(result => result.Verdict == Verdict.Disagrees) is > 0 and var disagreeing)
        {
            yield return new Paragraph(
                $"Simulation and solver disagree on {NumberFormat.Count(disagreeing, "measure")}. By chance "
                    + "that happens in 1 run of 1,000: if it stays with another --seed, trust neither, "
                    + "and report it.",
                Tone.Bad
            );
        }
        else if (agreeing > 0)
        {
            yield return new Paragraph(
                $"Simulation and solver agree on {agreeing} of {NumberFormat.Count(compared, "measure")} compared."
                    + (agreeing < compared ? " The rest are inconclusive, and none disagrees." : ""),
                Tone.Good
            );
        }

        if (findings.Claims.Count(claim => claim.IsAgainstExpectation) is > 0 and var surprises)
        {
            yield return new Paragraph(
                $"Against expectation: {surprises} of {NumberFormat.Count(findings.Claims.Count, "claim")}.",
                Tone.Bad
            );
        }
    }

    private static TableCell SimulatedCell(MeasureResult result, string unit)
    {
        if (result.Simulated?.Estimate is not { } estimate)
        {
            return result.Simulated is null ? "" : "none";
        }

        string value =
            estimate is { IsEmpty: true, Value: 0 }
            && result.Interval is { Low: 0, High: > 0 and < double.PositiveInfinity } bound
                ? $"< {NumberFormat.Show(bound.High, 2)}"
                : SignificantDigits.Within(estimate.Value, estimate.StandardError);
        return new(
            SignificantDigits.Marked(value + unit, estimate.Doubt),
            estimate.Doubt is null ? Tone.Plain : Tone.Unsure
        );
    }

    private static TableCell ExactCell(MeasureResult result, string unit, int digits) =>
        result.Solution switch
        {
            null => "",
            { Exact: { } exact } => SignificantDigits.Of(exact, digits) + unit,
            _ => "none",
        };
}
