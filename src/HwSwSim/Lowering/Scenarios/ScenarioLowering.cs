using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>The one place where a scenario is checked and lowered to an <see cref="EventModel"/>.</summary>
internal static class ScenarioLowering
{
    public static Problem Lower(Scenario scenario, bool asFirstReleased = false, TimingReaders? readers = null) =>
        Lower(scenario, asFirstReleased, [], null, readers);

    /// <summary>For a scenario that has been lowered in the usual way, and so has no faults.</summary>
    public static Problem LowerSymbolically(Scenario scenario, SymbolicBinding symbolic) =>
        Lower(scenario, false, [], symbolic, null);

    private static Problem Lower(
        Scenario scenario,
        bool asFirstReleased,
        Dictionary<QueueCounts.Key, int> keptCounts,
        SymbolicBinding? symbolic,
        TimingReaders? readers
    )
    {
        var symbols = new SymbolTable(scenario)
        {
            Queues = new(keptCounts),
            Symbolic = symbolic,
            Readers = readers,
        };
        var draft = new ModelDraft(symbols) { IsAsFirstReleased = asFirstReleased };
        var plan = MemberPlan.OfSystem(scenario, symbols);
        var copies = new CopyDeclaration(draft, plan);
        LowerEvents(draft, copies);

        // What nothing reads yet is checked too, so that a slip there does not wait for the day it is used.
        _ = symbols.Impaired;
        copies.Places.ForEach(place => _ = place.Works);
        if (symbols.Queues.Close() is { } toKeep)
        {
            return Lower(scenario, asFirstReleased, toKeep, symbolic, readers);
        }

        foreach (RewardRule rule in scenario.Rewards)
        {
            symbols.Rewards[rule.Name.Text] = LowerReward(symbols, rule);
        }

        _ = scenario.With(scenario.Variants.SelectMany(variant => variant.Value).Concat(scenario.Uncertainty));
        EventModel model = Finish(draft, copies) with
        {
            Superseded =
                draft.WasCorrected && !asFirstReleased ? new(() => Lower(scenario, asFirstReleased: true).Model) : null,
        };
        symbols.Model = model;
        double horizon = scenario.Horizon is null
            ? ScenarioDefaults.Horizon(model, copies.Parts, IsSeries(plan))
            : symbols.Number(
                scenario.Horizon,
                "'horizon'",
                value => value is > 0 and <= 1e30,
                "positive and at most 1e30"
            );
        Dimensions.RequireTime(symbols, scenario.Horizon);
        IEnumerable<Word> measures =
            scenario.Measures.Count > 0
                ? scenario.Measures
                : ScenarioDefaults.Measures(model, symbols, horizon).Select(text => new Word(text, scenario.Position));
        return new(scenario.Name, model, horizon, [.. measures.Select(text => symbols.Measure(text))], symbols)
        {
            TimeUnit = scenario.TimeUnit,
            HasDefaultMeasures = scenario.Measures.Count == 0,
            Warnings =
            [
                .. scenario.Warnings,
                .. symbols.Warnings.Values,
                .. StructureWarnings.Of(copies),
                .. PlannedStops.Warnings(model),
            ],
            Structure = new(() => StructureOutline.Of(copies)),
        };
    }

    /// <summary>
    /// The order of these steps is the file order of events, and the order in which pools grant places.
    /// </summary>
    private static void LowerEvents(ModelDraft draft, CopyDeclaration copies)
    {
        List<SpareLowering> shelves = [];
        List<CrewLowering> crews = [];
        int parts = draft.Variables.Count;
        foreach (SubsystemCopy place in copies.Places)
        {
            int users = place.Outer is null ? parts : place.Variables.Count;
            shelves.AddRange(place.Subsystem.Spares.Select(spares => new SpareLowering(draft, place, spares, users)));
        }

        foreach (SubsystemCopy place in copies.Places)
        {
            crews.AddRange(place.Subsystem.Crews.Select(crew => new CrewLowering(draft, place, crew)));
        }

        draft.Symbols.CheckEveryParameter();
        List<ShockLowering> shocks =
        [
            .. copies.Places.SelectMany(place =>
                place.Subsystem.Shocks.Select(shock => new ShockLowering(draft, place, shock))
            ),
        ];
        copies.Parts.ForEach(part => ComponentLowering.Lower(draft, part));
        shocks.ForEach(shock => shock.Finish());
        shelves.ForEach(shelf => shelf.Finish());
        crews.ForEach(crew => crew.Finish());
        foreach (MemberQueue queue in shelves.Count + crews.Count == 0 ? [] : copies.Places.SelectMany(p => p.Queues))
        {
            QueueCounts.AddUpdates(draft, queue);
        }
    }

