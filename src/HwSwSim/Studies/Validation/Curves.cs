using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Studies.Validation;

/// <summary>A measure over time, from both sides.</summary>
internal sealed record Curve(string Name, double[] Times, MeasureResult[] Points)
{
    public bool IsEmpty => Points.All(point => point.Best is null);
}

/// <summary>
/// R(t) and A(t) over the horizon. Each is read from the main run if that followed enough trajectories so far, and is
/// otherwise a run of its own. Either way, drawing them changes no result.
/// </summary>
internal static class Curves
{
    private const int Steps = 100;
    private const long Events = 50_000_000;

    public static double[] TimesOf(Problem problem) =>
        [.. Enumerable.Range(0, Steps + 1).Select(step => problem.Horizon * step / Steps)];

    /// <summary>Each is computed as its complement, which keeps its digits when failures are rare.</summary>
    public static (Curve Unreliability, Curve Unavailability) Of(Findings findings, Analysis analysis)
    {
        Problem problem = findings.Problem;
        double[] times = TimesOf(problem);
        Expr down = Build.Not(problem.Model.Working);
        Measure[] failedBy =
        [
            .. times.Select(time => new Measure("unreliability", new Reliability(time, Complement: true))),
        ];
        Measure[] downAt = [.. times.Select(time => new Measure("unavailability", new ValueAt(down, time)))];
        Measure[] measures = [.. failedBy, .. downAt];

        var enough = findings.Statistics.Curves.Where(IsEnough).OrderByDescending(seen => seen.Trajectories).ToList();

        // The main run's trajectories do not tell a planned stop from a failure.
        SimulatedAnswer[]? failed = problem.Model.HasPlannedStops
            ? null
            : Read(enough, times, (samples, stop, count) => samples.FailedBy(stop, count));
        enough.RemoveAll(seen => !seen.Samples.FollowsState);
        SimulatedAnswer[]? isDown = Read(enough, times, (samples, stop, count) => samples.DownAt(stop, count));

        SimulationOptions own = analysis.Options with
        {
            Trajectories = CurveSamples.Capacity,
            Precision = null,
            MaxEvents = Events,
        };
        Analysis plain = analysis with
        {
            Simulation = (model, _, _) =>
            {
                Measure[] missing = [.. failed is null ? failedBy : [], .. isDown is null ? downAt : []];
                SimulationResult run = Simulator.Simulate(
                    model,
                    [.. missing.Select(measure => measure.Query)],
                    own,
                    null,
                    analysis.Cancellation
                );
                return run with
                {
                    Answers = [.. failed ?? run.Answers[..times.Length], .. isDown ?? run.Answers[^times.Length..]],
                };
            },
        };
        MeasureResult[] points = plain.Answer(problem.Model, measures, new(measures.Length)).Results;
        return (
            new("unreliability", times, points[..times.Length]),
            new("unavailability", times, points[times.Length..])
        );
    }

    /// <summary>Whether a run of their own would have no more trajectories, or stop at its cap no later.</summary>
    private static bool IsEnough(SeenCurves seen) =>
        seen.Trajectories == CurveSamples.Capacity || seen.Samples.EventsIn(seen.Trajectories) >= Events / 2;

    private static SimulatedAnswer[]? Read(
        List<SeenCurves> enough,
        double[] times,
        Func<CurveSamples, int, int, int> hitsAt
    ) =>
        enough is [var (samples, count), ..]
            ?
            [
                .. times.Select(
                    (_, stop) =>
                        new SimulatedAnswer(
                            ProportionEstimator.Of(hitsAt(samples, stop, count), count),
                            "the trajectories of the main run",
                            count
                        )
                ),
            ]
            : null;
}
