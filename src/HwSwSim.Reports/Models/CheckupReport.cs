using HwSwSim.Checking;
using HwSwSim.Events;
using HwSwSim.Reports.Diagrams;
using HwSwSim.Reports.Runs;
using HwSwSim.Scenarios;

namespace HwSwSim.Reports.Models;

/// <summary>What looks wrong with a model, what it holds, and how its measures would be answered.</summary>
internal static class CheckupReport
{
    private const int MostRows = 40;
    private const int MostNames = 12;

    public static Report Of(Checkup checkup) =>
        new(
            $"{checkup.Problem.Name}: check",
            [
                .. checkup
                    .Concerns.Take(MostRows)
                    .Select(concern => new Paragraph($"Warning: {concern.Text}", Tone.Unsure)),
                checkup.Concerns.Count == 0
                    ? new Paragraph(
                        checkup.Gaps.Count == 0
                            ? "Nothing looks wrong."
                            : "Nothing looks wrong in what could be checked.",
                        Tone.Good
                    )
                    : new Paragraph(
                        $"{Figures.Count(checkup.Concerns.Count, "warning")}{(checkup.Concerns.Count > MostRows ? ", all of which --json lists" : "")}.",
                        Tone.Unsure
                    ),
                .. checkup.Gaps.Select(gap => new Paragraph(gap, Tone.Faint)),
                new Heading("What it holds"),
                .. Contents(checkup.Problem, checkup.Source),
                new Heading("How it would be answered"),
                new Table(
                    ["measure", "engine", "solver"],
                    [
                        .. checkup.Routes.Select(
                            (route, i) =>
                                new[]
                                {
                                    route.Measure,
                                    CellOf(route.Simulation, route.Simulation.Engine),
                                    i > 0
                                    && route.Solver.Method is not null
                                    && route.Solver == checkup.Routes[i - 1].Solver
                                        ? new("the same", Tone.Faint)
                                        : CellOf(route.Solver, route.Solver.Method),
                                }
                        ),
                    ]
                ),
                .. RunReport.Remarks(
                    checkup.Routes.Select(route => (route.Measure, route.Simulation.Note)),
                    Tone.Unsure
                ),
                .. RunReport.Remarks(checkup.Routes.Select(route => (route.Measure, route.Solver.Note)), Tone.Unsure),
                new Paragraph(
                    "If failures turn out to be rare, a run may switch to importance sampling or splitting.",
                    Tone.Faint
                ),
            ]
        )
        {
            Details = () => StateDiagrams.Of(checkup.Problem),
        };

    private static Cell CellOf(Way way, string? text) =>
        text ?? new Cell(way == Way.Undecided ? "not known" : "none", Tone.Unsure);

    private static IEnumerable<Block> Contents(Problem problem, ModelSource source)
    {
        (EventModel model, Unit[] units) = (problem.Model, Unit.AllOf(problem.Model));
        (string Name, string Text)[] facts =
        [
            ("", units.Length > MostRows ? $"and {Figures.Count(units.Length - MostRows)} more" : ""),
            (
                "Events: ",
                Some(
                    model
                        .Events.CountBy(e => KindOf(e.Timing))
                        .Select(kind => $"{Figures.Count(kind.Value)} {kind.Key}")
                )
            ),
            ("Queues for: ", Some(model.Pools.Select(pool => pool.Name))),
            ("Names for cause(...): ", Some(model.Causes)),
            ("Counters: ", Some(model.Counters)),
            (
                "Parameters: ",
                Some(
                    source.Parameters.Count > 0
                        ? source.Parameters.Select(parameter => parameter.Name.Text)
                        : problem.Names.Numbers.Select(number => number.Name)
                )
            ),
            ("Variants: ", Some(source.VariantNames)),
            ("Claims: ", source.Claims.Count > 0 ? Figures.Count(source.Claims.Count) : ""),
            ("Horizon: ", $"{Figures.Show(problem.Horizon)} {problem.TimeUnit}".TrimEnd()),
        ];
        return facts
            .Where(fact => fact.Text.Length > 0)
            .Select(fact => (Block)new Paragraph($"{fact.Name}{fact.Text}."))
            .Prepend(
                new Table(
                    ["component", "copies", "states"],
                    [
                        .. units
                            .Take(MostRows)
                            .Select(unit =>
                                new Cell[]
                                {
                                    unit.Name,
                                    Figures.Count(unit.Variables.Length),
                                    StatesOf(model.Variables[unit.Variables[0]]),
                                }
                            ),
                    ]
                )
            );
    }

    private static string StatesOf(Variable variable) =>
        variable.ValueNames is null
            ? $"{variable.Min} to {variable.Max}"
            : Some(
                variable.ValueNames.Select(
                    (name, value) =>
                        variable.Healths?[value] is { } health and not Health.Up
                            ? $"{name} ({health.ToString().ToLowerInvariant()})"
                            : name
                )
            );

    private static string KindOf(Timing timing) =>
        timing switch
        {
            RateTiming { Profile: null } => "memoryless",
            RateTiming => "at a time-varying rate",
            ClockTiming => "on a clock",
            CalendarTiming => "on the calendar",
            _ => "immediate",
        };

    private static string Some(IEnumerable<string> names) =>
        names.ToArray() is var all && all.Length > MostNames
            ? $"{string.Join(", ", all.Take(MostNames))} and {Figures.Count(all.Length - MostNames)} more"
            : string.Join(", ", all);
}
