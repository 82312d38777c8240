using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;

namespace HwSwSim.Models.StateSpace;

/// <summary>Parts whose failure is the system's failure: it works while <c>Alive</c> holds for every module.</summary>
internal sealed record SeriesModule(Part[] Parts, Expr Alive);

/// <summary>Splits a model into independent parts.</summary>
internal sealed class Partition
{
    private readonly int[] partOf;
    private readonly Dictionary<int, (CopyGroup Group, Copy Copy)> copyAt = [];
    private readonly Dictionary<(CopyGroup, int), Part> representatives = [];
    private readonly Dictionary<int[], Part> joined = new(ArrayComparer<int>.Instance);

    private readonly SubsystemIndex? subsystems;
    private NestedTwins? nestedTwins;

    public Partition(EventModel model)
    {
        Model = model;
        subsystems = model.SubsystemGroups.Count == 0 ? null : new(model);
        var linker = new DependencyLinker(model.Variables.Count, variable => variable);
        int[] eventSets = [.. model.Events.Select(linker.Link)];

        int[] poolSets =
        [
            .. model.Pools.Select(pool => linker.Link(pool.Reads, pool.Members.Select(member => member.Holds))),
        ];
        foreach (
            (CopyGroup group, Copy copy) in model.Groups.SelectMany(
                group => group.Copies,
                (group, copy) => (group, copy)
            )
        )
        {
            linker.Link([], copy.Variables);
            copyAt[copy.Variables[0]] = (group, copy);
        }

        if (model.Latch is { } latch)
        {
            linker.Link([model.Working], [latch.Variable]);
        }

        partOf = new int[model.Variables.Count];
        int count = NumberSets(linker.Sets, partOf);
        int[][] variables = Members(count, partOf);

        // An event that touches no variable can still count, so it goes with the first.
        int[][] events = Members(count, count == 0 ? [] : Array.ConvertAll(eventSets, set => partOf[Math.Max(0, set)]));
        int[][] pools = Members(count, Array.ConvertAll(poolSets, set => partOf[set]));
        Parts = [.. variables.Select((own, part) => Create(own, events[part], pools[part]))];
    }

    public EventModel Model { get; }

    public Part[] Parts { get; }

    public Part PartOf(int variable) => Parts[partOf[variable]];

    /// <summary>In the order in which the expressions first read them.</summary>
    public Part[] ReadBy(params IEnumerable<Expr> expressions) =>
        [.. Expr.StateReads(expressions).Select(read => partOf[read.Variable]).Distinct().Select(p => Parts[p])];

    /// <summary>The parts on which some rewards depend.</summary>
    public Part[] Affecting(IReadOnlyCollection<Reward> rewards)
    {
        HashSet<int> counters = [.. rewards.SelectMany(reward => reward.PerCount).Select(count => count.Counter)];
        IEnumerable<Part> counting =
            counters.Count == 0
                ? []
                : Parts.Where(part =>
                    part.Events.Any(e =>
                        Model
                            .Events[e]
                            .Effects.Any(effect => effect.Increments.Any(tally => counters.Contains(tally.Counter)))
                    )
                );
        return
        [
            .. ReadBy(
                    rewards.SelectMany(reward =>
                        new[] { reward.PerTime, reward.PerFailure == 0 ? Constant.Zero : Model.Working }
                    )
                )
                .Union(counting)
                .Union(Model.Latch is { } latch && counters.Any(latch.HasCounter) ? [PartOf(latch.Variable)] : []),
        ];
    }

    /// <summary>
    /// A part that behaves just like this one: for a lone copy of a group, or a part within a subsystem, the first
    /// that was asked about and is alike. Expressions of the part are carried over to it by <c>Translate</c>.
    /// </summary>
    public (Part Twin, Func<Expr, Expr> Translate) Representative(Part part)
    {
        Part twin = TwinOf(part);
        if (twin == part)
        {
            return (part, expression => expression);
        }

        return (twin, expression =>
            expression.Rewrite(node =>
                node is StateRead read
                    ? read.Of(twin.Variables[Array.BinarySearch(part.Variables, read.Variable)])
                    : null
            )
        );
    }

