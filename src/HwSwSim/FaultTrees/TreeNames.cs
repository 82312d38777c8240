using HwSwSim.Events;
using HwSwSim.Events.Lowering;
using HwSwSim.Expressions;
using HwSwSim.Scenarios;

namespace HwSwSim.FaultTrees;

/// <summary>
/// Lets measures read a tree as they read a scenario. Each event and gate poses as a component with the states ok and
/// failed, whose variable is its place in the file; what a formula says of those is then rewritten in terms of the
/// model.
/// </summary>
internal sealed class TreeNames : INames
{
    private readonly Vocabulary vocabulary;
    private readonly TreeGraph graph;
    private readonly Func<Node, Expr> works;
    private readonly HashSet<Node> pruned;

    public TreeNames(
        Vocabulary vocabulary,
        TreeGraph graph,
        EventModel model,
        Func<Node, Expr> works,
        HashSet<Node> pruned
    )
    {
        (this.vocabulary, this.graph, this.works, this.pruned) = (vocabulary, graph, works, pruned);
        foreach (string cause in model.Causes)
        {
            vocabulary.Causes.Number(cause);
        }
    }

    public IEnumerable<(string Name, double Value)> Numbers => vocabulary.Numbers;

    public static Vocabulary VocabularyOf(FaultTree tree, TreeGraph graph)
    {
        Entry<Value>[] parameters =
        [
            .. tree.Declared.Select(parameter => new Entry<Value>(
                parameter.Name,
                parameter.Value
                    ?? throw new InputException(
                        parameter.Name.Position,
                        $"the parameter {Figures.Quote(parameter.Name.Text)} has no value. Give it one with --set {parameter.Name}=VALUE."
                    )
            )),
        ];
        var working = new Formula(
            tree.Top.Text,
            new CallSyntax(0, "working", [new NameSyntax(0, tree.Top.Text)]),
            tree.Top.Position
        );
        Entry<Health>[] states =
        [
            new(new("ok", tree.Top.Position), Health.Up),
            new(new("failed", tree.Top.Position), Health.Down),
        ];
        var vocabulary = new Vocabulary(
            new(tree.Name, tree.Top.Position, []) { Parameters = parameters, Working = working }
        )
        {
            Rosters = graph.BottomUp.ToDictionary(
                node => node.Name,
                node => new Roster(new(node.Element.Name, states, []), [node.Index])
            ),
        };
        vocabulary.CheckEveryParameter();
        return vocabulary;
    }

    public Measure Measure(Word text, double? time = null)
    {
        Measure measure = vocabulary.Measure(text, time);
        return measure with
        {
            Query = measure.Query switch
            {
                ValueAt at => at with { Value = InModel(at.Value, text.Position) },
                Accumulated total => total with { Reward = Translate(total.Reward) },
                LongRun longRun => longRun with { Reward = Translate(longRun.Reward) },
                var other => other,
            },
        };

        Reward Translate(Reward reward) => reward with { PerTime = InModel(reward.PerTime, text.Position) };
    }

    public object Meaning(Value value) =>
        vocabulary.Meaning(value) switch
        {
            Expr expression => InModel(expression, value.Position),
            var law => law,
        };

    private Expr InModel(Expr expression, SourcePosition position) =>
        expression.Rewrite(term =>
        {
            if (term is not StateRead read)
            {
                return null;
            }

            Node node = graph.Nodes[read.Variable];
            return pruned.Contains(node)
                    ? throw new InputException(
                        position,
                        $"{node} is inside a large dynamic subtree, where it is followed only while it can affect the top event. To ask about it, make it the toplevel."
                    )
                : read.ValueAt(0) != 0 ? works(node)
                : Build.Not(works(node));
        });
}
