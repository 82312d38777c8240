namespace HwSwSim.FaultTrees;

/// <summary>An element with its names resolved. <c>Index</c> is its place in the file.</summary>
internal sealed class Node(Element element, int index)
{
    public Element Element { get; } = element;

    public int Index { get; } = index;

    public string Name => Element.Name.Text;

    public SourcePosition Position => Element.Name.Position;

    public ElementKind Kind => Element.Kind;

    /// <summary>Only basic events and gates: a dependency or restriction under a gate is dropped.</summary>
    public List<Node> Children { get; } = [];

    /// <summary>The gates that have it as a child.</summary>
    public List<Node> Parents { get; } = [];

    /// <summary>The dependencies that can make it fail.</summary>
    public List<Node> ForcedBy { get; } = [];

    /// <summary>A dependency that it triggers or a restriction that it is under, if there is any.</summary>
    public Node? Watcher { get; set; }

    /// <summary>
    /// A dynamic gate, dependency or restriction that reacts to the moment of its failure, or null if only its present
    /// state counts.
    /// </summary>
    public Node? TiedBy { get; set; }

    public bool IsRestriction => Kind is ElementKind.Sequence or ElementKind.Mutex;

    /// <summary>Dependencies and restrictions act on other elements, and never fail themselves.</summary>
    public bool HasOutput => !IsRestriction && Kind != ElementKind.Dependency;

    public bool IsPriorityGate => Kind is ElementKind.PriorityAnd or ElementKind.PriorityOr;

    public IEnumerable<Node> SpareGates => Parents.Where(parent => parent.Kind == ElementKind.Spare);

    public override string ToString() => Figures.Quote(Name);
}
