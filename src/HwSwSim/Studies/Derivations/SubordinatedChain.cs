using HwSwSim.Foundation.Algebra;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Derivations;

/// <summary>
/// The Markov chain that runs beneath one delay, solved in formulas. It is followed in the delay's own time, in which
/// a state where that is paused takes none.
/// </summary>
/// <remarks>
/// The probability of each state is kept as a sum over rows of exponential stages, each of which
/// <see cref="LawTransform"/> integrates. A loop of two states adds two stages at the roots of a quadratic.
/// </remarks>
internal sealed class SubordinatedChain
{
    private const int MaxStages = 8;
    private const int MaxRows = 60;

    private readonly SymbolicTable table;
    private readonly Interner<int> running = new();
    private readonly List<Dictionary<int, Term>> rates = [];
    private readonly List<Dictionary<int, Term>> pauses = [];
    private readonly List<Term> exits = [];

    /// <summary>The delay starts in the state <paramref name="entry"/>.</summary>
    public SubordinatedChain(SymbolicTable table, int entry)
    {
        this.table = table;
        for (running.Number(entry); rates.Count < running.Count; )
        {
            Survey(running.Values[rates.Count]);
        }

        LawTransform delay = table.DelayIn(entry)!;
        List<Stages>[] rows = Rows();
        for (int j = 0; j < running.Count; j++)
        {
            int state = running.Values[j];
            Term ownTime = Term.Sum(rows[j].Select(row => row.Weight * delay.Of([.. row.Rates, 0])));
            Ends[state] = Term.Sum(rows[j].Select(row => row.Weight * delay.Of(row.Rates)));
            Times[state] = ownTime / table.SpeedIn(state);
            foreach ((int paused, Term time) in pauses[j])
            {
                Times[paused] = Times.GetValueOrDefault(paused, 0) + (Times[state] * time);
            }
        }
    }

    /// <summary>By state, the mean time spent there.</summary>
    public OrderedDictionary<int, Term> Times { get; } = [];

    /// <summary>By state, the probability that the delay ends there.</summary>
    public Dictionary<int, Term> Ends { get; } = [];

    private static void Add(Dictionary<int, Term> sums, int key, Term term) =>
        sums[key] = sums.GetValueOrDefault(key, 0) + term;

    /// <summary>
    /// Finds a running state's rates to others, and the time that it leads to in each paused one per unit of its own.
    /// </summary>
    private void Survey(int state)
    {
        Dictionary<int, Term> onward = [];
        Dictionary<int, Term> paused = [];
        Follow(state, 1, [state]);
        Term speed = table.SpeedIn(state);
        int self = running.Find(state);
        exits.Add(Simplifier.Shortest((table.ExitRateOf(state) - onward.GetValueOrDefault(self, 0)) / speed));
        rates.Add(
            onward
                .Where(pair => pair.Key != self)
                .ToDictionary(pair => pair.Key, pair => Simplifier.Shortest(pair.Value / speed))
        );
        pauses.Add(paused);

        void Follow(int source, Term time, int[] path)
        {
            foreach (
                Arc arc in table
                    .Table.ArcsOf(source)
                    .ToArray()
                    .Where(arc => table.Carries(arc) && !table.IsIdle(source, arc))
            )
            {
                Term flow = time * table.WeightOf(arc);
                if (!table.SpeedIn(arc.Target).IsZero)
                {
                    Add(onward, running.Number(arc.Target), flow);
                    continue;
                }

                if (path.Contains(arc.Target) || table.ExitRateOf(arc.Target).IsZero || path.Length > MaxStages)
                {
                    throw new UnsupportedException(
                        $"the clock of {table.Table.ClocksOf(state)[0].Name} is paused for good, "
                            + "or through a loop of states"
                    );
                }

                Add(paused, arc.Target, flow / table.ExitRateOf(arc.Target));
                Follow(arc.Target, flow / table.ExitRateOf(arc.Target), [.. path, arc.Target]);
            }
        }
    }

    private List<Stages>[] Rows()
    {
        int[] targets = [.. rates.SelectMany(row => row.Keys)];
        int[] first = [0, .. rates.Select((_, j) => rates.Take(j + 1).Sum(row => row.Count))];
        (int[] nodes, int[] firstOfClass) = new Digraph(first, arc => targets[arc]).ByClass();
        List<Stages>[] entering = [.. rates.Select((_, j) => j == 0 ? new List<Stages> { new([], 1) } : [])];
        List<Stages>[] rows = [.. rates.Select(_ => new List<Stages>())];
        for (int number = firstOfClass.Length - 2; number >= 0; number--)
        {
            int[] members = nodes[firstOfClass[number]..firstOfClass[number + 1]];
            foreach (int from in members)
            {
                foreach ((int to, Stages more) in Within(members, from))
                {
                    rows[to]
                        .AddRange(
                            entering[from]
                                .Select(row => new Stages([.. row.Rates, .. more.Rates], row.Weight * more.Weight))
                        );
                }
            }

            foreach (int from in members)
            {
                rows[from] = Merged(rows[from]);
                foreach ((int to, Term rate) in rates[from].Where(pair => !members.Contains(pair.Key)))
                {
                    entering[to].AddRange(rows[from].Select(row => row with { Weight = row.Weight * rate }));
                }
            }
        }

        return rows;
    }

    private static List<Stages> Merged(List<Stages> rows)
    {
        List<Stages> merged =
        [
            .. rows.GroupBy(row => string.Join(';', row.Rates.Select(rate => rate.Key).Order(StringComparer.Ordinal)))
                .Select(alike =>
                    alike.First() with
                    {
                        Weight = Simplifier.Shortest(Term.Sum(alike.Select(row => row.Weight))),
                    }
                )
                .Where(row => !row.Weight.IsZero),
        ];
        return merged.Count <= MaxRows && merged.TrueForAll(row => row.Rates.Length <= MaxStages)
            ? merged
            : throw new UnsupportedException(
                $"more than the limit of {MaxStages} moves in a row, or {MaxRows} such rows, "
                    + "can happen during one delay"
            );
    }

    /// <summary>Where a class of states that is entered at one of them is found later.</summary>
    private (int State, Stages Stages)[] Within(int[] members, int entered)
    {
        if (members.Length == 1)
        {
            return [(entered, new([exits[entered]], 1))];
        }

        if (members is not [var one, var two])
        {
            throw new UnsupportedException(
                $"it can move in a loop of {members.Length} states during one delay, for which there is no closed form"
            );
        }

        int other = entered == one ? two : one;
        Term there = rates[one][two];
        Term back = rates[two][one];
        Term leak = Simplifier.Shortest(exits[one] - there);
        Term root = new CallTerm("sqrt", (exits[one] - exits[two]).Power(2) + (4 * there * back));
        bool leakAlike = Simplifier.Shortest(leak - exits[two] + back).IsZero;
        Term fast = leakAlike ? leak + there + back : (exits[one] + exits[two] + root) / 2;
        Term slow = leakAlike ? leak : Simplifier.Shortest((exits[one] * exits[two]) - (there * back)) / fast;
        Term stay = table.Sheet.NameIfLong(DerivationSection.Rates, "a", Simplifier.Shortest(exits[other] - slow));
        return
        [
            (entered, new([fast], 1)),
            (entered, new([slow, fast], stay)),
            (other, new([slow, fast], rates[entered][other])),
        ];
    }

    /// <summary>A weight on the convolution of the functions exp(-a t) for some rates a.</summary>
    private sealed record Stages(Term[] Rates, Term Weight);
}
