using System.Numerics;
using System.Runtime.CompilerServices;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// A semi-Markov process that stands in for a table with overlapping clocks. Its nodes are states with ages on grids.
/// From a node the clocks run until the next event, and the ages that outlast that are shared between the nearest
/// nodes. So a short delay costs no fine grid for a long one.
/// </summary>
/// <remarks>
/// The ages are Cox's (1955) supplementary variables, and the sharing is Kushner and Dupuis's (2001) Markov chain
/// approximation. Every weight is positive, so tiny probabilities keep their digits.
/// </remarks>
internal sealed class GridChain
{
    private const long MaxMoves = 12_000_000;
    private const int MaxNodes = 1_500_000;
    private const double Negligible = 1e-20;

    private readonly GridResolution resolution;
    private readonly TimeGrid? timeline;
    private readonly double horizon;
    private readonly CancellationToken cancellation;
    private readonly RowDraft row;
    private readonly BlockCells cells;
    private readonly SegmentRace race = new();
    private readonly ShapeExit[] wins = new ShapeExit[ClockShape.MaxClocks];

    /// <summary>By racing clock, the vertex of its own grid at which the present segment must end.</summary>
    private readonly int[] cuts = new int[ClockShape.MaxClocks];
    private long moves;
    private long segments;
    private GridNode node = null!;

    /// <summary>
    /// With an infinite horizon it is for the long run, and follows time only through a calendar's cycle.
    /// </summary>
    public GridChain(
        StateTable table,
        IReadOnlyList<TableReward> rewards,
        GridResolution resolution,
        double horizon,
        CancellationToken cancellation
    )
    {
        this.resolution = resolution;
        this.horizon = horizon;
        this.cancellation = cancellation;
        Scales = new(table);
        var grids = new AgeGrids(table, Scales, resolution.Subdivisions, horizon);
        timeline =
            double.IsFinite(horizon) ? TimeGrid.UpTo(table, Scales, resolution.Subdivisions, horizon, grids.CommonCell)
            : table.Timetable is not null
                ? TimeGrid.OfCycle(table, Scales, resolution.Subdivisions, horizon, grids.CommonCell)
            : null;
        resolution.Spend(500_000 + (1_000.0 * (timeline?.Phases ?? 0)));
        Shapes = new(table, rewards, grids, Scales, resolution, followsTime: timeline is not null);
        row = new(rewards, keepsLags: double.IsFinite(horizon));
        cells = new(Nodes, timeline, row);
        Start =
        [
            .. Shapes
                .Start()
                .Where(branch => branch.Target is not null)
                .Select(branch => new GridMove(
                    Nodes.Number(branch.Target!, new double[branch.Carry.Length], 0, -1),
                    0,
                    branch.Probability
                )),
        ];
    }

    public GridNodes Nodes { get; } = new();

    public TableScales Scales { get; }

    public ClockShapes Shapes { get; }

    public TimeGrid Timeline => timeline!;

    /// <summary>Where it is once time 0 has settled, unless it has failed.</summary>
    public GridMove[] Start { get; }

    /// <summary>Whether a node lies in the lead-in of a run through time, which need not keep its row.</summary>
    public bool IsMetOnce(int number) => double.IsFinite(horizon) && Nodes.All[number].Phase < timeline!.StartOfCycle;

