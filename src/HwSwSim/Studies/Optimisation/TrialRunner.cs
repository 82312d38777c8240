using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Trajectories;
using HwSwSim.Studies.Parametric;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Optimisation;

/// <summary>Gives the trial at each of some points, in their order.</summary>
internal delegate Trial[] TrialSource(IReadOnlyList<double[]> points);

/// <summary>A search that relies on the solver has met a point that it cannot solve.</summary>
internal sealed class UnsolvedPointException : Exception;

/// <summary>Solves and simulates a model at the points of a search. Each point is solved once.</summary>
internal sealed class TrialRunner(
    StudyModel subject,
    IReadOnlyList<SearchAxis> axes,
    Analysis analysis,
    Action<int>? progress
)
{
    /// <summary>
    /// After so many points in a row with nothing solved, a simulated search stops asking the solver.
    /// </summary>
    private const int MaxRefusals = 3;

    private const double CheckPrecision = 0.02;
    private const long CheckEvents = 50_000_000;

    private readonly Dictionary<double[], Trial> solved = new(ArrayComparer<double>.Instance);
    private int refusals;

    /// <summary>The latest trial at each point.</summary>
    public Dictionary<double[], Trial> Tried { get; } = new(ArrayComparer<double>.Instance);

    /// <summary>With <paramref name="insists"/>, a valid point that it cannot solve ends the search.</summary>
    /// <exception cref="UnsolvedPointException">It insisted.</exception>
    public TrialSource Solving(bool insists) =>
        points =>
        {
            double[][] open = [.. points.Where(at => !solved.ContainsKey(at)).Distinct(ArrayComparer<double>.Instance)];
            Trial?[] found = CaseRunner.Map(
                open.Length,
                open.Length > 1 ? analysis.Options.Threads : 1,
                i =>
                    Solve(open[i]) is var trial
                    && (
                        !insists
                        || trial.Fault is not null
                        || trial.IsSolved
                        || analysis.Cancellation.IsCancellationRequested
                    )
                        ? trial
                        : throw new UnsolvedPointException(),
                done => progress?.Invoke(Tried.Count + (int)(done * open.Length)),
                analysis.Cancellation
            );
            foreach (Trial trial in found.OfType<Trial>())
            {
                Tried[trial.At] = solved[trial.At] = trial;
            }

            analysis.Cancellation.ThrowIfCancellationRequested();
            return [.. points.Select(at => solved[at])];
        };

    /// <summary>
    /// Every point runs on the same streams. Only the measures that are not solved there are simulated.
    /// </summary>
    public TrialSource Simulating(SimulationOptions options)
    {
        var known = new Dictionary<double[], Trial>(ArrayComparer<double>.Instance);
        return points => [.. points.Select(at => known.GetValueOrDefault(at) ?? (known[at] = Simulate(at, options)))];
    }

    /// <summary>With every side that is in use, and their verdicts. The simulation only checks the solver.</summary>
    public Trial CrossCheck(double[] at)
    {
        Analysis quick = analysis.Options is { Precision: null, Trajectories: null }
            ? analysis with
            {
                Options = analysis.Options with
                {
                    Precision = CheckPrecision,
                    MaxEvents = analysis.Options.MaxEvents ?? CheckEvents,
                },
            }
            : analysis;
        return Attempt(at, problem =>
            quick.Answer(problem.Model, problem.Measures, new(problem.Measures.Count)).Results
        );
    }

    private Problem Lower(double[] at) =>
        axes.Index().Aggregate(subject, (model, a) => model.With(a.Item.Name, at[a.Index])).Lower();

    private Trial Attempt(double[] at, Func<Problem, MeasureResult[]> answer)
    {
        try
        {
            return new(at, answer(Lower(at)));
        }
        catch (InputException fault)
        {
            return new(at, [], fault);
        }
    }

    private Trial Solve(double[] at) =>
        Attempt(at, problem =>
            (analysis.ForManyPoints() with { Sides = analysis.Sides & Sides.Solve })
                .Answer(problem.Model, problem.Measures, new(1))
                .Results
        );

    private Trial Simulate(double[] at, SimulationOptions options)
    {
        if (!solved.TryGetValue(at, out Trial? exact) && refusals < MaxRefusals)
        {
            exact = solved[at] = Solve(at);
            bool isRefused = exact.Fault is null && Array.TrueForAll(exact.Results, result => result.Best is null);
            refusals =
                isRefused ? refusals + 1
                : exact.Fault is null ? int.MinValue
                : refusals;
        }

        Trial trial = exact is { Fault: not null } or { IsSolved: true }
            ? exact
            : Attempt(at, problem => Complete(problem, exact?.Results, options));
        analysis.Cancellation.ThrowIfCancellationRequested();
        Tried[at] = trial;
        progress?.Invoke(Tried.Count);
        return trial;
    }

    private MeasureResult[] Complete(Problem problem, MeasureResult[]? exact, SimulationOptions options)
    {
        Measure[] open = [.. problem.Measures.Where((_, m) => exact?[m].Best is null)];
        Analysis simulating = analysis with { Sides = Sides.Simulate, Options = options };
        var simulated = new Queue<MeasureResult>(simulating.Answer(problem.Model, open, new(1)).Results);
        return
        [
            .. problem.Measures.Select(
                (_, m) => exact?[m].Best is null ? simulated.Dequeue() with { Solution = exact?[m].Solution } : exact[m]
            ),
        ];
    }
}
