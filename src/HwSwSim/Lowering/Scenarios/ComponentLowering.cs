using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>Lowers the transitions of one component, copy by copy, with its standby group and common causes.</summary>
internal sealed class ComponentLowering
{
    private readonly ModelDraft draft;
    private readonly ComponentInstances instances;
    private readonly BoundTransition[] moves;
    private readonly bool keepsAge;
    private readonly int serving;
    private readonly Expr dormancy = Constant.One;
    private readonly List<PoolMember> standbyQueue = [];

    private ComponentLowering(ModelDraft draft, ComponentInstances instances)
    {
        this.draft = draft;
        this.instances = instances;
        draft.Reserve(
            (long)instances.Variables.Length * instances.Component.Transitions.Count,
            instances.Component.Name.Position
        );
        moves =
        [
            .. instances.Component.Transitions.Select(transition => new BoundTransition(draft, instances, transition)),
        ];
        if (
            moves.FirstOrDefault(move => move.Retained is not null) is { } repair
            && !moves.Any(move => move.Source.Wears)
        )
        {
            throw new InputException(
                repair.Source.Trigger.Position,
                "an imperfect repair needs a clock to act on. Mark the wear-out transition with 'wears: true'."
            );
        }

        keepsAge = moves.Any(move => move.Retained > 0);
        draft.WasCorrected |= keepsAge && moves.Any(WearSurvivesAReturn);
        if (
            keepsAge
            && Array.Find(moves, move =>
                move is { Source.Wears: true, Timing: ClockTiming { Distribution: DefectiveDistribution } }
            )
                is { } cured
        )
        {
            throw new InputException(
                cured.Source.Trigger.Position,
                "a life that may be infinite has no virtual age for an imperfect repair to act on. "
                    + "Give this transition 'wears: false', or use a finite distribution."
            );
        }

        if (instances.Component.Standby is { } standby)
        {
            serving = instances.Scope.Whole(standby.Active, "'active'", 1, Limits.Copies);
            dormancy =
                standby.Dormancy is null ? Constant.Zero
                : draft.Symbols.Symbolic is not null ? instances.Scope.OfState(standby.Dormancy, "'dormancy'")
                : Build.Number(instances.Scope.NonNegative(standby.Dormancy, "'dormancy'"));
            if (serving > instances.Variables.Length)
            {
                throw new InputException(
                    standby.Active.Position,
                    $"'active' is {serving}, but 'copies' is {instances.Variables.Length}. Add copies, or lower it."
                );
            }
        }
    }

    private bool HasStandby => dormancy is not Constant { Value: 1 } && serving < instances.Variables.Length;

    public static void Lower(ModelDraft draft, ComponentInstances instances)
    {
        draft.NoteOwner(instances.Plan);
        using (draft.Within(instances.Place))
        {
            new ComponentLowering(draft, instances).Lower();
        }
    }

    private void Lower()
    {
        CopyDraft[] copies = [.. Enumerable.Range(0, instances.Variables.Length).Select(LowerCopy)];
        if (copies.Length > 1)
        {
            draft.Groups.Add([.. copies.Select(copy => new Copy(copy.Variables, copy.Events))]);
        }

        if (HasStandby)
        {
            draft.Pools.Add(
                new(
                    $"a serving place in '{instances.Name}'",
                    instances.Component.Name.Position,
                    Build.Number(serving),
                    [.. standbyQueue]
                )
            );
        }

        foreach (BoundTransition move in moves)
        {
            LowerCommonCause(move, copies);
        }
    }

    private CopyDraft LowerCopy(int index)
    {
        var copy = new CopyDraft(
            draft,
            ComponentInstances.CopyName(instances.Name, index, instances.Variables.Length),
            instances.Variables[index]
        );
        Expr pace = Constant.One;
        if (HasStandby)
        {
            int serves = copy.AddFlag();
            standbyQueue.Add(
                new(
                    serves,
                    Build.In(copy.State, instances.StatesThatAre(health => health != Health.Down)),
                    Constant.Zero
                )
            );
            pace = Build.Apply(Operator.If, ModelDraft.IsSet(serves), Constant.One, dormancy);
        }

        copy.JoinQueues(moves);
        List<(BoundTransition Move, Expr Guard, Timing Timing)> firings = PlanFirings(copy, pace);
        for (int i = 0; i < firings.Count; i++)
        {
            if (firings[i].Timing is ClockTiming { Distribution.Greatest: > 0 } clock)
            {
                copy.Clocks.Add((draft.Events.Count + i, firings[i].Move, clock.InitialAge is not null));
            }
        }

        foreach ((BoundTransition move, Expr guard, Timing timing) in firings)
        {
            AddArrows(move, copy);
            copy.Add(
                new(
                    $"{copy.Name} ({move.Label})",
                    move.Source.Trigger.Position,
                    guard,
                    timing,
                    [copy.EffectOf(move, Constant.One)],
                    move.Cause
                )
                {
                    IsPlanned = move.Source.Trigger.IsPlanned,
                }
            );
        }

        return copy;
    }

