using HwSwSim.Foundation.Algebra;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Derivations;

/// <summary>
/// Formulas for the steady state. Independent parts are derived apart, and joined by conditioning on each in turn.
/// </summary>
internal sealed class LongRunFormulas(SymbolicModel symbolic, EventModel model, Worksheet sheet)
{
    private const int MaxConditions = 2_000;

    private static readonly Valuation Nowhere = new([]);

    private readonly Partition partition = new(model);
    private readonly Dictionary<Part, RenewalCycle> cycles = [];
    private readonly Dictionary<Expr, Term> means = [];

    public Term Of(SteadyState query) =>
        query.Per == Reward.Time ? RateOf(query.Reward)
        : RateOf(query.Per) is { IsZero: false } per ? RateOf(query.Reward) / per
        : throw new UnsupportedException("in the long run the system no longer fails");

    /// <summary>Addends that are over one name are put over it together.</summary>
    private static Term OverCommonDenominators(Term sum) =>
        Term.Sum(
            SumTerm
                .AddendsOf(sum)
                .GroupBy(one =>
                    ProductTerm
                        .FactorsOf(one.Term)
                        .Where(factor => factor is (NameTerm { Symbol: not null }, -1))
                        .Select(factor => factor.Base)
                        .FirstOrDefault(Term.One)
                )
                .Select(alike => Term.Sum(alike.Select(one => one.Weight * one.Term * alike.Key)) / alike.Key)
        );

    private Term RateOf(Reward reward)
    {
        Expr[]? amounts = symbolic.Binding.Amounts.GetValueOrDefault(reward.Name ?? "");
        IEnumerable<Term> counts = reward.PerCount.Select(
            (count, i) =>
                (amounts is null ? count.Amount : TermTracer.TermOf(amounts[i], Nowhere)) * FrequencyOf(count.Counter)
        );
        return OverCommonDenominators(
            Term.Sum([MeanOf(reward.PerTime), .. counts, reward.PerFailure == 0 ? 0 : reward.PerFailure * Failures()])
        );
    }

    private RenewalCycle CycleOf(Part part)
    {
        Part twin = partition.Representative(part).Twin;
        return cycles.TryGetValue(twin, out RenewalCycle? known)
            ? known
            : cycles[twin] = RenewalCycle.OfTheLongRun(new(symbolic, sheet, twin, null));
    }

    private Term PerUnitTime(RenewalCycle cycle, Term total) =>
        total.IsZero ? 0
        : total.Equals(cycle.Length) ? 1
        : sheet.Name(DerivationSection.Totals, "N", total) / sheet.Name(DerivationSection.Totals, "D", cycle.Length);

    private Term FrequencyOf(int counter)
    {
        var once = new Reward(Constant.Zero, [(counter, 1)]);
        return Term.Sum(
            partition
                .Affecting([once])
                .Select(CycleOf)
                .Select(cycle => PerUnitTime(cycle, cycle.Earned(TableReward.Of(cycle.Table.Table, once).PerArc!)))
        );
    }

    /// <summary>Each change of a part, times the probability that the others then let it fail the system.</summary>
    private Term Failures()
    {
        var terms = new List<Term>();
        foreach (Part part in partition.ReadBy(model.Working))
        {
            RenewalCycle cycle = CycleOf(part);
            Dictionary<int, Expr> works = Given(part, model.Working);
            foreach (Expr before in works.Values.Distinct())
            {
                foreach (Expr after in works.Values.Distinct().Where(after => !after.Equals(before)))
                {
                    Term critical = MeanOf(Build.And(before, Build.Not(after)));
                    terms.Add(
                        critical.IsZero
                            ? 0
                            : Short(critical)
                                * PerUnitTime(
                                    cycle,
                                    cycle.Earned(
                                        (source, arc) =>
                                            works[source].Equals(before) && works[arc.Target].Equals(after) ? 1 : 0
                                    )
                                )
                    );
                }
            }
        }

        return Term.Sum(terms);
    }

    private Term Short(Term term) => sheet.NameIfLong(DerivationSection.Totals, "A", term);

    /// <summary>By a part's state, what is left of an expression.</summary>
    private Dictionary<int, Expr> Given(Part part, Expr expression) =>
        CycleOf(part)
            .States.ToDictionary(
                state => state,
                state =>
                {
                    int[] vector = CycleOf(part).Table.Table.Vector(state);
                    return expression.Rewrite(node =>
                        node is StateRead read && Array.IndexOf(part.Variables, read.Variable) is >= 0 and var own
                            ? Build.Number(read.ValueAt(vector[own]))
                            : null
                    );
                }
            );

    private Term MeanOf(Expr expression)
    {
        symbolic.Cancellation.ThrowIfCancellationRequested();
        if (means.Count > MaxConditions)
        {
            throw new UnsupportedException(
                $"its parts combine in more than the limit of {NumberFormat.Count(MaxConditions)} ways"
            );
        }

        return means.TryGetValue(expression, out Term? known)
            ? known
            : means[expression] = Build.Unshare(expression) switch
            {
                var constant when Symbol.IsFixed(constant) => TermTracer.TermOf(constant, Nowhere),
                Sum sum => sum.Offset + Term.Sum(sum.Operands.Select((operand, i) => sum.Weights[i] * MeanOf(operand))),
                Operation { Operator: Operator.Multiply, Operands: [var a, var b] }
                    when Symbol.IsFixed(a) || Symbol.IsFixed(b) => MeanOf(a) * MeanOf(b),
                var other => Conditioned(other),
            };
    }

    private Term Conditioned(Expr expression)
    {
        Part part = partition.ReadBy(expression)[0];
        RenewalCycle cycle = CycleOf(part);
        IEnumerable<IGrouping<Term, int>> conditions = Given(part, expression)
            .GroupBy(pair => Short(MeanOf(pair.Value)), pair => pair.Key);
        return Term.Sum(
            conditions
                .Where(alike => !alike.Key.IsZero)
                .Select(alike => PerUnitTime(cycle, cycle.TimeIn(alike.Contains)) * alike.Key)
        );
    }
}
