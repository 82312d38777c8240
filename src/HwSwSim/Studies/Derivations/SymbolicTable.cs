using HwSwSim.Foundation.Algebra;
using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Derivations;

/// <summary>A part's states, with a formula for each weight and at most one delay under way in each.</summary>
/// <remarks>A calendar counts as a fixed delay that runs in every state, and starts again whenever it ends.</remarks>
internal sealed class SymbolicTable
{
    public const int MaxStates = 200;

    private readonly TermTracer tracer = new();
    private readonly SymbolicModel model;
    private readonly Dictionary<Distribution, LawTransform> transforms = [];
    private readonly LawTransform? calendar;
    private readonly Term?[] exits;

    /// <summary>With a condition <paramref name="alive"/>, the table stops where that first fails.</summary>
    public SymbolicTable(SymbolicModel model, Worksheet sheet, Part part, Expr? alive)
    {
        this.model = model;
        Sheet = sheet;
        if (part.Timings.Any(timing => timing is RateTiming { Profile: not null }))
        {
            throw new UnsupportedException("a rate in it changes with time, so it never starts afresh");
        }

        Table = Explorer.Tabulate(
            part,
            alive,
            new(MaxStates, 100 * MaxStates, 200_000_000) { Tracer = tracer },
            model.Cancellation
        );
        exits = new Term?[Table.Count];
        RequireOneDelayAtATime();
        if (Table.Timetable is { } timetable)
        {
            calendar =
                timetable.Calendars is [var only]
                && model.Binding.Periods.TryGetValue(only.Period, out Expr? period)
                && only.Offset == only.Period
                    ? new(new() { Fixed = period }, sheet, model.Signs)
                    : throw new UnsupportedException("it has several calendars, or one with an offset");
        }

        // So the states of a lone part are numbered as the file lists them.
        foreach (int state in Enumerable.Range(0, Table.Count).OrderBy(Rank))
        {
            _ = NumberOf(state);
        }
    }

    public StateTable Table { get; }

    public Worksheet Sheet { get; }

    /// <summary>A rate, or a probability for any other arc.</summary>
    public Term WeightOf(Arc arc)
    {
        ArcKind kind = Table.Kinds[arc.Kind];
        (Term rate, double rateValue) = tracer[kind.Trace.Rate];
        (Term branches, double branchValue) = tracer[kind.Trace.Branches];
        return kind.Weight / rateValue / branchValue * rate * branches;
    }

    public bool IsByRate(Arc arc) => Table.Kinds[arc.Kind].Trigger == TriggerKind.Rate;

    /// <summary>Whether the delay of its source is still under way after it.</summary>
    public bool Carries(Arc arc) =>
        arc.Target != Table.Failed
        && IsByRate(arc)
        && (calendar is not null || Table.Carries[Table.Kinds[arc.Kind].Carry] is [0]);

    /// <summary>Whether it changes nothing, though it may earn something.</summary>
    public bool IsIdle(int state, Arc arc) =>
        arc.Target == state && IsByRate(arc) && (Carries(arc) || DelayIn(state) is null);

    public LawTransform? DelayIn(int state) =>
        Table.ClocksOf(state) is not [var clock] ? calendar
        : transforms.TryGetValue(clock.Distribution, out LawTransform? known) ? known
        : model.Binding.Laws.TryGetValue(clock.Distribution, out SymbolicLaw? law)
            ? transforms[clock.Distribution] = new(law, Sheet, model.Signs)
        : throw new UnsupportedException(
            $"the delay of {clock.Name} has a starting age, which its transform does not show"
        );

    /// <summary>Of the delay that is under way.</summary>
    public Term SpeedIn(int state) =>
        Table.ClocksOf(state) is not [var clock] ? 1
        : clock.Speed == 0 ? 0
        : clock.Speed / tracer[clock.SpeedTrace].Value * tracer[clock.SpeedTrace].Term;

