using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>
/// Hides the cache misses of models that outgrow the cache. The winner of a subtree at depth d fires in about 2^d
/// events, which is time enough to fetch its records. They are fetched in stages a few events apart, one for each
/// step of indirection, so that no stage waits for memory.
/// </summary>
/// <remarks>It only gives hints to the processor, and changes nothing.</remarks>
internal sealed unsafe class Lookahead
{
    /// <summary>With fewer leaves than this, the hints cost more than the misses that they spare.</summary>
    public const int MinLeaves = 2_048;

    // These were chosen by measurement at 10,000 parts.
    private const int Depth = 7;
    private const int EventsBetweenStages = 3;
    private const int LowLevels = 5;
    private const int MaxRecords = 3;

    private const int RingSize = 16;

    private readonly EventList future;
    private readonly ClockWork work;
    private readonly Shortcuts? shortcuts;
    private readonly int* values;

    /// <summary>The latest winners. A place whose subtree had none holds the clock that had just fired.</summary>
    private readonly Clock** ring;
    private nint position;

    public Lookahead(ClockScheduler clocks, NetworkState network, Shortcuts? shortcuts, PinnedArena constants)
    {
        this.shortcuts = shortcuts;
        future = clocks.Future;
        work = clocks.Work;
        values = network.AddressOf(0);
        ring = (Clock**)constants.Allocate<nint>(RingSize);
        new Span<nint>(ring, RingSize).Fill((nint)clocks.First);
    }

    /// <summary>
    /// For a group that is about to fire, in a model of any size. What it may need then arrives while the processor
    /// recovers from a wrong guess at the script.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FetchDraws(GuardGroup* group)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(group->Clocks->NextDraw);
            Sse.Prefetch0(group->Clocks[group->ClockCount - 1].NextDraw);
            Sse.Prefetch0(group->Members);
        }
    }

    /// <summary>
    /// To be called once a fired clock's leaf has been replayed, since the winners above it are then new.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void After(Clock* fired)
    {
        WinnerTree tree = future.TreeOf(fired);
        if (!Sse.IsSupported || tree.LeafCount < MinLeaves)
        {
            return;
        }

        Clock* winner = tree.WinnerAbove(fired->Leaf, Depth);
        winner = winner == null ? fired : winner;
        ring[++position & (RingSize - 1)] = winner;
        Sse.Prefetch0(winner);
        Sse.Prefetch0(shortcuts is null ? winner : shortcuts.AddressOf(winner));
        Sse.Prefetch0(AtStage(1)->Group);
        FetchRecords(AtStage(2)->Group);
        FetchClockState(AtStage(3)->Group);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FetchRecords(GuardGroup* group)
    {
        // Fetching the last again is cheaper than a loop whose length cannot be predicted.
        nint lastClock = group->ClockCount - 1;
        nint lastMember = group->MemberCount - 1;
        Sse.Prefetch0(group->Clocks);
        Sse.Prefetch0(group->Clocks + (lastClock >> 1));
        Sse.Prefetch0(group->Clocks + lastClock);
        Sse.Prefetch0(group->Members);
        Sse.Prefetch0(group->Members + lastMember);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Clock* AtStage(int stage) => ring[(position - (stage * EventsBetweenStages)) & (RingSize - 1)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FetchClockState(GuardGroup* group)
    {
        Sse.Prefetch0(values + group->FirstVariables[0]);
        Sse.Prefetch0(values + group->FirstVariables[1]);
        int leaf = 0;
        for (int bit = 0; bit < Math.Min((int)group->ClockCount, MaxRecords); bit++)
        {
            Clock* clock = group->Clocks + bit;
            Sse.Prefetch0(clock->NextDraw);
            if (clock->Kind == ClockKind.Paced)
            {
                Sse.Prefetch0(work.AddressOf(clock));
            }

            if (clock->Leaf + clock->Timeline != leaf)
            {
                leaf = clock->Leaf + clock->Timeline;
                WinnerTree tree = future.TreeOf(clock);
                for (int node = clock->Leaf, level = 0; level < LowLevels; level++, node >>= 1)
                {
                    Sse.Prefetch0(tree.At(node));
                }
            }
        }
    }
}
