using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Reports.Charts;
using HwSwSim.Reports.Runs;
using HwSwSim.Studies.Optimisation;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Reports.Studies;

/// <summary>The best point of a search, how flat it is, and what it could not settle.</summary>
internal sealed class OptimumReport
{
    private readonly Problem problem;
    private readonly Optimum optimum;
    private readonly PlainNumbers numbers;

    private OptimumReport(Problem problem, Optimum optimum)
    {
        this.problem = problem;
        this.optimum = optimum;
        numbers = new(problem);
    }

    private Trial Best => optimum.Best;

    private SearchGoal Goal => optimum.Goal;

    private string Word => Goal.IsMaximised ? "highest" : "lowest";

    public static Report Of(Problem problem, Optimum optimum)
    {
        var report = new OptimumReport(problem, optimum);
        return new($"{problem.Name}: the {report.Word} {optimum.Goal.Objective}", [.. report.Summary()])
        {
            Details = report.Details,
        };
    }

    public static string NearestMiss(Problem problem, Optimum optimum) =>
        new OptimumReport(problem, optimum).NearestMiss();

    private string Where(Trial trial) =>
        string.Join(", ", optimum.Axes.Select((axis, a) => numbers.Setting(axis.Name, trial.At[a])));

    private string ValueOf(MeasureResult result)
    {
        string value = result.Solution?.Exact is { } exact
            ? SignificantDigits.Of(exact, 6)
            : SignificantDigits.Within(result.Best!.Value, result.Simulated!.Estimate!.StandardError);
        return SignificantDigits.Marked(value + numbers.UnitOf(result.Measure.Dimension), result.DoubtOfBest);
    }

    private string NearestMiss()
    {
        IEnumerable<string> broken = Goal
            .Constraints.Zip(Best.Results.Skip(1))
            .Where(pair => pair.First.Miss(pair.Second.Best!.Value, pair.Second.Measure) > 0)
            .Select(pair => $"{pair.First.Measure} is {ValueOf(pair.Second)}");
        return "No point that was tried meets "
            + $"{string.Join(" and ", Goal.Constraints.Select(constraint => constraint.Text))}. "
            + $"The nearest miss is {Where(Best)}, where {string.Join(" and ", broken)}. "
            + "Widen a range, or ease a limit.";
    }

    private IEnumerable<ReportBlock> Summary() =>
        [
            .. problem.Warnings.Select(warning => new Paragraph($"Warning: {warning}", Tone.Unsure)),
            optimum.IsFeasible
                ? new Paragraph(
                    $"The {Word} {Goal.Objective} is {ValueOf(Best.Results[0])}, at {Where(Best)}.",
                    Tone.Good
                )
                : new Paragraph(NearestMiss(), Tone.Bad),
            .. optimum.Flatness.Count == 0 ? Array.Empty<ReportBlock>() : [Parameters()],
            .. RunReport.Results(problem, Best.Results),
            .. optimum.IsFeasible ? Cautions().Select(caution => new Paragraph(caution, Tone.Unsure)) : [],
            .. optimum.IsFeasible ? PriceOfConstraints().Concat(Rivals()) : [],
            .. RecurringNotes.Faults(
                "Skipped",
                optimum.Skipped.Select(trial => (Where(trial), trial.Obstacle)),
                Tone.Unsure
            ),
            new Paragraph(Method(), optimum.WasInterrupted ? Tone.Unsure : Tone.Faint),
        ];

    private Table Parameters()
    {
        bool isOfTheComplement =
            SearchGoal.SizeOf(Best.Results[0].Best!.Value, Best.Results[0].Measure)
            < Math.Abs(Best.Results[0].Best!.Value);
        string within =
            $"within {NumberFormat.Percent(Flatness.Tolerance)} of {(isOfTheComplement ? "its complement" : "that")}";
        return new(["parameter", "best", within, "searched"], [.. optimum.Axes.Select(Row)]);

        TableCell[] Row(SearchAxis axis, int a)
        {
            int digits =
                !axis.IsContinuous ? 12
                : optimum.Method == SearchMethod.Simulated ? 3
                : 4;
            return
            [
                numbers.ParameterLabel(axis.Name),
                PlainNumbers.Of(Best.At[a], digits + 1),
                Span(optimum.Flatness[a].Near, digits),
                Span(axis.Range, 12),
            ];
        }

        static string Span(Interval values, int digits) =>
            values.IsPoint
                ? $"only {PlainNumbers.Of(values.Low, digits)}"
                : $"{PlainNumbers.Of(values.Low, digits)} to {PlainNumbers.Of(values.High, digits)}";
    }