    /// <summary>The same parts always give the same object, so that what is computed for it can be kept.</summary>
    public Part Join(IReadOnlyCollection<Part> parts)
    {
        int[] variables = [.. parts.SelectMany(part => part.Variables).Order()];
        return parts.Count == 1 ? parts.First()
            : joined.TryGetValue(variables, out Part? known) ? known
            : joined[variables] = Create(
                variables,
                [.. parts.SelectMany(part => part.Events).Order()],
                [.. parts.SelectMany(part => part.Pools).Order()]
            );
    }

    /// <summary>The finest split of the system into independent modules in series.</summary>
    public SeriesModule[] SeriesModules()
    {
        Expr[] conditions = [.. Conjuncts(Model.Working)];
        var linker = new DependencyLinker(Parts.Length, variable => partOf[variable]);
        int[] sets = [.. conditions.Select(condition => linker.Link([condition], []))];
        return
        [
            .. conditions
                .Index()
                .GroupBy(c => sets[c.Index] < 0 ? -1 : linker.Sets.Find(sets[c.Index]), c => c.Item)
                .Select(module => new SeriesModule(ReadBy(module), Build.And(module))),
        ];
    }

    /// <summary>Also reads "at least n of these n" and "at most 0 of these" as a series.</summary>
    private static IEnumerable<Expr> Conjuncts(Expr condition)
    {
        switch (Build.Unshare(condition))
        {
            case Junction { IsAnd: true } all:
                return all.Operands.SelectMany(Conjuncts);
            case Operation
            {
                Operator: Operator.LessOrEqual or Operator.Equal,
                Operands: [var left, var right]
            } comparison
                when Build.Unshare(left is Constant ? right : left) is Sum { IsInteger: true } count
                    && (left as Constant ?? right as Constant) is { } bound
                    && count.Weights.All(weight => weight > 0)
                    && count.Operands.All(term => term.IsBoolean):
                bool either = comparison.Operator == Operator.Equal;
                return bound.Value == count.Range.High && (either || left is Constant) ? count.Operands
                    : bound.Value == count.Range.Low && (either || right is Constant) ? count.Operands.Select(Build.Not)
                    : [condition];
            default:
                return [condition];
        }
    }

    /// <summary>Numbers the sets in the order of their first variables, and returns their count.</summary>
    private static int NumberSets(DisjointSets sets, int[] numberOf)
    {
        int count = 0;
        Array.Fill(numberOf, -1);
        for (int variable = 0; variable < numberOf.Length; variable++)
        {
            ref int number = ref numberOf[sets.Find(variable)];
            number = number < 0 ? count++ : number;
            numberOf[variable] = number;
        }

        return count;
    }

    /// <summary>For each part, the items that belong to it, in order.</summary>
    private static int[][] Members(int parts, int[] partOfItem)
    {
        int[] sizes = new int[parts];
        Array.ForEach(partOfItem, part => sizes[part]++);
        int[][] members = Array.ConvertAll(sizes, size => size == 0 ? [] : new int[size]);
        for (int item = partOfItem.Length - 1; item >= 0; item--)
        {
            members[partOfItem[item]][--sizes[partOfItem[item]]] = item;
        }

        return members;
    }

    private Part TwinOf(Part part)
    {
        if (part.Variables is not [var first, ..])
        {
            return part;
        }

        if (Model.Variables[first].Path is not null)
        {
            nestedTwins ??= new();
            return nestedTwins.Of(part);
        }

        bool isLoneCopy =
            copyAt.TryGetValue(first, out var at)
            && at.Copy.Variables.Count == part.Variables.Length
            && at.Copy.Events.Count == part.Events.Length;
        (CopyGroup, int) key = (at.Group, Model.Variables[first].Initial);
        return !isLoneCopy || representatives.TryAdd(key, part) ? part : representatives[key];
    }

    private Part Create(int[] variables, int[] events, int[] pools) =>
        new(Model, variables, events, pools)
        {
            SubsystemGroups = subsystems?.Within(variables, events, pools) ?? [],
            Groups =
                copyAt.Count == 0
                    ? []
                    :
                    [
                        .. variables
                            .Where(copyAt.ContainsKey)
                            .Select(variable => copyAt[variable])
                            .GroupBy(at => at.Group, at => at.Copy)
                            .Where(copies => copies.Count() > 1)
                            .Select(copies => copies.Key with { Copies = [.. copies] }),
                    ],
        };
}
