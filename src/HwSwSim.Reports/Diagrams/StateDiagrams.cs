using HwSwSim.Events;
using HwSwSim.Expressions;

namespace HwSwSim.Reports.Diagrams;

/// <summary>A drawing of each component's states, with the timing of each move.</summary>
internal static class StateDiagrams
{
    private const int MostDrawings = 12;
    private const int MostStates = 30;
    private const int MostLinks = 80;
    private const int MostLabels = 3;

    public static IEnumerable<Block> Of(Problem problem)
    {
        EventModel model = problem.Model;
        Dictionary<int, Diagram> diagrams = model.Diagrams.ToDictionary(diagram => diagram.Variable);
        Unit[] units = [.. Unit.AllOf(model).Where(unit => diagrams.ContainsKey(unit.Variables[0]))];
        return units.Length == 0
            ? []
            :
            [
                new Heading("State diagrams"),
                new Paragraph(
                    $"A bare number is a rate per {problem.TimeUnit ?? "unit time"}, and p is the chance of that outcome. A thick border marks where the first copy starts. Guards and queues are not shown.",
                    Tone.Faint
                ),
                .. units.Take(MostDrawings).Select(unit => Draw(model, unit, diagrams[unit.Variables[0]])),
                .. units.Length > MostDrawings
                    ?
                    [
                        new Paragraph(
                            $"Not drawn: {Figures.Count(units.Length - MostDrawings, "more component")}.",
                            Tone.Faint
                        ),
                    ]
                    : Array.Empty<Block>(),
            ];
    }

    private static Block Draw(EventModel model, Unit unit, Diagram diagram)
    {
        Variable variable = model.Variables[diagram.Variable];
        IGrouping<(int From, int To), Arrow>[] links =
        [
            .. diagram.Arrows.Where(arrow => arrow.From != arrow.To).GroupBy(arrow => (arrow.From, arrow.To)),
        ];
        string caption =
            unit.Variables.Length > 1 ? $"{unit.Name} ({Figures.Count(unit.Variables.Length)} copies)" : unit.Name;
        return variable.Range.Width >= MostStates || links.Length > MostLinks
            ? new Paragraph(
                $"{caption} has more than {MostStates} states or {MostLinks} moves, which is too many to draw.",
                Tone.Faint
            )
            : new Drawing(
                caption,
                DiagramPainter.Svg(
                    caption,
                    variable,
                    [.. links.Select(link => new Link(link.Key.From, link.Key.To, Labels(link)))]
                )
            );

        string[] Labels(IEnumerable<Arrow> arrows) =>
            arrows.DistinctBy(arrow => arrow.Event).ToArray() is var all && all.Length > MostLabels
                ? [.. all.Take(MostLabels - 1).Select(Label), $"and {all.Length - MostLabels + 1} more"]
                : [.. all.Select(Label)];

        string Label(Arrow arrow) => Describe(model.Events[arrow.Event], diagram.Variable, arrow.To);
    }

    private static string Describe(Event e, int variable, int target)
    {
        string timing = e.Timing switch
        {
            RateTiming { Profile: not null } => "rate varies with time",
            RateTiming { Factor: Constant rate } => Figures.Show(rate.Value, 3),
            RateTiming => "rate varies with the state",
            ClockTiming { Law: { Variance: 0 } law } => $"after {Figures.Show(law.Mean, 3)}",
            ClockTiming clock => $"after a mean of {Figures.Show(clock.Law.Mean, 3)}",
            CalendarTiming calendar => $"every {Figures.Show(calendar.Period, 4)}",
            _ => "at once",
        };
        Expr? chance = e
            .Effects.SelectMany(effect => effect.Branches)
            .FirstOrDefault(branch =>
                branch.Assignments.Any(a =>
                    a.Variable == variable && a.Value is Constant value && value.Value == target
                )
            )
            ?.Probability;
        return timing
            + (
                e.Picks > 0 ? $", {e.Picks} copies at once"
                : e.Effects.Length > 1 ? ", shared"
                : ""
            )
            + chance switch
            {
                null or Constant { Value: 1 } => "",
                Constant p => $", p = {Figures.Show(p.Value, 3)}",
                _ => ", p varies",
            };
    }
}
