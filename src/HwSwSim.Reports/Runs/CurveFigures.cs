using HwSwSim.Models.Events;
using HwSwSim.Reports.Charts;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Reports.Runs;

/// <summary>
/// R(t) and A(t), each as a simulated band over the exact curve, with their residuals and the hazard rate.
/// </summary>
internal static class CurveFigures
{
    /// <summary>
    /// Below this probability of failure a curve near 1 shows nothing, so its complement is drawn on a log axis.
    /// </summary>
    private const double Rare = 0.01;

    public static string TimeLabel(Problem problem) => problem.TimeUnit is { } unit ? $"time ({unit})" : "time";

    public static IEnumerable<ReportBlock> Of(Problem problem, RunDetails details)
    {
        Curve failed = details.Unreliability;
        Curve down = details.Unavailability;
        return
        [
            new Heading("Over time"),
            .. failed.IsEmpty ? [] : Draw(problem, failed, "reliability", "R(t)", details.RarePoints),
            .. details.Downtime?.Means is { IsEmpty: false } means
                ? [.. DrawMeans(problem, means), Data(down, "availability")]
            : ShowsAvailability(details) ? Draw(problem, down, "availability", "A(t)", null)
            : [],
            .. new[] { failed, down }
                .SelectMany(curve => curve.Points)
                .Where(point => point.Best is null)
                .Select(point => point.Note)
                .Distinct()
                .Take(2)
                .Select(note => new Paragraph(note!, Tone.Unsure)),
            .. Hazard(problem, failed),
        ];
    }

    public static IEnumerable<ReportBlock> Residuals(Problem problem, RunDetails details)
    {
        Series[] all =
        [
            Residuals(details.RarePoints ?? details.Unreliability, "R(t)", 0),
            .. ShowsAvailability(details) ? [Residuals(details.Unavailability, "A(t)", 1)] : Array.Empty<Series>(),
        ];
        if (Array.FindAll(all, series => series.Y.Any(double.IsFinite)) is [_, ..] residuals)
        {
            const string Title = "Simulated less exact, in standard errors";
            yield return new Figure(
                "residuals",
                new(Title, TimeLabel(problem), "standard errors", residuals) { Guides = [-3, 0, 3] }
            );
            yield return new Paragraph(
                "The points of a curve come from the same trajectories, so neighbours move together. "
                    + "Nearly all should lie between -3 and 3.",
                Tone.Faint
            );
        }
    }

    private static bool ShowsAvailability(RunDetails details) =>
        !details.Unavailability.IsEmpty && (details.Downtime is not null || details.Unreliability.IsEmpty);

    /// <summary>
    /// Whether a trajectory is down at one moment is mostly noise, and a planned stop may fall on just that moment. So
    /// the chart has means over stretches of time.
    /// </summary>
    private static IEnumerable<ReportBlock> DrawMeans(Problem problem, Curve means)
    {
        double length = means.Times[0];
        double[] edges = [.. means.Times.SelectMany(end => new[] { end - length, end })];
        Series[] series =
        [
            new(
                $"simulated, {RunReport.IntervalHeader(means.Points[0].Confidence)}",
                Mark.Band,
                edges,
                Steps(point => point.Simulated?.Estimate?.Value),
                1
            )
            {
                Low = Steps(point => point.Interval?.Low),
                High = Steps(point => point.Interval?.High),
            },
            means.Points[0].Solution?.Exact is null
                ? new("", Mark.Line, edges, Steps(point => point.Simulated?.Estimate?.Value), 1)
                : new("exact", Mark.Line, edges, Steps(point => point.Solution?.Exact?.Value)),
        ];

        // A sample that has met next to no outages would only hide the exact line.
        bool isSparse = means.Points.Count(point => point.Simulated?.Estimate?.Value == 0) > means.Points.Length / 2;
        string title = $"Unavailability, as a mean over each {new PlainNumbers(problem).Duration(length)}";
        yield return new Figure(
            "availability",
            new(
                title,
                TimeLabel(problem),
                "time spent down (%)",
                isSparse && series[1].Label.Length > 0 ? series[1..] : series
            )
            {
                Guides = [0],
            }
        );
        yield return new DataFile(
            "mean-unavailability",
            ["from", "to", "simulated", "low", "high", "exact"],
            [
                .. means.Times.Zip(means.Points, (end, point) =>
                    new object?[]
                    {
                        end - length,
                        end,
                        point.Simulated?.Estimate?.Value,
                        point.Interval?.Low,
                        point.Interval?.High,
                        point.Solution?.Exact?.Value,
                    }
                ),
            ]
        );

        double[] Steps(Func<MeasureResult, double?> read) =>
            [.. means.Points.SelectMany(point => Enumerable.Repeat(100 * read(point) ?? double.NaN, 2))];
    }

