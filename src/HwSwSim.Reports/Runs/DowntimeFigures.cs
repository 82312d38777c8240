using HwSwSim.Models.Events;
using HwSwSim.Reports.Charts;
using HwSwSim.Reports.Diagrams;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Reports.Runs;

/// <summary>Who causes the downtime, and how much of it a year may have, as pictures.</summary>
internal static class DowntimeFigures
{
    private const int MaxBars = 12;
    private const int Bins = 40;

    private static readonly double[] MarkedFractions = [0.1, 0.5, 0.9];

    public static IEnumerable<ReportBlock> Of(Problem problem, DowntimeOverview? downtime) =>
        downtime is null ? [] : [.. Pareto(problem, downtime), .. Histogram(problem, downtime.Years)];

    /// <summary>Those that hold no others, so that their shares sum to 1.</summary>
    public static DowntimeShare[] Causes(DowntimeOverview downtime) =>
        [.. downtime.Shares.Where(one => one.Item.Kind != ItemKind.Subsystem && one.Share > 0)];

    public static string PeriodOf(YearlyDowntime years, PlainNumbers numbers) =>
        years.Years == 1 ? numbers.TheFirst(years.Length) : $"one of the first {years.Years} years";

    private static IEnumerable<ReportBlock> Pareto(Problem problem, DowntimeOverview downtime)
    {
        if (downtime.Shares.Count < 2)
        {
            yield break;
        }

        DowntimeShare[] causes = Causes(downtime);
        int shown = causes.Length <= MaxBars ? causes.Length : MaxBars - 1;
        (string Name, double Value)[] bars =
        [
            .. causes[..shown].Select(cause => (cause.Item.Path, 100 * cause.Share)),
            .. shown == causes.Length
                ? []
                : new[]
                {
                    (
                        $"{NumberFormat.Count(causes.Length - shown)} others",
                        100 * causes[shown..].Sum(cause => cause.Share)
                    ),
                },
        ];
        Chart chart = Chart.Bars("Downtime, by what began the outage", "share of the downtime (%)", bars);
        double sum = 0;
        Series running = new(
            "running total",
            Mark.Line,
            Array.ConvertAll(bars, bar => sum += bar.Value),
            chart.Series[0].Y,
            1
        );
        yield return new Heading("What causes the downtime");
        yield return new Figure(
            "pareto",
            chart with
            {
                Series = [.. chart.Series, .. bars.Length > 2 ? [running] : Array.Empty<Series>()],
            }
        );
        if (downtime.AreSharesSolved)
        {
            yield return new Paragraph("These shares are solved, not simulated.", Tone.Faint);
        }

        if (problem.Structure?.Value is { Members.Count: > 0 } system)
        {
            Dictionary<string, double> shares = downtime
                .Shares.Where(one => one.Item.Kind != ItemKind.Other)
                .ToDictionary(one => one.Item.Path, one => one.Share);
            yield return new Drawing(
                $"The darker a block, the greater its share of the downtime. {StructureDiagrams.Key}",
                new BlockPainter(shares).Svg(system)
            );
        }
    }

    private static IEnumerable<ReportBlock> Histogram(Problem problem, YearlyDowntime? years)
    {
        if (years is null || years.Quantile(0.999) == 0)
        {
            yield break;
        }

        // Years without downtime would dwarf the rest, and the worst few would stretch the axis.
        var numbers = new PlainNumbers(problem);
        double[] times = Array.FindAll(years.Sorted, time => time > 0);
        double top = Math.Max(years.Quantile(0.9), times[(int)(0.99 * (times.Length - 1))]);
        (double factor, string unit) = numbers.UnitFor(years.Quantile(0.9) > 0 ? years.Quantile(0.9) : top);
        double width = Ticks.RoundStep(factor * top / Math.Clamp(Math.Sqrt(times.Length), 8, Bins));
        double[] percents = new double[(int)(factor * top / width) + 1];
        foreach (
            int bin in times
                .Select(time => (int)Math.Min((factor * time / width) + 1e-9, percents.Length))
                .Where(bin => bin < percents.Length)
        )
        {
            percents[bin] += 100.0 / years.Sorted.Length;
        }

        double[] from = [.. percents.Select((_, bin) => bin * width)];
        double[] to = Array.ConvertAll(from, start => start + width);
        string period = PeriodOf(years, numbers);
        IEnumerable<Series> marks = MarkedFractions.Select(
            (p, i) =>
                new Series(
                    $"P{100 * p:F0}",
                    Mark.Dashes,
                    [factor * years.Quantile(p), factor * years.Quantile(p)],
                    [0, 1.05 * percents.Max()],
                    i + 1
                )
        );
        yield return new Heading(years.IsAYear ? "How bad a year can be" : "How bad it can be");
        yield return new Figure(
            "histogram",
            new(
                $"Downtime in {period}",
                unit.Length > 0 ? $"downtime ({unit})" : "downtime",
                "chance (%)",
                [new("", Mark.Columns, from, percents) { High = to }, .. marks.Where(mark => mark.X[0] > 0)]
            )
        );
        double without = 1 - ((double)times.Length / years.Sorted.Length);
        yield return new Paragraph(
            $"From {NumberFormat.Count(years.Sorted.Length)} simulated {(years.IsAYear ? "years" : "histories")}. "
                + (without > 0 ? $"The {PlainNumbers.Percent(without)} without downtime are not drawn. " : "")
                + $"The worst had {numbers.Duration(times[^1], 2)}.",
            Tone.Faint
        );
        yield return new DataFile(
            "histogram",
            ["from", "to", "probability"],
            [
                .. percents.Select(
                    (percent, bin) => new object?[] { from[bin] / factor, to[bin] / factor, percent / 100 }
                ),
            ]
        );
    }
}
