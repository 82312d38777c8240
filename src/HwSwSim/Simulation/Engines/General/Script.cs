using System.Runtime.CompilerServices;
using HwSwSim.Simulation.Engines.General.Compilation;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>What an instruction does, with the meaning of its target and its number.</summary>
/// <remarks>
/// Targets count from the origins in <see cref="GuardGroup"/>, so that like parts can share a script.
/// </remarks>
internal enum Opcode : short
{
    End,

    /// <summary>Writes the number to the variable at the target.</summary>
    Store,

    /// <summary>Adds the number to a gate's sum.</summary>
    AddToGate,

    /// <summary>Moves another group on by the number of rows, and marks it stale.</summary>
    MoveGroup,

    /// <summary>Tells the watchers of the variable at the target.</summary>
    Notify,

    /// <summary>Adds the number to a counter. The target is its address.</summary>
    Count,

    /// <summary>Makes the assignment with this number, whose value reads the state.</summary>
    Assign,

    /// <summary>Drops a clock, if it is running or kept.</summary>
    Drop,

    /// <summary>Lowers a clock's virtual age by the renewal with this number.</summary>
    Rejuvenate,

    /// <summary>
    /// Ends the script if the event has changed the group's other inputs. Else moves it to the row whose address
    /// is the target.
    /// </summary>
    Commit,

    /// <summary>A member gives up its place.</summary>
    Release,

    /// <summary>A member leaves its queue.</summary>
    Leave,

    /// <summary>
    /// A member joins its queue. It is the last instruction, and gets a free place at once if it may.
    /// </summary>
    JoinLast,
    Join,
    Stop,
    StartPlain,
    StartFixed,
    StartOther,
}

/// <param name="Opcode">What it does.</param>
/// <param name="Origin">For a variable, its place in <see cref="GuardGroup.FirstVariables"/>.</param>
/// <param name="Number">Its value, where it has one.</param>
/// <param name="Target">For a variable, a difference of numbers. For a record, of addresses.</param>
internal readonly unsafe record struct Instruction(Opcode Opcode, short Origin, int Number, nint Target)
{
    public Instruction(Opcode opcode, int number = 0, nint target = 0)
        : this(opcode, 0, number, target) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Clock* ClockIn(GuardGroup* group) => (Clock*)((byte*)group->Clocks + Target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Member* MemberIn(GuardGroup* group) => (Member*)((byte*)group->Members + Target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint VariableIn(GuardGroup* group) => group->FirstVariables[Origin] + Target;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NetworkState.GateState* GateIn(GuardGroup* group, NetworkState.GateState* gates) =>
        (NetworkState.GateState*)((byte*)gates + group->FirstGate + Target);
}

/// <summary>
/// All that follows within one group when one of its clocks runs out, or one of its members gets a place, in one row
/// of its table. It is worked out before the run. Its instructions lie directly behind it.
/// </summary>
internal unsafe struct Script
{
    /// <summary>The row that it is for.</summary>
    public GuardRow* From;

    /// <summary>The script of the same clock or member for another row, or null.</summary>
    public Script* Next;

    /// <summary>What the group is set to first.</summary>
    public GuardRow* Row;
    public ulong Active;
    public ulong Claims;

    /// <summary>The event that it fires, counted from <see cref="Clock.Event"/>. A grant has none.</summary>
    public int Event;

    /// <summary>
    /// If positive, it is only a draw among this many other scripts, and <see cref="ScriptOption"/>s follow it.
    /// </summary>
    public int Options;

    public static Instruction* StepsOf(Script* script) => (Instruction*)(script + 1);

    /// <summary>The script for a row among those of one clock or member, or null.</summary>
    public static Script* For(Script* first, GuardRow* row)
    {
        while (first != null && first->From != row)
        {
            first = first->Next;
        }

        return first;
    }
}

/// <summary>One outcome of a draw, with its probability added to those before it.</summary>
internal unsafe struct ScriptOption
{
    public double Cumulative;
    public Script* Script;
}
