using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Models.Events;

internal enum ItemKind
{
    Part,

    /// <summary>A subsystem or a network.</summary>
    Subsystem,

    /// <summary>Whatever else can begin an outage: a shock, a shift or a delivery.</summary>
    Other,
}

/// <summary>One path of a scenario, with all its copies.</summary>
/// <param name="Path">As the user would write it.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Parent">The item that holds it, which comes earlier in the list, or -1.</param>
/// <param name="IsDown">A condition for each copy. That of a part tests its state variable.</param>
internal sealed record InventoryItem(string Path, ItemKind Kind, int Parent, Expr[] IsDown);

/// <summary>A crew or a shelf, with the numbers of its copies' pools. A crew has <c>Size</c> members in all.</summary>
internal sealed record InventoryQueue(string Path, int[] Pools, int Size);

/// <summary>The things that the user named, and which events are theirs.</summary>
/// <param name="Items">In file order.</param>
/// <param name="ItemOfEvent">By event.</param>
/// <param name="ItemAtStart">The item that is blamed if the system is down before any event.</param>
/// <param name="Crews">Those that some transition names.</param>
/// <param name="Shelves">Likewise.</param>
internal sealed record Inventory(
    IReadOnlyList<InventoryItem> Items,
    int[] ItemOfEvent,
    int ItemAtStart,
    IReadOnlyList<InventoryQueue> Crews,
    IReadOnlyList<InventoryQueue> Shelves
)
{
    /// <summary>The events of an item, and of all that is in it.</summary>
    public OutageOrigin OriginOf(int item)
    {
        HashSet<int> events = [.. Enumerable.Range(0, ItemOfEvent.Length).Where(e => Holds(ItemOfEvent[e]))];
        return new($"{Items[item].Kind} {Items[item].Path}", -1, events, Holds(ItemAtStart));

        bool Holds(int inner) => inner >= 0 && (inner == item || Holds(Items[inner].Parent));
    }
}
