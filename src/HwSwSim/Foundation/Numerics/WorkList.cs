using System.Runtime.CompilerServices;

namespace HwSwSim.Foundation.Numerics;

/// <summary>A stack that holds each number below a capacity at most once.</summary>
internal sealed class WorkList(int capacity)
{
    private readonly int[] items = new int[capacity];
    private readonly bool[] listed = new bool[capacity];
    private int count;

    public void Add(int item)
    {
        if (!listed[item])
        {
            listed[item] = true;
            items[count++] = item;
        }
    }

    /// <summary>They will be taken in ascending order.</summary>
    public void SetToAll()
    {
        for (count = 0; count < items.Length; count++)
        {
            items[count] = items.Length - 1 - count;
        }

        listed.AsSpan().Fill(true);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(out int item)
    {
        if (count == 0)
        {
            item = 0;
            return false;
        }

        listed[item = items[--count]] = false;
        return true;
    }
}
