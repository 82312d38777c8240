using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// A table's rewards at any time up to a horizon. They are cubics through what a <see cref="GridMarch"/> earns around
/// the nearest vertices, and never reach across a jump. It marches only as far as it is asked.
/// </summary>
internal sealed class GridCurves
{
    private const int Points = 4;

    /// <summary>The most that continuing a curve as an exponential may change it.</summary>
    private const double TailError = 1e-7;

    private readonly GridMarch march;
    private readonly TimeGrid timeline;
    private readonly int rewards;

    /// <summary>By vertex, each column's total over all earlier vertices.</summary>
    private readonly List<double[]> before;

    /// <summary>In cells, a time in which every clock has had its turn. It is 0 if the curves never settle.</summary>
    private readonly int window;

    /// <summary>What entered each node a quarter of a window ago.</summary>
    private double[] lastEntered = [];

    /// <summary>The vertex from which all curves decay at one rate, and that rate.</summary>
    private (int Vertex, double Decay)? tail;

    public GridCurves(
        StateTable table,
        IReadOnlyList<TableReward> rewards,
        GridResolution resolution,
        double horizon,
        CancellationToken cancellation
    )
    {
        var chain = new GridChain(table, rewards, resolution, horizon, cancellation);
        this.rewards = rewards.Count;
        Horizon = horizon;
        timeline = chain.Timeline;
        march = new(chain, rewards.Count, resolution);
        before = [new double[2 * rewards.Count]];
        window =
            table.Timetable is null && timeline.UniformFrom is { } even
                ? (int)Math.Clamp(2 * chain.Scales.Longest / timeline.WidthAfter(even), 8, 1e8)
                : 0;
    }

    public double Horizon { get; }

    /// <summary>
    /// Whether it has come to its exponential tail, which has lost all that matters before the horizon.
    /// </summary>
    public bool IsOver => tail is var (vertex, decay) && decay * (Horizon - timeline.TimeOf(vertex)) > 40;

    public TransientRewards At(double time)
    {
        int cell = timeline.VertexAt(time);
        MarchTo(cell + Points + 1);
        if (tail is var (vertex, decay) && cell >= vertex)
        {
            return InTheTail(vertex, decay, time - timeline.TimeOf(vertex));
        }

        if (cell > march.OffGridFrom)
        {
            throw new UnsupportedException("its fixed delays end at too many different times");
        }

        int first = cell;
        int last = cell + 1;
        while (first > cell - Points && !IsJump(first))
        {
            first--;
        }

        while (last < cell + Points + 1 && !IsJump(last))
        {
            last++;
        }

        // A mean over one side of a jump is less accurate, so it is used only if there is nothing else.
        int[] inner = last - first > 1 ? Nearest(first + 1, last - 1, cell) : [first, last];
        int[] all = Nearest(first, last, cell);
        double[] ofNow = Weights(Array.ConvertAll(inner, vertex => CentreOf(vertex, cell)), time);
        double[] ofTotal = Weights(Array.ConvertAll(all, timeline.TimeOf), time);
        var reading = new TransientRewards(new double[rewards], new double[rewards]);
        for (int r = 0; r < rewards; r++)
        {
            for (int i = 0; i < inner.Length; i++)
            {
                reading.Now[r] += ofNow[i] * MeanAt(inner[i], r, cell);
            }

            for (int i = 0; i < all.Length; i++)
            {
                reading.Total[r] += ofTotal[i] * (TotalAt(all[i], r, cell) + TotalAt(all[i], rewards + r, cell));
            }
        }

        return reading;
    }

    /// <summary>The vertices in (from, to], where the curves are not smooth.</summary>
    public IEnumerable<double> Breaks(double from, double to)
    {
        MarchTo(timeline.VertexAt(to) + 1);
        int last = Math.Min(timeline.VertexAt(to), tail?.Vertex ?? int.MaxValue);
        for (int vertex = timeline.VertexAt(from) + 1; vertex <= last; vertex++)
        {
            yield return timeline.TimeOf(vertex);
        }
    }

    private static int[] Nearest(int first, int last, int cell)
    {
        int count = Math.Min(Points, last - first + 1);
        return [.. Enumerable.Range(Math.Clamp(cell - 1, first, last - count + 1), count)];
    }

    /// <summary>Those of Lagrange's polynomial.</summary>
    private static double[] Weights(double[] nodes, double at)
    {
        double[] weights = new double[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            weights[i] = 1;
            for (int j = 0; j < nodes.Length; j++)
            {
                weights[i] *= i == j ? 1 : (at - nodes[j]) / (nodes[i] - nodes[j]);
            }
        }

        return weights;
    }

