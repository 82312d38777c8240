using System.Diagnostics;
using System.Runtime.CompilerServices;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General.Compilation;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>Carries out <see cref="Script"/>s, and grants places, which is by script where there is one.</summary>
internal sealed unsafe class ScriptRunner(
    ScriptCompiler compiler,
    NetworkState network,
    ClockScheduler clocks,
    PoolQueues pools,
    EffectRunner effects
)
{
    private readonly FlatAssignment[] assignments = [.. compiler.Assignments.Values];
    private readonly Renewal[] renewals = [.. compiler.Renewals.Values];
    private readonly int* values = network.AddressOf(0);
    private readonly NetworkState.GateState* gates = network.Gates;
    private readonly EventList future = clocks.Future;
    private readonly DelayStreams draws = clocks.Draws;

    /// <summary>Whether a pool has further places to fill, which comes before any other pool's turn.</summary>
    private bool isGranting;

    /// <summary>The event whose script runs, which a fault names.</summary>
    public int Event { get; set; }

    private bool IsAnythingPending => network.IsUnsettled || clocks.MayHaveDue || pools.MayGrant || isGranting;

    /// <summary>Makes a script's draws, and returns the script of their outcome.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Script* Resolve(Script* script)
    {
        Debug.Assert(script != null, "The caller has found a script.");
        while (script->Options > 0)
        {
            double uniform = draws.Uniform();
            var options = (ScriptOption*)(script + 1);
            int passed = 0;
            for (int i = 0; i < script->Options - 1; i++)
            {
                passed += Unsafe.BitCast<bool, byte>(uniform >= options[i].Cumulative);
            }

            script = options[passed].Script;
        }

        return script;
    }

    /// <summary>Fills the free places of the first pool that may have both a place and a taker.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Grant()
    {
        PoolState* pool = pools.TakeCandidate();
        for (isGranting = pool->CanGrant; isGranting; )
        {
            Member* member = pools.ServeNext(pool);
            bool hasMore = isGranting = pool->CanGrant;
            clocks.Turn = int.MaxValue;
            Script* script = member->Group->IsStale ? null : Script.For(member->Scripts, member->Group->Row);
            if (script != null)
            {
                Run(script, member->Group);
            }
            else
            {
                pools.RaiseFlag(member);
            }

            isGranting = hasMore;
        }
    }

    /// <summary>The group must be in the script's row, and not stale.</summary>
    /// <remarks>
    /// Most scripts store a state, move a gate, take or free a place and start a clock, in that order. Testing for
    /// those in turn is faster than a jump for each.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Script* script, GuardGroup* group)
    {
        Debug.Assert(script->From == group->Row && !group->IsStale, "The script is for the row that the group is in.");
        Instruction* step;
        do
        {
            for (step = Enter(script, group); step->Opcode == Opcode.Store; step++)
            {
                values[step->VariableIn(group)] = step->Number;
            }

            for (; step->Opcode == Opcode.AddToGate; step++)
            {
                network.AddTo(step->GateIn(group, gates), step->Number);
            }

            if (step->Opcode == Opcode.JoinLast && (script = JoinOrServe(step->MemberIn(group), group)) == null)
            {
                return;
            }
        } while (step->Opcode == Opcode.JoinLast);

        if (step->Opcode == Opcode.Release)
        {
            Release(step++->MemberIn(group));
        }

        if (step->Opcode == Opcode.StartPlain)
        {
            StartPlain(step++->ClockIn(group));
        }

        if (step->Opcode != Opcode.End)
        {
            RunFrom(step, group);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void RunFrom(Instruction* step, GuardGroup* group)
    {
        for (; ; step++)
        {
            switch (step->Opcode)
            {
                case Opcode.End:
                    return;
                case Opcode.Store:
                    values[step->VariableIn(group)] = step->Number;
                    break;
                case Opcode.AddToGate:
                    network.AddTo(step->GateIn(group, gates), step->Number);
                    break;
                case Opcode.MoveGroup:
                    var other = (GuardGroup*)((byte*)group + step->Target);
                    other->Row += step->Number;
                    network.MarkStale(other);
                    break;
                case Opcode.Notify:
                    network.NotifyWatchersOf((int)step->VariableIn(group));
                    break;
                case Opcode.Count:
                    *(double*)step->Target += step->Number;
                    break;
                case Opcode.Assign:
                    effects.Assign(Event, assignments[step->Number]);
                    break;
                case Opcode.Drop:
                    clocks.DropIfStarted(step->ClockIn(group));
                    break;
                case Opcode.Rejuvenate:
                    clocks.Rejuvenate(step->ClockIn(group), renewals[step->Number]);
                    break;
                case Opcode.Commit:
                    if (group->IsStale)
                    {
                        return;
                    }

                    group->Row = (GuardRow*)step->Target;
                    group->Active = group->Row->Enabled;
                    group->Claims = group->Row->Claims;
                    break;
                case Opcode.Release:
                    Release(step->MemberIn(group));
                    break;
                case Opcode.Leave:
                    pools.Leave(step->MemberIn(group));
                    break;
                case Opcode.JoinLast:
                    Script* script = JoinOrServe(step->MemberIn(group), group);
                    if (script == null)
                    {
                        return;
                    }

                    step = Enter(script, group) - 1;
                    break;
                case Opcode.Join:
                    pools.Join(step->MemberIn(group));
                    break;
                case Opcode.Stop:
                    clocks.Stop(step->ClockIn(group));
                    break;
                case Opcode.StartPlain:
                    StartPlain(step->ClockIn(group));
                    break;
                case Opcode.StartFixed:
                    clocks.StartFixed(step->ClockIn(group));
                    break;
                case Opcode.StartOther:
                    clocks.Start(step->ClockIn(group));
                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Instruction* Enter(Script* script, GuardGroup* group)
    {
        group->Row = script->Row;
        group->Active = script->Active;
        group->Claims = script->Claims;
        return Script.StepsOf(script);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StartPlain(Clock* clock) => future.Set(clock, (draws.Next(clock) * clock->Stretch) + network.Now);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Release(Member* member)
    {
        values[member->Holds] = 0;
        pools.Release(member);
    }

    /// <summary>Returns the script of a grant that follows at once, or null if the member has queued.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Script* JoinOrServe(Member* member, GuardGroup* group)
    {
        Script* script = TryServeAtOnce(member, group);
        if (script == null)
        {
            pools.Join(member);
        }

        return script;
    }

    /// <summary>
    /// If a place is free and nothing else is pending, the member would be the next to be served, so it need not
    /// queue. Returns the script of that grant, or null.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Script* TryServeAtOnce(Member* member, GuardGroup* group)
    {
        PoolState* pool = member->Pool;
        if (pool->Holders >= pool->Capacity || (network.IsDisturbed && IsAnythingPending))
        {
            return null;
        }

        // With a free place and no candidate, the queue is empty.
        Script* script = Script.For(member->Scripts, group->Row);
        if (script != null)
        {
            pools.ServeAtOnce(member);
            clocks.Turn = int.MaxValue;
        }

        return script;
    }
}
