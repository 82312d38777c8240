using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// A state with its clocks in blocks. The clocks of a block were started at times that differ by fixed amounts, so one
/// number gives all their ages, and they move along the grid together. That keeps the ties between fixed delays exact.
/// </summary>
internal sealed class ClockShape
{
    /// <summary>The block of mission time itself, and of all that is tied to it.</summary>
    public const int TimeBlock = 0;

    /// <summary>No table has more in a state.</summary>
    public const int MaxClocks = Explorer.MaxClocks;

    /// <param name="number">Tells it from the others.</param>
    /// <param name="state">In the table.</param>
    /// <param name="clocks">Those of the state.</param>
    /// <param name="grids">By slot.</param>
    /// <param name="blocks">
    /// By slot. Those other than the block of time are numbered from 1, as they first appear.
    /// </param>
    public ClockShape(int number, int state, RunningClock[] clocks, AgeGrid[] grids, int[] blocks)
    {
        Number = number;
        State = state;
        Grids = grids;
        Blocks = blocks;
        Speeds = Array.ConvertAll(clocks, clock => clock.Speed);
        Running = [.. Enumerable.Range(0, clocks.Length).Where(slot => Speeds[slot] > 0)];
        Racing = Array.FindAll(Running, slot => !grids[slot].IsFixed);
        Leaders = [.. Enumerable.Range(0, blocks.Append(TimeBlock).Max() + 1).Select(LeaderOf)];
        IsAllOnTime = Array.TrueForAll(Running, slot => blocks[slot] == TimeBlock);
    }

    public int Number { get; }

    public int State { get; }

    public AgeGrid[] Grids { get; }

    public int[] Blocks { get; }

    public double[] Speeds { get; }

    /// <summary>The slots of the clocks that are not paused.</summary>
    public int[] Running { get; }

    /// <summary>Those of them that can run out at any age.</summary>
    public int[] Racing { get; }

    /// <summary>By block, the slot on whose grid it moves. It is -1 for time, and for a block that is paused.</summary>
    public int[] Leaders { get; }

    public bool IsAllOnTime { get; }

    /// <summary>By the slots that run out and the pattern that is due, as they have been needed.</summary>
    public Dictionary<(int Slots, int Pattern), ShapeExit> Exits { get; } = [];

    private int LeaderOf(int block) =>
        block == TimeBlock
            ? -1
            : Running
                .Where(slot => Blocks[slot] == block)
                .OrderBy(slot => (!Grids[slot].IsFixed, Grids[slot].Typical / Speeds[slot]))
                .FirstOrDefault(-1);
}

/// <summary>One outcome of an exit.</summary>
/// <param name="Target">Null for the end of the system's life.</param>
/// <param name="Carry">By the target's slot, that of the source, or -1 for a new clock.</param>
/// <param name="Probability">Given the exit.</param>
/// <param name="KeptBlocks">A bit for each block of the source that still matters afterwards.</param>
internal sealed record ShapeBranch(ClockShape? Target, int[] Carry, double Probability, int KeptBlocks);

/// <summary>
/// One way to leave a shape, with what it earns on average. The rate is that of the exit by constant rates.
/// </summary>
internal sealed record ShapeExit(ShapeBranch[] Branches, (int Reward, double Amount)[] Earnings, double Rate);
