using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Chains;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// The long run of a <see cref="GridChain"/>, from a Markov chain with the same jumps and mean stays.
/// </summary>
internal static class GridLimit
{
    private const double WorkForAMove = 330;

    /// <summary>A node whose event is due at once stays for this fraction of the shortest time that matters.</summary>
    private const double Moment = 1e-14;

    /// <param name="table">The part.</param>
    /// <param name="rewards">Those of the table.</param>
    /// <param name="initialTotals">What each earned at time 0.</param>
    /// <param name="accuracy">Names the method.</param>
    /// <param name="resolution">Of the grids.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static LimitingRewards Of(
        StateTable table,
        IReadOnlyList<TableReward> rewards,
        double[] initialTotals,
        Accuracy accuracy,
        GridResolution resolution,
        CancellationToken cancellation
    )
    {
        var grid = new GridChain(table, rewards, resolution, double.PositiveInfinity, cancellation);
        var rows = new List<GridRow>();
        while (rows.Count < grid.Nodes.All.Count)
        {
            rows.Add(grid.RowOf(rows.Count));
            resolution.Spend(WorkForAMove * rows[^1].Moves.Length);
        }

        if (rows.Exists(row => row.OffGridLag >= 0))
        {
            throw new UnsupportedException("its fixed delays drift against its calendar");
        }

        bool isPeriodic = EndlessCycles.AreIn(table, grid.Shapes.All);
        double[] stays = [.. rows.Select(row => Math.Max(row.Time, Moment * grid.Scales.Shortest))];
        double[] start = new double[rows.Count + 1];
        Array.ForEach(grid.Start, move => start[move.Target] += move.Probability);
        double[][] rates = [.. rewards.Select((_, r) => RatesOf(r))];
        var solved = new ChainLimit(
            ChainOf(rows, stays),
            start,
            cancellation,
            maxWork: Math.Max(1e9, resolution.WorkLeft)
        );
        LimitingRewards limit = solved.Of(rates, initialTotals, "");
        bool hasAnEnd = table.Arcs.Any(arc => arc.Target == table.Failed);
        if (hasAnEnd && !table.MayNeverFail && solved.Shares.AsSpan(0, rows.Count).ContainsAnyExcept(0))
        {
            throw new UnsupportedException("a grid of its ages cannot tell whether it fails very seldom or never");
        }

        return limit with
        {
            Accuracy = accuracy with { Relative = limit.Accuracy.Relative },
            MayBePeriodic = isPeriodic,
        };

        double[] RatesOf(int reward)
        {
            double[] own = new double[start.Length];
            for (int node = 0; node < rows.Count; node++)
            {
                own[node] = double.IsInfinity(stays[node]) ? rewards[reward].In(grid.Nodes.All[node].Shape.State) : 0;
                foreach (GridEarning earning in rows[node].Earnings)
                {
                    own[node] += earning.Column % rewards.Count == reward ? earning.Amount / stays[node] : 0;
                }
            }

            return own;
        }
    }

    /// <summary>
    /// It has one more state, for the end of the system's life. The rows are emptied, to save memory.
    /// </summary>
    private static Chain ChainOf(List<GridRow> rows, double[] stays)
    {
        int[] first = new int[rows.Count + 2];
        var arcs = new Arc[rows.Sum(row => row.Moves.Length + 1)];
        double[] rates = new double[arcs.Length];
        int count = 0;
        for (int node = 0; node < rows.Count; node++)
        {
            foreach (GridMove move in rows[node].Moves)
            {
                Add(move.Target, move.Probability / stays[node]);
            }

            Add(rows.Count, rows[node].Failure / stays[node]);
            rows[node] = rows[node] with { Moves = [] };
            first[node + 1] = count;
        }

        first[^1] = count;
        return new(first, arcs, rates);

        void Add(int target, double rate)
        {
            if (rate > 0)
            {
                arcs[count] = new(target, count);
                rates[count++] = rate;
            }
        }
    }
}
