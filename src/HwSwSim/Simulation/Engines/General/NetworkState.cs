using System.Diagnostics;
using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General.Compilation;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>
/// One trajectory's values in a <see cref="DependencyNetwork"/>, the integrals of its rewards, and the lists of what
/// changes have made stale. A derived value may pass through wrong values while its inputs change one by one, so
/// clocks and queues only note a change here, and act on it once the event is complete.
/// </summary>
internal sealed unsafe class NetworkState
{
    private readonly FlatModel model;
    private readonly int* values;
    private readonly VariableReaders* nodes;
    private readonly Accrual* accruals;
    private readonly FormulaNode[] formulas;
    private readonly Watcher[]?[] variableWatchers;
    private readonly Watcher[]?[] cellWatchers;
    private int[] savedValues = [];
    private double[] savedCells = [];
    private GuardGroup* staleGroups;

    /// <param name="model">What is run.</param>
    /// <param name="state">Takes whatever a trajectory changes.</param>
    /// <param name="constants">Takes whatever it does not.</param>
    public NetworkState(FlatModel model, PinnedArena state, PinnedArena constants)
    {
        this.model = model;
        DependencyNetwork network = model.Network;
        int[] variables = GC.AllocateArray<int>(network.VariableCount, pinned: true);
        network.Initial.Variables.AsSpan(0, variables.Length).CopyTo(variables);
        At = new(variables) { Cache = network.Initial.Cache[..network.CellCount] };
        values = (int*)Unsafe.AsPointer(ref variables[0]);
        formulas = [.. network.Formulas];
        variableWatchers = ToArray(network.VariableWatchers, variables.Length);
        cellWatchers = ToArray(network.CellWatchers, network.CellCount);
        StalePaces = new(model.Paces.Count);
        ChangedSubsystems = new(model.Bookkeeping?.Copies.Count ?? 0);

        accruals = state.Allocate<Accrual>(model.RewardRates.Length);
        for (int reward = 0; reward < model.RewardRates.Length; reward++)
        {
            accruals[reward].Rate = model.RewardRates[reward].Evaluate(At);
        }

        Groups = state.Allocate<GuardGroup>(model.Tables.Count);
        nodes = constants.Allocate<VariableReaders>(variables.Length);
        LinkGroups(constants);
        Gates = state.Allocate<GateState>(network.Gates.Count);
        LinkGates(constants);
        foreach (int watched in network.VariableWatchers.Keys)
        {
            nodes[watched].IsWatched = true;
        }
    }

    public Valuation At { get; }

    /// <summary>One for each of the model's tables.</summary>
    public GuardGroup* Groups { get; }

    public GateState* Gates { get; }

    public double Now { get; set; }

    /// <summary>0 at time 0, and otherwise the number of this instant's first event.</summary>
    public long Instant { get; set; }

    public WorkList StalePaces { get; }

    /// <summary>The copies that the <see cref="Bookkeeper"/> has to look at again.</summary>
    public WorkList ChangedSubsystems { get; }

    /// <summary>Is told of each change in a capacity or a priority.</summary>
    public PoolQueues Pools { get; set; } = null!;

    public bool HasStalePaces { get; set; }

    /// <summary>Whether some clocks or members have yet to follow a change.</summary>
    public bool IsUnsettled => staleGroups != null || HasStalePaces;

    /// <summary>Set when a reward or a pace takes a value under which no time may pass.</summary>
    public bool IsSuspect { get; set; }

    /// <summary>
    /// Set by whatever leaves work for the rest of this instant: a stale group, a watcher, a due clock, a place to
    /// grant, or a change in whether the system works. Most instants have none, and this one test ends them.
    /// </summary>
    public bool IsDisturbed { get; set; }

    public ModelFaults Faults => new(model.Model.Describe(variable => values[variable]), Now);

    public int this[int variable] => values[variable];

    /// <summary>Keeps the values as those of time 0. The caller saves the arena.</summary>
    public void Save()
    {
        savedValues = [.. At.Variables];
        savedCells = [.. At.Cache];
    }

