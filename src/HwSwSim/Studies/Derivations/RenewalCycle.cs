using HwSwSim.Foundation.Algebra;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Derivations;

/// <summary>
/// The means over one cycle of a table, from a regeneration in its root to the next or to failure. Every long-run
/// measure, and the mean life, is a ratio of two of them.
/// </summary>
internal sealed class RenewalCycle
{
    /// <summary>Stands for time 0, if that can lead to several states.</summary>
    private const int Beginning = -1;

    private readonly Dictionary<int, SymbolicEpoch> epochs = [];
    private readonly (int State, Term Count)[] visits = [];

    /// <summary>The state in which it stays for good, if there is one.</summary>
    private readonly int? resting;

    private RenewalCycle(SymbolicTable table, int root, string letter)
    {
        Table = table;
        if (root >= 0 && table.DelayIn(root) is null && table.ExitRateOf(root).IsZero)
        {
            resting = root;
            return;
        }

        var jumps = new Dictionary<int, OrderedDictionary<int, Term>>();
        for (var open = new PriorityQueue<int, int>([(root, 0)]); open.TryDequeue(out int state, out _); )
        {
            if (state != table.Table.Failed && !jumps.ContainsKey(state))
            {
                jumps[state] = state == Beginning ? Starts(table) : (epochs[state] = new(table, state)).Jumps;
                open.EnqueueRange(jumps[state].Keys.Select(target => (target, table.NumberOf(target))));
            }
        }

        Dictionary<int, Term> counts = EmbeddedVisits.Of(jumps, root, table.Sheet, (state, term) =>
            table.Sheet.Define(DerivationSection.Visits, letter, table.LabelOf(state), term)
        );
        HasOneRun = counts.Remove(Beginning) || !jumps.Values.Any(row => row.ContainsKey(root));
        visits = [.. counts.Select(pair => (pair.Key, pair.Value)).OrderBy(pair => table.NumberOf(pair.Key))];
    }

    public SymbolicTable Table { get; }

    /// <summary>The states that it can be in.</summary>
    public IEnumerable<int> States =>
        resting is { } only ? [only] : epochs.Values.SelectMany(epoch => epoch.States).Distinct().Order();

    /// <summary>Whether it never comes back to its root.</summary>
    public bool HasOneRun { get; }

    public Term Length => TimeIn(_ => true);

    /// <summary>Of a table that stops at a failure, which is sure to come.</summary>
    public static RenewalCycle OfALife(SymbolicTable table) =>
        new(
            table,
            table.Table.StartArcs.DistinctBy(arc => arc.Target).ToArray() is [var only]
            && only.Target != table.Table.Failed
                ? only.Target
                : Beginning,
            "n"
        );

    /// <summary>Within the one class of states in which a table ends up.</summary>
    public static RenewalCycle OfTheLongRun(SymbolicTable symbolic)
    {
        StateTable table = symbolic.Table;
        int[] lasting = [.. Enumerable.Range(0, table.Count).Where(table.Classes.IsRecurrent)];
        if (lasting.DistinctBy(state => table.Classes.ClassOf[state]).Count() > 1)
        {
            throw new UnsupportedException("it can end up in any of several sets of states, so it has no one long run");
        }

        IEnumerable<Arc> fresh = lasting
            .SelectMany(state => table.ArcsOf(state).ToArray())
            .Where(arc => !symbolic.Carries(arc));
        return new(symbolic, fresh.Select(arc => arc.Target).DefaultIfEmpty(lasting[0]).MinBy(symbolic.NumberOf), "v");
    }

    public Term TimeIn(Func<int, bool> counts) =>
        resting is { } only
            ? (counts(only) ? 1 : 0)
            : Term.Sum(visits.Select(pair => pair.Count * epochs[pair.State].TimeIn(counts)));

    public Term Earned(ArcReward amount) =>
        resting is { } only
            ? Term.Sum(Table.Table.ArcsOf(only).ToArray().Select(arc => amount(only, arc) * Table.WeightOf(arc)))
            : Term.Sum(visits.Select(pair => pair.Count * epochs[pair.State].Earned(amount)));

    private static OrderedDictionary<int, Term> Starts(SymbolicTable table) =>
        new(
            table
                .Table.StartArcs.GroupBy(arc => arc.Target)
                .Select(alike =>
                    KeyValuePair.Create(alike.Key, Simplifier.Shortest(Term.Sum(alike.Select(table.WeightOf))))
                )
        );
}
