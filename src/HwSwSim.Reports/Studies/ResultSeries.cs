using HwSwSim.Reports.Charts;
using HwSwSim.Validation;

namespace HwSwSim.Reports.Studies;

internal static class ResultSeries
{
    /// <summary>Exact values as a line, and simulated ones as points with their intervals.</summary>
    public static Series[] Of(string label, (double X, MeasureResult Result)[] points, int colour)
    {
        (double[] xs, bool isSolved) = (
            [.. points.Select(point => point.X)],
            points.Any(point => point.Result.Solution?.Exact is not null)
        );
        return
        [
            new(
                label.Length > 0 ? label : "exact",
                Mark.Line,
                xs,
                Values(result => result.Solution?.Exact?.Value),
                colour
            ),
            new(
                label.Length == 0 ? "simulated"
                    : isSolved ? ""
                    : label,
                Mark.Points,
                xs,
                Values(result => result.Simulated?.Estimate?.Value),
                label.Length == 0 ? 1 : colour
            )
            {
                Low = Values(result => result.Interval?.Low),
                High = Values(result => result.Interval?.High),
            },
        ];

        double[] Values(Func<MeasureResult, double?> read) =>
            [.. points.Select(point => read(point.Result) ?? double.NaN)];
    }
}
