using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Parametric;

/// <summary>
/// The elasticities of some measures in one parameter. A small central difference is right only where a measure is
/// smooth, so a threshold is moved by 1, and a period that divides the horizon to its neighbouring divisors.
/// </summary>
/// <param name="parameter">The parameter.</param>
/// <param name="subject">The model and the measures.</param>
/// <param name="unchanged">That subject, lowered.</param>
/// <param name="results">The measures there.</param>
/// <param name="analysis">It has just one side.</param>
/// <param name="splicer">A quicker way to the models of the central step, if there is one.</param>
internal sealed class FiniteDifference(
    StudyParameter parameter,
    StudyModel subject,
    Problem unchanged,
    MeasureResult[] results,
    Analysis analysis,
    TimingSplicer? splicer
)
{
    private const double SolvedStep = 1e-3;
    private const double SimulatedStep = 0.05;
    private const double MaxRatio = 8;
    private const int MaxNarrowings = 4;

    private readonly double x = parameter.Value;
    private readonly double step = StepOf(parameter, results, analysis);
    private readonly Dictionary<Step, Difference[]> differences = [];
    private string? obstacle;

    private Step Central => Around(step);

    private Step[] WholeSteps => [new(x + 1, x, "for a step of +1"), new(x, x - 1, "for a step of -1")];

    private Step[] Usual => [Central, new(x, x - step, "one-sided"), new(x + step, x, "one-sided"), .. WholeSteps];

    /// <summary>Half the length of the central step.</summary>
    public static double StepOf(StudyParameter parameter, MeasureResult[] results, Analysis analysis) =>
        Math.Abs(parameter.Value) * (analysis.Sides == Sides.Solve ? SolvedStepFor(results) : SimulatedStep);

    public Elasticity[] Take()
    {
        if (x == 0 || !double.IsFinite(x))
        {
            return Array.ConvertAll(results, _ => None($"a percentage of {NumberFormat.Show(x)} is no change"));
        }

        bool isSolved = analysis.Sides == Sides.Solve;
        bool isThreshold = !isSolved && double.IsInteger(x) && MovesAThreshold();
        return
        [
            .. results.Select(
                (_, m) =>
                    isSolved
                        ? First(m, Try(Central) is { } central ? StepsAcross(m, central[m]) : Usual)
                        : First(m, [.. isThreshold ? WholeSteps : Divisors(m), .. Usual])
            ),
        ];
    }

    /// <summary>Values from a grid need a longer step, or their errors would swamp the difference.</summary>
    private static double SolvedStepFor(MeasureResult[] results) =>
        results.Any(result =>
            result.Solution?.Exact is { } exact && exact.Error > 1e-6 * Math.Abs(exact.Value) && exact.Error > 1e-15
        )
            ? SimulatedStep
            : SolvedStep;

    private static double ErrorOf(MeasureResult result) =>
        result.Solution?.Exact?.Error ?? result.Interval?.Width / 2 ?? 0;

    /// <summary>Every comparison with a constant in a model.</summary>
    private static HashSet<(Operator, Expr, Expr)> Comparisons(Problem problem)
    {
        var found = new HashSet<(Operator, Expr, Expr)>();
        var finder = new Rewriter(node =>
        {
            if (
                node is Operation { Operator: >= Operator.Less and <= Operator.NotEqual, Operands: [var a, var b] } test
            )
            {
                if ((a is Constant && b.IsInteger) || (b is Constant && a.IsInteger))
                {
                    found.Add((test.Operator, a, b));
                }
            }

            return null;
        });
        IEnumerable<Expr> rewards = problem.Measures.SelectMany(one => one.Query.Rewards).Select(one => one.PerTime);
        foreach (
            Expr read in problem.Model.Events.SelectMany(e => e.Reads).Concat(rewards).Append(problem.Model.Working)
        )
        {
            finder.Apply(read);
        }

        return found;
    }

    /// <summary>Noise hides a jump from a simulation, so it looks in the model for a count that is compared.</summary>
    private bool MovesAThreshold()
    {
        try
        {
            return !Comparisons(parameter.Turn(subject, x + step).Lower()).SetEquals(Comparisons(unchanged));
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>The steps to take for a solved measure, given what the central one showed.</summary>
    private Step[] StepsAcross(int m, Difference central)
    {
        double above = (central.First.Best - results[m].Best) ?? 0;
        double below = (results[m].Best - central.Second.Best) ?? 0;
        double noise = 10 * ((central.Change.Solution?.Exact?.Error ?? 0) + results[m].Solution!.Exact!.Error);
        if (!(Math.Abs(above - below) > noise + (0.25 * Math.Max(Math.Abs(above), Math.Abs(below)))))
        {
            return [Central];
        }

        bool jumpsAbove = Jumps(m, new(x + (step / 16), x, null), above, noise);
        bool jumpsBelow = Jumps(m, new(x, x - (step / 16), null), below, noise);
        if (!jumpsAbove && !jumpsBelow)
        {
            // A corner, or a jump nearby that a shorter step clears.
            return [.. Divisors(m), Around(step / 16) with { Note = "the slopes on its two sides differ" }];
        }

        bool isOnlySteps = (jumpsAbove || Math.Abs(above) <= noise) && (jumpsBelow || Math.Abs(below) <= noise);
        Step[] smooth =
            jumpsAbove && jumpsBelow ? []
            : jumpsAbove ? [new(x, x - step, "one-sided: the measure jumps just above this value")]
            : [new(x + step, x, "one-sided: the measure jumps just below this value")];
        obstacle = "the measure jumps at this value";
        return [.. Divisors(m), .. isOnlySteps && double.IsInteger(x) ? WholeSteps : [], .. smooth];
    }

    /// <summary>Whether a change is still there over a far shorter step.</summary>
    private bool Jumps(int m, Step shorter, double change, double noise) =>
        Math.Abs(change) > noise && Math.Abs(Try(shorter)?[m].Change.Best ?? 0) > Math.Abs(change) / 2;

    /// <summary>For a period that fits the measure's time n times, the step from n - 1 periods to n + 1.</summary>
    private Step[] Divisors(int m)
    {
        double until = unchanged.Measures[m].Query.Until;
        double periods = Math.Round(until / x);
        bool divides = periods >= 1 && Math.Abs((until / x) - periods) < 1e-9 * periods;
        bool isPeriod = unchanged.Model.Events.Any(e =>
            (e.Timing as CalendarTiming)?.Period == x || (e.Timing as ClockTiming)?.Distribution.FixedValue == x
        );

        // A simulation's own step may span several periods already.
        double more = Math.Max(1, Math.Round(periods * step / x));
        string note = $"between periods that divide {NumberFormat.Show(until)}, since the measure jumps at each";
        return divides && isPeriod ? [new(until / Math.Max(1, periods - more), until / (periods + more), note)] : [];
    }

    /// <summary>From the first of some steps that the model allows.</summary>
    private Elasticity First(int m, Step[] steps)
    {
        foreach (Step taken in steps.Select(one => one == Central ? Narrowed(m) : one))
        {
            if (Try(taken)?[m] is { } difference)
            {
                (double value, double error) = InLogarithms(taken, difference)
                    ?? InProportion(m, taken, difference.Change);
                return double.IsFinite(value)
                    ? new(parameter.Name, x, value + 0.0, Math.Abs(error), taken.Note)
                    {
                        Doubt = results[m].DoubtOfBest ?? difference.Change.DoubtOfBest,
                    }
                    : None("the measure is 0, infinite or unknown here");
            }
        }

        return None(obstacle);
    }

    private Step Around(double half) => new(x + half, x - half, null);

    /// <summary>The central step, shortened while a positive measure changes severalfold across it.</summary>
    private Step Narrowed(int m)
    {
        double half = step;
        for (int tries = 0; tries < MaxNarrowings && results[m].Best > 0 && IsSteep(Try(Around(half))?[m]); tries++)
        {
            half /= 4;
        }

        return Around(half);

        static bool IsSteep(Difference? across) =>
            across is { First.Best: >= 0 and var high, Second.Best: >= 0 and var low }
            && Math.Max(high, low) > MaxRatio * Math.Min(high, low);
    }

    private (double Value, double Error) InProportion(int m, Step taken, MeasureResult change)
    {
        double scale = x / (taken.High - taken.Low) / (results[m].Best ?? double.NaN);
        return ((change.Best ?? double.NaN) * scale, ErrorOf(change) * scale);
    }

    /// <summary>
    /// A steep probability is far straighter in logarithms. Null where a plain difference is as good.
    /// </summary>
    private (double Value, double Error)? InLogarithms(Step taken, Difference across)
    {
        if (taken.Note is not null || across.Change.Measure.Query.Range.Low < 0)
        {
            return null;
        }

        double high = across.First.Best ?? double.NaN;
        double low = across.Second.Best ?? double.NaN;
        double rise = Math.Log(high / low);
        double run = Math.Log(taken.High / taken.Low);
        return double.IsFinite(rise) && Math.Abs(rise) > (analysis.Sides == Sides.Solve ? 0.02 : 0.3)
            ? (rise / run, double.Hypot(ErrorOf(across.First) / high, ErrorOf(across.Second) / low) / run)
            : null;
    }

    private Elasticity None(string? reason) => new(parameter.Name, x, null, 0, reason);

    /// <summary>Null if the model does not allow the step.</summary>
    private Difference[]? Try(Step taken)
    {
        try
        {
            return differences.GetValueOrDefault(taken)
                ?? (differences[taken] = Difference.Between(At(taken.High), At(taken.Low), analysis));
        }
        catch (InputException fault)
        {
            obstacle ??= $"it cannot be changed alone: {fault.Problem.TrimEnd('.')}";
            return null;
        }

        Problem At(double value) =>
            value == x ? unchanged : splicer?.TryMove(parameter, value) ?? parameter.Turn(subject, value).Lower();
    }

    private sealed record Step(double High, double Low, string? Note);
}
