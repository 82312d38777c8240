using HwSwSim.Models.Events;
using HwSwSim.Reports.Charts;
using HwSwSim.Reports.Runs;
using HwSwSim.Studies.Parametric;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Reports.Studies;

internal static class SweepReport
{
    private const int MaxCharts = 12;
    private const int MaxCurves = 14;
    private const int MaxBars = 40;

    public static Report Of(Problem problem, Sweep sweep)
    {
        var numbers = new PlainNumbers(problem);
        SweepPoint[] good = [.. sweep.Points.Where(point => point.Fault is null)];
        MeasureResult[] results = [.. good.SelectMany(point => point.Results)];
        int disagreeing = results.Count(result => result.Verdict == Verdict.Disagrees);
        int compared = results.Count(result => result.Verdict is not null);
        return new(
            $"{problem.Name}: a sweep of {string.Join(" and ", sweep.Axes.Select(axis => axis.Name))}",
            [
                results.Any(result => result.Simulated is not null)
                    ? Long(sweep, good, numbers)
                    : Wide(sweep, good, numbers),
                .. Enumerable
                    .Range(0, good.Length == 0 ? 0 : Math.Min(MaxCharts, sweep.Subject.Measures.Count))
                    .SelectMany(m => Optimum(sweep, good, m, numbers)),
                .. RecurringNotes.Of(results.Select(result => (result.Measure.Text, result.Note)), "point"),
                .. RecurringNotes.Faults(
                    "No result at",
                    sweep
                        .Points.Where(point => point.Fault is not null)
                        .Select(point => (Where(sweep, point, ..), point.Fault!.Message)),
                    Tone.Bad
                ),
                .. compared == 0
                    ? Array.Empty<ReportBlock>()
                    :
                    [
                        disagreeing > 0
                            ? new Paragraph(
                                $"Simulation and solver disagree on {disagreeing} of "
                                    + $"{NumberFormat.Count(compared, "value")}.",
                                Tone.Bad
                            )
                            : new Paragraph(
                                $"Simulation and solver disagree on none of {NumberFormat.Count(compared, "value")}.",
                                Tone.Good
                            ),
                    ],
                new Paragraph(
                    $"{NumberFormat.Count(good.Length)} of {NumberFormat.Count(sweep.Planned, "point")} have results.",
                    Tone.Faint
                ),
            ]
        )
        {
            Details = () =>
                Enumerable
                    .Range(0, good.Length == 0 ? 0 : Math.Min(MaxCharts, sweep.Subject.Measures.Count))
                    .Select(m => (ReportBlock)new Figure($"sweep-{m + 1}", ChartOf(sweep, good, m, numbers)))
                    .Append(Data(sweep)),
        };
    }

    private static IEnumerable<ReportBlock> Optimum(Sweep sweep, SweepPoint[] points, int m, PlainNumbers numbers)
    {
        if (TurningPoint(sweep, points, m) is var (best, word))
        {
            IEnumerable<string> settings = sweep.Axes.Zip(best.Stops, (axis, stop) =>
                stop.Number is { } value ? numbers.Setting(axis.Name, value) : $"{axis.Name} = {stop.Text}"
            );
            yield return new Paragraph(
                $"Of these points, {best.Results[m].Measure.Text} is {word} at {string.Join(", ", settings)}."
            );
        }
    }

    /// <summary>
    /// The lowest or else the highest point of a measure, if that is surely beyond both ends of its curve. Without such
    /// a turn nothing says which way is better.
    /// </summary>
    private static (SweepPoint Point, string Word)? TurningPoint(Sweep sweep, SweepPoint[] points, int m)
    {
        SweepPoint[] valued =
        [
            .. points.Where(point =>
                point.Stops[^1].Number is not null && point.Results[m] is { Best: not null, DoubtOfBest: null }
            ),
        ];
        foreach ((int sign, string word) in valued.Length < 3 ? [] : new[] { (1, "lowest"), (-1, "highest") })
        {
            SweepPoint best = valued.MinBy(point => sign * point.Results[m].Best)!;
            SweepPoint[] curve =
            [
                .. valued
                    .Where(point => Where(sweep, point, ..^1) == Where(sweep, best, ..^1))
                    .OrderBy(point => point.Stops[^1].Number),
            ];
            if (
                new[] { curve[0], curve[^1] }.All(end =>
                    sign * (end.Results[m].Best - best.Results[m].Best) > ErrorAt(end) + ErrorAt(best)
                )
            )
            {
                return (best, word);
            }
        }

        return null;

        double ErrorAt(SweepPoint point) =>
            point.Results[m].Solution?.Exact?.Error ?? point.Results[m].Interval!.Value.Width / 2;
    }