    private bool IsJump(int vertex) => timeline.IsBreak(vertex) || march.Earnings[vertex].IsJump;

    /// <summary>The widths of a vertex's two cells, without one that lies beyond a jump as seen from a cell.</summary>
    private (double Before, double After) WidthsAt(int vertex, int cell) =>
        (
            IsJump(vertex) && vertex <= cell ? 0 : timeline.WidthAfter(vertex - 1),
            IsJump(vertex) && vertex > cell ? 0 : timeline.WidthAfter(vertex)
        );

    private double CentreOf(int vertex, int cell) =>
        WidthsAt(vertex, cell) is var (earlier, later) ? timeline.TimeOf(vertex) + ((later - earlier) / 3) : 0;

    private double MeanAt(int vertex, int column, int cell)
    {
        (double earlier, double later) = WidthsAt(vertex, cell);
        VertexEarnings earned = march.Earnings[vertex];
        return 2
            * (
                (earlier > 0 ? earned[VertexSide.Before, column] : 0)
                + (later > 0 ? earned[VertexSide.After, column] : 0)
            )
            / (earlier + later);
    }

    private double TotalAt(int vertex, int column, int cell)
    {
        VertexEarnings earned = march.Earnings[vertex];
        (double earlier, double later) = WidthsAt(vertex, cell);
        return before[vertex][column]
            + (
                IsJump(vertex)
                    ? earned[VertexSide.Before, column] + (vertex <= cell ? earned[VertexSide.At, column] : 0)
                    : earned.Around(column) * earlier / (earlier + later)
            );
    }

    private void MarchTo(int vertex)
    {
        while (march.Finished <= vertex && tail is null)
        {
            march.Step();
            VertexEarnings earned = march.Earnings[march.Finished - 1];
            double[] totals = [.. before[^1]];
            Array.ForEach(earned.Sides, side => VectorOps.AddScaled(totals, 1, side));
            before.Add(totals);
            if (window > 0 && march.Finished % (window / 4) == 0)
            {
                tail = KeepsItsShape(march.Entered) ? TailAt(march.Finished - 1 - (2 * Points)) : null;
                lastEntered = march.Entered;
            }
        }
    }

    /// <summary>
    /// A reward may be 0 for long while the process still moves towards it, so the nodes must have settled too.
    /// </summary>
    private bool KeepsItsShape(double[] entered)
    {
        double total = VectorOps.Sum(entered);
        double lastTotal = VectorOps.Sum(lastEntered);
        for (int node = 0; node < Math.Max(entered.Length, lastEntered.Length); node++)
        {
            double now = entered.ElementAtOrDefault(node) / total;
            double then = lastEntered.ElementAtOrDefault(node) / lastTotal;
            if (!(Math.Abs(now - then) <= (1e-3 * now) + 1e-15))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Null unless every column has fallen by one factor over each of two windows, and smoothly.</summary>
    private (int Vertex, double Decay)? TailAt(int vertex)
    {
        if (vertex - (2 * window) <= timeline.UniformFrom)
        {
            return null;
        }

        double width = timeline.WidthAfter(vertex);
        double? decay = null;
        for (int column = 0; column < 2 * rewards; column++)
        {
            double now = march.Earnings[vertex].Around(column);
            foreach (int back in (int[])[window, 2 * window, window / 3, 1])
            {
                VertexEarnings then = march.Earnings[vertex - back];
                if (now == 0 && then.Around(column) == 0)
                {
                    continue;
                }

                double seen = Math.Log(then.Around(column) / now) / (back * width);
                decay ??= seen;
                double reach = Math.Min(Horizon, 40 / Math.Abs(decay.Value));
                if (!(Math.Abs(seen - decay.Value) * Math.Min(reach, back < window ? 100 * width : reach) < TailError))
                {
                    return null;
                }
            }
        }

        bool hasJumps = Enumerable.Range(vertex - window, window).Any(IsJump);
        return hasJumps ? null : (vertex, decay ?? 0);
    }

    private TransientRewards InTheTail(int vertex, double decay, double since)
    {
        double span = decay == 0 ? since : -Elementary.ExpM1(-decay * since) / decay;
        var reading = new TransientRewards(new double[rewards], new double[rewards]);
        for (int column = 0; column < 2 * rewards; column++)
        {
            double rate = march.Earnings[vertex].Around(column) / timeline.WidthAfter(vertex);
            reading.Now[column % rewards] += column < rewards ? rate * Math.Exp(-decay * since) : 0;
            reading.Total[column % rewards] += TotalAt(vertex, column, vertex) + (rate * span);
        }

        return reading;
    }
}
