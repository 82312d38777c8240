using System.Runtime.CompilerServices;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// What is earned around one vertex of the timeline, by side and column, and whether readings jump there.
/// </summary>
internal sealed class VertexEarnings(int columns)
{
    public double[][] Sides { get; } = [new double[columns], new double[columns], new double[columns]];

    public bool IsJump { get; set; }

    public double this[VertexSide side, int column] => Sides[(int)side][column];

    /// <summary>On both sides, without the jump.</summary>
    public double Around(int column) => this[VertexSide.Before, column] + this[VertexSide.After, column];
}

/// <summary>
/// Carries the probability of entering each node of a <see cref="GridChain"/> forward, a vertex at a time.
/// </summary>
internal sealed class GridMarch
{
    /// <summary>Events within one cell are followed until a node gains less than this fraction.</summary>
    private const double Settled = 1e-13;

    private readonly GridChain chain;
    private readonly GridResolution resolution;
    private readonly int columns;
    private readonly List<GridRow?> rows = [];

    /// <summary>By phase, its nodes. A node's place in that list is its index in the arrays of a vertex.</summary>
    private readonly Dictionary<int, List<int>> nodesOfPhase = [];
    private readonly List<int> places = [];

    /// <summary>By vertex that is still to come, the probability of entering each node there.</summary>
    private readonly List<double[]> entering = [];

    public GridMarch(GridChain chain, int rewards, GridResolution resolution)
    {
        this.chain = chain;
        this.resolution = resolution;
        columns = 2 * rewards;
        PlaceNewNodes();
        Array.ForEach(chain.Start, move => Entering(0)[places[move.Target]] += move.Probability);
    }

    /// <summary>By vertex. Only those before <see cref="Finished"/> are complete.</summary>
    public List<VertexEarnings> Earnings { get; } = [];

    public int Finished { get; private set; }

    /// <summary>By node of its phase, the probability of entering it at the last vertex.</summary>
    public double[] Entered { get; private set; } = [];

    /// <summary>The first vertex after which probability is missing, if there is one.</summary>
    public int OffGridFrom { get; private set; } = int.MaxValue;

    public void Step()
    {
        double[] entered = Entered = Settle();
        List<int> nodes = NodesAt(Finished);
        long work = 0;
        _ = EarningsAt(Finished);
        for (int place = 0; place < entered.Length; place++)
        {
            work += entered[place] > 0 ? Spread(rows[nodes[place]]!, entered[place]) : 0;
            if (entered[place] > 0 && chain.IsMetOnce(nodes[place]))
            {
                rows[nodes[place]] = null;
            }
        }

        entering[Finished++] = [];
        resolution.Spend(1_000 + (6 * work));
    }

    /// <summary>
    /// Follows the moves that stay on the present vertex, and returns all that enters each node there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Settle()
    {
        List<int> nodes = NodesAt(Finished);
        double[] waiting = Entering(Finished);
        double[] entered = new double[waiting.Length];
        for (bool isBusy = true; isBusy; )
        {
            isBusy = false;
            long work = nodes.Count;
            for (int place = 0; place < nodes.Count; place++)
            {
                double probability = waiting[place];
                if (!(probability > (Settled * entered[place]) + 1e-60))
                {
                    continue;
                }

                if (rows[nodes[place]] is not { } row)
                {
                    row = Expand(nodes[place]);
                    waiting = Entering(Finished);
                    Array.Resize(ref entered, waiting.Length);
                }

                isBusy = true;
                waiting[place] = 0;
                entered[place] += probability;
                foreach (ref readonly GridMove move in row.Moves.AsSpan())
                {
                    work++;
                    if (move.Lag > 0)
                    {
                        break;
                    }

                    waiting[move.Target] += probability * move.Probability;
                }
            }

            resolution.Spend(3 * work);
        }

        return entered;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Spread(GridRow row, double probability)
    {
        double[] later = [];
        int lag = 0;
        foreach (ref readonly GridMove move in row.Moves.AsSpan())
        {
            if (move.Lag == 0)
            {
                continue;
            }

            if (move.Lag != lag || move.Target >= later.Length)
            {
                lag = move.Lag;
                later =
                    Finished + lag < entering.Count && move.Target < entering[Finished + lag].Length
                        ? entering[Finished + lag]
                        : Entering(Finished + lag);
            }

            later[move.Target] += probability * move.Probability;
        }

        _ = EarningsAt(Finished + Math.Max(row.JumpLag, row.Earnings is [.., var last] ? last.Lag : 0));
        foreach (ref readonly GridEarning earning in row.Earnings.AsSpan())
        {
            Earnings[Finished + earning.Lag].Sides[(int)earning.Side][earning.Column] += probability * earning.Amount;
        }

        if (row.JumpLag >= 0)
        {
            Earnings[Finished + row.JumpLag].IsJump = true;
        }

        OffGridFrom = row.OffGridLag < 0 ? OffGridFrom : Math.Min(OffGridFrom, Finished + row.OffGridLag);
        return 5 + row.Moves.Length + row.Earnings.Length;
    }

    /// <summary>In the row that it keeps, a target is a place and not a node's number.</summary>
    private GridRow Expand(int node)
    {
        GridRow row = chain.RowOf(node);
        PlaceNewNodes();
        foreach (ref GridMove move in row.Moves.AsSpan())
        {
            move = move with { Target = places[move.Target] };
        }

        return rows[node] = row;
    }

    private void PlaceNewNodes()
    {
        for (int node = places.Count; node < chain.Nodes.All.Count; node++)
        {
            List<int> alike = NodesAt(chain.Nodes.All[node].Phase);
            places.Add(alike.Count);
            alike.Add(node);
            rows.Add(null);
        }
    }

    private List<int> NodesAt(int vertex)
    {
        int phase = chain.Timeline.PhaseOf(vertex);
        return nodesOfPhase.TryGetValue(phase, out List<int>? nodes) ? nodes : nodesOfPhase[phase] = [];
    }

    /// <summary>With room for every node that is known.</summary>
    private double[] Entering(int vertex)
    {
        while (entering.Count <= vertex)
        {
            entering.Add([]);
        }

        double[] probabilities = entering[vertex];
        if (NodesAt(vertex).Count is var count && count > probabilities.Length)
        {
            resolution.Spend(4 * count);
            Array.Resize(ref probabilities, count + (count / 2));
        }

        return entering[vertex] = probabilities;
    }

    private VertexEarnings EarningsAt(int vertex)
    {
        while (Earnings.Count <= vertex)
        {
            Earnings.Add(new(columns));
        }

        return Earnings[vertex];
    }
}
