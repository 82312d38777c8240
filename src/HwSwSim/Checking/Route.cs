using HwSwSim.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Planning;
using HwSwSim.Solvers;

namespace HwSwSim.Checking;

/// <summary>How each side would answer a measure.</summary>
internal sealed record Route(string Measure, Way Simulation, Way Solver);

/// <summary>
/// A method, or a note that says why there is none. The planner and the solver are asked themselves, so that this
/// cannot differ from a run.
/// </summary>
internal sealed record Way(string? Method, string? Note = null)
{
    public static Way Undecided { get; } = new(null, "Not known in the time allowed. Raise --patience.");

    public string? Engine { get; init; }

    /// <summary>Methods for rare events are left out, because only sampling can choose them.</summary>
    public static Way[] OfSimulation(Problem problem, CancellationToken cancellation)
    {
        // A quantile uses the same engine as any other question about the first failure, but planning it takes a long
        // pilot run.
        Query[] queries =
        [
            .. problem.Measures.Select(measure =>
                measure.Query is LifeQuantile ? new Reliability(problem.Horizon) : measure.Query
            ),
        ];
        Way[] ways = [.. queries.Select(_ => Undecided)];
        try
        {
            foreach (
                Commission commission in new Planner(problem.Model, new() { Rare = RareMethod.Off }, cancellation)
                    .Assign(queries)
                    .Where(commission => commission.Queries.Length > 0)
            )
            {
                Way way = Plan(commission);
                Array.ForEach(commission.Queries, q => ways[q] = way);
            }
        }
        catch (OperationCanceledException)
        {
            // The rest stay undecided.
        }

        return ways;
    }

    public static Way[] OfSolver(Problem problem, CancellationToken cancellation) =>
        [
            .. Solver
                .Solve(problem.Model, [.. problem.Measures.Select(measure => measure.Query)], cancellation)
                .Select(solution =>
                    solution.Note?.EndsWith("interrupted.", StringComparison.Ordinal) == true
                        ? Undecided
                        : new Way(solution.Exact?.Method, solution.Note)
                ),
        ];

    private static Way Plan(Commission commission)
    {
        try
        {
            Experiment experiment = commission.Plan();
            return new(experiment.Method)
            {
                Engine = experiment.Engine == Simulation.Engine.Lanes ? "lanes" : "general",
            };
        }
        catch (InfiniteException infinite)
        {
            return new(null, $"Infinite, so it needs no sampling: {infinite.Message}.");
        }
        catch (DeclinedException reason)
        {
            return new(null, $"Not simulated: {reason.Message}.");
        }
        catch (CutShortException)
        {
            return new(null, "A pilot trajectory did not end, so only a method for rare events could simulate it.");
        }
    }
}
