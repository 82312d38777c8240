using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using MathNet.Numerics;

namespace HwSwSim.Models.StateSpace;

/// <summary>
/// Lists every result of one firing. Effects on copies that are alike are expanded by counting, so a shock on n copies
/// has n + 1 results.
/// </summary>
internal sealed class FiringRules(StateLayout layout, Symmetry symmetry, OutcomeSupply supply, int[] counters)
{
    private readonly Dictionary<int, int> localCounter = counters
        .Index()
        .ToDictionary(counter => counter.Item, counter => counter.Index);
    private readonly Valuation before = new([]);
    private readonly int[] snapshot = new int[layout.Length];
    private List<Outcome> partial = [];
    private List<Outcome> extended = [];
    private double[] probabilities = new double[4];
    private Event firing = null!;

    public IWeightTracer? Tracer { get; init; }

    /// <summary>Consumes the outcome. The list is valid until the next call.</summary>
    public List<Outcome> Fire(Outcome outcome, Event e)
    {
        firing = e;
        outcome.Vector.CopyTo(snapshot, 0);
        layout.Look(before, snapshot);
        outcome.PicksLeft = e.Picks > 0 ? e.Picks : e.Effects.Length;
        partial.Clear();
        partial.Add(outcome);
        if (e.Effects is [{ Condition: Constant { Value: 1 }, Branches: [{ Probability: Constant } only] } effect])
        {
            Apply(outcome, effect, only);
            return partial;
        }

        for (int first = 0, length; first < e.Effects.Length; first += length)
        {
            length = RunLength(first);
            bool acts = e.Effects[first].Condition.Holds(before);
            if (acts)
            {
                ReadProbabilities(e.Effects[first]);
            }

            extended.Clear();
            foreach (Outcome sofar in partial)
            {
                ExtendByRun(sofar, first, length, acts);
                supply.Return(sofar);
            }

            (partial, extended) = (extended, partial);
        }

        return partial;
    }

    private static double Choose(int n, int k) => k == 0 || k == n ? 0 : SpecialFunctions.BinomialLn(n, k);

    private int RunLength(int first)
    {
        int end = first + 1;
        Symmetry.Seat? seat = symmetry.SeatOfVariable(firing.Effects[first].Subject);
        while (
            seat is not null
            && end < firing.Effects.Length
            && symmetry.SeatOfVariable(firing.Effects[end].Subject) is { } next
            && seat.SharesGroupWith(next)
            && seat.IsLike(snapshot, next.Index)
        )
        {
            end++;
        }

        return end - first;
    }

    private void ReadProbabilities(Effect effect)
    {
        int count = effect.Branches.Length;
        Array.Resize(ref probabilities, Math.Max(count, probabilities.Length));
        double total = 0;
        for (int b = 0; b < count; b++)
        {
            probabilities[b] = ModelFaults.ForgiveRounding(effect.Branches[b].Probability.Evaluate(before));
            total += probabilities[b] >= 0 ? probabilities[b] : double.NaN;
        }

        if (!ModelFaults.SumsToOne(total))
        {
            throw layout.FaultsIn(snapshot).BadProbabilities(firing, probabilities[..count]);
        }

        for (int b = 0; b < count; b++)
        {
            probabilities[b] /= total;
        }
    }

    /// <summary>The number picked from a run is hypergeometric.</summary>
    private void ExtendByRun(Outcome sofar, int first, int length, bool acts)
    {
        int later = firing.Effects.Length - first - length;
        int picks = sofar.PicksLeft;
        for (int picked = Math.Max(0, picks - later); picked <= Math.Min(length, picks); picked++)
        {
            Outcome next = supply.Clone(
                sofar,
                Math.Exp(Choose(length, picked) + Choose(later, picks - picked) - Choose(length + later, picks))
            );
            next.PicksLeft = picks - picked;
            FractionAmongBranches(next, first, acts ? picked : 0, 0);
        }
    }

    /// <summary>The numbers that take each branch are multinomial.</summary>
    private void FractionAmongBranches(Outcome outcome, int first, int count, int branch)
    {
        if (count == 0)
        {
            extended.Add(outcome);
            return;
        }

        bool isLast = branch == firing.Effects[first].Branches.Length - 1;
        for (int taking = count; taking >= (isLast ? count : 0); taking--)
        {
            double p = probabilities[branch];
            double weight =
                taking == 0 ? 1
                : count == 1 ? p
                : Math.Exp(Choose(count, taking) + (taking * Math.Log(p)));
            if (outcome.Probability * weight > 0)
            {
                Outcome next = supply.Clone(outcome, weight);
                next.Branches = Tracer?.Times(
                    next.Branches,
                    firing.Effects[first].Branches[branch].Probability,
                    before,
                    taking
                ) ?? 0;
                for (int i = first; i < first + taking; i++)
                {
                    Apply(next, firing.Effects[i], firing.Effects[i].Branches[branch]);
                }

                FractionAmongBranches(next, first + taking, count - taking, branch + 1);
            }
        }

        supply.Return(outcome);
    }

    private void Apply(Outcome outcome, Effect effect, Branch branch)
    {
        foreach ((int variable, Expr expression) in branch.Assignments)
        {
            double value = expression.Evaluate(before);
            Variable declared = layout.Variables[variable];
            outcome.Vector[variable] =
                value >= declared.Min && value <= declared.Max && value == (int)value
                    ? (int)value
                    : throw layout.FaultsIn(snapshot).OutOfRange(firing, declared, value);
        }

        foreach ((int counter, Expr amount) in effect.Increments)
        {
            outcome.Counts[localCounter[counter]] += amount.Evaluate(before);
        }

        foreach (Renewal renewal in effect.Renewals)
        {
            outcome.Vector[layout.TagOf[renewal.Event]] = ClockTag.None;
        }
    }
}