    /// <summary>
    /// The total of its rates that are not idle. Where all branches of a transition leave, they sum to 1.
    /// </summary>
    public Term ExitRateOf(int state) =>
        exits[state] ??= Simplifier.Shortest(
            Term.Sum(
                Table
                    .ArcsOf(state)
                    .ToArray()
                    .Where(IsByRate)
                    .GroupBy(arc => Table.Kinds[arc.Kind].Trace.Rate)
                    .Select(alike =>
                        alike.Any(arc => IsIdle(state, arc))
                        || (alike.Key == 0 && alike.All(arc => Table.Kinds[arc.Kind].Trace.Branches == 0))
                            ? Term.Sum(alike.Where(arc => !IsIdle(state, arc)).Select(WeightOf))
                            : alike.Sum(arc => Table.Kinds[arc.Kind].Weight)
                                / tracer[alike.Key].Value
                                * tracer[alike.Key].Term
                    )
            )
        );

    /// <summary>The derivation's number for a state. The end of the system's life comes last.</summary>
    public int NumberOf(int state) =>
        state == Table.Failed
            ? int.MaxValue
            : Sheet.Number([.. Table.Layout.Part.Variables, .. Table.Vector(state)], number => Describe(state, number));

    /// <summary>As a subscript.</summary>
    public string LabelOf(int state) => state == Table.Failed ? "F" : $"{NumberOf(state)}";

    private int Rank(int state) =>
        Table.Layout.Variables.Zip(Table.Vector(state)).Sum(one => one.First.IsBookkeeping ? 0 : one.Second);

    private DerivedState Describe(int state, int number)
    {
        // Variables beyond the scenario's own remember planned stops and what began an outage.
        Part part = Table.Layout.Part;
        int[] vector = Table.Vector(state);
        IEnumerable<string> copies = Table
            .Layout.Variables.Index()
            .Where(one => !one.Item.IsBookkeeping || part.Variables[one.Index] >= model.Problem.Model.Variables.Count)
            .Select(one => $"{one.Item.Name} {one.Item.Show(vector[one.Index])}");
        bool readsOnlyThis = Expr.StateReads(part.Model.Working).All(read => part.Variables.Contains(read.Variable));
        bool isEntered = Table
            .StartArcs.Concat(Table.Arcs.Take(Table.FirstArc[^1]).Where(arc => !Carries(arc)))
            .Any(arc => arc.Target == state);
        string? clock = Table.ClocksOf(state) is [var own]
            ? $"{own.Name}: {DelayIn(state)!.Description}{(own.Speed == 0 ? ", paused" : "")}"
            : null;
        return new(
            number,
            string.Join(", ", copies),
            readsOnlyThis ? Table.Values(part.Model.Working)[state] != 0 : null,
            clock,
            isEntered
        );
    }

    private void RequireOneDelayAtATime()
    {
        if (Table.Timetable is not null && Table.Clocks.FirstOrDefault(clocks => clocks.Length > 0) is [var beside, ..])
        {
            throw new UnsupportedException(
                $"the clock of {beside.Name} overlaps a calendar, so it has no regeneration points"
            );
        }

        // One clock has run for a while when another starts.
        foreach (Arc arc in Table.Arcs.Take(Table.FirstArc[^1]))
        {
            int[] carry = Table.Carries[Table.Kinds[arc.Kind].Carry];
            if (carry.Contains(-1) && Array.FindIndex(carry, slot => slot >= 0) is >= 0 and var old)
            {
                RunningClock[] both =
                [
                    Table.ClocksOf(arc.Target)[old],
                    Table.ClocksOf(arc.Target)[Array.IndexOf(carry, -1)],
                ];
                throw new UnsupportedException(
                    $"the clocks of {both[0].Name} and {both[1].Name} overlap without starting together, "
                        + $"so it has no regeneration points{model.AdviceOn(both)}"
                );
            }
        }

        if (Table.Clocks.FirstOrDefault(clocks => clocks.Length > 1) is { } racing)
        {
            throw new UnsupportedException(
                $"the clocks of {racing[0].Name} and {racing[1].Name} overlap, "
                    + $"and their means and transforms do not say which ends first{model.AdviceOn(racing)}"
            );
        }
    }
}
