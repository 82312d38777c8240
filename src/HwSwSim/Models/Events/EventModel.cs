using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Models.Events;

/// <summary>
/// What every input format is lowered to, and all that engines and solvers see: integer variables, guarded events
/// in file order, and pools for whatever must be queued for. Everything that can be checked without running it has
/// been.
/// </summary>
internal sealed record EventModel(IReadOnlyList<Variable> Variables, IReadOnlyList<Event> Events, Expr Working)
{
    /// <summary>Places are granted pool by pool in this order.</summary>
    public IReadOnlyList<Pool> Pools { get; init; } = [];

    public IReadOnlyList<CopyGroup> Groups { get; init; } = [];

    /// <summary>The copies of subsystems, each with all that it holds. Inner groups come before outer ones.</summary>
    public IReadOnlyList<CopyGroup> SubsystemGroups { get; init; } = [];

    public IReadOnlyList<TransitionDiagram> Diagrams { get; init; } = [];

    public IReadOnlyList<string> Counters { get; init; } = [];

    public IReadOnlyList<string> Causes { get; init; } = [];

    /// <summary>
    /// What the first release made of the same file, if that has since been corrected. Its stored runs can be read only
    /// with that model. It has the same variables and events.
    /// </summary>
    public Lazy<EventModel>? Superseded { get; init; }

    /// <summary>If set, engines and solvers remember what began the present outage.</summary>
    public OutageLatch? Latch { get; init; }

    /// <summary>What a breakdown lists, if the format has such things.</summary>
    public Lazy<Inventory>? Inventory { get; init; }

    public bool HasPlannedStops => Events.Any(e => e.IsPlanned);

    public bool IsTimeVarying => Events.Any(e => e.Timing is RateTiming { Profile: not null });

    /// <summary>The variables that say whether a member of a pool holds a place.</summary>
    public HashSet<int> PoolFlags() => [.. Pools.SelectMany(pool => pool.Members).Select(member => member.Holds)];

    public int[] InitialState() => [.. Variables.Select(variable => variable.Initial)];

    /// <summary>
    /// The same model up to its first failure. Rates and speeds that only asked whether the system works no longer tie
    /// its parts together.
    /// </summary>
    public EventModel WhileWorking()
    {
        var assume = new Rewriter(node => ReferenceEquals(node, Working) ? Constant.One : null);
        return this with
        {
            Events =
            [
                .. Events.Select(e =>
                    e.Timing switch
                    {
                        RateTiming rate => e with { Timing = rate with { Factor = assume.Apply(rate.Factor) } },
                        ClockTiming clock => e with { Timing = clock with { Speed = assume.Apply(clock.Speed) } },
                        ImmediateTiming or CalendarTiming => e,
                        _ => throw Exhaustive.Failed(e.Timing),
                    }
                ),
            ],
        };
    }

    /// <summary>Names a state for a message, by what differs from the initial one.</summary>
    public string Describe(Func<int, int> valueOf)
    {
        const int MaxShown = 12;
        Variable[] shown = [.. Variables.Where(variable => !variable.IsBookkeeping)];
        string[] values =
        [
            .. Variables
                .Index()
                .Where(v => !v.Item.IsBookkeeping && (shown.Length <= MaxShown || valueOf(v.Index) != v.Item.Initial))
                .Select(v => $"{v.Item.Name} = {v.Item.Show(valueOf(v.Index))}"),
        ];
        string rest =
            values.Length > MaxShown ? ", ..."
            : values.Length < shown.Length ? ", the rest as at the start"
            : "";
        return values.Length == 0
            ? "the initial state"
            : $"the state ({string.Join(", ", values.Take(MaxShown))}{rest})";
    }
}
