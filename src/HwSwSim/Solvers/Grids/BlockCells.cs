using System.Runtime.CompilerServices;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// While a node's clocks run, the cell of its grid that each block is in. Times count from the node. An event between
/// vertices is shared among the corners of a simplex, so that every block keeps its mean position.
/// </summary>
/// <remarks>
/// The simplices are Freudenthal's, which lie along the diagonal. So blocks on equal cells keep their difference.
/// </remarks>
internal sealed class BlockCells(GridNodes nodes, TimeGrid? timeline, RowDraft row)
{
    /// <summary>Fractions of a cell that differ by less than this are equal.</summary>
    private const double Tolerance = 1e-9;

    private const int MaxBlocks = GridResolution.MaxAges + 1;

    private readonly double[] starts = new double[MaxBlocks];
    private readonly double[] ends = new double[MaxBlocks];

    /// <summary>By block, when the first of its clocks runs out at the latest.</summary>
    private readonly double[] limits = new double[MaxBlocks];

    /// <summary>By block, the vertex at which its cell starts.</summary>
    private readonly int[] vertices = new int[MaxBlocks];
    private readonly double[] fractions = new double[MaxBlocks];
    private readonly double[] newAges = new double[ClockShape.MaxClocks];
    private GridNode node = null!;

    /// <summary>The blocks that move, as bits.</summary>
    private int moving;

    /// <summary>The number of cells of the timeline that have been passed.</summary>
    public int Lag => vertices[ClockShape.TimeBlock] - node.Phase;

    /// <summary>The corners that have been visited, as a measure of work.</summary>
    public long Corners { get; private set; }

    /// <summary>When the first block reaches the end of its cell.</summary>
    public double NextEnd { get; private set; }

    public double WidthOf(int block) => ends[block] - starts[block];

    public double LimitOf(int block) => limits[block];

    /// <summary>How far through its cell a block is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FractionOf(int block, double time)
    {
        double fraction = (time - starts[block]) / (ends[block] - starts[block]);
        return fraction > 1 - Tolerance ? 1
            : fraction > Tolerance ? fraction
            : 0;
    }

    public void Start(GridNode from)
    {
        node = from;
        ClockShape shape = from.Shape;
        Array.Clear(starts);
        Array.Fill(ends, double.PositiveInfinity);
        Array.Fill(limits, double.PositiveInfinity);
        foreach (int slot in shape.Running)
        {
            limits[shape.Blocks[slot]] = Math.Min(limits[shape.Blocks[slot]], TimeLeft(slot));
        }

        moving = 0;
        vertices[ClockShape.TimeBlock] = from.Phase;
        for (int block = 0; block < shape.Leaders.Length; block++)
        {
            if (shape.Leaders[block] is >= 0 and var leader)
            {
                vertices[block] = shape.Grids[leader].CellOf(from.Ages[leader]);
            }

            if (shape.Leaders[block] >= 0 || (block == ClockShape.TimeBlock && timeline is not null))
            {
                moving |= 1 << block;
                ends[block] = FindEnd(block);
            }
        }

        FindNextEnd();
    }

    /// <summary>Until a running clock reaches its last vertex.</summary>
    public double TimeLeft(int slot)
    {
        double end = node.Shape.Grids[slot].End;
        return node.Ages[slot] >= end * (1 - 1e-11) ? 0 : (end - node.Ages[slot]) / node.Shape.Speeds[slot];
    }

    public bool IsAtEnd(int block, double time) =>
        (moving >> block & 1) != 0 && time >= ends[block] - (Tolerance * WidthOf(block));

    /// <summary>Moves each block whose cell ends at a time into the next.</summary>
    public void Pass(double time)
    {
        for (int block = 0; block < MaxBlocks; block++)
        {
            if (IsAtEnd(block, time))
            {
                starts[block] = ends[block];
                vertices[block]++;
                ends[block] = FindEnd(block);
            }
        }

        FindNextEnd();
    }

    /// <summary>
    /// Adds the moves of a branch that is taken at a time. The calendar has had its turn if it set that off.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Land(ShapeBranch branch, double time, double probability, bool isOnCalendar)
    {
        int open = moving & branch.KeptBlocks;
        for (int block = 0; block < MaxBlocks; block++)
        {
            fractions[block] = (open >> block & 1) != 0 ? FractionOf(block, time) : 0;
        }

        // Blocks step to the ends of their cells one by one, the furthest first.
        double left = 1;
        for (int stepped = 0; left > 0; )
        {
            int furthest = 0;
            for (int block = 1; block < MaxBlocks; block++)
            {
                furthest = fractions[block] > fractions[furthest] ? block : furthest;
            }

            if (left - fractions[furthest] > Tolerance || fractions[furthest] == 0)
            {
                AddCorner(branch, stepped, probability * (left - fractions[furthest]), isOnCalendar);
                left = fractions[furthest];
            }

            stepped |= 1 << furthest;
            fractions[furthest] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCorner(ShapeBranch branch, int stepped, double probability, bool isOnCalendar)
    {
        ClockShape shape = node.Shape;
        Span<double> ages = newAges.AsSpan(0, branch.Carry.Length);
        for (int slot = 0; slot < ages.Length; slot++)
        {
            ages[slot] = 0;
            if (branch.Carry[slot] is >= 0 and var before)
            {
                int block = shape.Blocks[before];
                ages[slot] =
                    node.Ages[before]
                    + (shape.Speeds[before] * ((stepped >> block & 1) != 0 ? ends[block] : starts[block]));
            }
        }

        int vertex = vertices[ClockShape.TimeBlock];
        int pattern =
            isOnCalendar ? -1
            : (stepped & 1) != 0 ? timeline!.PatternAfter(vertex)
            : node.Pattern;
        vertex += stepped & 1;
        Corners++;
        row.AddMove(
            nodes.Number(branch.Target!, ages, timeline?.PhaseOf(vertex) ?? 0, pattern),
            vertex - node.Phase,
            probability
        );
    }

    private void FindNextEnd()
    {
        NextEnd = ends[0];
        for (int block = 1; block < MaxBlocks; block++)
        {
            NextEnd = double.MinNative(NextEnd, ends[block]);
        }
    }

    private double FindEnd(int block)
    {
        if (block == ClockShape.TimeBlock)
        {
            return starts[block] + timeline!.WidthAfter(vertices[block]);
        }

        int leader = node.Shape.Leaders[block];
        double[] grid = node.Shape.Grids[leader].Vertices;
        double end =
            (grid[Math.Min(vertices[block] + 1, grid.Length - 1)] - node.Ages[leader]) / node.Shape.Speeds[leader];
        return end > limits[block] * (1 - 1e-11) ? limits[block] : end;
    }
}