    public void Restore()
    {
        savedValues.AsSpan().CopyTo(At.Variables);
        savedCells.AsSpan().CopyTo(At.Cache);
        staleGroups = null;
        Now = 0;
        Instant = 0;
        IsSuspect = true;
        IsDisturbed = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int variable, int value)
    {
        Debug.Assert(
            model.Network.RangeOf(variable).Contains(value) || variable >= model.Model.Variables.Count,
            "A value out of range would select a row outside its table."
        );
        int old = values[variable];
        int step = value - old;
        if (step == 0)
        {
            return;
        }

        values[variable] = value;
        VariableReaders* node = nodes + variable;
        for (GroupLink* link = node->Groups; link < node->GroupsEnd; link++)
        {
            GuardGroup* group = link->Group;
            group->Row += link->Stride * step;
            MarkStale(group);
        }

        for (GateLink* link = node->Gates; link < node->GatesEnd; link++)
        {
            AddTo(link->Gate, link->Change(old, value));
        }

        if (node->IsWatched)
        {
            NotifyWatchersOf(variable);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(GateState* gate, int change)
    {
        int output = gate->OutputAt(gate->Sum += change);
        if (output != values[gate->Variable])
        {
            Set(gate->Variable, output);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NotifyWatchersOf(int variable) => Notify(variableWatchers[variable]!);

    /// <summary>For a script, which passes each change on itself.</summary>
    public int* AddressOf(int variable) => values + variable;

    public VariableReaders* NodeOf(int variable) => nodes + variable;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MarkStale(GuardGroup* group)
    {
        if (!group->IsStale)
        {
            group->IsStale = true;
            group->NextStale = staleGroups;
            staleGroups = group;
            IsDisturbed = true;
        }
    }

    /// <summary>A stale group, or null. The caller clears its mark once it has caught up with its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public GuardGroup* TakeStaleGroup()
    {
        GuardGroup* group = staleGroups;
        if (group != null)
        {
            staleGroups = group->NextStale;
        }

        return group;
    }

    /// <summary>A reward's rate per unit time in the present state.</summary>
    /// <exception cref="StateFaultException">It is not finite.</exception>
    public double RateOf(int reward)
    {
        double rate = accruals[reward].Rate;
        return double.IsFinite(rate)
            ? rate
            : throw Faults.Undefined(model.Rewards[reward].Position ?? new("the measure"), "this reward", rate);
    }

    /// <summary>The integral of that rate, up to a time before which nothing more changes.</summary>
    public double IntegralOf(int reward, double time) =>
        accruals[reward].Integral + (RateOf(reward) * (time - accruals[reward].Since));

    private static Watcher[]?[] ToArray(Dictionary<int, List<Watcher>> lists, int count)
    {
        var all = new Watcher[]?[count];
        foreach ((int source, List<Watcher> watchers) in lists)
        {
            all[source] = [.. watchers];
        }

        return all;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Notify(Watcher[] watchers)
    {
        foreach ((WatcherKind kind, int index) in watchers)
        {
            switch (kind)
            {
                case WatcherKind.WholeFormula:
                    Set(formulas[index].Target, (int)formulas[index].Value.Evaluate(At));
                    break;
                case WatcherKind.RealFormula:
                    SetCell(formulas[index].Target, formulas[index].Value.Evaluate(At));
                    break;
                case WatcherKind.Reward:
                    SetRate(accruals + index, model.RewardRates[index].Evaluate(At));
                    break;
                case WatcherKind.Pace:
                    StalePaces.Add(index);
                    HasStalePaces = true;
                    IsDisturbed = true;
                    break;
                case WatcherKind.Capacity:
                    Pools.RefreshCapacity(index);
                    break;
                case WatcherKind.Priority:
                    Pools.RefreshPriority(index);
                    break;
                case WatcherKind.Subsystem:
                    ChangedSubsystems.Add(index);
                    IsDisturbed = true;
                    break;
            }
        }
    }

    private void SetCell(int cell, double value)
    {
        if (!value.Equals(At.Cache[cell]))
        {
            At.Cache[cell] = value;
            Notify(cellWatchers[cell] ?? []);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetRate(Accrual* accrual, double rate)
    {
        // A rate that lasts no time may be undefined.
        if (Now > accrual->Since)
        {
            accrual->Integral += accrual->Rate * (Now - accrual->Since);
            accrual->Since = Now;
        }

        accrual->Rate = rate;
        IsSuspect |= !double.IsFinite(rate);
    }

    private void LinkGroups(PinnedArena constants)
    {
        GuardRow* rows = constants.Allocate<GuardRow>(model.Tables.Sum(entry => entry.Table.Rows.Length));
        var known = new Dictionary<GuardRow[], nint>(ArrayComparer<GuardRow>.Instance);
        var links = new List<(int Variable, GroupLink Link)>();
        for (int t = 0; t < model.Tables.Count; t++)
        {
            // Tables of one shape share their rows, which then stay in the cache.
            GuardTable table = model.Tables[t].Table;
            if (known.TryAdd(table.Rows, (nint)rows))
            {
                table.Rows.CopyTo(new Span<GuardRow>(rows, table.Rows.Length));
                rows += table.Rows.Length;
            }

            Groups[t].Row = (GuardRow*)known[table.Rows] + table.InitialRow;
            foreach ((int variable, int stride) in table.Inputs)
            {
                links.Add((variable, new() { Group = Groups + t, Stride = stride }));
            }
        }

        GroupLink* next = constants.Allocate<GroupLink>(links.Count);
        foreach ((int variable, GroupLink link) in links.OrderBy(entry => entry.Variable))
        {
            VariableReaders* node = nodes + variable;
            node->Groups = node->Groups == null ? next : node->Groups;
            *next++ = link;
            node->GroupsEnd = next;
        }
    }

    private void LinkGates(PinnedArena constants)
    {
        GateState* next = Gates;
        var links = new List<(int Variable, GateLink Link)>();
        foreach (Gate gate in model.Network.Gates)
        {
            next->Variable = gate.Variable;
            next->Sum = gate.InitialSum;
            next->CountMask = gate.IsCount ? -1 : 0;
            next->Low = gate.IsCount ? int.MinValue : gate.Low;
            next->Width = gate.IsCount ? 0 : (uint)(gate.High - gate.Low);
            foreach ((int variable, ulong mask, int maskWeight, int slope) in gate.Inputs)
            {
                links.Add(
                    (
                        variable,
                        new()
                        {
                            Gate = next,
                            Mask = mask,
                            MaskWeight = maskWeight,
                            Slope = slope,
                        }
                    )
                );
            }

            next++;
        }

        GateLink* place = constants.Allocate<GateLink>(links.Count);
        foreach ((int variable, GateLink link) in links.OrderBy(entry => entry.Variable))
        {
            VariableReaders* node = nodes + variable;
            node->Gates = node->Gates == null ? place : node->Gates;
            *place++ = link;
            node->GatesEnd = place;
        }
    }

    /// <summary>What reads one variable.</summary>
    internal struct VariableReaders
    {
        public GroupLink* Groups;
        public GroupLink* GroupsEnd;
        public GateLink* Gates;
        public GateLink* GatesEnd;
        public bool IsWatched;
    }

    internal struct GroupLink
    {
        public GuardGroup* Group;
        public nint Stride;
    }

    internal struct GateLink
    {
        public GateState* Gate;
        public ulong Mask;
        public int MaskWeight;
        public int Slope;

        /// <summary>What a change in the variable adds to the gate's sum.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly int Change(int old, int value) =>
            (MaskWeight * ((int)((Mask >> value) & 1) - (int)((Mask >> old) & 1))) + (Slope * (value - old));
    }

    /// <summary>A count has every bit of its mask set, and a range that no sum reaches.</summary>
    internal struct GateState
    {
        public int Sum;
        public int Low;
        public uint Width;
        public int CountMask;
        public int Variable;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly int OutputAt(int sum) =>
            (sum & CountMask) + Unsafe.BitCast<bool, byte>((uint)(sum - Low) <= Width);
    }

    /// <summary>A reward's integral up to the last change in its rate.</summary>
    private struct Accrual
    {
        public double Rate;
        public double Since;
        public double Integral;
    }
}
