using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General.Compilation;

namespace HwSwSim.Simulation.Engines.General;

internal enum MemberStatus
{
    Idle,
    Waiting,
    Holding,
}

/// <summary>One member of one pool.</summary>
[StructLayout(LayoutKind.Sequential, Size = 64)]
internal unsafe struct Member
{
    public PoolState* Pool;
    public GuardGroup* Group;
    public Script* Scripts;
    public double Priority;

    /// <summary>
    /// Orders equal priorities: the instant of its arrival, and in the low bits its place in the pool's list.
    /// </summary>
    public long Ticket;

    /// <summary>Its bit among the flags of <see cref="GuardRow.Claims"/>.</summary>
    public ulong HoldsBit;
    public int Holds;
    public int HeapIndex;
    public MemberStatus Status;
}

/// <summary>
/// What has happened at a pool. The holding time is the sum of the ends of its stays less that of their starts, so it
/// lacks the ends of those that still go on. A wait is counted, whole, when it ends.
/// </summary>
internal struct PoolAccount
{
    /// <summary>Each is an arrival, a departure and a grant, which the other counts leave out.</summary>
    public long ServedAtOnce;

    public double Arrivals;
    public double Grants;

    /// <summary>The waits that have ended, those of no length too.</summary>
    public double Departures;
    public double Delays;
    public double HoldingTime;
    public double WaitingTime;
}

/// <summary>One pool. Its queue is a binary heap, so joining or leaving costs little however long it is.</summary>
internal unsafe struct PoolState
{
    public Member** Queue;
    public int Waiting;
    public int Holders;
    public int Capacity;
    public int Number;
    public bool IsCandidate;

    /// <summary>
    /// Whether the last to join is served first. That keeps a few members in the cache, and is for those that nothing
    /// can tell apart, such as the slots for orders of spares.
    /// </summary>
    public bool IsStack;

    /// <summary>Kept only for a breakdown.</summary>
    public PoolAccount Account;

    public readonly bool CanGrant => (Waiting > 0) & (Holders < Capacity);
}

/// <summary>The pools of one trajectory, under the rules that <see cref="Pool"/> states.</summary>
internal sealed unsafe class PoolQueues
{
    private const int SeatBits = 22;
    private const long SeatMask = (1L << SeatBits) - 1;

    private readonly FlatModel model;
    private readonly NetworkState network;
    private readonly PoolState* pools;
    private readonly bool keepsAccounts;

    /// <summary>The pools that may have both a free place and a taker.</summary>
    private readonly IndexHeap* candidates;

    /// <summary>
    /// By a member's place in the list of all pools' members, its record, which lies with its group's.
    /// </summary>
    private readonly Member** members;

    /// <summary>
    /// For a breakdown, when each record's member last joined its queue. A record has no room for that.
    /// </summary>
    private readonly double* arrivals;
    private readonly Member* firstMember;

    public PoolQueues(FlatModel model, NetworkState network, PinnedArena state, PinnedArena constants)
    {
        this.model = model;
        this.network = network;
        keepsAccounts = model.Bookkeeping is not null;
        pools = state.Allocate<PoolState>(model.Capacities.Length);
        candidates = IndexHeap.Create(state, model.Capacities.Length);
        members = (Member**)constants.Allocate<nint>(model.Priorities.Length);

        arrivals = keepsAccounts ? state.Allocate<double>(model.Priorities.Length) : null;
        firstMember = state.Allocate<Member>(model.Priorities.Length);
        Member* next = firstMember;
        for (int t = 0; t < model.Tables.Count; t++)
        {
            network.Groups[t].Members = next;
            foreach ((int bit, int index) in model.Tables[t].Table.Members.Index())
            {
                next->Group = network.Groups + t;
                next->HoldsBit = 1UL << (GuardTable.MaxMembers + bit);
                next->Priority = model.Priorities[index].Evaluate(network.At);
                members[index] = next++;
            }
        }

        Member** queues = (Member**)state.Allocate<nint>(model.Priorities.Length);
        int first = 0;
        foreach ((int number, Pool pool) in model.Model.Pools.Index())
        {
            pools[number].Queue = queues + first;
            pools[number].Number = number;
            pools[number].IsStack = model.SharesDraws && AreInterchangeable(pool, model.Model);
            pools[number].Capacity = (int)model.Capacities[number].Evaluate(network.At);
            for (int seat = 0; seat < pool.Members.Length; seat++)
            {
                Member* member = members[first + seat];
                member->Pool = pools + number;
                member->Ticket = seat;
                member->Holds = pool.Members[seat].Holds;
            }

            first += pool.Members.Length;
        }

        network.Pools = this;
    }

    public bool MayGrant => candidates->Count > 0;

    public PoolState* this[int number] => pools + number;

    /// <summary>
    /// Takes the first member out of a pool's queue, and gives it a place. Its flag is still to be raised.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Member* ServeNext(PoolState* pool)
    {
        Debug.Assert(pool->CanGrant, "The pool has a free place and a taker.");
        Member* member = pool->Queue[pool->IsStack ? pool->Waiting - 1 : 0];
        Leave(member);
        pool->Account.Grants++;
        Seat(member);
        return member;
    }

