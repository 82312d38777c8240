using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace HwSwSim.Simulation.General;

/// <summary>
/// Hides some of the misses in models that outgrow the cache. The winner of a subtree at depth d fires in about
/// 2^d events, so as a clock rises through the tree its records are fetched, one step of indirection at a time.
/// </summary>
/// <remarks>It only gives hints to the processor, and changes nothing.</remarks>
internal static unsafe class Lookahead
{
    /// <summary>With fewer leaves than this, the hints cost more than the misses that they spare.</summary>
    public const int MinLeaves = 2_048;

    // The depths were chosen by measurement at 10,000 parts.
    private const int FirstDepth = 9;
    private const int SecondDepth = 6;
    private const int LastDepth = 3;

    private const int LineBytes = 64;

    /// <summary>What the failure, the grant and the repair of a simple part take.</summary>
    private const int ScriptLines = 6;
    private const int ClocksInAGroup = 2;
    private const int LowLevels = 4;

    /// <summary>To be called once a leaf has been replayed, since the winners on its way up are then new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void After(WinnerTree tree, int leaf)
    {
        if (!Sse.IsSupported)
        {
            return;
        }

        Sse.Prefetch0(tree.WinnerAbove(leaf, FirstDepth));

        Clock* later = tree.WinnerAbove(leaf, SecondDepth);
        if (later != null)
        {
            Sse.Prefetch0(later->Group);
            Sse.Prefetch0(later - 1);
            Sse.Prefetch0(later + 1);
            for (int node = later->Leaf, level = 0; level < LowLevels; level++, node >>= 1)
            {
                Sse.Prefetch0(tree.At(node));
            }
        }

        Clock* soon = tree.WinnerAbove(leaf, LastDepth);
        if (soon != null)
        {
            Fetch(soon->Group);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(GuardGroup* group)
    {
        Sse.Prefetch0(group->Members);

        for (int line = 0; line < ScriptLines; line++)
        {
            Sse.Prefetch0(group->Scripts + (line * LineBytes));
        }

        for (int clock = 0; clock < ClocksInAGroup && clock < group->ClockCount; clock++)
        {
            Sse.Prefetch0(group->Clocks[clock].NextDraw);
        }
    }
}
