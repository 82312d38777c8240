using HwSwSim.Foundation.Algebra;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Derivations;

/// <summary>What happens from one regeneration to the next, in formulas. It writes down p(i, j) and m(i).</summary>
internal sealed class SymbolicEpoch
{
    private readonly SymbolicTable table;
    private readonly int entry;

    /// <summary>By state, the mean time spent there.</summary>
    private readonly OrderedDictionary<int, Term> times = [];

    /// <summary>Every arc, with the mean number of times that it is taken, and whether that ends the epoch.</summary>
    private readonly List<(int Source, Arc Arc, Term Count, bool Ends)> flows = [];

    /// <summary>The state <paramref name="entry"/> must have some way out.</summary>
    public SymbolicEpoch(SymbolicTable table, int entry)
    {
        this.table = table;
        this.entry = entry;
        Dictionary<int, Term> ends = [];
        if (table.DelayIn(entry) is null)
        {
            times[entry] = 1 / Sheet.NameIfLong(DerivationSection.Rates, "a", table.ExitRateOf(entry));
        }
        else
        {
            var beneath = new SubordinatedChain(table, entry);
            (times, ends) = (beneath.Times, beneath.Ends);
        }

        foreach ((int state, Term time) in times)
        {
            foreach (Arc arc in table.Table.ArcsOf(state))
            {
                Term count = table.WeightOf(arc) * (table.IsByRate(arc) ? time : ends[state]);
                flows.Add((state, arc, count, !table.Carries(arc) && !table.IsIdle(state, arc)));
            }
        }

        string label = table.LabelOf(entry);
        IGrouping<int, (int Source, Arc Arc, Term Count, bool Ends)>[] byTarget =
        [
            .. flows
                .Where(flow => flow.Ends)
                .GroupBy(flow => flow.Arc.Target)
                .OrderBy(alike => table.NumberOf(alike.Key)),
        ];
        foreach (var alike in byTarget)
        {
            Term probability =
                byTarget.Length == 1 ? 1 : Simplifier.Shortest(Term.Sum(alike.Select(flow => flow.Count)));
            Jumps[alike.Key] = Sheet.Define(
                DerivationSection.Probabilities,
                "p",
                $"{label},{table.LabelOf(alike.Key)}",
                probability
            );
        }

        bool runsItsCourse =
            !flows.Exists(flow => flow.Ends && table.IsByRate(flow.Arc))
            && times.Keys.All(state => table.SpeedIn(state).Equals(table.SpeedIn(entry)));
        Term length = runsItsCourse
            ? table.DelayIn(entry)!.Mean / table.SpeedIn(entry)
            : Simplifier.Shortest(Term.Sum(times.Values));
        Length = Sheet.Define(DerivationSection.Sojourns, "m", label, length);
    }

    /// <summary>By the state in which the next one starts, the probability of that.</summary>
    public OrderedDictionary<int, Term> Jumps { get; } = [];

    public Term Length { get; }

    public IEnumerable<int> States => times.Keys;

    private Worksheet Sheet => table.Sheet;

    /// <summary>The mean time in some states.</summary>
    public Term TimeIn(Func<int, bool> counts) =>
        times.Keys.All(counts)
            ? Length
            : Term.Sum(
                times
                    .Where(pair => counts(pair.Key))
                    .Select(pair =>
                        Sheet.Define(
                            DerivationSection.Sojourns,
                            "m",
                            $"{table.LabelOf(entry)},{table.LabelOf(pair.Key)}",
                            Simplifier.Shortest(pair.Value)
                        )
                    )
            );

    /// <summary>The mean amount on arcs. It uses p(i, j) where all ways to j earn the same.</summary>
    public Term Earned(ArcReward amount)
    {
        var terms = new List<Term>();
        foreach (var alike in flows.GroupBy(flow => flow.Ends ? flow.Arc.Target : -1))
        {
            double[] amounts = [.. alike.Select(flow => amount(flow.Source, flow.Arc))];
            terms.Add(
                alike.Key >= 0 && amounts.Distinct().Count() == 1
                    ? amounts[0] * Jumps[alike.Key]
                    : Sheet.NameIfLong(
                        DerivationSection.Sojourns,
                        "c",
                        Simplifier.Shortest(Term.Sum(alike.Zip(amounts, (flow, one) => one * flow.Count)))
                    )
            );
        }

        double[] all =
        [
            .. flows
                .Select(flow => amount(flow.Source, flow.Arc) * (flow.Ends ? 1 : double.PositiveInfinity))
                .Where(one => !double.IsNaN(one))
                .Distinct(),
        ];
        return all is [var same] && double.IsFinite(same) ? same : Term.Sum(terms);
    }
}
