using System.Runtime.CompilerServices;
using HwSwSim.Events;
using HwSwSim.Simulation.General.Compilation;

namespace HwSwSim.Simulation.General;

/// <summary>Carries out <see cref="Script"/>s, and grants places, which is by script where there is one.</summary>
internal sealed unsafe class ScriptRunner(
    ScriptCompiler compiler,
    NetworkState network,
    ClockScheduler clocks,
    PoolQueues pools,
    EffectRunner effects
)
{
    private readonly (int Event, FlatAssignment Assignment)[] assignments = [.. compiler.Assignments];
    private readonly Renewal[] renewals = [.. compiler.Renewals];
    private readonly EventList future = clocks.Future;
    private readonly DelayStreams draws = clocks.Draws;

    /// <summary>Whether a pool has further places to fill, which comes before any other pool's turn.</summary>
    private bool isGranting;

    /// <summary>Makes a script's draws, and returns the script of their outcome.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Script* Resolve(Script* script)
    {
        while (script->Options > 0)
        {
            double uniform = draws.Uniform();
            var options = (Option*)(script + 1);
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
            Member* member = PoolQueues.ServeNext(pool);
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
        Instruction* step;
        do
        {
            for (step = Enter(script, group); step->Opcode == Opcode.Store; step++)
            {
                *(int*)step->Target = step->Number;
            }

            for (; step->Opcode == Opcode.AddToGate; step++)
            {
                network.AddTo((NetworkState.GateState*)step->Target, step->Number);
            }

            if (step->Opcode == Opcode.JoinLast && (script = JoinOrServe((Member*)step->Target, group)) == null)
            {
                return;
            }
        } while (step->Opcode == Opcode.JoinLast);

        if (step->Opcode == Opcode.Release)
        {
            Release((Member*)step++->Target);
        }

        if (step->Opcode == Opcode.StartPlain)
        {
            StartPlain((Clock*)step++->Target);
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
                    *(int*)step->Target = step->Number;
                    break;
                case Opcode.AddToGate:
                    network.AddTo((NetworkState.GateState*)step->Target, step->Number);
                    break;
                case Opcode.MoveGroup:
                    ((GuardGroup*)step->Target)->Row += step->Number;
                    network.MarkStale((GuardGroup*)step->Target);
                    break;
                case Opcode.Notify:
                    network.NotifyWatchersOf(step->Number);
                    break;
                case Opcode.Count:
                    *(double*)step->Target += step->Number;
                    break;
                case Opcode.Assign:
                    effects.Assign(assignments[step->Number].Event, assignments[step->Number].Assignment);
                    break;
                case Opcode.Drop:
                    clocks.DropIfStarted((Clock*)step->Target);
                    break;
                case Opcode.Rejuvenate:
                    clocks.Rejuvenate((Clock*)step->Target, renewals[step->Number]);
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
                    Release((Member*)step->Target);
                    break;
                case Opcode.Leave:
                    PoolQueues.Leave((Member*)step->Target);
                    break;
                case Opcode.JoinLast:
                    Script* script = JoinOrServe((Member*)step->Target, group);
                    if (script == null)
                    {
                        return;
                    }

                    step = Enter(script, group) - 1;
                    break;
                case Opcode.Join:
                    pools.Join((Member*)step->Target);
                    break;
                case Opcode.Stop:
                    clocks.Stop((Clock*)step->Target);
                    break;
                case Opcode.StartPlain:
                    StartPlain((Clock*)step->Target);
                    break;
                case Opcode.StartFixed:
                    clocks.StartFixed((Clock*)step->Target);
                    break;
                case Opcode.StartOther:
                    clocks.Start((Clock*)step->Target);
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
        return (Instruction*)(script + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StartPlain(Clock* clock) => future.Set(clock, (draws.Next(clock) * clock->Stretch) + network.Now);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Release(Member* member)
    {
        *network.AddressOf(member->Holds) = 0;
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
        if (pool->Holders >= pool->Capacity || network.IsUnsettled || clocks.MayHaveDue || pools.MayGrant || isGranting)
        {
            return null;
        }

        // With a free place and no candidate, the queue is empty.
        Script* script = Script.For(member->Scripts, group->Row);
        if (script != null)
        {
            pool->Holders++;
            member->Status = MemberStatus.Holding;
            clocks.Turn = int.MaxValue;
        }

        return script;
    }
}
