using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>A shock is one event with an independent effect on each copy that it hits.</summary>
internal sealed class ShockLowering
{
    private readonly ModelDraft draft;
    private readonly SubsystemCopy place;
    private readonly Shock shock;
    private readonly List<(ComponentInstances Part, int State)> targets = [];

    /// <summary>Finds what it hits, which those parts must know when they are lowered.</summary>
    public ShockLowering(ModelDraft draft, SubsystemCopy place, Shock shock)
    {
        this.draft = draft;
        this.place = place;
        this.shock = shock;
        var struck = new HashSet<MemberInstances>();
        foreach ((Word name, Word state) in shock.Hits)
        {
            MemberSet hit = place.FindPath(name.Text, name.Position)
                ?? throw new InputException(
                    name.Position,
                    $"{UserText.Quote(name.Text)} is not a component. {Spelling.Remedy(name.Text, place.VisibleNames)}"
                );
            if (!hit.Plan.IsPart)
            {
                string? example = hit.Plan.Descendants().FirstOrDefault(plan => plan.IsPart)?.Path;
                throw new InputException(
                    name.Position,
                    $"'{name}' has no states of its own. Name the parts in it that are hit, such as '{example}'."
                );
            }

            int target = ComponentInstances.StateIndex(hit.Plan.Component, state.Text, state.Position);
            draft.Shocked.Add(hit.Plan);
            foreach (ComponentInstances part in hit.Instances.Cast<ComponentInstances>())
            {
                targets.Add(
                    struck.Add(part)
                        ? (part, target)
                        : throw new InputException(name.Position, $"the shock hits '{hit.Plan.Path}' twice. Keep one.")
                );
            }
        }

        draft.ShockTargets += targets.Sum(target => (long)Math.Max(1, target.Part.Variables.Length));
        if (place.Outer is not null)
        {
            // Each copy of a subsystem may hit the whole system, so the effects can grow as a square.
            draft.Reserve(draft.ShockTargets, shock.Name.Position);
        }
    }

    public void Finish()
    {
        using ModelDraft.Ownership owned = draft.Within(place);
        draft.NoteOwner(place.Plan, shock.Name.Text);
        Scope scope = place.Scope;
        Expr hit = draft.Probability(scope, shock.Probability);
        Expr guard = Build.Truth(draft.Watched(scope, shock.Trigger.When, "'when'", Constant.One));
        Timing timing = ModelDraft.TimingOf(scope, shock.Trigger);
        int cause = draft.Symbols.Causes.Number(shock.Trigger.Cause?.Text ?? place.Plan.PathOf(shock.Name.Text));
        List<Effect> effects =
        [
            new(Constant.One, [new(Constant.One, [])]) { Increments = draft.Increments(shock.Trigger.Counters) },
        ];
        var exposed = new List<Expr>();
        foreach ((ComponentInstances instances, int target) in targets)
        {
            bool[] working = instances.StatesThatAre(health => health != Health.Down);
            exposed.Add(instances.Count(working));
            foreach (int copy in ModelDraft.IsNever(timing) || hit is Constant { Value: 0 } ? [] : instances.Variables)
            {
                Branch[] branches =
                [
                    new(hit, [new(copy, Build.Number(target))]),
                    new(Build.Subtract(Constant.One, hit), []),
                ];
                effects.Add(
                    new(
                        Build.In(copy, working),
                        [.. branches.Where(branch => branch.Probability is not Constant { Value: 0 })]
                    )
                    {
                        Subject = copy,
                    }
                );
                draft
                    .Arrows[copy]
                    .AddRange(
                        working
                            .Index()
                            .Where(from => from.Item)
                            .Select(from => new DiagramArc(from.Index, target, draft.Events.Count))
                    );
            }
        }

        // A memoryless shock that nobody counts need not fire at wreckage, and a trajectory can then be seen to have
        // ended.
        if (timing is RateTiming && shock.Trigger.Counters.Count == 0)
        {
            guard = Build.And(guard, Build.Or(exposed));
        }

        draft.Reserve(effects.Count, shock.Name.Position);
        if (!ModelDraft.IsNever(timing))
        {
            string name = $"the shock '{place.NameOf(shock.Name.Text)}'";
            var e = new Event(name, shock.Trigger.Position, guard, timing, [.. effects], cause)
            {
                IsPlanned = shock.Trigger.IsPlanned,
            };
            draft.Add(
                timing is ClockTiming { Distribution: DefectiveDistribution } clock ? WithCure(draft, e, clock) : e
            );
        }
    }

    private static Event WithCure(ModelDraft draft, Event shock, ClockTiming clock)
    {
        var cure = new DefectiveClockLowering(draft.Add(DefectiveClockLowering.Declare(shock.Name)), clock);
        cure.EventsFor(shock, subject: -1, canLapse: shock.Guard is not Constant).ToList().ForEach(draft.Add);
        return shock with
        {
            Guard = Build.And(shock.Guard, cure.WillEnd),
            Timing = cure.Timing,
            Effects = [.. shock.Effects, new(Constant.One, [new(Constant.One, [cure.Reset])])],
        };
    }
}
