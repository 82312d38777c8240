using HwSwSim.Numerics;

namespace HwSwSim.FaultTrees;

/// <summary>
/// Which elements wake together. As in Storm, a module is whatever is linked by gates other than spare gates. One that
/// holds the top event, or no spare gate's input, is always awake. Any other wakes when a spare gate that is awake
/// takes it into use.
/// </summary>
internal sealed class SpareModules
{
    private readonly DisjointSets modules;
    private readonly Dictionary<int, Node> heads = [];
    private readonly HashSet<Node> awakeAtStart = [],
        everAwake = [];

    public SpareModules(TreeGraph graph)
    {
        modules = new(graph.Nodes.Length);
        foreach (Node gate in graph.BottomUp.Where(node => node.Kind != ElementKind.Spare))
        {
            gate.Children.ForEach(child => modules.Join(gate.Index, child.Index));
        }

        foreach (
            Node head in graph.Nodes.Where(node =>
                node.SpareGates.Any() && modules.Find(node.Index) != modules.Find(graph.Top.Index)
            )
        )
        {
            if (!heads.TryAdd(modules.Find(head.Index), head))
            {
                throw new InputException(
                    head.Position,
                    $"the spare modules {HeadOf(head)} and {head} overlap, so it is not defined when their events are dormant. "
                        + "Give each its own events, and model what they share as the trigger of an fdep."
                );
            }
        }

        ILookup<Node?, Node> gates = graph.OfKind(ElementKind.Spare).ToLookup(HeadOf);
        Wake(awakeAtStart, gates, gate => gate.Children.Take(1));
        Wake(everAwake, gates, gate => gate.Children);
    }

    /// <summary>The spare gates' input whose use wakes this element, or null if it is always awake.</summary>
    public Node? HeadOf(Node node) => heads.GetValueOrDefault(modules.Find(node.Index));

    public bool StartsDormant(Node node) => HeadOf(node) is { } head && !awakeAtStart.Contains(head);

    public bool NeverWakes(Node node) => HeadOf(node) is { } head && !everAwake.Contains(head);

    private void Wake(HashSet<Node> awake, ILookup<Node?, Node> gatesByHead, Func<Node, IEnumerable<Node>> inputs)
    {
        var open = new Stack<Node>(gatesByHead[null]);
        while (open.TryPop(out Node? gate))
        {
            foreach (
                Node inner in inputs(gate)
                    .Where(input => HeadOf(input) == input && awake.Add(input))
                    .SelectMany(input => gatesByHead[input])
            )
            {
                open.Push(inner);
            }
        }
    }
}