    /// <summary>Numbers the nodes that it leads to.</summary>
    public GridRow RowOf(int number)
    {
        cancellation.ThrowIfCancellationRequested();
        node = Nodes.All[number];
        ClockShape shape = node.Shape;
        ShapeExit byRate = Shapes.ExitOf(shape, 0, -1);
        if (timeline is null && shape.Running.Length == 0 && byRate.Rate == 0)
        {
            return new([], [], double.PositiveInfinity, 0);
        }

        long corners = cells.Corners;
        segments = 0;
        cells.Start(node);
        if (timeline is null && shape.Running.Length == 0)
        {
            row.AddTime(0, 0, 1 / byRate.Rate);
            Take(byRate, 0, 1);
        }
        else
        {
            Run(byRate);
        }

        GridRow found = row.Finish(shape.State);
        resolution.Spend(2_000 + (segments * (100 + (130 * shape.Racing.Length))) + (50 * (cells.Corners - corners)));
        moves += IsMetOnce(number) ? 0 : found.Moves.Length + found.Earnings.Length;
        return moves <= MaxMoves && Nodes.All.Count <= MaxNodes ? found : throw resolution.Exhausted();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(ShapeExit byRate)
    {
        ClockShape shape = node.Shape;
        race.Start(node, byRate.Rate);
        for (int i = 0; i < shape.Racing.Length; i++)
        {
            wins[i] = Shapes.ExitOf(shape, 1 << shape.Racing[i], -1);
            cuts[i] = shape.Grids[shape.Racing[i]].CellOf(node.Ages[shape.Racing[i]]);
        }

        double stay = 0;
        for (double from = 0; !Ends(from); segments++)
        {
            cells.Pass(from);
            double to = EndOfSegment(from, byRate.Rate);
            race.Run(from, to);
            stay += race.Stay.Amount;
            row.AddTime(cells.Lag, TimeFraction(race.Stay.Centre), race.Stay.Amount);
            Take(byRate, race.Stay.Centre, byRate.Rate * race.Stay.Amount);
            for (int i = 0; i < shape.Racing.Length; i++)
            {
                Take(wins[i], race.Wins[i].Centre, race.Wins[i].Amount);
            }

            from = to;
            bool isSpent =
                race.Survival < 1e-3
                && race.Survival * race.Plausibility < Negligible
                && race.Survival * race.Plausibility * to < 1e-12 * stay;
            if (isSpent || to > horizon)
            {
                row.Total += isSpent ? 0 : race.Survival;
                return;
            }
        }
    }

    private double EndOfSegment(double from, double rate)
    {
        ClockShape shape = node.Shape;
        double to = double.MinNative(cells.NextEnd, cells.LimitOf(ClockShape.TimeBlock));
        if (rate > 0)
        {
            double hazard = Math.Min(race.Survival < 1e-6 ? 6 : 2, Math.Exp(rate * from / 4) / resolution.Subdivisions);
            to = double.MinNative(to, from + (hazard / rate));
        }

        // A clock that follows another's grid needs its own vertices where those are closer, or the density has a
        // corner.
        for (int i = 0; i < shape.Racing.Length; i++)
        {
            int slot = shape.Racing[i];
            AgeGrid grid = shape.Grids[slot];
            double[] vertices = grid.Vertices;
            for (; shape.Leaders[shape.Blocks[slot]] != slot && cuts[i] + 1 < vertices.Length; cuts[i]++)
            {
                double vertex = vertices[cuts[i] + 1];
                double time = (vertex - node.Ages[slot]) / shape.Speeds[slot];
                bool isFiner = vertex - vertices[cuts[i]] < cells.WidthOf(shape.Blocks[slot]) * shape.Speeds[slot];
                if (time >= to || (time > from * (1 + 1e-11) && (isFiner || grid.Corners.Contains(vertex))))
                {
                    to = double.MinNative(to, time);
                    break;
                }
            }
        }

        return to;
    }

    /// <summary>Takes what is sure to happen at a time, if anything is.</summary>
    private bool Ends(double time)
    {
        ClockShape shape = node.Shape;
        bool isOnVertex = timeline is not null && (time == 0 || cells.IsAtEnd(ClockShape.TimeBlock, time));
        int pattern =
            !isOnVertex ? -1
            : time == 0 ? node.Pattern
            : timeline!.PatternAfter(node.Phase + cells.Lag);
        int due = pattern >= 0 ? 1 : 0;
        for (int block = 0; block < shape.Leaders.Length; block++)
        {
            due |= IsOver(cells.LimitOf(block), time) ? 1 << block : 0;
        }

        // Blocks fall due together only through the grid. In truth either is as likely to come first.
        for (int block = 0; due >> block != 0; block++)
        {
            if ((due >> block & 1) != 0)
            {
                Fire(
                    block,
                    time,
                    race.Survival / BitOperations.PopCount((uint)due),
                    block == ClockShape.TimeBlock ? pattern : -1,
                    isOnVertex,
                    (due & 1) != 0
                );
            }
        }

        // What is all tied to time is at a node on every vertex, and later rows need not be repeated in this one.
        if (due == 0 && isOnVertex && time > 0 && shape.IsAllOnTime)
        {
            row.Total += race.Survival;
            cells.Land(
                new(shape, [.. Enumerable.Range(0, shape.Grids.Length)], 1, -1),
                time,
                race.Survival,
                isOnCalendar: false
            );
            return true;
        }

        return due != 0;
    }

    private bool IsOver(double limit, double time) =>
        limit <= time + (1e-11 * (time + Scales.Shortest)) + (1e-13 * Scales.Longest);

    private void Fire(int block, double time, double probability, int pattern, bool isOnVertex, bool isTimeDue)
    {
        ClockShape shape = node.Shape;
        int slots = 0;
        foreach (int slot in shape.Running)
        {
            if (shape.Blocks[slot] == block && IsOver(cells.TimeLeft(slot), time))
            {
                if (!shape.Grids[slot].IsFixed)
                {
                    // It has run out a moment before whatever else is due.
                    Take(Shapes.ExitOf(shape, 1 << slot, -1), time, probability, isTimeDue);
                    return;
                }

                slots |= 1 << slot;
            }
        }

        ShapeExit exit = Shapes.ExitOf(shape, slots, pattern);
        if (block != ClockShape.TimeBlock)
        {
            Take(exit, time, probability, isTimeDue);
        }
        else if (isOnVertex)
        {
            row.JumpLag = time == 0 ? 0 : cells.Lag + 1;
            row.AddEarnings(exit, row.JumpLag, VertexSide.At, probability);
            Land(exit, time, probability, isOnCalendar: true);
        }
        else
        {
            row.OffGridLag = cells.Lag;
            row.Total += probability;
        }
    }

    private double TimeFraction(double time) => timeline is null ? 0 : cells.FractionOf(ClockShape.TimeBlock, time);

    /// <summary>An exit that is not tied to time. One at the very start may come before what is due there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(ShapeExit exit, double time, double probability, bool isTimeDue = false)
    {
        if (!(probability > 1e-250))
        {
            return;
        }

        if (exit.Earnings.Length > 0)
        {
            double fraction = TimeFraction(time);
            row.AddEarnings(
                exit,
                cells.Lag,
                time == 0 && isTimeDue ? VertexSide.Before : VertexSide.After,
                probability * (1 - fraction)
            );
            row.AddEarnings(exit, cells.Lag + 1, VertexSide.Before, probability * fraction);
        }

        Land(exit, time, probability, isOnCalendar: false);
    }

    private void Land(ShapeExit exit, double time, double probability, bool isOnCalendar)
    {
        row.Total += probability;
        foreach (ShapeBranch branch in exit.Branches)
        {
            if (branch.Target is null)
            {
                row.Failure += probability * branch.Probability;
            }
            else
            {
                cells.Land(branch, time, probability * branch.Probability, isOnCalendar);
            }
        }
    }
}
