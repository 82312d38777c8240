using HwSwSim.Expressions;
using HwSwSim.Numerics;
using HwSwSim.Solvers.Parts;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers;

/// <summary>
/// What solving one model found, for models that differ from it in a few parts. It is filled once and then only read,
/// so threads may share it, and no answer depends on which others came before.
/// </summary>
internal sealed class SolverMemory
{
    private const int MostArcsKept = 2_000_000;

    private readonly Dictionary<(int Variable, int Variables, Expr? Alive), StateTable> tables = [];
    private readonly Dictionary<StateTable, List<RecordedProcess>> processes = [];
    private readonly Dictionary<Expr, (IReadOnlyList<double[]>[] Conditions, DecisionDiagram Diagram)> diagrams = [];
    private bool isFilling = true;
    private long arcsKept;

    /// <summary>Ends the filling.</summary>
    public void Close()
    {
        isFilling = false;
        foreach (RecordedProcess process in processes.Values.SelectMany(same => same))
        {
            process.Close();
        }
    }

    /// <summary>The table of an unchanged part, or else a new one. Its layout may belong to the first model.</summary>
    public StateTable Table(Part part, Expr? alive, Func<StateTable> tabulate)
    {
        (int, int, Expr?) key = (part.Variables.FirstOrDefault(), part.Variables.Length, alive);
        if (tables.TryGetValue(key, out StateTable? known) && PartLikeness.AreSame(known.Layout.Part, part))
        {
            return known;
        }

        StateTable table = tabulate();
        if (isFilling && arcsKept + table.Arcs.Length <= MostArcsKept && tables.TryAdd(key, table))
        {
            arcsKept += table.Arcs.Length;
            processes[table] = [];
        }

        return table;
    }

    /// <summary>A process that answers from the record where it can, and otherwise by solving.</summary>
    public Process Process(StateTable table, IReadOnlyList<TableReward> rewards, double earliest, Func<Process> solve)
    {
        if (!processes.TryGetValue(table, out List<RecordedProcess>? known))
        {
            return solve();
        }

        double[] question = [earliest, .. AmountsOf(table, rewards)];
        if (isFilling)
        {
            known.Add(new(solve(), question));
            return known[^1];
        }

        return known.Find(record => record.Question.AsSpan().SequenceEqual(question))?.Replay(solve) ?? solve();
    }

    public DecisionDiagram Diagram(Expr skeleton, IReadOnlyList<double[]>[] conditions, Func<DecisionDiagram> build)
    {
        if (
            diagrams.TryGetValue(skeleton, out var known)
            && known.Conditions.SequenceEqual(conditions, EqualityComparer<IReadOnlyList<double[]>>.Create(AreSame))
        )
        {
            return known.Diagram;
        }

        DecisionDiagram diagram = build();
        if (isFilling)
        {
            diagrams[skeleton] = (conditions, diagram);
        }

        return diagram;

        static bool AreSame(IReadOnlyList<double[]>? a, IReadOnlyList<double[]>? b) =>
            a!.SequenceEqual(b!, ArrayComparer<double>.Instance);
    }

    /// <summary>What each reward earns at the start, in each state and on each arc.</summary>
    private static List<double> AmountsOf(StateTable table, IReadOnlyList<TableReward> rewards)
    {
        var amounts = new List<double>();
        foreach (TableReward reward in rewards)
        {
            for (int state = -1; state < table.Count; state++)
            {
                amounts.Add(state < 0 ? 0 : reward.In(state));
                foreach (Arc arc in state < 0 ? table.StartArcs : table.ArcsOf(state))
                {
                    amounts.Add(reward.On(state, arc));
                }
            }
        }

        return amounts;
    }
}
