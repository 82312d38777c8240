using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;

namespace HwSwSim.Models.Events;

/// <summary>
/// What may still happen from some states, found without listing any. Each variable's values grow until guards,
/// bounded over them, allow nothing new. It may allow too much, but whatever it rules out cannot happen.
/// </summary>
internal sealed class PossibleMoves
{
    /// <summary>After so many passes over the events, every value is taken to be possible.</summary>
    private const int MaxPasses = 64;

    private readonly EventModel model;

    /// <summary>By variable, its moves. For one that is not listed, (0, 1) is any rise and (1, 0) any fall.</summary>
    private readonly HashSet<(int From, int To)>?[] moves;

    private readonly Dictionary<int, Digraph?> transients = [];

    /// <param name="model">The model.</param>
    /// <param name="values">The states to start from. They are grown in place.</param>
    public PossibleMoves(EventModel model, ValueSets values)
    {
        this.model = model;
        Values = values;
        CanFire = new bool[model.Events.Count];
        moves = new HashSet<(int, int)>?[model.Variables.Count];
        HashSet<int> flags = model.PoolFlags();
        if (model.Latch is { Variable: var latch })
        {
            values.Add(latch, model.Variables[latch].Range);
        }

        for (int pass = 1; Grows(); pass++)
        {
            for (int v = 0; v < moves.Length && pass == MaxPasses; v++)
            {
                values.Add(v, model.Variables[v].Range);
            }
        }

        for (int v = 0; v < moves.Length; v++)
        {
            if (moves[v] is { } own && !flags.Contains(v))
            {
                Classify(v, own);
            }
        }
    }

    public ValueSets Values { get; }

    /// <summary>By event.</summary>
    public bool[] CanFire { get; }

    /// <summary>The variables that may leave some value for good, as a part that is never repaired does.</summary>
    public IReadOnlyCollection<int> Transients => transients.Keys;

    public static PossibleMoves From(EventModel model, int[] state) => new(model, new(model.Variables, state));

    /// <summary>Whether a variable can come back to a value from wherever it may go.</summary>
    public bool Recurs(int variable, int value) =>
        !transients.TryGetValue(variable, out Digraph? classes)
        || classes?.IsRecurrent(value - model.Variables[variable].Min) == true;

    private void Classify(int variable, HashSet<(int From, int To)> own)
    {
        if (!Values.IsListed(variable))
        {
            if (own.Count == 1)
            {
                transients[variable] = null;
            }
        }
        else if (own.Any(move => !own.Contains((move.To, move.From))))
        {
            var classes = Digraph.Of((int)model.Variables[variable].Range.Width + 1, own);
            if (classes.IsClosed.Contains(false))
            {
                transients[variable] = classes;
            }
        }
    }

    private bool Grows()
    {
        int before = Values.Version;
        Values.Refresh();
        foreach (Pool pool in model.Pools)
        {
            bool hasPlaces = Values.Bound(pool.Capacity).High >= 1;
            foreach (PoolMember member in pool.Members)
            {
                Values.Add(member.Holds, new(0, hasPlaces && !Values.Bound(member.Wants).IsFalse ? 1 : 0));
            }
        }

        for (int e = 0; e < CanFire.Length; e++)
        {
            CanFire[e] = CanFire[e] || MayRun(model.Events[e], -1, 0);
            foreach (Effect effect in CanFire[e] ? model.Events[e].Effects : [])
            {
                foreach (Branch branch in effect.Branches)
                {
                    Array.ForEach(branch.Assignments, assignment =>
                        Follow(model.Events[e], effect, branch, assignment)
                    );
                }
            }
        }

        return Values.Version > before;
    }

    private bool MayRun(Event e, int variable, int value)
    {
        Expr pace = (e.Timing as RateTiming)?.Factor ?? (e.Timing as ClockTiming)?.Speed ?? Constant.One;
        return !Values.Bound(e.Guard, variable, value).IsFalse && Values.Bound(pace, variable, value).High > 0;
    }

    private void Follow(Event e, Effect effect, Branch branch, Assignment assignment)
    {
        (int variable, Expr target) = assignment;
        if (!Values.IsListed(variable))
        {
            if (MayAct(-1, 0))
            {
                FollowRange(variable, target);
            }

            return;
        }

        int min = model.Variables[variable].Min;
        var open = new Stack<int>(Values.WholeValues(variable, Values.HullOf(variable)));
        while (open.TryPop(out int from))
        {
            if (!Values.Has(variable, from) || !MayAct(variable, from))
            {
                continue;
            }

            foreach (int to in Values.WholeValues(variable, Values.Bound(target, variable, from)))
            {
                if (!Values.Has(variable, to))
                {
                    Values.Add(variable, Interval.Point(to));
                    open.Push(to);
                }

                (moves[variable] ??= []).Add((from - min, to - min));
            }
        }

        bool MayAct(int pinned, int value) =>
            !Values.Bound(effect.Condition, pinned, value).IsFalse
            && Values.Bound(branch.Probability, pinned, value).High > 0
            && MayRun(e, pinned, value);
    }

    private void FollowRange(int variable, Expr target)
    {
        Interval from = Values.HullOf(variable);
        Interval to = Values.Bound(target);
        Interval step =
            target is Sum { Operands: [VariableValue read], Weights: [1] } sum && read.Variable == variable
                ? Interval.Point(sum.Offset)
                : new(to.Low - from.High, to.High - from.Low);
        if (step.High > 0)
        {
            (moves[variable] ??= []).Add((0, 1));
        }

        if (step.Low < 0)
        {
            (moves[variable] ??= []).Add((1, 0));
        }

        Values.Add(variable, to);
    }
}