    private static bool IsSeries(MemberPlan plan) =>
        plan.Needs == plan.Copies
        && plan.Component.Subsystem is null or { Working: null, Vote: null, Links: null }
        && plan.Members.Values.All(IsSeries);

    private static Reward LowerReward(SymbolTable symbols, RewardRule rule)
    {
        Expr perTime = rule.PerTime is null ? Constant.Zero : symbols.OfState(rule.PerTime, "'per_time'");
        if (symbols.Symbolic is { } symbolic)
        {
            // The steady state has no discount.
            symbolic.Amounts[rule.Name.Text] =
            [
                .. rule.PerEvent.Select(entry => symbols.OfState(entry.Value, "an amount per event")),
            ];
            return new(perTime, [.. rule.PerEvent.Select(entry => (Counter(entry.Name), 1.0))])
            {
                Name = rule.Name.Text,
            };
        }

        double discount = rule.Discount is null ? 0 : DiscountOf(symbols, rule.Discount);
        return new(
            perTime,
            [
                .. rule.PerEvent.Select(entry =>
                    (Counter(entry.Name), symbols.Number(entry.Value, "an amount per event", _ => true, "finite"))
                ),
            ]
        )
        {
            Name = rule.Name.Text,
            Position = rule.PerTime?.Position,
            Discount = discount,
        };

        int Counter(Word name) =>
            symbols.Counters.Find(name.Text) is >= 0 and var counter
                ? counter
                : throw new InputException(
                    name.Position,
                    $"{UserText.Quote(name.Text)} is not a counter. "
                        + Spelling.Remedy(name.Text, symbols.Counters.Values, $"Give a transition 'counter: {name}'.")
                );
    }

    private static double DiscountOf(SymbolTable symbols, Formula written)
    {
        double rate = symbols.Number(
            written,
            "'discount'",
            value => value is 0 or (>= 1e-25 and <= 1e25),
            "0, or a rate from 1e-25 to 1e25, as in 0.05 per y"
        );
        Dimensions.RequireRate(symbols, written);
        return rate + 0.0;
    }

    private static EventModel Finish(ModelDraft draft, CopyDeclaration declared)
    {
        HashSet<int> watched = [.. Expr.StateReads(draft.Watchers).Select(read => read.Variable)];
        bool shelfIsWatched = draft.Stocks.Exists(watched.Contains);
        Pool[] pools = [.. draft.Pools.Where(pool => pool.Members.Length > 0)];
        return new(draft.Variables, draft.Events, draft.Symbols.Working)
        {
            Pools = pools,
            Inventory = new(() => InventoryLowering.Of(draft, declared, pools)),
            Groups =
            [
                .. draft.Groups.Select(copies => new CopyGroup(
                    copies,
                    shelfIsWatched || watched.Contains(copies[0].Variables[0])
                )),
            ],
            SubsystemGroups =
            [
                .. declared
                    .Subsystems.Where(subsystem => subsystem.Copies is [{ Variables.Count: > 0 }, _, ..])
                    .Select(subsystem => new CopyGroup(
                        [.. subsystem.Copies.Select(copy => new Copy(copy.Variables, copy.Events))],
                        IsWatched: true
                    )),
            ],
            Diagrams = [.. draft.Arrows.Select(arrows => new TransitionDiagram(arrows.Key, arrows.Value))],
            Counters = draft.Symbols.Counters.Values,
            Causes = draft.Symbols.Causes.Values,
        };
    }
}
