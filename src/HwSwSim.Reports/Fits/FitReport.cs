using HwSwSim.Inputs.Fitting;
using static HwSwSim.Reports.Fits.FitTables;

namespace HwSwSim.Reports.Fits;

/// <summary>The reports of <c>fit</c>.</summary>
internal static class FitReport
{
    public static Report Of(LifeStudy study)
    {
        LifeData data = study.Data;
        (Censoring Kind, string Words)[] kinds =
        [
            (Censoring.None, "failed at a known time"),
            (Censoring.Right, "still running"),
            (Censoring.Left, "failed before a time"),
            (Censoring.Interval, "failed between two times"),
        ];
        string counts = string.Join(
            ", ",
            kinds
                .Where(kind => data.Count(kind.Kind) > 0)
                .Select(kind => $"{NumberFormat.Count((long)data.Count(kind.Kind))} {kind.Words}")
        );
        return new(
            $"Life data: {study.Source.Name}",
            [
                new Paragraph(
                    $"{NumberFormat.Count((long)data.Units, "unit")}{(counts.Length > 0 ? ": " : "")}{counts}."
                        + (
                            data.LateEntries > 0
                                ? $" {NumberFormat.Count((long)data.LateEntries)} entered observation late."
                                : ""
                        )
                ),
                .. Reading(study.Source),
                .. Ranked(study.Ranking, study.Source, [], _ => []),
                .. When(study.RateBound is not null, () =>
                    new Paragraph(
                        "If the failure rate is constant, it is below "
                            + $"{NumberFormat.Show(study.RateBound!.Value, 4)} with {Level(study.Source)} confidence."
                    )
                ),
                .. Paste(study.Ranking, fit => $"failure: {{after: {FitYaml.Life(fit)}}}"),
                .. When(study.ScaleBound is not null, () =>
                    new Paragraph(
                        $"With this shape, the scale is above {NumberFormat.Show(study.ScaleBound!.Value, 4)} with "
                            + $"{Level(study.Source)} confidence."
                    )
                ),
                .. Modes(study),
            ]
        )
        {
            Details = () =>
                study.Ranking.Fits.Count == 0 ? [] : [.. FitFigures.Of(study), Estimates(study.Ranking, study.Source)],
        };
    }

    public static Report Of(GrowthStudy study)
    {
        GrowthData data = study.Data;
        return new(
            $"Growth data: {study.Source.Name}",
            [
                new Paragraph(
                    $"{NumberFormat.Count((long)data.Failures, "failure")}"
                        + (data.HasSeveralSystems ? $" of {NumberFormat.Count(data.Systems.Length, "system")}" : "")
                        + $"{(data.IsGrouped ? $" in {NumberFormat.Count(data.Tallies.Length, "interval")}" : "")}, "
                        + $"observed until {NumberFormat.Show(data.End, 10)}."
                ),
                .. Reading(study.Source),
                .. MeanCumulative(study),
                .. When(study.Trend is not null, () => Trend(study.Trend!, study.Source.Confidence)),
                .. Ranked(study.Ranking, study.Source, ["intensity at end", "failures to come"], fit =>
                    [
                        study.Intensity(fit) is { } intensity ? NumberFormat.Show(intensity, 4) : "",
                        double.IsFinite(study.Remaining(fit)) ? NumberFormat.Show(study.Remaining(fit), 3) : "no limit",
                    ]
                ),
                .. When(study.SystemsDiffer, () =>
                    new Paragraph(
                        "The systems differ by more than chance, so these intervals are too short.",
                        Tone.Unsure
                    )
                ),
                .. Paste(new([.. study.Processes], []), fit =>
                    $"failure: {{rate: {FitYaml.Growth(fit, study.Start)}}}"
                ),
                .. study.Ranking.Fits.Where(GrowthStudy.IsOfRepair).Take(1).SelectMany(Repair),
            ]
        )
        {
            Details = () => data.Failures == 0 ? [] : [.. FitFigures.Of(study), Estimates(study.Ranking, study.Source)],
        };
    }

