using HwSwSim.Foundation.Algebra;

namespace HwSwSim.Studies.Derivations;

/// <summary>
/// The mean number of visits to each state of an embedded chain, from one visit to a root until the next, or until it
/// leaves for good. States are eliminated one at a time, each when that adds the fewest new paths.
/// </summary>
internal static class EmbeddedVisits
{
    /// <param name="jumps">By state, its probabilities. A target that is no key is a way out.</param>
    /// <param name="root">It has one visit.</param>
    /// <param name="sheet">Takes the names of what recurs.</param>
    /// <param name="name">Writes down the visits to a state.</param>
    public static Dictionary<int, Term> Of(
        IReadOnlyDictionary<int, OrderedDictionary<int, Term>> jumps,
        int root,
        Worksheet sheet,
        Func<int, Term, Term> name
    )
    {
        var rows = jumps.ToDictionary(row => row.Key, row => new OrderedDictionary<int, Term>(row.Value));
        var steps = new Stack<(int State, (int Source, Term Probability)[] Entering, Term Leaving)>();
        while (rows.Count > 1)
        {
            int state = rows
                .Keys.Where(key => key != root)
                .MinBy(key => (SourcesOf(key).Count() * rows[key].Count(jump => jump.Key != key), -key));
            OrderedDictionary<int, Term> row = rows[state];
            Term leaving = Leaving(row, state);
            (int Source, Term Probability)[] entering =
            [
                .. SourcesOf(state).Select(source => (source, Short(rows[source][state]))),
            ];
            rows.Remove(state);
            foreach ((int source, Term probability) in entering)
            {
                rows[source].Remove(state);
                foreach ((int target, Term onward) in row)
                {
                    Term share = row.Count == 1 ? 1 : Short(onward) / leaving;
                    rows[source][target] = rows[source].GetValueOrDefault(target, 0) + (probability * share);
                }
            }

            steps.Push((state, entering, leaving));
        }

        var visits = new Dictionary<int, Term> { [root] = 1 };
        foreach ((int state, (int Source, Term Probability)[] entering, Term leaving) in steps)
        {
            visits[state] = name(
                state,
                Term.Sum(entering.Select(one => visits[one.Source] * one.Probability)) / leaving
            );
        }

        return visits;

        IEnumerable<int> SourcesOf(int state) =>
            rows.Where(row => row.Key != state && row.Value.ContainsKey(state)).Select(row => row.Key);

        Term Short(Term term) => sheet.NameIfLong(DerivationSection.Visits, "r", term);

        // The sum of the ways out does not cancel, as 1 less the loop may, so it is taken unless it is longer.
        Term Leaving(OrderedDictionary<int, Term> row, int state)
        {
            if (!row.Remove(state, out Term? loop))
            {
                return 1;
            }

            Term ways = Term.Sum(row.Values);
            return Short(ways.Size <= loop.Size + 3 ? ways : 1 - loop);
        }
    }
}
