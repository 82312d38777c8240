using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.FaultTrees;

/// <summary>
/// Lets measures read a tree as they read a scenario. Each event and gate poses as a component with the states ok and
/// failed, whose variable is its place in the file; what a formula says of those is then rewritten in terms of the
/// model.
/// </summary>
internal sealed class TreeNames : INames
{
    private readonly SymbolTable symbols;
    private readonly TreeGraph graph;
    private readonly Func<TreeNode, Expr> works;
    private readonly HashSet<TreeNode> pruned;

    public TreeNames(
        SymbolTable symbols,
        TreeGraph graph,
        EventModel model,
        Func<TreeNode, Expr> works,
        HashSet<TreeNode> pruned
    )
    {
        this.symbols = symbols;
        this.graph = graph;
        this.works = works;
        this.pruned = pruned;
        symbols.Model = model;
        foreach (string cause in model.Causes)
        {
            symbols.Causes.Number(cause);
        }
    }

    public IEnumerable<(string Name, double Value)> Numbers => symbols.Numbers;

    public static SymbolTable SymbolsOf(FaultTreeSource tree, TreeGraph graph)
    {
        Entry<Value>[] parameters =
        [
            .. tree.Declared.Select(parameter => new Entry<Value>(
                parameter.Name,
                parameter.Value
                    ?? throw new InputException(
                        parameter.Name.Position,
                        $"the parameter {UserText.Quote(parameter.Name.Text)} has no value. "
                            + $"Give it one with {Setting.Parameter.Name()} {parameter.Name}=VALUE."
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
        var scenario = new Scenario(tree.Name, tree.Top.Position, []) { Parameters = parameters, Working = working };
        var symbols = new SymbolTable(scenario);
        var system = new SubsystemCopy(MemberPlan.OfSystem(scenario, symbols), null, "", symbols);
        foreach (TreeNode node in graph.BottomUp)
        {
            MemberPlan part = system.Plan.Add(new(node.Element.Name, states, []));
            system.Members[node.Name] = new ComponentInstances(part, [node.Index], symbols);
        }

        symbols.CheckEveryParameter();
        return symbols;
    }

    public Measure Measure(Word text, double? time = null)
    {
        Measure measure = symbols.Measure(text, time);
        Query query = measure.Query.WithRewards(reward =>
            reward with
            {
                PerTime = InModel(reward.PerTime, text.Position),
            }
        );
        return measure with { Query = query };
    }

    public object Meaning(Value value) =>
        symbols.Meaning(value) switch
        {
            Expr expression => InModel(expression, value.Position),
            var distribution => distribution,
        };

    private Expr InModel(Expr expression, SourcePosition position) =>
        expression.Rewrite(term =>
        {
            if (term is not StateRead read)
            {
                return null;
            }

            TreeNode node = graph.Nodes[read.Variable];
            return pruned.Contains(node)
                    ? throw new InputException(
                        position,
                        $"{node} is inside a large dynamic subtree, where it is followed only while it can "
                            + "affect the top event. To ask about it, make it the toplevel."
                    )
                : read.ValueAt(0) != 0 ? works(node)
                : Build.Not(works(node));
        });
}
