using HwSwSim.Events.Lowering;

namespace HwSwSim.FaultTrees;

/// <summary>Every number in a tree, worked out from its parameters and checked.</summary>
internal sealed class TreeNumbers
{
    private readonly Dictionary<Node, FailureLaw> laws;
    private readonly Dictionary<Node, double> chances;

    public TreeNumbers(TreeGraph graph, Vocabulary vocabulary)
    {
        laws = graph.BasicEvents.ToDictionary(node => node, node => FailureLaw.Of(node, vocabulary));
        chances = graph
            .OfKind(ElementKind.Dependency)
            .ToDictionary(
                node => node,
                node =>
                    node.Element.Probability is { } given ? vocabulary.Fraction(given, $"the probability of {node}") : 1
            );
        foreach (Node node in graph.BasicEvents.Where(node => laws[node].RepairRate > 0))
        {
            if ((node.TiedBy ?? node.ForcedBy.FirstOrDefault()) is { } dynamic)
            {
                throw new InputException(
                    node.Element.Attribute("repair")!.Position,
                    $"repair= is supported only under and, or and voting gates, but {node} is under the dynamic element {dynamic} "
                        + $"(line {dynamic.Position.Line}), and Galileo does not say what a repair does there. Remove it, or write the system as a scenario file."
                );
            }
        }
    }

    public FailureLaw LawOf(Node basicEvent) => laws[basicEvent];

    public double ChanceOf(Node dependency) => chances[dependency];
}
