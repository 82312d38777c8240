using System.Runtime.CompilerServices;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General.Compilation;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>
/// Follows a trajectory of the general engine for a breakdown. It draws nothing, and changes nothing.
/// </summary>
/// <remarks>
/// A time is kept as the sum of the ends of its stays less that of their starts. So an event costs a few additions, and
/// no branch that is hard to predict.
/// </remarks>
internal sealed unsafe class Bookkeeper : IBookkeeper
{
    private const int NoOutage = -1;

    private readonly AccountBook layout;
    private readonly NetworkState network;
    private readonly PoolQueues pools;
    private readonly BookedEvent[] events;
    private readonly int[] partsOfEvents;
    private readonly BookedCopy[] copies;
    private readonly InventoryQueue[] queues;
    private readonly int[] parents;

    /// <summary>By copy, 1 if it is down.</summary>
    private readonly int[] isDown;
    private readonly int[] isDownAtStart;

    /// <summary>By item, and last for the system.</summary>
    private readonly ItemAccount[] items;
    private readonly ItemAccount[] itemsAtStart;

    /// <summary>The item that began the present outage.</summary>
    private int blamed;
    private bool isPlannedInstant;

    /// <summary>The network must be as it is before time 0.</summary>
    public Bookkeeper(BookkeepingPlan plan, NetworkState network, PoolQueues pools)
    {
        layout = new(plan.Inventory, 0, false);
        this.network = network;
        this.pools = pools;
        events = plan.Events;
        partsOfEvents = plan.PartsOfEvents;
        copies = [.. plan.Copies];
        queues = [.. plan.Inventory.Crews, .. plan.Inventory.Shelves];
        parents = [.. plan.Inventory.Items.Select(item => item.Parent < 0 ? layout.System : item.Parent)];
        items = new ItemAccount[layout.System + 1];
        itemsAtStart = new ItemAccount[items.Length];
        isDown = new int[copies.Length];
        isDownAtStart = new int[copies.Length];
        for (int copy = 0; copy < copies.Length; copy++)
        {
            isDownAtStart[copy] = copies[copy].IsDown[network[copies[copy].Variable]] ? 1 : 0;
            itemsAtStart[copies[copy].Item].Down += isDownAtStart[copy];
        }
    }

    public double[]? Book { get; set; }

    /// <summary>To be called before any event of a trajectory.</summary>
    public void Start()
    {
        isDownAtStart.AsSpan().CopyTo(isDown);
        itemsAtStart.AsSpan().CopyTo(items);
        blamed = NoOutage;
        isPlannedInstant = false;
    }

    /// <summary>A part's failure counts even if it is mended within the instant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AfterEvent(int e)
    {
        ref BookedEvent booked = ref events[e];
        Move(booked.MovedItem, booked.Change, booked.IsPlanned);
        if (booked.IsPlanned || booked.FirstPart < booked.EndOfParts)
        {
            LookAtParts(booked);
        }
    }

    /// <summary>It may be left out for an instant that was not <see cref="NetworkState.IsDisturbed"/>.</summary>
    /// <param name="works">Whether the system does.</param>
    /// <param name="stopper">The event that last took it down, or -1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AfterInstant(bool works, int stopper)
    {
        while (network.ChangedSubsystems.TryTake(out int copy))
        {
            Look(copy, isPlannedInstant);
        }

        isPlannedInstant = false;
        if (works != (blamed == NoOutage))
        {
            BeginOrEndOutage(stopper);
        }
    }