    private IEnumerable<string> Cautions()
    {
        foreach ((int a, SearchAxis axis) in optimum.Axes.Index())
        {
            if (optimum.Flatness.ElementAtOrDefault(a)?.Near == axis.Range && !axis.Range.IsPoint)
            {
                yield return $"{axis.Name} hardly matters here: "
                    + $"its whole range is within {NumberFormat.Percent(Flatness.Tolerance)} of the best.";
            }
            else if (optimum.BoundOf(a) is not 0 and var side)
            {
                yield return $"{axis.Name} lies on the {(side < 0 ? "lower" : "upper")} bound of its range, "
                    + "so a better value may lie beyond.";
            }
        }

        if (
            Best.Results[0] is { Best: > 1 - 1e-12 } top
            && top.Measure.Query.Range == Interval.Unit
            && Goal.IsMaximised
        )
        {
            yield return "It is 1 to within rounding. To tell such points apart, minimise its complement, "
                + "such as unavailability.";
        }

        if (!Goal.IsFeasible(Best))
        {
            yield return "Its simulated intervals do not settle whether it meets the constraints. "
                + "Lower --precision, or leave a margin.";
        }
    }

    private IEnumerable<ReportBlock> PriceOfConstraints()
    {
        Trial cheapest = optimum.Tried.Where(trial => trial.HasValues).MinBy(Goal.Cost)!;
        if (!Goal.MayBeFeasible(cheapest) && Goal.IsSurelyCheaper(cheapest, Best))
        {
            yield return new Paragraph(
                $"A constraint holds it back: at {Where(cheapest)}, for one, "
                    + $"it would be {ValueOf(cheapest.Results[0])}."
            );
        }
    }

    private IEnumerable<ReportBlock> Rivals()
    {
        if (optimum.Rivals.Count == 0)
        {
            yield break;
        }

        yield return new Paragraph(
            optimum.Method == SearchMethod.Simulated
                ? "The simulation cannot tell these rivals from it. A lower --precision may."
                : "These points are as good, within the solver's error.",
            Tone.Unsure
        );
        yield return new Table(
            [
                .. optimum.Axes.Select(axis => numbers.ParameterLabel(axis.Name)),
                .. Goal.Measures.Select(measure => measure.Text),
            ],
            [.. optimum.Rivals.Select(Row)]
        );

        TableCell[] Row(Trial rival) =>
            [
                .. rival.At.Select(value => PlainNumbers.Of(value, double.IsInteger(value) ? 12 : 5)),
                .. rival.Results.Select(ValueOf),
            ];
    }

    private string Method()
    {
        string points = NumberFormat.Count(optimum.Tried.Count, "point");
        return optimum.WasInterrupted
            ? $"Interrupted: this is the best of the {points} tried so far."
            : optimum.Method switch
            {
                SearchMethod.Exhaustive => $"Solved at each of the {points}.",
                SearchMethod.Solved => $"Solved at {points}: a grid, and then around its best. "
                    + "That is a search, and no proof that no better point exists.",
                SearchMethod.Simulated =>
                    $"Simulated at {points} with common random numbers. The values above are from fresh streams.",
            };
    }

    private IEnumerable<ReportBlock> Details() =>
        [
            .. optimum.Flatness.Select((flatness, a) => new Figure($"optimum-{a + 1}", ChartOf(a, flatness))),
            new DataFile(
                "points",
                [
                    .. optimum.Axes.Select(axis => axis.Name),
                    .. Goal.Measures.Select(measure => measure.Text),
                    "feasible",
                    "error",
                ],
                [.. optimum.Tried.Order(Goal).Select(DataRow)]
            ),
        ];

    private object?[] DataRow(Trial trial) =>
        [
            .. trial.At.Cast<object>(),
            .. Goal.Measures.Select((_, m) => (object?)trial.Results.ElementAtOrDefault(m)?.Best),
            Goal.IsFeasible(trial) ? "yes"
            : Goal.MayBeFeasible(trial) ? "perhaps"
            : "no",
            trial.HasValues ? null : trial.Obstacle,
        ];

    private Chart ChartOf(int a, Flatness flatness)
    {
        SearchAxis axis = optimum.Axes[a];
        Trial[] line = [.. flatness.Line.Where(trial => trial.HasValues)];
        Trial[] broken = Array.FindAll(line, trial => !Goal.MayBeFeasible(trial));
        Measure objective = Best.Results[0].Measure;
        return new(
            optimum.Axes.Count > 1 ? $"{objective.Text}, with the other parameters at their best" : objective.Text,
            numbers.ParameterLabel(axis.Name),
            numbers.Label(objective),
            [
                .. ResultSeries.Of("", [.. line.Select(trial => (trial.At[a], trial.Results[0]))], 0),
                new(
                    "breaks a constraint",
                    Mark.Points,
                    [.. broken.Select(trial => trial.At[a])],
                    [.. broken.Select(trial => trial.Results[0].Best!.Value)],
                    3
                ),
                new(Word, Mark.Highlight, [Best.At[a]], [Best.Results[0].Best!.Value]),
            ]
        )
        {
            LogX = axis.IsLogarithmic,
            LogY = Chart.SpansDecades(line.Select(trial => trial.Results[0].Best!.Value)),
        };
    }
}
