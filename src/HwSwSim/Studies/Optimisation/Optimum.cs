using HwSwSim.Models.Events;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Optimisation;

internal enum SearchMethod
{
    /// <summary>Every point was solved.</summary>
    Exhaustive,
    Solved,
    Simulated,
}

/// <summary>What a search over some parameters found.</summary>
/// <param name="Axes">The parameters.</param>
/// <param name="Goal">What it was after.</param>
/// <param name="Method">How.</param>
/// <param name="Best">The best point. If none is feasible, the nearest miss.</param>
/// <param name="Tried">The latest trial at each point.</param>
internal sealed record Optimum(
    IReadOnlyList<SearchAxis> Axes,
    SearchGoal Goal,
    SearchMethod Method,
    Trial Best,
    IReadOnlyList<Trial> Tried
)
{
    public const int MaxAxes = 12;

    private const int MaxRivals = 8;

    /// <summary>A simulated point counts as feasible unless its interval rules that out.</summary>
    public bool IsFeasible => Goal.MayBeFeasible(Best);

    /// <summary>The points that the errors do not tell from the best.</summary>
    public IReadOnlyList<Trial> Rivals { get; init; } = [];

    /// <summary>By axis. It is empty if there is no best point to look around.</summary>
    public IReadOnlyList<Flatness> Flatness { get; init; } = [];

    public bool WasInterrupted { get; init; }

    public IEnumerable<Trial> Skipped => Tried.Where(trial => !trial.HasValues);

    /// <param name="source">The model.</param>
    /// <param name="axes">The parameters to change.</param>
    /// <param name="goal">What to look for.</param>
    /// <param name="analysis">With both sides, it simulates only if some point cannot be solved.</param>
    /// <param name="progress">Is told how many points have been tried.</param>
    /// <exception cref="InputException">The model is invalid at every point that was tried.</exception>
    /// <exception cref="UnsupportedException">No point has a value for every measure.</exception>
    public static Optimum Find(
        ModelSource source,
        IReadOnlyList<SearchAxis> axes,
        SearchGoal goal,
        Analysis analysis,
        Action<int>? progress = null
    )
    {
        axes = [.. axes.Select(axis => axis.AsTheModelTakesIt(source))];
        var runner = new TrialRunner(new(source, goal.Measures), axes, analysis, progress);
        SearchMethod method = SearchMethod.Solved;
        try
        {
            if (analysis.Sides.HasFlag(Sides.Solve) && TryBySolving(axes, goal, runner, analysis.Sides) is { } solved)
            {
                return solved;
            }

            method = SearchMethod.Simulated;
            var search = new SimulatedSearch(axes, goal, runner, analysis.Options);
            Trial best = RequireValues(search.Run(), runner);
            var found = new Optimum(axes, goal, method, best, [.. runner.Tried.Values]) { Rivals = search.Rivals };
            return found.LookingAround(search.Sketch, isCheap: false);
        }
        catch (OperationCanceledException) when (runner.Tried.Values.Any(trial => trial.HasValues))
        {
            return new(axes, goal, method, goal.Best(runner.Tried.Values), [.. runner.Tried.Values])
            {
                WasInterrupted = true,
            };
        }
    }

    /// <summary>
    /// -1 if the best value of a parameter is the least of its range, 1 if it is the greatest, and else 0.
    /// </summary>
    public int BoundOf(int axis) =>
        Axes[axis].Range.IsPoint ? 0
        : Best.At[axis] == Axes[axis].Range.Low ? -1
        : Best.At[axis] == Axes[axis].Range.High ? 1
        : 0;

    private static Optimum? TryBySolving(
        IReadOnlyList<SearchAxis> axes,
        SearchGoal goal,
        TrialRunner runner,
        Sides sides
    )
    {
        try
        {
            var search = new SolvedSearch(axes, goal, runner.Solving(insists: sides == Sides.Both));
            Trial best = RequireValues(search.Run(), runner);
            Trial[] tried = [.. runner.Tried.Values];
            SearchMethod method = search.WasExhaustive ? SearchMethod.Exhaustive : SearchMethod.Solved;
            Optimum found = new Optimum(axes, goal, method, best, tried) { Rivals = TiesWith(best) }.LookingAround(
                runner.Solving(insists: false),
                isCheap: !best.IsRough
            );
            return found.IsFeasible && runner.CrossCheck(best.At) is { HasValues: true } both
                ? found with
                {
                    Best = both,
                }
                : found;

            // Along a continuous axis some point is always that near.
            Trial[] TiesWith(Trial leader) =>
                axes.Any(axis => axis.IsContinuous)
                    ? []
                    : [.. tried.Where(trial => trial != leader && goal.Rivals(trial, leader)).Take(MaxRivals)];
        }
        catch (UnsolvedPointException)
        {
            return null;
        }
    }

    private static Trial RequireValues(Trial best, TrialRunner runner)
    {
        if (best.HasValues)
        {
            return best;
        }

        throw runner.Tried.Values.FirstOrDefault(trial => trial is { Fault: null, HasValues: false }) is { } valid
            ? new UnsupportedException($"no point has a value for every measure. {valid.Obstacle.TrimEnd('.')}")
            : best.Fault!;
    }

    private Optimum LookingAround(TrialSource source, bool isCheap) =>
        !IsFeasible
            ? this
            : this with
            {
                Flatness =
                [
                    .. Axes.Select((_, a) => Optimisation.Flatness.Of(Axes, a, Best.At, Goal, source, isCheap)),
                ],
            };
}
