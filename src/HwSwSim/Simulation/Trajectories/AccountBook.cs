using HwSwSim.Models.Events;

namespace HwSwSim.Simulation.Trajectories;

/// <summary>What is booked for an item. Times are totals over its copies.</summary>
internal enum ItemEntry
{
    Failures,
    DownTime,

    /// <summary>The outages of the system that it, or anything in it, began.</summary>
    Outages,

    /// <summary>The length of those.</summary>
    OutageTime,
}

/// <summary>What is booked for a crew or a shelf.</summary>
internal enum QueueEntry
{
    Arrivals,
    Grants,

    /// <summary>The arrivals that were not served within their instant.</summary>
    Delays,
    HoldingTime,

    /// <summary>The waits that ended, those of no length too.</summary>
    Departures,

    /// <summary>The length of those.</summary>
    WaitingTime,
}

/// <summary>
/// The sums over some histories of one entry x, and of its product with the entry y that it is set against.
/// </summary>
internal readonly record struct EntrySums(double X, double XX, double XY, double Greatest);

/// <summary>
/// The layout of the tallies behind a breakdown. A history has a value for each entry of each item, of the whole
/// system, and of each crew and shelf. A book holds their <see cref="EntrySums"/>, and can be merged with another.
/// </summary>
/// <param name="Inventory">What has entries.</param>
/// <param name="Length">For how long each history is followed.</param>
/// <param name="IsLongRun">Whether that follows a warm-up. If not, it starts at time 0.</param>
internal sealed record AccountBook(Inventory Inventory, double Length, bool IsLongRun)
{
    /// <summary>
    /// An experiment is booked up to this much work, which is all of a run at the default cap. A longer one loses no
    /// more speed to it, and a stored one need not repeat more.
    /// </summary>
    public const long MaxWork = 200_000_000;

    private const int ItemEntries = 4;
    private const int QueueEntries = 6;
    private const int Sums = 4;

    /// <summary>The number that stands for the whole system among the items.</summary>
    public int System => Inventory.Items.Count;

    public int Entries => EntryOf(Inventory.Crews.Count + Inventory.Shelves.Count, QueueEntry.Arrivals);

    public static int EntryOf(int item, ItemEntry entry) => (item * ItemEntries) + (int)entry;

    public static void Merge(double[] into, double[] later)
    {
        for (int i = 0; i < into.Length; i++)
        {
            into[i] = i % Sums == Sums - 1 ? Math.Max(into[i], later[i]) : into[i] + later[i];
        }
    }

    public static EntrySums SumsOf(double[] book, int entry) =>
        new(book[entry * Sums], book[(entry * Sums) + 1], book[(entry * Sums) + 2], book[(entry * Sums) + 3]);

    /// <summary>Books one history's value x of an entry.</summary>
    public static void Add(double[] book, int entry, double x, double y = 0)
    {
        Span<double> sums = book.AsSpan(entry * Sums, Sums);
        sums[0] += x;
        sums[1] += x * x;
        sums[2] += x * y;
        sums[3] = double.MaxNative(sums[3], x);
    }

    /// <summary>Crews are numbered first, and shelves after them.</summary>
    public int EntryOf(int queue, QueueEntry entry) =>
        ((System + 1) * ItemEntries) + (queue * QueueEntries) + (int)entry;

    public double[] NewBook() => new double[Entries * Sums];
}

/// <summary>Books the histories that one trajectory runs through.</summary>
internal interface IBookkeeper
{
    /// <summary>Where the histories that start from now on are booked, or null for nowhere.</summary>
    double[]? Book { set; }

    /// <summary>Forgets what came before a time up to which the trajectory has been run.</summary>
    void Open(double time);

    /// <summary>Books the history up to a time before which no further instant falls.</summary>
    void Close(double time);
}
