using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Optimisation;

/// <summary>That a measure is at most, or at least, a limit.</summary>
internal sealed record Constraint(string Text, Word Measure, bool IsUpperLimit, double Limit, bool IsStrict = false)
{
    /// <summary>
    /// 0 if a value meets it, and otherwise how far off that is, as the logarithm of a factor. A probability near 1 is
    /// judged by its complement.
    /// </summary>
    public double Miss(double value, Measure measure)
    {
        double excess = IsUpperLimit ? value - Limit : Limit - value;
        double scale = SearchGoal.SizeOf(Limit, measure) is > 0 and var size ? size : 1;
        return excess < 0 || (excess == 0 && !IsStrict) ? 0 : Math.Max(1e-300, Math.Log(1 + (excess / scale)));
    }
}

/// <summary>
/// The model at one point of a search. Its results are those of the objective and then of each constraint. It has none
/// if the model is invalid there.
/// </summary>
internal sealed record Trial(double[] At, MeasureResult[] Results, InputException? Fault = null)
{
    public bool HasValues =>
        Fault is null && Array.TrueForAll(Results, result => result.Best is not (null or double.NaN));

    public bool IsSolved => Array.TrueForAll(Results, result => result.Solution?.Exact is not null);

    /// <summary>
    /// Whether its objective has few digits, as one from a grid of ages does. Such a point is also slow to solve.
    /// </summary>
    public bool IsRough =>
        Results is [{ Solution.Exact: { } exact }, ..]
        && exact.Error > 1e-7 * Math.Abs(exact.Value)
        && exact.Error > 1e-14;

    /// <summary>Why it has no values.</summary>
    public string Obstacle =>
        Fault?.Message ?? Array.Find(Results, result => result.Best is null)?.Note ?? "A measure has no value there.";
}

/// <summary>What a search is after, as an order on its trials from the best to the worst.</summary>
internal sealed record SearchGoal(Word Objective, bool IsMaximised, IReadOnlyList<Constraint> Constraints)
    : IComparer<Trial>
{
    public Word[] Measures => [Objective, .. Constraints.Select(constraint => constraint.Measure)];

    /// <summary>
    /// What a change in a value is set against: itself, or for an availability near 1 its complement.
    /// </summary>
    public static double SizeOf(double value, Measure measure) =>
        measure.Query.Range == Interval.Unit ? Math.Min(Math.Abs(value), Math.Abs(1 - value)) : Math.Abs(value);

    /// <summary>The objective, with its sign turned so that less is better.</summary>
    public double Cost(Trial trial) => (IsMaximised ? -1 : 1) * trial.Results[0].Best!.Value;

    /// <summary>0 if every constraint holds even at the worse end of its interval.</summary>
    public double Miss(Trial trial) => Miss(trial, atTheWorseEnd: true);

    public bool IsFeasible(Trial trial) => trial.HasValues && Miss(trial) == 0;

    /// <summary>Whether every constraint holds at least at the better end of its interval.</summary>
    public bool MayBeFeasible(Trial trial) => trial.HasValues && Miss(trial, atTheWorseEnd: false) == 0;

    /// <summary>Whether every constraint holds at its best estimate.</summary>
    public bool SeemsFeasible(Trial trial) =>
        trial.HasValues
        && Constraints
            .Zip(trial.Results.Skip(1))
            .All(pair => pair.First.Miss(pair.Second.Best!.Value, pair.Second.Measure) == 0);

    /// <summary>Whether one's cost is below another's by more than their errors together.</summary>
    public bool IsSurelyCheaper(Trial one, Trial other) =>
        Cost(other) - Cost(one) > double.Hypot(ErrorOf(one.Results[0]), ErrorOf(other.Results[0]));

    /// <summary>Whether a trial may, for all that the errors show, be feasible and as good as the leader.</summary>
    public bool Rivals(Trial trial, Trial leader) =>
        MayBeFeasible(trial) && !(IsFeasible(leader) && IsSurelyCheaper(leader, trial));

    public int Compare(Trial? x, Trial? y) =>
        !x!.HasValues || !y!.HasValues ? y!.HasValues.CompareTo(x.HasValues)
        : Miss(x).CompareTo(Miss(y)) is not 0 and var order ? order
        : Cost(x).CompareTo(Cost(y));

    /// <summary>The first of the best.</summary>
    public Trial Best(IEnumerable<Trial> trials) => trials.Min(this)!;

    private static Interval BoundsOf(MeasureResult result) =>
        result.Solution?.Exact is { } exact ? Interval.Point(exact.Value) : result.Interval!.Value;

    private static double ErrorOf(MeasureResult result) =>
        result.Solution?.Exact?.Error ?? (result.Interval!.Value.Width is >= 0 and var width ? width / 2 : 0);

    private double Miss(Trial trial, bool atTheWorseEnd)
    {
        double miss = 0;
        for (int c = 0; c < Constraints.Count; c++)
        {
            Interval bounds = BoundsOf(trial.Results[c + 1]);
            double value = Constraints[c].IsUpperLimit == atTheWorseEnd ? bounds.High : bounds.Low;
            miss += Constraints[c].Miss(value, trial.Results[c + 1].Measure);
        }

        return miss;
    }
}
