using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>One transition of a component, checked once for all its copies.</summary>
internal sealed class BoundTransition
{
    public BoundTransition(ModelDraft draft, ComponentInstances instances, Transition transition)
    {
        Scope scope = instances.Scope;
        Trigger trigger = transition.Trigger;
        Source = transition;
        From = transition.From.Count == 0 ? instances.StatesThatAre(_ => true) : instances.StatesNamed(transition.From);
        Targets = CheckedTargets([
            .. transition.To.Select(target =>
                (instances.StateIndex(target.Name), draft.Probability(scope, target.Value))
            ),
        ]);
        When = Build.Share(Build.Truth(draft.Watched(scope, trigger.When, "'when'", Constant.One)));
        Priority = draft.Watched(scope, transition.Priority, "'priority'", Constant.Zero);
        Crew = transition.Crew is { } crew ? instances.Place.Crew(crew) : null;
        Shelf = transition.Spare is { } spare ? instances.Place.Shelf(spare) : null;
        scope.Top.Readers?.Transition = trigger.Position;
        Timing = ModelDraft.TimingOf(scope, trigger);
        scope.Top.Readers?.Transition = null;
        Increments = draft.Increments(trigger.Counters);
        Cause = draft.Symbols.Causes.Number(trigger.Cause?.Text ?? instances.Plan.Path);

        Restores =
            instances.AreAllDown(From)
            && Array.Exists(Targets, target => instances.HealthOf(target.State) != Health.Down);
        if (transition.Imperfect is { } imperfect)
        {
            Retained = scope.Fraction(imperfect.Retained, "'q', the fraction of the age that a repair leaves,");
        }

        if (transition.Age is { } age && (Age = scope.NonNegative(age, "'age'")) > 0 && Timing is ClockTiming clock)
        {
            AgedTiming =
                clock.Distribution is DefectiveDistribution || clock.Distribution.Survival(Age) > 1e-200
                    ? clock with
                    {
                        Distribution = clock.Distribution is DefectiveDistribution defective
                            ? defective.Aged(Age)
                            : new AgedDistribution(clock.Distribution, Age),
                    }
                    : throw new InputException(
                        age.Position,
                        $"under this distribution nothing survives to the age {NumberFormat.Show(Age)}. "
                            + "Lower 'age', or start in the next state."
                    );
        }

        if (transition.CommonCause is { } commonCause)
        {
            GroupFractions = CommonCauseFractions.Of(scope, commonCause, instances.Variables.Length);
            bool isConstant = trigger.Kind is TimingKind.Rate or TimingKind.Mean
                ? Symbol.IsFixed(ModelDraft.RateOf(scope, trigger))
                : Timing is RateTiming;
            if (!isConstant || transition.Crew is not null || transition.Spare is not null)
            {
                throw new InputException(
                    commonCause.Position,
                    "'common_cause' needs a constant 'rate', and no crew or spare. For other timings use a shock."
                );
            }
        }
    }

    public Transition Source { get; }

    public string Label =>
        field ??= Source is { From: [var from], To: [var to] }
            ? $"{from.Text} to {to.Name.Text}"
            : $"{(Source.From.Count == 0 ? "any state" : string.Join(" or ", Source.From))} to "
                + (Source.To.Count == 0 ? "itself" : string.Join(" or ", Source.To.Select(target => target.Name)));

    public bool[] From { get; }

    /// <summary>Empty if the copy stays where it is.</summary>
    public (int State, Expr Probability)[] Targets { get; }

    public Expr When { get; }

    public Expr Priority { get; }

    public CrewQueue? Crew { get; }

    public SpareShelf? Shelf { get; }

    public Timing Timing { get; }

    public double Age { get; }

    /// <summary>The timing of the clock that is already running at time 0, if it has an age that matters.</summary>
    public ClockTiming? AgedTiming { get; }

    public CounterIncrement[] Increments { get; }

    public int Cause { get; }

    /// <summary>Whether it brings a copy that is down back to work.</summary>
    public bool Restores { get; }

    /// <summary>The fraction of the age that it leaves, if it is an imperfect repair.</summary>
    public double? Retained { get; }

    /// <summary>At index k, the fraction of each copy's rate that comes from events which strike k copies.</summary>
    public Expr[] GroupFractions { get; } = [Constant.Zero, Constant.One];

    /// <summary>Whether being in one of its states is all that it needs.</summary>
    public bool IsUnconditional => When is Constant && Source is { Crew: null, Spare: null };

    /// <summary>Whether it leaves any of these states.</summary>
    public bool LeavesAnyOf(bool[] states) => From.Zip(states).Contains((true, true));

    /// <summary>Whether some state enables both.</summary>
    public bool Overlaps(BoundTransition other) => LeavesAnyOf(other.From);

    /// <summary>Whether it is sure to be enabled whenever another move is.</summary>
    public bool RunsThroughout(BoundTransition other) =>
        IsUnconditional && !From.Zip(other.From).Contains((false, true));

    /// <summary>Whether it could run, given a spare and a crew.</summary>
    public Expr Ready(int stateVariable) => Build.And(Build.In(stateVariable, From), When);

    private (int, Expr)[] CheckedTargets((int State, Expr Probability)[] targets)
    {
        if (targets is [(_, Constant { Value: 1 })])
        {
            return targets;
        }

        if (targets.Length > 0 && Array.TrueForAll(targets, target => target.Probability is Constant))
        {
            double total = VectorOps.Sum(Array.ConvertAll(targets, target => ((Constant)target.Probability).Value));
            if (!ModelFaults.SumsToOne(total))
            {
                string remedy =
                    total < 1 ? "To stay put with the rest, list the 'from' state too." : "Lower one of them.";
                throw new InputException(
                    Source.To[0].Name.Position,
                    $"the probabilities in 'to' sum to {NumberFormat.Show(total, 12)}, but must sum to 1. {remedy}"
                );
            }
        }

        return Array.FindAll(targets, target => target.Probability is not Constant { Value: 0 });
    }
}