    public static Report Of(FleetStudy study)
    {
        Fleet fleet = study.Fleet;
        FitRanking ranking = new([study.Fit], []);
        string fraction =
            study.Fraction > 0
                ? $", of which {NumberFormat.Show(100 * study.Fraction)}% are taken to be interaction and left out"
                : "";
        return new(
            $"Fleet data: {study.Source.Name}",
            [
                .. Reading(study.Source),
                new Paragraph(
                    $"{NumberFormat.Count((long)fleet.Groups.Sum(group => group.Units), "unit")} in "
                        + $"{NumberFormat.Count(fleet.Groups.Count, "group")} had "
                        + $"{NumberFormat.Count((long)fleet.Totals[^1].Count, "failure")}{fraction}."
                ),
                new Paragraph(
                    "Least squares on the cumulative failures leaves a squared error of "
                        + $"{NumberFormat.Show(fleet.SquaredError(study.Fit, study.Fraction), 5)}."
                ),
                Parameters(ranking, study.Source),
                .. Paste(ranking, fit => $"failure: {{rate: {FitYaml.Growth(fit, 0)}}}"),
                .. study.Interaction is { } rates ? Interaction(rates) : [],
            ]
        )
        {
            Details = () => [.. FitFigures.Of(study), Estimates(ranking, study.Source)],
        };
    }

    public static Report Of(FitSource source, InteractionRates rates) =>
        new($"Exposure data: {source.Name}", [.. Reading(source), .. Interaction(rates)]);

    private static ReportBlock[] When(bool condition, Func<ReportBlock> block) => condition ? [block()] : [];

    private static IEnumerable<ReportBlock> Reading(FitSource source) =>
        source
            .Notes.Select(note => new Paragraph(note, Tone.Faint))
            .Concat(source.Warnings.Select(warning => new Paragraph(warning, Tone.Unsure)));

    private static ReportBlock[] Modes(LifeStudy study) =>
        [
            .. When(study.ModesDeclined is not null, () =>
                new Paragraph($"The modes were not fitted: {study.ModesDeclined}.", Tone.Unsure)
            ),
            .. study.Modes.SelectMany(mode =>
                Ranked(mode.Ranking, study.Source, [], _ => [])
                    .Prepend(new Heading($"Mode {mode.Name}: {NumberFormat.Count((long)mode.Failures, "failure")}"))
            ),
            .. When(study.HasEveryMode, () => new Paragraph("For a component with these competing modes:")),
            .. When(study.HasEveryMode, () => new Listing($"failure:\n{FitYaml.Modes(study.Modes)}")),
        ];

    private static ReportBlock[] MeanCumulative(GrowthStudy study) =>
        study.MeanCumulative is [.., var last]
            ?
            [
                new Paragraph(
                    $"By the age {NumberFormat.Show(last.Time, 6)}, a system had "
                        + $"{NumberFormat.Show(last.Value, 3)} failures "
                        + $"on average ({Level(study.Source)} band: {NumberFormat.Show(last.Band.Low, 3)} to "
                        + $"{NumberFormat.Show(last.Band.High, 3)})."
                ),
            ]
            : [];

    private static ReportBlock[] Repair(Fit fit) =>
        [
            new Paragraph($"Under imperfect repair ({fit.Model}). The data give no repair time, so put in your own:"),
            new Listing(
                $"failure: {{after: {FitYaml.Life(fit)}}}\nrepair: {{after: 0, imperfect: {FitYaml.Imperfect(fit)}}}"
            ),
        ];

    private static ReportBlock[] Interaction(InteractionRates rates) =>
        [
            new Heading("Interaction"),
            new Paragraph(
                $"Hardware degrades unseen at the rate l1 = {NumberFormat.Show(rates.L1)}, "
                    + $"and then fails the software at l3 = {NumberFormat.Show(rates.L3)}. "
                    + "Both rest on the assumed F and G. As a component:"
            ),
            new Listing(FitYaml.Interaction(rates)),
        ];

    private static Paragraph Trend(LaplaceTrend trend, double confidence)
    {
        (string meaning, Tone tone) = trend.Verdict(confidence) switch
        {
            "growth" => ("failures are thinning out", Tone.Plain),
            "decay" => ("failures are coming faster, so there is no growth", Tone.Unsure),
            _ => ("a constant rate cannot be ruled out, so the data show no clear growth", Tone.Unsure),
        };
        return new(
            $"Laplace trend test: {NumberFormat.Show(trend.Statistic, 3)} (p "
                + $"{(trend.PValue < 1e-15 ? "< 1e-15" : $"= {NumberFormat.Show(trend.PValue, 2)}")}): {meaning}.",
            tone
        );
    }

    private static ReportBlock[] Paste(FitRanking ranking, Func<Fit, string> yaml) =>
        ranking.Fits is [var best, ..]
            ? [new Paragraph("For a component of a scenario:"), new Listing(yaml(best))]
            : [];
}