    public void Open(double time)
    {
        if (Book is null)
        {
            return;
        }

        for (int item = 0; item < items.Length; item++)
        {
            int down = items[item].Down;
            items[item] = new()
            {
                Down = down,
                DownTime = -down * time,
                OutageTime = item == blamed ? -time : 0,
            };
        }

        foreach (InventoryQueue queue in queues)
        {
            foreach (int number in queue.Pools)
            {
                PoolState* pool = pools[number];
                pool->Account = new() { Delays = -pool->Waiting, HoldingTime = -pool->Holders * time };
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Close(double time)
    {
        if (Book is not { } book)
        {
            return;
        }

        if (blamed != NoOutage)
        {
            items[blamed].OutageTime += time;
        }

        for (int item = parents.Length - 1; item >= 0; item--)
        {
            items[parents[item]].Outages += items[item].Outages;
            items[parents[item]].OutageTime += items[item].OutageTime;
        }

        double systemDownTime = items[^1].OutageTime;
        for (int item = 0; item < items.Length; item++)
        {
            ref ItemAccount own = ref items[item];
            if (own.Failures != 0 || own.Down != 0 || own.DownTime != 0 || own.Outages != 0 || own.OutageTime != 0)
            {
                AccountBook.Add(book, AccountBook.EntryOf(item, ItemEntry.Failures), own.Failures);
                AccountBook.Add(book, AccountBook.EntryOf(item, ItemEntry.DownTime), own.DownTime + (own.Down * time));
                AccountBook.Add(book, AccountBook.EntryOf(item, ItemEntry.Outages), own.Outages);
                AccountBook.Add(book, AccountBook.EntryOf(item, ItemEntry.OutageTime), own.OutageTime, systemDownTime);
            }
        }

        for (int queue = 0; queue < queues.Length; queue++)
        {
            CloseQueue(book, queue, time);
        }
    }

    private void CloseQueue(double[] book, int queue, double time)
    {
        PoolAccount all = default;
        foreach (int number in queues[queue].Pools)
        {
            PoolState* pool = pools[number];
            all.Arrivals += pool->Account.Arrivals + pool->Account.ServedAtOnce;
            all.Grants += pool->Account.Grants + pool->Account.ServedAtOnce;
            all.Delays += pool->Account.Delays + pool->Waiting;
            all.HoldingTime += pool->Account.HoldingTime + (pool->Holders * time);
            all.WaitingTime += pool->Account.WaitingTime;
            all.Departures += pool->Account.Departures + pool->Account.ServedAtOnce;
        }

        AccountBook.Add(book, layout.EntryOf(queue, QueueEntry.Arrivals), all.Arrivals);
        AccountBook.Add(book, layout.EntryOf(queue, QueueEntry.Grants), all.Grants);
        AccountBook.Add(book, layout.EntryOf(queue, QueueEntry.Delays), all.Delays, all.Arrivals);
        AccountBook.Add(book, layout.EntryOf(queue, QueueEntry.HoldingTime), all.HoldingTime);
        AccountBook.Add(book, layout.EntryOf(queue, QueueEntry.Departures), all.Departures);
        AccountBook.Add(book, layout.EntryOf(queue, QueueEntry.WaitingTime), all.WaitingTime, all.Departures);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Look(int number, bool isPlanned)
    {
        ref BookedCopy copy = ref copies[number];
        int down = Unsafe.BitCast<bool, byte>(copy.IsDown[network[copy.Variable]]);
        int change = down - isDown[number];
        isDown[number] = down;
        Move(copy.Item, change, isPlanned);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int number, int change, bool isPlanned)
    {
        ref ItemAccount item = ref items[number];
        item.Down += change;
        item.DownTime -= change * network.Now;
        item.Failures += Unsafe.BitCast<bool, byte>((change > 0) & !isPlanned);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void LookAtParts(in BookedEvent booked)
    {
        isPlannedInstant |= booked.IsPlanned;
        network.IsDisturbed |= booked.IsPlanned;
        for (int i = booked.FirstPart; i < booked.EndOfParts; i++)
        {
            Look(partsOfEvents[i], booked.IsPlanned);
        }
    }

    private void BeginOrEndOutage(int stopper)
    {
        if (blamed != NoOutage)
        {
            items[blamed].OutageTime += network.Now;
            blamed = NoOutage;
            return;
        }

        blamed = stopper < 0 ? layout.Inventory.ItemAtStart : events[stopper].Item;
        items[blamed].OutageTime -= network.Now;
        items[blamed].Outages += stopper < 0 ? 0 : 1;
    }

    private struct ItemAccount
    {
        /// <summary>The number of its copies that are down now.</summary>
        public int Down;
        public int Failures;
        public int Outages;
        public double DownTime;
        public double OutageTime;
    }
}
