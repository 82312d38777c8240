using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Reports.Diagrams;

/// <summary>A drawing of each component's states, with the timing of each move.</summary>
internal static class StateDiagrams
{
    private const int MaxDrawings = 12;
    private const int MaxStates = 30;
    private const int MaxLinks = 80;
    private const int MaxLabels = 3;

    public static IEnumerable<ReportBlock> Of(Problem problem)
    {
        EventModel model = problem.Model;
        Dictionary<int, TransitionDiagram> diagrams = model.Diagrams.ToDictionary(diagram => diagram.Variable);
        ModelComponent[][] units =
        [
            .. ModelComponent
                .AllOf(model)
                .Where(unit => diagrams.ContainsKey(unit.Variables[0]))
                .GroupBy(unit => OriginOf(model, unit, diagrams[unit.Variables[0]]))
                .Select(sameType => sameType.ToArray()),
        ];
        return units.Length == 0
            ? []
            :
            [
                new Heading("State diagrams"),
                new Paragraph(
                    $"A bare number is a rate per {problem.TimeUnit ?? "unit time"}, "
                        + "and p is the probability of that outcome. "
                        + "A thick border marks where the first copy starts. Guards and queues are not shown.",
                    Tone.Faint
                ),
                .. units.Take(MaxDrawings).Select(type => Draw(problem, type, diagrams[type[0].Variables[0]])),
                .. units.Length > MaxDrawings
                    ?
                    [
                        new Paragraph(
                            $"Not drawn: {NumberFormat.Count(units.Length - MaxDrawings, "more component")}.",
                            Tone.Faint
                        ),
                    ]
                    : Array.Empty<ReportBlock>(),
            ];
    }

    /// <summary>
    /// Equal for components whose moves come from the same lines of the file, as those of one type do.
    /// </summary>
    private static string OriginOf(EventModel model, ModelComponent unit, TransitionDiagram diagram) =>
        diagram.Arrows.Any(arrow => model.Events[arrow.Event].Effects is [{ Subject: >= 0 }])
            ? string.Join(
                ' ',
                diagram.Arrows.Select(arrow => (arrow.From, arrow.To, model.Events[arrow.Event].Position))
            )
            : unit.Name;

    /// <summary>The health is written out, so that nothing rests on colour.</summary>
    private static DiagramNode NodeOf(Variable variable, int state)
    {
        string name = DiagramPainter.Short(variable.Show(state));
        (string[] lines, string fill) = variable.Healths?[state] switch
        {
            Health.Up => (new[] { name, "(up)" }, DiagramPainter.Blue),
            Health.Degraded => ([name, "(degraded)"], "#fbe7b5"),
            Health.Down => ([name, "(down)"], "#f0b995"),
            null => ([name], DiagramPainter.Grey),
        };
        return new(lines, fill, IsMarked: state == variable.Initial);
    }

    private static ReportBlock Draw(Problem problem, ModelComponent[] sameType, TransitionDiagram diagram)
    {
        EventModel model = problem.Model;
        ModelComponent unit = sameType[0];
        Variable variable = model.Variables[diagram.Variable];
        IGrouping<(int From, int To), DiagramArc>[] links =
        [
            .. diagram.Arrows.Where(arrow => arrow.From != arrow.To).GroupBy(arrow => (arrow.From, arrow.To)),
        ];
        string caption =
            unit.Variables.Length > 1 ? $"{unit.Name} ({NumberFormat.Count(unit.Variables.Length)} copies)" : unit.Name;
        if (sameType.Length > 1)
        {
            string more =
                sameType.Length > MaxLabels + 1
                    ? $" and {NumberFormat.Count(sameType.Length - MaxLabels - 1)} more"
                    : "";
            string others = string.Join(", ", sameType.Skip(1).Take(MaxLabels).Select(other => other.Name));
            caption += $". Of the same type, perhaps with other numbers: {others}{more}";
        }

        return variable.Range.Width >= MaxStates || links.Length > MaxLinks
            ? new Paragraph(
                $"{caption} has more than {MaxStates} states or {MaxLinks} moves, which is too many to draw.",
                Tone.Faint
            )
            : new Drawing(
                caption,
                DiagramPainter.Svg(
                    $"The states of {caption}",
                    [.. Enumerable.Range(0, variable.Max + 1).Select(state => NodeOf(variable, state))],
                    [.. links.Select(link => new Link(link.Key.From, link.Key.To, Labels(link)))],
                    runsAcross: variable.Max < 2
                )
            );

        string[] Labels(IEnumerable<DiagramArc> arrows) =>
            arrows.DistinctBy(arrow => arrow.Event).ToArray() is var all && all.Length > MaxLabels
                ? [.. all.Take(MaxLabels - 1).Select(Label), $"and {all.Length - MaxLabels + 1} more"]
                : [.. all.Select(Label)];

        string Label(DiagramArc arrow) =>
            Describe(model.Events[arrow.Event], diagram.Variable, arrow.To, new PlainNumbers(problem).UnitOf(1));
    }

    private static string Describe(Event e, int variable, int target, string unit)
    {
        string timing = e.Timing switch
        {
            RateTiming { Profile: not null } => "rate varies with time",
            RateTiming { Factor: Constant rate } => NumberFormat.Show(rate.Value, 3),
            RateTiming => "rate varies with the state",
            ClockTiming { Distribution: { Variance: 0 } distribution } =>
                $"after {PlainNumbers.Of(distribution.Mean, 4)}{unit}",
            ClockTiming clock => $"after a mean of {PlainNumbers.Of(clock.Distribution.Mean)}{unit}",
            CalendarTiming calendar => $"every {PlainNumbers.Of(calendar.Period, 4)}{unit}",
            ImmediateTiming => "at once",
            _ => throw Exhaustive.Failed(e.Timing),
        };
        Expr? probability = e
            .Effects.SelectMany(effect => effect.Branches)
            .FirstOrDefault(branch =>
                branch.Assignments.Any(a =>
                    a.Variable == variable && a.Value is Constant value && value.Value == target
                )
            )
            ?.Probability;
        return timing
            + (e.IsPlanned ? ", planned" : "")
            + (
                e.Picks > 0 ? $", {e.Picks} copies at once"
                : e.Effects.Length > 1 ? ", shared"
                : ""
            )
            + probability switch
            {
                null or Constant { Value: 1 } => "",
                Constant p => $", p = {NumberFormat.Show(p.Value, 3)}",
                _ => ", p varies",
            };
    }
}
