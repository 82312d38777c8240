using System.Numerics;
using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Simulation.General.Compilation;

namespace HwSwSim.Simulation.General;

/// <summary>
/// Works out the <see cref="Script"/>s of a worker. It covers the events that act on one copy with constant
/// probabilities, which are nearly all that fire. Any other event has none, and is followed step by step instead.
/// </summary>
internal sealed unsafe class ScriptCompiler(
    FlatModel model,
    NetworkState network,
    EffectRunner effects,
    PinnedArena constants
)
{
    /// <summary>The scripts of one clock or member are searched one by one, so further rows go without.</summary>
    private const int MaxRowsScripted = 8;
    private const int MaxInstructions = 48;
    private const int MaxOptions = 16;

    private readonly List<Instruction> code = [];
    private readonly Dictionary<int, int> values = [];
    private GuardTable table = null!;
    private GuardGroup* group;
    private GuardRow* rows;
    private int firstClock;
    private int clockCount;

    /// <summary>What <see cref="Opcode.Assign"/> goes by.</summary>
    public List<(int Event, FlatAssignment Assignment)> Assignments { get; } = [];

    /// <summary>What <see cref="Opcode.Rejuvenate"/> goes by.</summary>
    public List<Renewal> Renewals { get; } = [];

    /// <summary>Gives every clock and member its scripts. Each group must still be in its first row.</summary>
    public void Compile()
    {
        for (int t = 0; t < model.Tables.Count; t++)
        {
            (table, firstClock, clockCount) = model.Tables[t];
            group = network.Groups + t;
            rows = group->Row - table.InitialRow;
            group->ClockCount = (byte)clockCount;
            group->Scripts = (byte*)constants.AllocatePacked(0);
            for (int bit = 0; bit < clockCount; bit++)
            {
                group->Clocks[bit].Scripts = Chain(bit, isClock: true);
            }

            for (int bit = 0; bit < table.Members.Length; bit++)
            {
                group->Members[bit].Scripts = Chain(bit, isClock: false);
            }
        }
    }

    private static uint Wanting(GuardRow row) => (uint)row.Claims;

    private static uint Holding(GuardRow row) => (uint)(row.Claims >> GuardTable.MaxMembers);

    private static Instruction Of(Opcode opcode, void* target = null, int number = 0) =>
        new()
        {
            Opcode = opcode,
            Target = target,
            Number = number,
        };

    private Script* Chain(int bit, bool isClock)
    {
        Script* first = null;
        Script** link = &first;
        for (int row = 0, count = 0; row < table.Rows.Length && count < MaxRowsScripted; row++)
        {
            GuardRow here = table.Rows[row];
            ulong waiting = Wanting(here) & ~Holding(here);
            bool isSettled = (Holding(here) & ~Wanting(here)) == 0;
            if (!isSettled || ((isClock ? here.Enabled : waiting) >> bit & 1) == 0)
            {
                continue;
            }

            Script* script = isClock ? ForClock(row, bit) : ForGrant(row, bit);
            if (script != null)
            {
                *link = script;
                link = &script->Next;
                count++;
            }
        }

        return first;
    }

    private Script* ForClock(int row, int bit)
    {
        ClockPlan plan = model.Clocks[firstClock + bit];
        if (plan.Events is [var only])
        {
            return ForEvent(row, bit, only);
        }

        return Draw(row, plan.Cumulative, option => (nint)ForEvent(row, bit, plan.Events[option]));
    }

    private Script* ForEvent(int row, int bit, int e)
    {
        if (model.Model.Events[e] is not { Picks: 0, Effects: [{ Condition: Constant { Value: 1 } } effect] })
        {
            return null;
        }

        if (effect.Branches is [{ Probability: Constant }])
        {
            return ForBranch(row, bit, e, 0);
        }

        double total = 0;
        double[] cumulative =
        [
            .. effect.Branches.Select(branch =>
                total += branch.Probability is Constant { Value: > 0 } p ? p.Value : double.NaN
            ),
        ];
        return ModelFaults.SumsToOne(total)
            ? Draw(row, cumulative, branch => (nint)ForBranch(row, bit, e, branch))
            : null;
    }

    private Script* Draw(int row, double[] cumulative, Func<int, nint> scriptOf)
    {
        nint[] scripts =
            cumulative.Length <= MaxOptions ? [.. Enumerable.Range(0, cumulative.Length).Select(scriptOf)] : [0];
        if (scripts.Contains(0))
        {
            return null;
        }

        var script = (Script*)constants.AllocatePacked(sizeof(Script) + (scripts.Length * sizeof(Option)));
        script->From = rows + row;
        script->Options = scripts.Length;
        for (int i = 0; i < scripts.Length; i++)
        {
            ((Option*)(script + 1))[i] = new() { Cumulative = cumulative[i], Script = (Script*)scripts[i] };
        }

        return script;
    }

    private Script* ForBranch(int from, int bit, int e, int branch)
    {
        Effect effect = model.Model.Events[e].Effects[0];
        Assignment[] assignments = effect.Branches[branch].Assignments;
        ulong active = table.Rows[from].Enabled & ~(1UL << bit);
        int row = Begin(from);
        if (!TryAssignFromState(e, branch, assignments) || !TryCount(effect.Tallies) || !TryRenew(effect, ref active))
        {
            return null;
        }

        foreach ((int variable, Expr value) in assignments)
        {
            if (value is Constant constant && !TryStore(variable, constant.Value, ref row))
            {
                return null;
            }
        }

        return Finish(from, row, active, table.Rows[from].Claims, e);
    }

    private Script* ForGrant(int from, int bit)
    {
        int row = Begin(from);
        TryStore(group->Members[bit].Holds, 1, ref row);
        return Finish(from, row, table.Rows[from].Enabled, table.Rows[from].Claims | group->Members[bit].HoldsBit, -1);
    }

    private int Begin(int row)
    {
        code.Clear();
        values.Clear();
        foreach ((int variable, int stride) in table.Inputs)
        {
            Interval range = model.Network.RangeOf(variable);
            values[variable] = (int)range.Low + (row / stride % ((int)range.Width + 1));
        }

        return row;
    }

    /// <summary>
    /// One assignment may read the state, as a shelf's does, or set a variable whose old value the row does not tell.
    /// It comes first, so that it sees the state before the event.
    /// </summary>
    private bool TryAssignFromState(int e, int branch, Assignment[] assignments)
    {
        for (int i = 0; i < assignments.Length; i++)
        {
            if (assignments[i].Value is Constant)
            {
                continue;
            }

            if (code.Count > 0 || assignments.Count(other => other.Variable == assignments[i].Variable) > 1)
            {
                return false;
            }

            code.Add(Of(Opcode.Assign, number: Assignments.Count));
            Assignments.Add((e, model.Events[e].Effects[0].Branches[branch].Assignments[i]));
            if (values.ContainsKey(assignments[i].Variable))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryCount(Tally[] tallies)
    {
        foreach ((int counter, Expr amount) in tallies.Where(tally => model.Counters.Contains(tally.Counter)))
        {
            if (amount is not Constant { IsInteger: true, Value: > -1e9 and < 1e9 } constant)
            {
                return false;
            }

            code.Add(Of(Opcode.Count, effects.Counts + counter, (int)constant.Value));
        }

        return true;
    }

    private bool TryRenew(Effect effect, ref ulong active)
    {
        foreach (Renewal renewal in effect.Renewals.Where(renewal => model.ClockOf[renewal.Event] >= 0))
        {
            int bit = model.ClockOf[renewal.Event] - firstClock;
            if (bit < 0 || bit >= clockCount)
            {
                return false;
            }

            Clock* clock = group->Clocks + bit;
            if (!renewal.OnlyIfEnded && ((active >> bit & 1) != 0 || clock->Resumes))
            {
                code.Add(Of(Opcode.Drop, clock));
            }

            if (clock->Ages)
            {
                code.Add(Of(Opcode.Rejuvenate, clock, Renewals.Count));
                Renewals.Add(renewal);
            }

            active &= renewal.OnlyIfEnded ? ulong.MaxValue : ~(1UL << bit);
        }

        return true;
    }

    /// <summary>
    /// Sets an input of the table, whose old value is known, and so is the change in all that reads it.
    /// </summary>
    private bool TryStore(int variable, double wanted, ref int row, bool isStored = false)
    {
        int value = (int)wanted;
        if (
            !values.TryGetValue(variable, out int old)
            || value != wanted
            || !model.Network.RangeOf(variable).Contains(value)
        )
        {
            return false;
        }

        if (value == old)
        {
            return true;
        }

        values[variable] = value;
        if (!isStored)
        {
            code.Add(Of(Opcode.Store, network.AddressOf(variable), value));
        }

        NetworkState.Node* node = network.NodeOf(variable);
        for (NetworkState.GroupLink* link = node->Groups; link < node->GroupsEnd; link++)
        {
            int step = (int)link->Stride * (value - old);
            if (link->Group == group)
            {
                row += step;
            }
            else
            {
                code.Add(Of(Opcode.MoveGroup, link->Group, step));
            }

            if (code.Count > MaxInstructions)
            {
                return false;
            }
        }

        for (NetworkState.GateLink* link = node->Gates; link < node->GatesEnd && code.Count <= MaxInstructions; link++)
        {
            if (link->Change(old, value) is not 0 and var change)
            {
                code.Add(Of(Opcode.AddToGate, link->Gate, change));
            }
        }

        if (node->IsWatched)
        {
            code.Add(Of(Opcode.Notify, number: variable));
        }

        return true;
    }

    /// <summary>Adds what the new row means for the group's members and clocks, and writes the script out.</summary>
    /// <param name="from">The row before the event.</param>
    /// <param name="row">The row after its assignments.</param>
    /// <param name="active">The clocks that have neither fired nor been dropped.</param>
    /// <param name="claims">The claims that the pools know of.</param>
    /// <param name="e">The event, or -1.</param>
    private Script* Finish(int from, int row, ulong active, ulong claims, int e)
    {
        // A derived input can change through the event's own consequences, which no script can foresee.
        bool mayBeDisturbed = table.Inputs.Any(input => input.Variable >= model.Model.Variables.Count);
        int commit = code.Count;
        int assigned = row;
        var before = new GuardRow(active, claims);
        if (ReleaseAll(before, ref row) is not { } released)
        {
            return null;
        }

        GuardRow after = table.Rows[row];
        AddForEach(Opcode.Leave, Wanting(before) & ~Holding(before) & ~Wanting(after));
        AddClocks(active, after.Enabled);
        AddForEach(Opcode.Join, Wanting(after) & (released | ~Wanting(before)));
        if (mayBeDisturbed)
        {
            code.Insert(commit, Of(Opcode.Commit, rows + row));
        }

        if (code is [.., { Opcode: Opcode.Join } last])
        {
            code[^1] = last with { Opcode = Opcode.JoinLast };
        }
        else
        {
            code.Add(Of(Opcode.End));
        }

        if (code.Count > MaxInstructions)
        {
            return null;
        }

        var script = (Script*)constants.AllocatePacked(sizeof(Script) + (code.Count * sizeof(Instruction)));
        script->From = rows + from;
        script->Row = rows + (mayBeDisturbed ? assigned : row);
        script->Active = mayBeDisturbed ? active : after.Enabled;
        script->Claims = mayBeDisturbed ? claims : after.Claims;
        script->Event = e;
        code.CopyTo(new Span<Instruction>(script + 1, code.Count));
        return script;
    }

    /// <summary>
    /// The members that give up their places, or null if one's flag is read by more than tables and paces.
    /// </summary>
    private uint? ReleaseAll(GuardRow before, ref int row)
    {
        uint released = 0;
        uint leaving;
        while ((leaving = Holding(before) & ~released & ~(Wanting(table.Rows[row]) & Holding(table.Rows[row]))) != 0)
        {
            Member* member = group->Members + BitOperations.TrailingZeroCount(leaving);
            released |= 1U << BitOperations.TrailingZeroCount(leaving);
            code.Add(Of(Opcode.Release, member));
            if (!model.IsOnlyTabulated(member->Holds) || !TryStore(member->Holds, 0, ref row, isStored: true))
            {
                return null;
            }
        }

        return released;
    }

    private void AddForEach(Opcode opcode, uint members)
    {
        for (; members != 0; members &= members - 1)
        {
            code.Add(Of(opcode, group->Members + BitOperations.TrailingZeroCount(members)));
        }
    }

    private void AddClocks(ulong active, ulong enabled)
    {
        for (ulong stopped = active & ~enabled; stopped != 0; stopped &= stopped - 1)
        {
            code.Add(Of(Opcode.Stop, group->Clocks + BitOperations.TrailingZeroCount(stopped)));
        }

        for (ulong started = enabled & ~active; started != 0; started &= started - 1)
        {
            Clock* clock = group->Clocks + BitOperations.TrailingZeroCount(started);
            Opcode opcode = clock->Kind switch
            {
                ClockKind.Plain => Opcode.StartPlain,
                ClockKind.Fixed => Opcode.StartFixed,
                _ => Opcode.StartOther,
            };
            code.Add(Of(opcode, clock));
        }
    }
}