    /// <summary>Gives a free place to a member that has not had to queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ServeAtOnce(Member* member)
    {
        member->Pool->Account.ServedAtOnce++;
        Seat(member);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Leave(Member* member)
    {
        PoolState* pool = member->Pool;
        Debug.Assert(
            pool->Queue[member->HeapIndex] == member && member->HeapIndex < pool->Waiting,
            "It is in the queue."
        );
        if (keepsAccounts)
        {
            pool->Account.WaitingTime += network.Now - arrivals[member - firstMember];
            pool->Account.Departures++;
            pool->Account.Delays += Unsafe.BitCast<bool, byte>(member->Ticket >> SeatBits != network.Instant);
        }

        member->Status = MemberStatus.Idle;
        if (member->HeapIndex < --pool->Waiting)
        {
            Place(pool, pool->Queue[pool->Waiting], member->HeapIndex);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Join(Member* member)
    {
        Debug.Assert(member->Status == MemberStatus.Idle, "A queue has room for each member once.");
        if (keepsAccounts)
        {
            member->Pool->Account.Arrivals++;
            arrivals[member - firstMember] = network.Now;
        }

        member->Status = MemberStatus.Waiting;
        member->Ticket = (network.Instant << SeatBits) | (member->Ticket & SeatMask);
        Place(member->Pool, member, member->Pool->Waiting++);
        Consider(member->Pool);
    }

    /// <summary>Frees a member's place. Its flag is for the caller to lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release(Member* member)
    {
        Debug.Assert(member->Status == MemberStatus.Holding && member->Pool->Holders > 0, "It holds a place.");
        PoolState* pool = member->Pool;
        pool->Account.HoldingTime += network.Now;
        pool->Holders--;
        member->Status = MemberStatus.Idle;
        Consider(pool);
    }

    public void RaiseFlag(Member* member)
    {
        member->Group->Claims |= member->HoldsBit;
        network.Set(member->Holds, 1);
    }

    /// <summary>The first pool that may have both a free place and a taker.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PoolState* TakeCandidate()
    {
        PoolState* pool = pools + candidates->Pop();
        pool->IsCandidate = false;
        return pool;
    }

    /// <summary>Lets a group's members give up their places, and leave or join their queues, as its row says.</summary>
    /// <param name="group">It must be marked stale, so that giving up a place does not list it again.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refresh(GuardGroup* group)
    {
        // Giving up one place can end the wish for another, so each change is taken from the row as it then is.
        ulong changed;
        while ((changed = group->Row->Claims ^ group->Claims) != 0)
        {
            int bit = BitOperations.TrailingZeroCount(changed) & (GuardTable.MaxMembers - 1);
            Member* member = group->Members + bit;
            ulong wants = group->Row->Claims & (1UL << bit);
            group->Claims = (group->Claims & ~(member->HoldsBit | (1UL << bit))) | wants;
            if (member->Status == MemberStatus.Holding)
            {
                // It held a place and wanted it, and one of the two has changed.
                Release(member);
                network.Set(member->Holds, 0);
            }
            else if (member->Status == MemberStatus.Waiting)
            {
                Leave(member);
            }

            if (wants != 0)
            {
                Join(member);
            }
        }
    }

    /// <summary>
    /// A value that lasts only while an event is under way does no harm, since places are granted later.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RefreshCapacity(int number)
    {
        pools[number].Capacity = double.ConvertToIntegerNative<int>(model.Capacities[number].Evaluate(network.At));
        Consider(pools + number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RefreshPriority(int index)
    {
        Member* member = members[index];
        member->Priority = model.Priorities[index].Evaluate(network.At);
        if (member->Status == MemberStatus.Waiting)
        {
            Reorder(member->Pool, member, member->HeapIndex);
        }
    }

    /// <summary>To be called when nothing can happen any more.</summary>
    public void RequireNoDeadlock()
    {
        for (int number = 0; number < model.Capacities.Length; number++)
        {
            Pool pool = model.Model.Pools[number];
            if (pool.MustServe && pools[number].Waiting > 0)
            {
                throw network.Faults.Deadlock(pool, model.Model.Variables[pools[number].Queue[0]->Holds]);
            }
        }
    }

    /// <summary>Whether the members always want a place, and are copies that have no state beside it.</summary>
    private static bool AreInterchangeable(Pool pool, EventModel model) =>
        Array.TrueForAll(pool.Members, member => member is { Wants: Constant, Priority: Constant })
        && model.Groups.Any(group =>
            group.Copies.Count == pool.Members.Length
            && group.Copies[0].Variables is [var only]
            && only == pool.Members[0].Holds
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Precedes(Member* a, Member* b) =>
        a->Priority != b->Priority ? a->Priority > b->Priority : a->Ticket < b->Ticket;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Place(PoolState* pool, Member* member, int index)
    {
        if ((pool->Waiting == 1) | pool->IsStack)
        {
            pool->Queue[index] = member;
            member->HeapIndex = index;
        }
        else
        {
            Reorder(pool, member, index);
        }
    }

    /// <summary>Puts a member into a gap of the heap, and moves it up or down to where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reorder(PoolState* pool, Member* member, int index)
    {
        Member** queue = pool->Queue;
        while (index > 0 && Precedes(member, queue[(index - 1) >> 1]))
        {
            queue[index] = queue[(index - 1) >> 1];
            queue[index]->HeapIndex = index;
            index = (index - 1) >> 1;
        }

        for (int child = (2 * index) + 1; child < pool->Waiting; child = (2 * index) + 1)
        {
            child += child + 1 < pool->Waiting && Precedes(queue[child + 1], queue[child]) ? 1 : 0;
            if (!Precedes(queue[child], member))
            {
                break;
            }

            queue[index] = queue[child];
            queue[index]->HeapIndex = index;
            index = child;
        }

        queue[index] = member;
        member->HeapIndex = index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Seat(Member* member)
    {
        PoolState* pool = member->Pool;
        pool->Account.HoldingTime -= network.Now;
        pool->Holders++;
        member->Status = MemberStatus.Holding;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(PoolState* pool)
    {
        if (pool->Waiting > 0 && pool->Holders < pool->Capacity && !pool->IsCandidate)
        {
            network.IsDisturbed = true;
            pool->IsCandidate = true;
            candidates->Push(pool->Number);
        }
    }
}
