using HwSwSim.Events;
using HwSwSim.Expressions;

namespace HwSwSim.Validation;

/// <summary>A measure over time, from both sides.</summary>
internal sealed record Curve(string Name, double[] Times, MeasureResult[] Points)
{
    public bool IsEmpty => Points.All(point => point.Best is null);
}

/// <summary>R(t) and A(t) over the horizon. They are a run of their own, so drawing them changes no result.</summary>
internal static class Curves
{
    private const int Steps = 100;
    private const long Trajectories = 20_000;
    private const long Events = 50_000_000;

    /// <summary>Each is computed as its complement, which keeps its digits when failures are rare.</summary>
    public static (Curve Unreliability, Curve Unavailability) Of(Problem problem, Analysis analysis)
    {
        double[] times = [.. Enumerable.Range(0, Steps + 1).Select(step => problem.Horizon * step / Steps)];
        Expr down = Build.Not(problem.Model.Working);
        Measure[] measures =
        [
            .. times.Select(time => new Measure("unreliability", new Reliability(time, Complement: true))),
            .. times.Select(time => new Measure("unavailability", new ValueAt(down, time))),
        ];
        Analysis plain = analysis with
        {
            Simulation = null,
            Options = analysis.Options with { Trajectories = Trajectories, Precision = null, MaxEvents = Events },
        };
        MeasureResult[] points = plain.Answer(problem.Model, measures, new(measures.Length)).Results;
        return (
            new("unreliability", times, points[..times.Length]),
            new("unavailability", times, points[times.Length..])
        );
    }
}
