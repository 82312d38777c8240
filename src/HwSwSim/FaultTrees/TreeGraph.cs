using HwSwSim.Scenarios;

namespace HwSwSim.FaultTrees;

/// <summary>
/// A fault tree's elements, linked and checked: every name is defined once, and no gate feeds itself.
/// </summary>
internal sealed class TreeGraph
{
    public const int MostElements = 100_000;
    public const int MostLevels = 200;

    private readonly Dictionary<string, Node> byName = [];

    public TreeGraph(FaultTree tree)
    {
        if (tree.Elements.Count > MostElements)
        {
            throw new InputException(
                tree.Elements[MostElements].Name.Position,
                $"the tree has more than the limit of {Figures.Count(MostElements)} elements. Split it into subtrees."
            );
        }

        Nodes = [.. tree.Elements.Select((element, index) => new Node(element, index))];
        foreach (Node node in Nodes.Where(node => !byName.TryAdd(node.Name, node)))
        {
            throw new InputException(
                node.Position,
                $"{node} is already defined on line {byName[node.Name].Position.Line}. Rename or remove one of them."
            );
        }

        Top = WithOutput(tree.Top, "the top event");
        Array.ForEach(Nodes, Link);
        BottomUp = Sort();
        foreach (Node node in Enumerable.Reverse(BottomUp))
        {
            node.TiedBy =
                node.IsPriorityGate || node.Kind == ElementKind.Spare
                    ? node
                    : node.Watcher
                        ?? node.Parents.Select(parent => parent.TiedBy).FirstOrDefault(tie => tie is not null);
        }
    }

    /// <summary>In file order.</summary>
    public Node[] Nodes { get; }

    public Node Top { get; }

    /// <summary>The basic events and gates, each after its children.</summary>
    public List<Node> BottomUp { get; }

    public IEnumerable<Node> BasicEvents => OfKind(ElementKind.BasicEvent);

    public IEnumerable<Node> OfKind(ElementKind kind) => Nodes.Where(node => node.Kind == kind);

    private static void RequireEnoughChildren(Node node)
    {
        int least = node.Kind switch
        {
            ElementKind.BasicEvent => 0,
            ElementKind.Voting => node.Element.Threshold,
            _ => node.HasOutput ? 1 : 2,
        };
        if (node.Children.Count < least)
        {
            string remedy =
                node.Kind == ElementKind.Dependency ? "Name the trigger, and then what it fails."
                : node.Children.Count < node.Element.Children.Count
                    ? "Add more: a dependency or restriction does not count as one."
                : "Add more.";
            throw new InputException(
                node.Position,
                $"{node} needs at least {Figures.Count(least, "input")}, but has {node.Children.Count}. {remedy}"
            );
        }
    }

    private Node Find(Word name) =>
        byName.GetValueOrDefault(name.Text)
        ?? throw new InputException(
            name.Position,
            $"{Figures.Quote(name.Text)} is not defined. "
                + (
                    Spelling.Closest(name.Text, byName.Keys) is { } closest
                        ? $"Did you mean '{closest}'?"
                        : "Define it as a gate, or as a basic event with lambda= or prob=."
                )
        );

    private Node WithOutput(Word name, string role) =>
        Find(name) is { HasOutput: true } node
            ? node
            : throw new InputException(
                name.Position,
                $"{Figures.Quote(name.Text)} is a dependency or restriction, which never fails, so it cannot be {role}. Name a gate or a basic event."
            );

    private void Link(Node node)
    {
        var seen = new HashSet<Node>();
        foreach (Word name in node.Element.Children)
        {
            Node child = node.HasOutput ? Find(name) : WithOutput(name, $"an input of {node}");
            if (!seen.Add(child) && node.Kind is not (ElementKind.And or ElementKind.Or))
            {
                throw new InputException(
                    name.Position,
                    $"{child} is an input of {node} twice. Remove one, or define a second element."
                );
            }

            if (!child.HasOutput)
            {
                continue;
            }

            if (node.HasOutput)
            {
                child.Parents.Add(node);
            }
            else if (node.IsRestriction || node.Children.Count == 0)
            {
                child.Watcher ??= node;
            }
            else
            {
                child.ForcedBy.Add(node);
            }

            node.Children.Add(child);
        }

        RequireEnoughChildren(node);
    }

    private List<Node> Sort()
    {
        int[] waiting = [.. Nodes.Select(node => node.Children.Count)],
            levels = new int[Nodes.Length];
        List<Node> sorted = [.. BasicEvents];
        for (int next = 0; next < sorted.Count; next++)
        {
            foreach (Node parent in sorted[next].Parents)
            {
                levels[parent.Index] = Math.Max(levels[parent.Index], levels[sorted[next].Index] + 1);
                if (levels[parent.Index] > MostLevels)
                {
                    throw new InputException(
                        parent.Position,
                        $"{parent} has more than the limit of {MostLevels} levels of gates below it. Merge chains of like gates into one."
                    );
                }

                if (--waiting[parent.Index] == 0)
                {
                    sorted.Add(parent);
                }
            }
        }

        return Nodes.FirstOrDefault(node => node.HasOutput && waiting[node.Index] > 0) is { } stuck
            ? throw Cycle(stuck, waiting)
            : sorted;
    }

    /// <summary>A gate that could not be sorted has such a child too, so following them must come round.</summary>
    private static InputException Cycle(Node node, int[] waiting)
    {
        (List<Node> path, HashSet<Node> seen) = ([], []);
        for (; seen.Add(node); node = node.Children.First(child => waiting[child.Index] > 0))
        {
            path.Add(node);
        }

        return new(
            node.Position,
            $"these gates form a cycle: {string.Join(" -> ", path[path.IndexOf(node)..].Take(20).Select(gate => gate.Name))} -> {node.Name}. Remove one of these inputs."
        );
    }
}
