using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>One copy of a subsystem, or the system itself: its members, crews and shelves, and when it works.</summary>
internal sealed class SubsystemCopy
{
    private Dictionary<string, CrewQueue>? crews;
    private Dictionary<string, SpareShelf>? shelves;

    /// <param name="plan">What it is a copy of.</param>
    /// <param name="outer">The copy that holds it, or null for the system.</param>
    /// <param name="name">Its path with the numbers of copies, as in zone[2].host[7].</param>
    /// <param name="scope">Its own, which it takes over.</param>
    public SubsystemCopy(MemberPlan plan, SubsystemCopy? outer, string name, Scope scope)
    {
        Plan = plan;
        Outer = outer;
        Name = name;
        Scope = scope;
        scope.Place = this;
    }

    public MemberPlan Plan { get; }

    public Subsystem Subsystem => Plan.Component.Subsystem!;

    public SubsystemCopy? Outer { get; }

    public string Name { get; }

    public Scope Scope { get; }

    public OrderedDictionary<string, MemberInstances> Members { get; } = [];

    public Dictionary<string, CrewQueue> Crews => crews ??= [];

    public Dictionary<string, SpareShelf> Shelves => shelves ??= [];

    /// <summary>Its own shelves and crews.</summary>
    public IEnumerable<MemberQueue> Queues =>
        Enumerable.Concat<MemberQueue>(shelves?.Values.AsEnumerable() ?? [], crews?.Values.AsEnumerable() ?? []);

    /// <summary>All that it holds, at any depth. The lists of two copies correspond item by item.</summary>
    public List<int> Variables { get; } = [];

    /// <inheritdoc cref="Variables"/>
    public List<int> Events { get; } = [];

    public Expr Works => field ??= FindWorks();

    /// <summary>Whether some part in it is degraded or down.</summary>
    public Expr HasImpairedPart =>
        field ??= Build.Share(Build.Or(Members.Values.SelectMany(member => member.Impairments)));

    /// <summary>This copy, and then those that hold it.</summary>
    public IEnumerable<SubsystemCopy> Outwards
    {
        get
        {
            for (SubsystemCopy? copy = this; copy is not null; copy = copy.Outer)
            {
                yield return copy;
            }
        }
    }

    /// <summary>The names of the members that a formula here can see without a path.</summary>
    public IEnumerable<string> VisibleNames => Outwards.SelectMany(copy => copy.Plan.Members.Keys).Distinct();

    public Expr Is(Standing standing) =>
        standing switch
        {
            Standing.Working => Works,
            Standing.Up => Build.And(Works, Build.Not(HasImpairedPart)),
            Standing.Degraded => Build.And(Works, HasImpairedPart),
            Standing.Down => Build.Not(Works),
        };

    public string NameOf(string member) => Outer is null ? member : $"{Name}.{member}";

    /// <summary>
    /// The member of this name here, or else one level up, and so on. Failing that, it is the one component of this
    /// name beneath the nearest level that has any. Null if there is none.
    /// </summary>
    public MemberSet? Find(string name, SourcePosition position)
    {
        foreach (SubsystemCopy copy in Outwards)
        {
            if (copy.Members.TryGetValue(name, out MemberInstances? member))
            {
                return member.AsSet;
            }
        }

        foreach (SubsystemCopy copy in Outwards)
        {
            switch (copy.Plan.ByName[name].Take(6).ToArray())
            {
                case [var only]:
                    return copy.Reach(only);
                case [_, _, ..] several:
                    throw new InputException(
                        position,
                        $"{UserText.Quote(name)} is ambiguous. "
                            + $"Give its path, such as {string.Join(" or ", several.Select(plan => plan.Path))}."
                    );
            }
        }

        return null;
    }

    /// <summary>The same for a text that may be a path, such as the key of a shock's <c>hits</c>.</summary>
    public MemberSet? FindPath(string text, SourcePosition position)
    {
        if (Find(text, position) is { } whole)
        {
            return whole;
        }

        string[] names = text.Replace("`", "", StringComparison.Ordinal).Split('.');
        return Find(names[0], position)?.Follow(names.Skip(1), position);
    }

    /// <summary>The copies of something beneath this copy.</summary>
    public MemberSet Reach(MemberPlan descendant) =>
        descendant.Parent == Plan ? Members[descendant.Name].AsSet : Reach(descendant.Parent!).Inner(descendant.Name)!;

    public CrewQueue Crew(Word name) =>
        Nearest(name.Text, copy => copy.crews) ?? throw Undeclared(name, copy => copy.crews, "a crew", "crews", "1");

    public SpareShelf Shelf(Word name) =>
        FindShelf(name.Text)
        ?? throw Undeclared(name, copy => copy.shelves, "a stock of spares", "spares", "{stock: 2, lead_time: 48}");

    public SpareShelf? FindShelf(string name) => Nearest(name, copy => copy.shelves);

    private T? Nearest<T>(string name, Func<SubsystemCopy, Dictionary<string, T>?> declared)
        where T : class => declared(this)?.GetValueOrDefault(name) ?? Outer?.Nearest(name, declared);

    private InputException Undeclared<T>(
        Word name,
        Func<SubsystemCopy, Dictionary<string, T>?> declared,
        string kind,
        string key,
        string example
    ) =>
        new(
            name.Position,
            $"{UserText.Quote(name.Text)} is not {kind}. "
                + Spelling.Remedy(
                    name.Text,
                    Outwards.SelectMany(copy => declared(copy)?.Keys.AsEnumerable() ?? []),
                    $"Declare it first, as in {key}: {{{name}: {example}}}."
                )
        );

    private Expr FindWorks()
    {
        if (Subsystem.Working is not { } condition)
        {
            IEnumerable<MemberInstances> voters = Members.Values.Where(member => !member.Plan.IsNetwork);
            return Build.Share(Build.AtLeast(Plan.Vote, [.. voters.Select(member => member.Satisfied)]));
        }

        return (Expr)
            Scope.Once(new($"{Plan.Name}.working", condition.Position), () =>
                Build.Share(Build.Truth(Scope.OfState(condition, "'working'")))
            );
    }
}
