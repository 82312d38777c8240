using HwSwSim.Foundation.Numerics;

namespace HwSwSim.Studies.Optimisation;

/// <summary>
/// Finds the best point where values are exact. It looks over a grid, and goes down from the best few of its local
/// optima. Each choice of the whole-number parameters is judged by the best that the continuous ones can do with it.
/// </summary>
internal sealed class SolvedSearch(IReadOnlyList<SearchAxis> axes, SearchGoal goal, TrialSource solve)
{
    private const int MaxStarts = 3;
    private const int MaxIdleExchanges = 3;

    private readonly int[] continuous = [.. Enumerable.Range(0, axes.Count).Where(a => axes[a].IsContinuous)];
    private readonly int[] discrete = [.. Enumerable.Range(0, axes.Count).Where(a => !axes[a].IsContinuous)];
    private readonly Dictionary<double[], Trial> bestOfChoice = new(ArrayComparer<double>.Instance);

    /// <summary>If set, it tries far fewer points.</summary>
    private bool isRough;

    /// <summary>Whether the last search tried every point that there is.</summary>
    public bool WasExhaustive { get; private set; }

    public Trial Run()
    {
        double[] origin = [.. axes.Select(axis => axis.Range.Low)];
        isRough = solve([
            [.. axes.Select(axis => axis.ValueAt(0.5))],
        ])[0].IsRough;
        int maxChoices = continuous.Length switch
        {
            _ when isRough => 12,
            0 => 700,
            1 => 40,
            _ => 12,
        };
        var grid = new SearchGrid(axes, discrete, origin, maxChoices);
        TrialSource judge = continuous.Length == 0 ? solve : points => [.. points.Select(BestWith)];
        Trial[] scan = judge(grid.Points);
        WasExhaustive = grid.IsWhole && continuous.Length == 0;
        if (grid.IsWhole)
        {
            return goal.Best(scan);
        }

        HashSet<Trial> tried = [.. scan];
        Trial[] Noting(IReadOnlyList<double[]> points)
        {
            Trial[] trials = judge(points);
            tried.UnionWith(trials);
            return trials;
        }

        IEnumerable<Trial> starts = grid.LocalOptima(scan, goal).Take(isRough ? 1 : MaxStarts);
        return goal.Best([.. starts.Select(start => Exchange(grid, Descend(grid, start, Noting), tried, Noting))]);
    }

    /// <summary>Moves several choices at once, for as long as that helps.</summary>
    private Trial Exchange(SearchGrid grid, Trial best, HashSet<Trial> tried, TrialSource judge)
    {
        var exchanges = new Exchanges(axes, discrete, goal, maxReach: continuous.Length == 0 ? 8 : 2);
        for (int idle = 0; idle < MaxIdleExchanges; idle++)
        {
            double[][] proposed = exchanges.From(best, tried, judge, continuous.Length == 0 ? 40 : 5);
            Trial next = goal.Best([best, .. judge(proposed)]);
            if (!ReferenceEquals(next, best))
            {
                (best, idle) = (Descend(grid, next, judge), -1);
            }
        }

        return best;
    }

    /// <summary>The best trial with the choices of a point.</summary>
    private Trial BestWith(double[] at)
    {
        double[] choices = Array.ConvertAll(discrete, a => at[a]);
        if (!bestOfChoice.TryGetValue(choices, out Trial? best))
        {
            var grid = new SearchGrid(
                axes,
                continuous,
                at,
                isRough ? 9
                    : continuous.Length > 1 ? 125
                    : discrete.Length > 0 ? 17
                    : 41
            );
            IEnumerable<Trial> starts = grid.LocalOptima(solve(grid.Points), goal).Take(isRough ? 1 : MaxStarts);
            best = bestOfChoice[choices] = goal.Best([.. starts.Select(start => Refine(grid, start))]);
        }

        return best;
    }

    private Trial Refine(SearchGrid grid, Trial start) =>
        !start.HasValues ? start
        : continuous.Length == 1 || isRough ? Descend(grid, start, solve)
        : new SimplexSearch(axes, continuous, goal, solve).From(start, grid.Step);

    /// <summary>Whether the errors no longer tell a point from its neighbours, or those are very near.</summary>
    private bool IsFlat(SearchGrid grid, Trial best, double step, TrialSource judge) =>
        step < 1e-3
        || Array.TrueForAll(judge([.. grid.Neighbours(best.At, step, isDiagonal: false)]), other =>
            goal.Rivals(other, best)
        );

    /// <summary>Moves to a better neighbour while there is one, and then halves the step.</summary>
    private Trial Descend(SearchGrid grid, Trial best, TrialSource judge)
    {
        for (double step = grid.Step / 2; ; )
        {
            Trial next = goal.Best([best, .. judge([.. grid.Neighbours(best.At, step, isDiagonal: false)])]);
            next = ReferenceEquals(next, best)
                ? goal.Best([best, .. judge([.. grid.Neighbours(best.At, step, isDiagonal: true)])])
                : next;
            if (!ReferenceEquals(next, best))
            {
                best = next;
            }
            else if (grid.IsFinest(best.At, step) || (isRough && IsFlat(grid, best, step, judge)))
            {
                return best;
            }
            else
            {
                step /= 2;
            }
        }
    }
}
