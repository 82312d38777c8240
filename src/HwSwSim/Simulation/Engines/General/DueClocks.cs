using System.Runtime.CompilerServices;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>The clocks that are due in this instant, in the order of their events in the file.</summary>
internal readonly unsafe struct DueClocks(Clock* clocks, int count, NetworkState network, PinnedArena state)
{
    /// <summary>Each entry has the event in its high half, and the clock's own number in its low half.</summary>
    private readonly IndexHeap* heap = IndexHeap.Create(state, count);

    /// <summary>A clock stays listed when it is stopped, so this may hold although none is due.</summary>
    public bool MayHaveAny => heap->Count > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Clock* clock)
    {
        clock->Status = ClockStatus.Due;
        if (!clock->IsListed)
        {
            clock->IsListed = true;
            network.IsDisturbed = true;
            heap->Push(((long)clock->Event << 32) | (uint)(clock - clocks));
        }
    }

    /// <summary>The first that is listed, or null if that is no longer due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Clock* Take()
    {
        Clock* clock = clocks + (int)heap->Pop();
        clock->IsListed = false;
        return clock->Status == ClockStatus.Due ? clock : null;
    }
}
