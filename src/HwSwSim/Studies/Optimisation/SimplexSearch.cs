namespace HwSwSim.Studies.Optimisation;

/// <summary>
/// Nelder and Mead's method on some continuous axes. It only compares trials, so a point that breaks a constraint or
/// has no valid model is simply a worse one. MathNet's needs a number for each.
/// </summary>
/// <remarks>A simplex can flatten against a constraint, so it is built afresh until that gains nothing.</remarks>
internal sealed class SimplexSearch(IReadOnlyList<SearchAxis> axes, int[] free, SearchGoal goal, TrialSource solve)
{
    private const int MaxRestarts = 12;
    private const int MaxStepsForAnAxis = 120;
    private const double LeastSize = 1e-6;

    /// <summary>
    /// A restart that improves the cost by less than this fraction is idle. Two in a row end the search.
    /// </summary>
    private const double LeastGain = 1e-7;

    public Trial From(Trial best, double size)
    {
        for (int restart = 0, idle = 0; restart < MaxRestarts && idle < 2; restart++)
        {
            Trial found = Shrink(best, restart % 2 == 0 ? size : -size / 4);
            bool isCheaper = goal.Cost(best) - goal.Cost(found) > LeastGain * Math.Abs(goal.Cost(best));
            idle = isCheaper || goal.Miss(best) - goal.Miss(found) > LeastGain ? 0 : idle + 1;
            best = found;
        }

        return best;
    }

    private Trial Shrink(Trial start, double size)
    {
        double[] origin = Array.ConvertAll(free, a => axes[a].CoordinateOf(start.At[a]));
        List<Vertex> simplex = [new(origin, start)];
        for (int i = 0; i < free.Length; i++)
        {
            double[] moved = [.. origin];
            moved[i] += origin[i] + size is >= 0 and <= 1 ? size : -size;
            simplex.Add(VertexAt(moved, start));
        }

        for (int step = 0; step < MaxStepsForAnAxis * free.Length && SizeOf(simplex) > LeastSize; step++)
        {
            simplex = [.. simplex.OrderBy(vertex => vertex.Trial, goal)];
            if (Replacement(simplex) is { } better)
            {
                simplex[^1] = better;
            }
            else
            {
                simplex = simplex.ConvertAll(vertex => Towards(simplex[0].Coordinates, vertex, 0.5));
            }
        }

        return goal.Best([start, .. simplex.Select(vertex => vertex.Trial)]);
    }

    private static double SizeOf(List<Vertex> simplex) =>
        simplex.Max(vertex => vertex.Coordinates.Zip(simplex[0].Coordinates, (x, y) => Math.Abs(x - y)).Max());

    /// <summary>For the worst vertex, by reflection, expansion or contraction. Null if none of those helps.</summary>
    private Vertex? Replacement(List<Vertex> simplex)
    {
        Vertex worst = simplex[^1];
        double[] centre = [.. free.Select((_, i) => simplex.SkipLast(1).Average(vertex => vertex.Coordinates[i]))];
        Vertex reflected = Towards(centre, worst, -1);
        if (IsBetter(reflected, simplex[0]))
        {
            Vertex expanded = Towards(centre, worst, -2);
            return IsBetter(expanded, reflected) ? expanded : reflected;
        }

        if (IsBetter(reflected, simplex[^2]))
        {
            return reflected;
        }

        Vertex toBeat = IsBetter(reflected, worst) ? reflected : worst;
        Vertex contracted = Towards(centre, toBeat, 0.5);
        return IsBetter(contracted, toBeat) ? contracted : null;
    }

    private bool IsBetter(Vertex one, Vertex other) => goal.Compare(one.Trial, other.Trial) < 0;

    private Vertex Towards(double[] from, Vertex to, double fraction) =>
        VertexAt([.. from.Zip(to.Coordinates, (x, y) => double.Lerp(x, y, fraction))], to.Trial);

    /// <summary>A vertex outside the ranges stands for the nearest point within them.</summary>
    private Vertex VertexAt(double[] coordinates, Trial like)
    {
        double[] at = [.. like.At];
        for (int i = 0; i < free.Length; i++)
        {
            at[free[i]] = axes[free[i]].ValueAt(coordinates[i]);
        }

        return new(coordinates, solve([at])[0]);
    }

    private sealed record Vertex(double[] Coordinates, Trial Trial);
}
