using HwSwSim.Reports.Charts;
using HwSwSim.Studies;

namespace HwSwSim.Reports.Studies;

internal static class SpreadReport
{
    public static Report Of(Spread spread) =>
        new(
            "The uncertainty of the parameters",
            [
                new Table(
                    [
                        "measure",
                        "mean",
                        .. Spread.Levels.Select(p => $"{Figures.Percent(p)} quantile"),
                        "simulation noise",
                    ],
                    [
                        .. spread.Measures.Select(measure =>
                            (Cell[])
                                [
                                    Digits.Marked(measure.Measure, measure.Doubt),
                                    Digits.Within(measure.Mean, measure.QuantileBounds(0.5).Width / 4),
                                    .. Spread.Levels.Select(p =>
                                        (Cell)(
                                            Digits.Within(measure.Quantile(p), measure.QuantileBounds(p).Width / 2)
                                            + $" +/- {Figures.Show(measure.QuantileBounds(p).Width / 2, 2)}"
                                        )
                                    ),
                                    measure.Noise > 0
                                        ? new Cell(
                                            Figures.Show(measure.Noise, 2),
                                            IsNoisy(measure) ? Tone.Unsure : Tone.Plain
                                        )
                                        : "",
                                ]
                        ),
                    ]
                ),
                new Paragraph(
                    $"The quantiles show what is not known of the parameters. Their +/- comes from making only {Figures.Count(spread.Draws, "draw")}, and shrinks with --draws.",
                    Tone.Faint
                ),
                .. spread.Inputs.Select(input => new Paragraph(input, Tone.Faint)),
                .. spread
                    .Measures.Where(IsNoisy)
                    .Select(measure => new Paragraph(
                        $"{measure.Measure}: the noise of each simulation widens the quantiles noticeably. Lower --precision.",
                        Tone.Unsure
                    )),
                .. spread
                    .Measures.Where(measure => measure.Doubt is not null)
                    .Select(measure => new Paragraph(
                        $"{measure.Measure}: In doubt (?) in some draws: {measure.Doubt}",
                        Tone.Unsure
                    )),
                .. spread.Missing.Select(measure => new Paragraph(
                    $"{measure}: some draws gave no value, so it has no quantiles.",
                    Tone.Unsure
                )),
                .. spread
                    .Refusals.Take(1)
                    .Select(first => new Paragraph(
                        $"{spread.Refusals.Count} of the draws gave no valid model, and the quantiles leave them out. The first: {first}",
                        Tone.Bad
                    )),
            ]
        )
        {
            Details = () =>
                spread
                    .Measures.Take(12)
                    .Select(
                        (measure, m) =>
                            (Block)
                                new Figure(
                                    $"uncertainty-{m + 1}",
                                    new(
                                        $"Uncertainty of {measure.Measure}",
                                        measure.Measure,
                                        "share of draws below",
                                        [new("", Mark.Line, [.. Shares.Select(measure.Quantile)], Shares)]
                                    )
                                    {
                                        LogX = Chart.SpansDecades(measure.Sorted),
                                        Guides = Spread.Levels,
                                    }
                                )
                    )
                    .Append(
                        new DataFile(
                            "uncertainty",
                            ["quantile", .. spread.Measures.Select(measure => measure.Measure)],
                            [
                                .. Shares.Select(p =>
                                    (object?[])[p, .. spread.Measures.Select(measure => (object?)measure.Quantile(p))]
                                ),
                            ]
                        )
                    ),
        };

    private static double[] Shares => Spacing.Between(0.005, 0.995, 199);

    /// <summary>Noise of a tenth of the range from 5% to 95% widens that range by about 5%.</summary>
    private static bool IsNoisy(MeasureSpread measure) =>
        measure.Noise > 0.1 * (measure.Quantile(0.95) - measure.Quantile(0.05));
}