    /// <summary>
    /// A clock with a starting age is two events, one for its first run and one for all later ones, so engines need no
    /// special case.
    /// </summary>
    private List<(BoundTransition, Expr, Timing)> PlanFirings(CopyDraft copy, Expr standbyPace)
    {
        var firings = new List<(BoundTransition, Expr, Timing)>();
        foreach (BoundTransition move in moves)
        {
            Expr guard = copy.Enabled(move);
            Expr pace = HasStandby ? PaceOf(move, copy, standbyPace) : Constant.One;
            pace = move.GroupFractions[1] is Constant alone
                ? Build.Scale(alone.Value, pace)
                : Build.Multiply(move.GroupFractions[1], pace);
            pace = move.Crew is { IsOnShift: not Constant } crew ? Build.Multiply(pace, crew.IsOnShift) : pace;
            Timing timing = AtPace(move.Timing, pace);
            if (ModelDraft.IsNever(timing))
            {
                continue;
            }

            if (keepsAge && move.Source.Wears && timing is ClockTiming clock)
            {
                firings.Add((move, guard, clock with { InitialAge = move.Age }));
            }
            else if (move.AgedTiming is { } aged)
            {
                Expr isFirst = copy.AddFirstRun(move, lapses: !aged.Resumes);
                firings.Add((move, Build.And(guard, isFirst), AtPace(aged, pace)));
                firings.Add((move, Build.And(guard, Build.Not(isFirst)), timing));
            }
            else
            {
                firings.Add((move, guard, timing));
            }
        }

        for (int i = 0; i < firings.Count; i++)
        {
            if (firings[i] is (var move, var guard, ClockTiming { Distribution: DefectiveDistribution } clock))
            {
                DefectiveClockLowering cure = copy.AddCure(move, guard, clock, CanLapse(move));
                firings[i] = (move, Build.And(guard, cure.WillEnd), cure.Timing);
            }
        }

        return firings;
    }

    /// <summary>Dormancy slows a copy while it waits to serve, which one that is down does not.</summary>
    private Expr PaceOf(BoundTransition move, CopyDraft copy, Expr standbyPace)
    {
        bool[] isDown = instances.StatesThatAre(health => health == Health.Down);
        if (move.Restores || !move.LeavesAnyOf(isDown))
        {
            return move.Restores ? Constant.One : standbyPace;
        }

        draft.WasCorrected |= move.Timing is not CalendarTiming;
        return draft.IsAsFirstReleased
            ? standbyPace
            : Build.Apply(Operator.If, Build.In(copy.State, isDown), Constant.One, standbyPace);
    }

    /// <summary>Whether a plain return to service may find this move's clock running, kept or just repaired.</summary>
    private bool WearSurvivesAReturn(BoundTransition wear) =>
        wear is { Source.Wears: true, Timing: ClockTiming clock }
        && moves.Any(plain =>
            plain is { Restores: true, Retained: null, Source.Renews: false }
            && (clock.Resumes || plain.Overlaps(wear) || moves.Any(repair => LeadsTo(repair, plain)))
        );

    private static bool LeadsTo(BoundTransition repair, BoundTransition next) =>
        repair.Retained is not null
        && (repair.Targets.Length == 0 ? repair.Overlaps(next) : repair.Targets.Any(target => next.From[target.State]));

    /// <summary>Whether anything but its own firing can disable a move.</summary>
    private bool CanLapse(BoundTransition move) =>
        !move.IsUnconditional
        || draft.Shocked.Contains(instances.Plan)
        || moves.Any(other => other != move && other.Overlaps(move));

    private static Timing AtPace(Timing timing, Expr pace) =>
        timing switch
        {
            _ when pace is Constant { Value: 1 } => timing,
            RateTiming rate => rate with { Factor = Build.Multiply(rate.Factor, pace) },
            ClockTiming clock => clock with { Speed = Build.Multiply(clock.Speed, pace) },
            ImmediateTiming or CalendarTiming => timing,
            _ => throw Exhaustive.Failed(timing),
        };

    /// <summary>
    /// One event for each size of group, which picks its copies at random: n copies need n events, not 2^n.
    /// </summary>
    private void LowerCommonCause(BoundTransition move, CopyDraft[] copies)
    {
        Effect[]? effects = null;
        for (int size = 2; size < move.GroupFractions.Length; size++)
        {
            Timing timing = AtPace(
                move.Timing,
                move.GroupFractions[size] is Constant fraction
                    ? Build.Number(copies.Length * fraction.Value / size)
                    : Build.Scale((double)copies.Length / size, move.GroupFractions[size])
            );
            if (ModelDraft.IsNever(timing))
            {
                continue;
            }

            effects ??= [.. copies.Select(copy => copy.EffectOf(move, Build.In(copy.State, move.From)))];
            Array.ForEach(copies, copy => AddArrows(move, copy));
            int cause = move.Source.CommonCause!.Cause is { } label
                ? draft.Symbols.Causes.Number(label.Text)
                : move.Cause;
            draft.Add(
                new Event(
                    $"{instances.Name} ({move.Label}, common cause)",
                    move.Source.Trigger.Position,
                    Build.And(instances.Count(move.From), move.When),
                    timing,
                    effects,
                    cause
                )
                {
                    Picks = size < copies.Length ? size : 0,
                    IsPlanned = move.Source.Trigger.IsPlanned,
                }
            );
        }
    }

    /// <summary>Records the arrows of the event that is added next.</summary>
    private void AddArrows(BoundTransition move, CopyDraft copy)
    {
        List<DiagramArc> arrows = draft.Arrows[copy.State];
        for (int from = 0; from < move.From.Length; from++)
        {
            for (int target = 0; move.From[from] && target < Math.Max(1, move.Targets.Length); target++)
            {
                arrows.Add(new(from, move.Targets.Length == 0 ? from : move.Targets[target].State, draft.Events.Count));
            }
        }
    }
}
