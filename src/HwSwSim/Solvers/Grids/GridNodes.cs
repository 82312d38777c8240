using System.Runtime.CompilerServices;

namespace HwSwSim.Solvers.Grids;

/// <summary>A shape with an age for each clock, at a phase of the timeline.</summary>
/// <param name="Shape">The state and its blocks.</param>
/// <param name="Ages">By slot.</param>
/// <param name="Phase">It is 0 if time is not followed.</param>
/// <param name="Pattern">What is due on the calendar at this vertex and has yet to happen, or -1.</param>
internal sealed record GridNode(ClockShape Shape, double[] Ages, int Phase, int Pattern);

/// <summary>Numbers the nodes of a grid as they are reached.</summary>
internal sealed class GridNodes
{
    /// <summary>
    /// An open table of hashes, which stand for their nodes. Among a million, two share one with a probability of 3e-8.
    /// A dictionary would miss the cache twice for each.
    /// </summary>
    private (ulong Hash, int Number)[] slots = new (ulong, int)[1024];

    public List<GridNode> All { get; } = [];

    /// <summary>
    /// Ages that agree in single precision are the same, since sums of cells differ in their rounding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Number(ClockShape shape, ReadOnlySpan<double> ages, int phase, int pattern)
    {
        ulong hash = Mix(Mix(1, (ulong)shape.Number << 1), ((ulong)(uint)phase << 32) | (uint)pattern);
        foreach (double age in ages)
        {
            // The factor keeps round ages away from the borders between floats.
            hash = Mix(hash, BitConverter.SingleToUInt32Bits((float)(age * Math.E)));
        }

        hash |= 1;
        ref (ulong Hash, int Number) slot = ref Find(hash);
        return slot.Hash == hash ? slot.Number : Add(hash, new(shape, [.. ages], phase, pattern));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong hash, ulong value)
    {
        ulong product = (hash ^ value) * 0x9E3779B97F4A7C15;
        return (product ^ (product >> 29)) * 0xE7037ED1A0B428DB;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref (ulong Hash, int Number) Find(ulong hash)
    {
        int place = (int)(hash >> 36) & (slots.Length - 1);
        while (slots[place].Hash != hash && slots[place].Hash != 0)
        {
            place = (place + 1) & (slots.Length - 1);
        }

        return ref slots[place];
    }

    private int Add(ulong hash, GridNode node)
    {
        Find(hash) = (hash, All.Count);
        All.Add(node);
        if (2 * All.Count > slots.Length)
        {
            (ulong Hash, int Number)[] full = slots;
            slots = new (ulong, int)[2 * full.Length];
            foreach ((ulong Hash, int Number) slot in full)
            {
                Find(slot.Hash) = slot;
            }
        }

        return All.Count - 1;
    }
}
