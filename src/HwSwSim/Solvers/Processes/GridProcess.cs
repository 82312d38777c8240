using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Grids;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Processes;

/// <summary>
/// A table whose clocks overlap, on one grid of their ages. It states no error for that grid: <c>GridRefinement</c>
/// measures it on the final answers.
/// </summary>
/// <param name="table">The part.</param>
/// <param name="rewards">Those of the table.</param>
/// <param name="earliest">The first positive time that is asked about.</param>
/// <param name="resolution">Of the grids.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class GridProcess(
    StateTable table,
    IReadOnlyList<TableReward> rewards,
    double earliest,
    GridResolution resolution,
    CancellationToken cancellation
) : StochasticProcess(table, rewards)
{
    /// <summary>
    /// Each horizon is this many times the last. A time is read from the first that lies well beyond it.
    /// </summary>
    private const double Growth = 4;
    private const double Margin = 1.3;
    private const double WorkForAReading = 2_000;

    private readonly SortedDictionary<int, GridCurves> curves = [];

    /// <summary>Tails are cut off at about this probability.</summary>
    public override Accuracy Accuracy => new($"{Size} with overlapping clocks, on a grid of their ages", 0, 1e-19);

    /// <summary>The last time that is read from the first horizon.</summary>
    private double First =>
        field > 0 ? field : field = 1.1 * (double.IsFinite(earliest) ? earliest : new TableScales(Table).Longest);

    private (double[] Distribution, double[] Totals) AtZero => field.Totals is null ? field = Start() : field;

    public override IEnumerable<double> Breaks(double from, double to)
    {
        for (int number = NumberAt(from); number <= NumberAt(to); number++)
        {
            double end = First * Math.Pow(Growth, number);
            foreach (
                double time in CurvesOf(number)
                    .Breaks(Math.Max(from, number == 0 ? 0 : end / Growth), Math.Min(to, end))
            )
            {
                yield return time;
            }

            if (end < to)
            {
                yield return end;
            }
        }
    }

    protected override TransientRewards Read(double time)
    {
        if (time == 0)
        {
            return new(
                [
                    .. Rewards.Select(reward =>
                        Enumerable.Range(0, Table.Count).Sum(state => AtZero.Distribution[state] * reward.In(state))
                    ),
                ],
                AtZero.Totals
            );
        }

        resolution.Spend(WorkForAReading);
        TransientRewards reading = CurvesOf(NumberAt(time)).At(time);
        VectorOps.AddScaled(reading.Total, 1, AtZero.Totals);
        return reading;
    }

    protected override LimitingRewards FindLimit() =>
        GridLimit.Of(Table, Rewards, AtZero.Totals, Accuracy, resolution, cancellation);

    /// <summary>
    /// The curves change horizon just before the end of each, which is where an integral expects a jump.
    /// </summary>
    private int NumberAt(double time) => (int)Math.Max(0, Math.Floor(Math.Log(time * (1 + 1e-12) / First, Growth)) + 1);

    private GridCurves CurvesOf(int number)
    {
        if (!curves.TryGetValue(number, out GridCurves? own))
        {
            own = curves[number] = curves
                .Where(known => known.Key < number)
                .Select(known => known.Value)
                .FirstOrDefault(known => known.IsOver)
                ?? new(Table, Rewards, resolution, Margin * First * Math.Pow(Growth, number), cancellation);
        }

        return own;
    }
}