    private static string Where(Sweep sweep, SweepPoint point, Range axes) =>
        string.Join(", ", sweep.Axes.Zip(point.Stops, (axis, stop) => $"{axis.Name} = {stop.Text}").Take(axes));

    private static IEnumerable<TableCell> StopCells(SweepPoint point) =>
        point.Stops.Select(stop => (TableCell)(stop.Number is { } number ? NumberFormat.Show(number) : stop.Text));

    private static Table Wide(Sweep sweep, SweepPoint[] points, PlainNumbers numbers) =>
        new(
            [
                .. sweep.Axes.Select(axis => numbers.ParameterLabel(axis.Name)),
                .. points.Take(1).SelectMany(point => point.Results).Select(result => numbers.Label(result.Measure)),
            ],
            [
                .. points.Select(point =>
                    (TableCell[])
                        [
                            .. StopCells(point),
                            .. point.Results.Select(result =>
                                (TableCell)(result.Best is null ? "none" : SignificantDigits.Of(result.Solution!.Exact))
                            ),
                        ]
                ),
            ]
        );

    private static Table Long(Sweep sweep, SweepPoint[] points, PlainNumbers numbers) =>
        new(
            [
                .. sweep.Axes.Select(axis => numbers.ParameterLabel(axis.Name)),
                .. RunReport.ResultHeader(points[0].Results[0].Confidence),
            ],
            [
                .. points.SelectMany(point =>
                    point.Results.Select(result =>
                        (TableCell[])
                            [
                                .. StopCells(point),
                                .. RunReport.ResultCells(result, numbers.UnitOf(result.Measure.Dimension)),
                            ]
                    )
                ),
            ]
        );

    private static DataFile Data(Sweep sweep) =>
        new(
            "sweep",
            [.. sweep.Axes.Select(axis => axis.Name), .. ResultFigures.DataHeader, "error"],
            [
                .. sweep.Points.SelectMany(point =>
                    (
                        point.Fault is null
                            ? point.Results.Select(ResultFigures.DataRow)
                            : [new object?[ResultFigures.DataHeader.Count]]
                    ).Select(row =>
                        (object?[])
                            [
                                .. point.Stops.Select(stop => (object?)stop.Number ?? stop.Text),
                                .. row,
                                point.Fault?.Message,
                            ]
                    )
                ),
            ]
        );

    /// <summary>
    /// The last axis runs along the chart, and each combination of the others is a curve. Without numbers on it, the
    /// points are bars.
    /// </summary>
    private static Chart ChartOf(Sweep sweep, SweepPoint[] points, int m, PlainNumbers numbers)
    {
        string measure = sweep.Subject.Measures[m].Text;
        Axis along = sweep.Axes[^1];
        bool spansDecades = Chart.SpansDecades(points.Select(point => point.Results[m].Best ?? double.NaN));
        if (along.Stops.Any(stop => stop.Number is null))
        {
            (string, double)[] bars =
            [
                .. points
                    .Take(MaxBars)
                    .Select(point =>
                        (
                            SignificantDigits.Marked(
                                string.Join(", ", point.Stops.Select(stop => stop.Text)),
                                point.Results[m].DoubtOfBest
                            ),
                            point.Results[m].Best ?? double.NaN
                        )
                    ),
            ];
            return Chart.Bars(
                points.Length > MaxBars ? $"{measure} (the first {MaxBars} points)" : measure,
                measure,
                bars
            ) with
            {
                LogX = spansDecades,
            };
        }

        IGrouping<string, SweepPoint>[] curves = [.. points.GroupBy(point => Where(sweep, point, ..^1))];
        return new(
            curves.Length > MaxCurves ? $"{measure} (the first {MaxCurves} curves)" : measure,
            numbers.ParameterLabel(along.Name),
            numbers.Label(points[0].Results[m].Measure),
            [
                .. curves
                    .Take(MaxCurves)
                    .SelectMany(
                        (curve, c) =>
                            ResultSeries.Of(
                                curve.Key,
                                [
                                    .. curve
                                        .Select(point => (point.Stops[^1].Number!.Value, point.Results[m]))
                                        .OrderBy(point => point.Value),
                                ],
                                c
                            )
                    ),
                .. TurningPoint(sweep, points, m) is var (best, word)
                    ? [new Series(word, Mark.Highlight, [best.Stops[^1].Number!.Value], [best.Results[m].Best!.Value])]
                    : Array.Empty<Series>(),
            ]
        )
        {
            LogX = along.IsLogarithmic,
            LogY = spansDecades,
        };
    }
}
