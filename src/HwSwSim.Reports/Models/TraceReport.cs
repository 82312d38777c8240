using HwSwSim.Events;
using HwSwSim.Scenarios;
using HwSwSim.Simulation.Tracing;

namespace HwSwSim.Reports.Models;

/// <summary>One trajectory as a table and a timeline.</summary>
internal static class TraceReport
{
    private const int MostChanges = 6;

    public static Report Of(Trace trace)
    {
        (EventModel model, var timeline) = (trace.Problem.Model, new Timeline(trace));
        string time = Runs.CurveFigures.TimeLabel(trace.Problem);
        int digits = DigitsFor(trace);
        return new(
            $"{trace.Problem.Name}: trajectory {trace.Index} of seed {trace.Seed}",
            [
                .. Outcome(trace, digits),
                .. timeline.IsEmpty ? Array.Empty<Block>() : [new Sketch(timeline.Sketch), .. timeline.Charts(time)],
                new Table(
                    [time, "event", "change", "system"],
                    [
                        .. trace.Steps.Select(step =>
                            new[]
                            {
                                Figures.Show(step.Time, digits),
                                model.Events[step.Event].Name,
                                Changes(model, step),
                                trace.HasSystem ? SystemCell(model, step) : "",
                            }
                        ),
                    ]
                ),
                new DataFile(
                    "trace",
                    ["time", "event", "component", "from", "to", "system", "cause"],
                    [.. trace.Steps.SelectMany(step => Rows(trace, step))]
                ),
            ]
        );
    }

    private static IEnumerable<Block> Outcome(Trace trace, int digits)
    {
        string end = Figures.Show(trace.End, digits);
        if (trace.FirstFailure is var (time, cause))
        {
            yield return new Paragraph(
                cause is null
                    ? "The system is down from the start."
                    : $"The system first fails at time {Figures.Show(time, digits)}. The cause is {cause}.",
                Tone.Bad
            );
        }
        else if (trace.HasSystem && trace.Ending != Ending.Fault)
        {
            yield return new Paragraph(
                $"The system does not fail before time {end}. To find a trajectory that does, add --first-failure.",
                Tone.Good
            );
        }

        yield return new Paragraph(
            (
                trace.Skipped > 0
                    ? $"These are its last {Figures.Count(trace.Steps.Count)} events, after {Figures.Count(trace.Skipped)} others. For more, raise --steps."
                    : $"{Figures.Count(trace.Steps.Count, "event")}."
            )
                + trace.Ending switch
                {
                    Ending.Limit => $" The next comes at time {end}. For more, raise --steps.",
                    Ending.Rest => " After that, nothing more happens.",
                    Ending.Time => $" It was followed to time {end}. To go on, raise --until.",
                    Ending.Fault => $" Then it meets a fault in the model: {trace.Fault!.Problem}",
                    _ => "",
                },
            trace.Ending == Ending.Fault ? Tone.Bad : Tone.Faint
        );
    }

    /// <summary>Enough digits to tell successive instants apart, such as a short repair late in a long life.</summary>
    private static int DigitsFor(Trace trace) =>
        trace
            .Steps.Zip(trace.Steps.Skip(1))
            .Where(pair => pair.Second.Time > pair.First.Time)
            .Select(pair => Math.Min(15, (int)Math.Log10(pair.Second.Time / (pair.Second.Time - pair.First.Time)) + 3))
            .Append(6)
            .Max();

    private static string Changes(EventModel model, TraceStep step) =>
        string.Join(
            "; ",
            step.Changes.Take(MostChanges).Select(change => Describe(model.Variables[change.Variable], change))
        ) + (step.Changes.Length > MostChanges ? $"; and {Figures.Count(step.Changes.Length - MostChanges)} more" : "");

    private static string Describe(Variable variable, Change change) =>
        $"{variable.Name}: {variable.Show(change.From)} -> {variable.Show(change.To)}";

    private static Cell SystemCell(EventModel model, TraceStep step) =>
        step.System switch
        {
            Health.Up => new Cell("up", Tone.Good),
            Health.Degraded => new Cell("degraded", Tone.Unsure),
            Health.Down => new Cell(step.Cause is { } cause ? $"down ({model.Causes[cause]})" : "down", Tone.Bad),
            _ => "",
        };

    /// <summary>One row for each change, or one for an event that changed nothing.</summary>
    private static IEnumerable<object?[]> Rows(Trace trace, TraceStep step)
    {
        EventModel model = trace.Problem.Model;
        return step
            .Changes.Select(change => Cells(model.Variables[change.Variable], change))
            .DefaultIfEmpty([null, null, null])
            .Select(cells =>
                (object?[])
                    [
                        step.Time,
                        model.Events[step.Event].Name,
                        .. cells,
                        trace.HasSystem ? step.System?.ToString().ToLowerInvariant() : null,
                        step.Cause is { } cause ? model.Causes[cause] : null,
                    ]
            );

        static object?[] Cells(Variable variable, Change change) =>
            variable.ValueNames is null
                ? [variable.Name, change.From, change.To]
                : [variable.Name, variable.Show(change.From), variable.Show(change.To)];
    }
}
