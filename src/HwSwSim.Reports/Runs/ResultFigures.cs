using HwSwSim.Models.Events;
using HwSwSim.Reports.Charts;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Reports.Runs;

/// <summary>
/// What lies behind the measures of a run: the causes of failure, the parts of each reward, and how the estimates
/// converged.
/// </summary>
internal static class ResultFigures
{
    private const int MaxCurves = 6;

    public static IReadOnlyList<string> DataHeader { get; } =
    ["measure", "simulated", "stderr", "low", "high", "exact", "exact_error", "verdict", "doubt"];

    public static IEnumerable<ReportBlock> Of(Findings findings, RunDetails details) =>
        [
            .. Causes(details.Causes),
            .. details.Rewards.SelectMany(
                (reward, i) => Breakdown(findings.Problem, reward, i == 0 ? "reward" : $"reward-{i + 1}")
            ),
            new DataFile("results", DataHeader, [.. findings.Results.Select(DataRow)]),
        ];

    public static object?[] DataRow(MeasureResult result) =>
        [
            result.Measure.Text,
            result.Simulated?.Estimate?.Value,
            result.Simulated?.Estimate?.StandardError,
            result.Interval?.Low,
            result.Interval?.High,
            result.Solution?.Exact?.Value,
            result.Solution?.Exact?.Error,
            result.Verdict?.ToString().ToLowerInvariant(),
            result.Simulated?.Estimate?.Doubt,
        ];

    private static IEnumerable<ReportBlock> Causes(IReadOnlyList<(string Name, double Probability)> causes)
    {
        const string Title = "Causes of the first failure";
        if (causes.Count < 2)
        {
            return [];
        }

        bool spansDecades = Chart.SpansDecades(causes.Select(cause => cause.Probability));
        return
        [
            new Heading(Title),
            new Figure("causes", Chart.Bars(Title, "probability", [.. causes]) with { LogX = spansDecades }),
        ];
    }

    private static IEnumerable<ReportBlock> Breakdown(Problem problem, RewardBreakdown reward, string file)
    {
        if (reward.Parts.Count < 2)
        {
            return [];
        }

        Measure measure = reward.Total.Measure;
        string amount =
            measure.Query is SteadyState ? $"amount per {problem.TimeUnit ?? "unit time"}" : "amount in total";
        return
        [
            new Heading($"What makes up {measure.Text}"),
            new Figure(
                file,
                Chart.Bars(
                    $"Breakdown of {measure.Text}",
                    amount,
                    [.. reward.Parts, ("total", reward.Total.Best!.Value)]
                )
            ),
            new Table(
                ["part", amount],
                [.. reward.Parts.Select(part => new TableCell[] { part.Name, PlainNumbers.Of(part.Amount, 4) })]
            ),
        ];
    }

    public static IEnumerable<ReportBlock> Convergence(Findings findings)
    {
        Series[] series =
        [
            .. findings
                .Results.Where(result => result.Simulated?.History.Count > 1)
                .Take(MaxCurves)
                .Select(
                    (result, i) =>
                        new Series(
                            result.Measure.Text,
                            Mark.Line,
                            [.. result.Simulated!.History.Select(step => (double)step.Trajectories)],
                            [.. result.Simulated.History.Select(step => step.Error / Math.Abs(step.Value))],
                            i
                        )
                ),
        ];
        return series.Length == 0
            ? []
            :
            [
                new Figure(
                    "convergence",
                    new("Standard error as the run went on", "trajectories", "standard error / value", series)
                    {
                        LogX = true,
                        LogY = true,
                    }
                ),
                new Paragraph(
                    "The error should fall tenfold for every hundred times as many trajectories. "
                        + "A step upwards is a rare and extreme trajectory.",
                    Tone.Faint
                ),
            ];
    }
}