    private static IEnumerable<ReportBlock> Draw(Problem problem, Curve curve, string name, string symbol, Curve? spots)
    {
        bool isRare = curve.Points.Concat(spots?.Points ?? []).Max(point => point.Best ?? 0) is > 0 and < Rare;
        Series[] series =
        [
            new(
                $"simulated, {RunReport.IntervalHeader(curve.Points[0].Confidence)}",
                Mark.Band,
                curve.Times,
                Values(point => point.Simulated?.Estimate?.Value),
                1
            )
            {
                Low = Values(point => isRare ? point.Interval?.Low : point.Interval?.High),
                High = Values(point => isRare ? point.Interval?.High : point.Interval?.Low),
            },
            new("exact", Mark.Line, curve.Times, Values(point => point.Solution?.Exact?.Value)),
            .. isRare && spots is not null
                ? ResultSeries.Of("", [.. spots.Times.Zip(spots.Points)], 1)[1..]
                :
                [
                    new(
                        "",
                        Mark.Points,
                        curve.Times,
                        [
                            .. Values(point => point.Simulated?.Estimate?.Value)
                                .Select((value, i) => !isRare && i % 10 == 5 ? value : double.NaN),
                        ],
                        1
                    ),
                ],
        ];
        string title = isRare ? $"Un{name}" : char.ToUpperInvariant(name[0]) + name[1..];
        yield return new Figure(
            name,
            new($"{title}: {problem.Name}", TimeLabel(problem), isRare ? $"1 - {symbol}" : symbol, series)
            {
                LogY = isRare,
            }
        );
        if (
            isRare
            && curve.Points.Any(point => point.Simulated is not null)
            && !series.Any(drawn => drawn.Mark != Mark.Line && drawn.Y.Any(value => value > 0))
        )
        {
            yield return new Paragraph(
                "The trajectories behind this chart never met so rare a state, so it has no simulated band.",
                Tone.Faint
            );
        }

        yield return Data(curve, name);

        double[] Values(Func<MeasureResult, double?> read) =>
            [.. curve.Points.Select(point => (isRare ? read(point) : 1 - read(point)) ?? double.NaN)];
    }

    private static DataFile Data(Curve curve, string name) =>
        new(
            name,
            ["time", "simulated", "low", "high", "exact", $"exact_un{name}"],
            [
                .. curve.Times.Zip(curve.Points, (time, point) =>
                    new object?[]
                    {
                        time,
                        1 - point.Simulated?.Estimate?.Value,
                        1 - point.Interval?.High,
                        1 - point.Interval?.Low,
                        1 - point.Solution?.Exact?.Value,
                        point.Solution?.Exact?.Value,
                    }
                ),
            ]
        );

    private static Series Residuals(Curve curve, string label, int colour) =>
        new(
            label,
            Mark.Points,
            curve.Times,
            [
                .. curve.Points.Select(point =>
                    point.Simulated?.Estimate is { StandardError: > 0 } estimate && point.Solution?.Exact is { } exact
                        ? (exact.Value - estimate.Value) / estimate.StandardError
                        : double.NaN
                ),
            ],
            colour
        );

    /// <summary>
    /// The mean hazard over each step, from the fall in log R. A simulated curve is read in longer steps, to tame its
    /// noise.
    /// </summary>
    private static IEnumerable<ReportBlock> Hazard(Problem problem, Curve failed)
    {
        bool isExact = failed.Points.All(point => point.Solution?.Exact is not null);
        int stride = isExact ? 1 : 5;
        (double Time, double Rate)[] rates =
        [
            .. Enumerable
                .Range(0, (failed.Times.Length - 1) / stride)
                .Select(step =>
                {
                    int from = step * stride;
                    int to = (step + 1) * stride;
                    double before = failed.Points[from].Best ?? double.NaN;
                    double after = failed.Points[to].Best ?? double.NaN;
                    double rate =
                        -MathNet.Numerics.SpecialFunctions.Log1p((before - after) / (1 - before))
                        / (failed.Times[to] - failed.Times[from]);
                    return (
                        (failed.Times[from] + failed.Times[to]) / 2,
                        1 - after > (isExact ? 1e-7 : 0.01) ? rate : double.NaN
                    );
                }),
        ];
        if (rates.Any(point => point.Rate > 0))
        {
            Series series = new(
                isExact ? "from the exact R(t)" : "from the simulated R(t)",
                isExact ? Mark.Line : Mark.Points,
                [.. rates.Select(p => p.Time)],
                [.. rates.Select(p => p.Rate)]
            );
            yield return new Figure(
                "hazard",
                new(
                    "Hazard rate of the first failure",
                    TimeLabel(problem),
                    $"failures per {problem.TimeUnit ?? "unit time"}",
                    [series]
                )
                {
                    Guides = [0],
                }
            );
        }
    }
}
