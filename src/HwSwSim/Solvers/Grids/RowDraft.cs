using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>Gathers one <see cref="GridRow"/> after another.</summary>
/// <param name="rewards">Those of the table.</param>
/// <param name="keepsLags">If not, everything has the lag 0.</param>
internal sealed class RowDraft(IReadOnlyList<TableReward> rewards, bool keepsLags)
{
    private const int Sides = 3;

    private readonly List<GridMove> moves = [];

    /// <summary>By move, the place of the one before it with the same target, or -1.</summary>
    private readonly List<int> earlier = [];

    /// <summary>By lag and side, the time spent and then each reward's amount on arcs.</summary>
    private double[] sums = new double[1024];
    private int width;

    /// <summary>By node, the place of the last move to it, if that holds one.</summary>
    private int[] places = new int[1024];
    private double time;

    public double Failure { get; set; }

    /// <summary>The probability of all the exits so far, and of what was left at the end.</summary>
    public double Total { get; set; }

    public int JumpLag { get; set; } = -1;

    public int OffGridLag { get; set; } = -1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMove(int target, int lag, double probability)
    {
        if (target >= places.Length)
        {
            Array.Resize(ref places, 2 * target);
        }

        lag = keepsLags ? lag : 0;
        Span<GridMove> known = CollectionsMarshal.AsSpan(moves);
        int last = places[target] < known.Length && known[places[target]].Target == target ? places[target] : -1;
        for (int place = last, tries = 0; place >= 0 && tries < 2; place = earlier[place], tries++)
        {
            if (known[place].Lag == lag)
            {
                known[place] = new(target, lag, known[place].Probability + probability);
                return;
            }
        }

        places[target] = moves.Count;
        moves.Add(new(target, lag, probability));
        earlier.Add(last);
    }

    /// <summary>Shares a length of time between the ends of a cell of the timeline.</summary>
    public void AddTime(int lag, double fraction, double length)
    {
        time += length;
        Sum(lag, VertexSide.After, 0) += length * (1 - fraction);
        Sum(lag + 1, VertexSide.Before, 0) += length * fraction;
    }

    public void AddEarnings(ShapeExit exit, int lag, VertexSide side, double probability)
    {
        foreach ((int reward, double amount) in exit.Earnings)
        {
            Sum(lag, side, 1 + reward) += probability * amount;
        }
    }

    /// <summary>Scales the row so that its probabilities sum to 1, and starts the next.</summary>
    public GridRow Finish(int state)
    {
        GridMove[] scaled = new GridMove[moves.Count];
        for (int i = 0; i < scaled.Length; i++)
        {
            scaled[i] = moves[i] with { Probability = moves[i].Probability / Total };
        }

        // Only neighbours are out of order.
        for (int i = 1; i < scaled.Length; i++)
        {
            for (int j = i; j > 0 && scaled[j - 1].Lag > scaled[j].Lag; j--)
            {
                (scaled[j - 1], scaled[j]) = (scaled[j], scaled[j - 1]);
            }
        }

        var row = new GridRow(scaled, Earnings(state), time / Total, Failure / Total)
        {
            JumpLag = JumpLag,
            OffGridLag = OffGridLag,
        };
        moves.Clear();
        earlier.Clear();
        sums.AsSpan(0, width).Clear();
        width = 0;
        time = Failure = Total = 0;
        JumpLag = OffGridLag = -1;
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Sum(int lag, VertexSide side, int column)
    {
        int first = keepsLags ? ((lag * Sides) + (int)side) * (1 + rewards.Count) : 0;
        width = Math.Max(width, first + 1 + rewards.Count);
        if (width > sums.Length)
        {
            Array.Resize(ref sums, 2 * width);
        }

        return ref sums[first + column];
    }

    private GridEarning[] Earnings(int state)
    {
        var earnings = new List<GridEarning>();
        for (int first = 0, place = 0; first < width; first += 1 + rewards.Count, place++)
        {
            for (int r = 0; r < rewards.Count; r++)
            {
                Add(place, r, sums[first] == 0 ? 0 : sums[first] * rewards[r].In(state));
                Add(place, rewards.Count + r, sums[first + 1 + r]);
            }
        }

        return [.. earnings];

        void Add(int place, int column, double amount)
        {
            if (amount != 0)
            {
                earnings.Add(new(place / Sides, (VertexSide)(place % Sides), column, amount / Total));
            }
        }
    }
}
