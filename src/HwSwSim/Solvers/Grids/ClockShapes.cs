using System.Numerics;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>Finds the shapes that a table's arcs lead to, and so which clocks stay tied to which.</summary>
internal sealed class ClockShapes(
    StateTable table,
    IReadOnlyList<TableReward> rewards,
    AgeGrids grids,
    TableScales scales,
    GridResolution resolution,
    bool followsTime
)
{
    private const int NoBlock = -1;

    /// <summary>
    /// A life that spans more fixed delays than this would have too many exact ages beside another one.
    /// </summary>
    private const double MaxDelaysInALife = 20;

    private readonly Dictionary<int[], ClockShape> shapes = new(ArrayComparer<int>.Instance);
    private readonly Interner<AgeGrid> gridNumbers = new();
    private readonly double longestTiedLife =
        !table.IsAcyclic
        && table.Clocks.Any(clocks => clocks.Count(clock => clock.Distribution.HasDensity) > 1)
        && table.Timetable is { } timetable
            ? MaxDelaysInALife * scales.FixedLengths.Append(timetable.Period).Max()
            : double.PositiveInfinity;

    public IEnumerable<ClockShape> All => shapes.Values;

    /// <summary>Where the instant at time 0 leads.</summary>
    public ShapeBranch[] Start() =>
        [.. table.StartArcs.SelectMany(arc => Branches(null, arc, followsTime ? ClockShape.TimeBlock : 1, 1))];

    /// <summary>See <see cref="Triggers.Match"/>.</summary>
    public ShapeExit ExitOf(ClockShape shape, int slots, int pattern)
    {
        if (shape.Exits.TryGetValue((slots, pattern), out ShapeExit? known))
        {
            return known;
        }

        Arc[] arcs = Array.FindAll(table.ArcsOf(shape.State).ToArray(), arc =>
            Triggers.Match(table.Kinds[arc.Kind], slots, pattern)
        );
        double total = arcs.Sum(arc => table.Kinds[arc.Kind].Weight);
        int first = BitOperations.TrailingZeroCount(slots);
        int block =
            pattern >= 0 ? ClockShape.TimeBlock
            : slots != 0 && shape.Grids[first].IsFixed ? shape.Blocks[first]
            : NoBlock;
        IEnumerable<(int Reward, double Amount)> earnings = rewards.Select(
            (reward, r) => (r, arcs.Sum(arc => table.Kinds[arc.Kind].Weight / total * reward.On(shape.State, arc)))
        );
        return shape.Exits[(slots, pattern)] = new(
            [.. arcs.SelectMany(arc => Branches(shape, arc, block, total))],
            [.. earnings.Where(earning => earning.Amount != 0)],
            total
        );
    }

    /// <summary>The block of the fixed delay or the calendar that sets an arc off is given, if one does.</summary>
    private IEnumerable<ShapeBranch> Branches(ClockShape? source, Arc arc, int firing, double total)
    {
        ArcKind kind = table.Kinds[arc.Kind];
        if (arc.Target == table.Failed)
        {
            return [new(null, [], kind.Weight / total, 0)];
        }

        int[] carry = table.Carries[kind.Carry];
        RunningClock[] clocks = table.ClocksOf(arc.Target);
        int kept = carry.Where(slot => slot >= 0).Aggregate(1, (mask, slot) => mask | (1 << source!.Blocks[slot]));
        IEnumerable<(AgeGrid[] Grids, double Probability)> draws = [([], kind.Weight / total)];
        foreach ((int slot, RunningClock clock) in clocks.Index())
        {
            (AgeGrid Grid, double Probability)[] ways =
                carry[slot] < 0 ? grids.Of(clock.Distribution) : [(source!.Grids[carry[slot]], 1)];
            draws =
            [
                .. draws.SelectMany(
                    _ => ways,
                    (draw, way) => ((AgeGrid[])[.. draw.Grids, way.Grid], draw.Probability * way.Probability)
                ),
            ];
        }

        return draws.Select(draw => new ShapeBranch(
            Intern(arc.Target, draw.Grids, BlocksAfter(source, clocks, draw.Grids, carry, firing)),
            carry,
            draw.Probability,
            kept
        ));
    }

    /// <summary>
    /// New clocks join the block that fired, or else make one. A clock whose speed changes at a time that is random to
    /// its block leaves that, with those whose speed changes alike.
    /// </summary>
    private int[] BlocksAfter(ClockShape? source, RunningClock[] clocks, AgeGrid[] drawn, int[] carry, int firing)
    {
        var numbers = new Interner<(int Block, double From, double To)>();
        numbers.Number((ClockShape.TimeBlock, 0, 0));
        int[] blocks = new int[clocks.Length];
        for (int slot = 0; slot < clocks.Length; slot++)
        {
            int before = carry[slot];
            int block = before < 0 ? firing : source!.Blocks[before];
            bool changesPace = before >= 0 && block != firing && source!.Speeds[before] != clocks[slot].Speed;
            bool outlives =
                before >= 0
                && block == firing
                && !drawn[slot].IsFixed
                && drawn[slot].Typical > longestTiedLife * clocks[slot].Speed
                && clocks[slot].Speed > 0;
            if (
                changesPace
                && drawn[slot].IsFixed
                && block == ClockShape.TimeBlock
                && drawn.Where((_, other) => carry[other] < 0).Any(grid => grid.IsFixed)
            )
            {
                // It would still end at a certain time, which no block would show.
                throw new UnsupportedException(
                    $"the fixed delay of {clocks[slot].Name} is held up by another one that starts at random"
                );
            }

            blocks[slot] = numbers.Number(
                changesPace || outlives ? (block, source!.Speeds[before], clocks[slot].Speed) : (block, 0, 0)
            );
        }

        resolution.Ages = Math.Max(resolution.Ages, numbers.Count - (table.Timetable is null ? 1 : 0));
        return numbers.Count - 1 <= GridResolution.MaxAges
            ? blocks
            : throw new UnsupportedException(
                $"more than {GridResolution.MaxAges} non-exponential clocks that started apart run at once, "
                    + $"among them {clocks[0].Name}"
            );
    }

    private ClockShape Intern(int state, AgeGrid[] drawn, int[] blocks)
    {
        int[] key = [state, .. drawn.Select(gridNumbers.Number), .. blocks];
        if (!shapes.TryGetValue(key, out ClockShape? shape))
        {
            resolution.Spend(30_000);
            shape = shapes[key] = new(shapes.Count, state, table.ClocksOf(state), drawn, blocks);
        }

        return shape;
    }
}
