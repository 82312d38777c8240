using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HwSwSim.Simulation.Engines.General.Compilation;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>
/// The commonest scripts, with no branch on what kind they are: a part changes state, takes or frees a place, and
/// starts its next clock. Whether a failure or a repair comes next is a coin toss, which the processor would lose.
/// </summary>
/// <remarks>A shortcut does exactly what its scripts would. If more would follow, they are run instead.</remarks>
internal sealed unsafe class Shortcuts
{
    private readonly NetworkState.GateState* gates;
    private readonly DelayStreams draws;
    private readonly WinnerTree tree;
    private readonly int* values;

    /// <summary>From a clock to its shortcut, in bytes. The two arrays have one stride.</summary>
    private readonly nint offset;

    /// <summary>It stands in where no place is needed, in a pool that nobody else uses.</summary>
    private readonly Member* nobody;

    /// <summary>The scripts must have been compiled.</summary>
    public Shortcuts(FlatModel model, NetworkState network, ClockScheduler clocks, PinnedArena constants)
    {
        Debug.Assert(sizeof(Shortcut) == sizeof(Clock), "A clock's address gives its shortcut's.");
        gates = network.Gates;
        draws = clocks.Draws;
        tree = clocks.Future.RealTime;
        values = network.AddressOf(0);
        nobody = constants.Allocate<Member>(1);
        nobody->Pool = constants.Allocate<PoolState>(1);
        Shortcut* all = constants.Allocate<Shortcut>(model.Clocks.Count);
        offset = (nint)all - (nint)clocks.First;

        int found = 0;
        for (int number = 0; number < model.Clocks.Count; number++)
        {
            Clock* clock = clocks.First + number;
            Script* script = clock->Kind == ClockKind.Plain ? clock->Scripts : null;
            for (; script != null && all[number].From == null; script = script->Next)
            {
                all[number] = Describe(clock, script);
            }

            found += all[number].From == null ? 0 : 1;
        }

        AreCommon = 2 * found > model.Clocks.Count;
    }

    /// <summary>If not, trying them costs more than it gains.</summary>
    public bool AreCommon { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void* AddressOf(Clock* clock) => (byte*)clock + offset;

    /// <summary>
    /// Runs the whole instant of the earliest clock and returns its event. Or it changes nothing, and returns -1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TryFire(Clock* clock, double now)
    {
        var shortcut = (Shortcut*)AddressOf(clock);
        GuardGroup* group = clock->Group;
        if (shortcut->From != group->Row)
        {
            return -1;
        }

        NetworkState.GateState* gate = shortcut->Gate;
        Member* member = shortcut->Member;
        PoolState* pool = member->Pool;
        int places = shortcut->Places;
        int sum = gate->Sum + shortcut->GateChange;
        int holders = pool->Holders + places;
        if ((gate->OutputAt(sum) != values[gate->Variable]) | (pool->Waiting > 0) | (holders > pool->Capacity))
        {
            return -1;
        }

        int holds = (places + 1) >> 1;
        gate->Sum = sum;
        pool->Holders = holders;
        pool->Account.ServedAtOnce += holds;
        pool->Account.HoldingTime -= places * now;
        member->Status = (MemberStatus)(holds * (int)MemberStatus.Holding);

        // Where no place is needed, the first of these stores is to the state too.
        values[shortcut->Holds] = holds;
        values[shortcut->Variable] = shortcut->Value;

        GuardRow* row = shortcut->To;
        group->Row = row;
        group->Active = row->Enabled;
        group->Claims = row->Claims;

        Clock* next = shortcut->Next;
        clock->Status = ClockStatus.Idle;
        tree.Set(clock->Leaf, (draws.Next(next) * next->Stretch) + now, next);
        return shortcut->Event;
    }

    /// <summary>The default, which is for no row, unless the script has the right shape.</summary>
    private Shortcut Describe(Clock* clock, Script* script)
    {
        GuardGroup* group = clock->Group;
        Instruction* step = Script.StepsOf(script);
        if (script->Options > 0 || step[0].Opcode != Opcode.Store || step[1].Opcode != Opcode.AddToGate)
        {
            return default;
        }

        int variable = (int)step[0].VariableIn(group);
        var shortcut = new Shortcut
        {
            From = script->From,
            Event = clock->Event + script->Event,
            Variable = variable,
            Value = step[0].Number,
            Gate = step[1].GateIn(group, gates),
            GateChange = step[1].Number,
            Member = nobody,
            Holds = variable,
        };

        step += 2;
        if (step->Opcode is Opcode.Release or Opcode.JoinLast)
        {
            shortcut.Member = step->MemberIn(group);
            shortcut.Holds = shortcut.Member->Holds;
            shortcut.Places = step++->Opcode == Opcode.Release ? -1 : 1;
        }

        if (shortcut.Places > 0)
        {
            script = Script.For(shortcut.Member->Scripts, script->Row);
            step = Script.StepsOf(script);
            if (script == null || step->Opcode != Opcode.Store || step++->VariableIn(group) != shortcut.Holds)
            {
                return default;
            }
        }

        shortcut.To = script->Row;
        shortcut.Next = step->ClockIn(group);
        bool endsPlainly = step[0].Opcode == Opcode.StartPlain && step[1].Opcode == Opcode.End;
        bool isAsItsRow = script->Active == script->Row->Enabled && script->Claims == script->Row->Claims;
        return endsPlainly && isAsItsRow && shortcut.Next->Leaf == clock->Leaf ? shortcut : default;
    }

    [StructLayout(LayoutKind.Sequential, Size = 64)]
    private struct Shortcut
    {
        public GuardRow* From;
        public GuardRow* To;

        /// <summary>The clock that it starts, which has the same leaf.</summary>
        public Clock* Next;
        public Member* Member;
        public NetworkState.GateState* Gate;
        public int GateChange;
        public int Variable;
        public int Value;

        /// <summary>The variable that says whether the member holds a place.</summary>
        public int Holds;

        /// <summary>1 if it takes a place, and -1 if it frees one.</summary>
        public int Places;
        public int Event;
    }
}
