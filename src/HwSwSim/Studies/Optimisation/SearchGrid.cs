using HwSwSim.Foundation.Vectors;

namespace HwSwSim.Studies.Optimisation;

/// <summary>
/// The points at which a search first looks, along some axes through a given point, and their neighbours.
/// </summary>
internal sealed class SearchGrid
{
    private readonly IReadOnlyList<SearchAxis> axes;
    private readonly int[] free;

    /// <param name="axes">All those of the search.</param>
    /// <param name="free">The numbers of those that it moves along.</param>
    /// <param name="through">Gives the values of the others.</param>
    /// <param name="maxPoints">About how many points it may have.</param>
    public SearchGrid(IReadOnlyList<SearchAxis> axes, int[] free, double[] through, int maxPoints)
    {
        this.axes = axes;
        this.free = free;
        int count = maxPoints;
        while (count > 3 && SizeWith(count) > maxPoints)
        {
            count--;
        }

        Step = 1.0 / (count - 1);
        bool fits = SizeWith(count) <= 2 * maxPoints;
        IsWhole = fits && Array.TrueForAll(free, a => axes[a].Choices?.Length <= count);
        Points = fits ? Product(through, count) : Scattered(through, maxPoints);
    }

    public double[][] Points { get; }

    /// <summary>The distance between its points, in coordinates.</summary>
    public double Step { get; }

    /// <summary>Whether it has every point that there is.</summary>
    public bool IsWhole { get; }

    /// <summary>The points one step away along one axis, or along two.</summary>
    public IEnumerable<double[]> Neighbours(double[] at, double step, bool isDiagonal) =>
        free.SelectMany(first =>
            Along(at, first, step)
                .SelectMany(moved =>
                    isDiagonal ? free.Where(a => a > first).SelectMany(second => Along(moved, second, step)) : [moved]
                )
        );

    /// <summary>Whether no shorter step would reach another point, or one that differs in six digits.</summary>
    public bool IsFinest(double[] at, double step) =>
        Array.TrueForAll(free, a =>
            step <= (axes[a].IsContinuous ? 1e-6 * Math.Max(1e-4, axes[a].CoordinateOf(at[a])) : axes[a].LeastStep)
        );

    /// <summary>The trials that have no better one within a step, from the best.</summary>
    public IEnumerable<Trial> LocalOptima(Trial[] trials, SearchGoal goal)
    {
        Trial[] ranked = [.. trials.Order(goal)];
        return ranked.Where(
            (trial, rank) =>
                rank == 0 || (trial.HasValues && !ranked.Take(rank).Any(better => AreNear(better.At, trial.At)))
        );
    }

    /// <summary>A copy of a point, with another value on one axis.</summary>
    public static double[] With(double[] at, int axis, double value)
    {
        double[] moved = [.. at];
        moved[axis] = value;
        return moved;
    }

    private bool AreNear(double[] one, double[] other) =>
        Array.TrueForAll(free, a =>
            Math.Abs(axes[a].CoordinateOf(one[a]) - axes[a].CoordinateOf(other[a])) <= (1.01 * Step) + axes[a].LeastStep
        );

    private IEnumerable<double[]> Along(double[] at, int axis, double step) =>
        new[] { axes[axis].Moved(at[axis], -step), axes[axis].Moved(at[axis], step) }
            .Where(value => value != at[axis])
            .Select(value => With(at, axis, value));

    private double SizeWith(int count) =>
        free.Aggregate(1.0, (size, a) => size * Math.Min(count, axes[a].Choices?.Length ?? count));

    private double[][] Product(double[] through, int count)
    {
        double[][] points = [through];
        foreach (int a in free)
        {
            double[] values = axes[a].Spread(count);
            points = [.. points.SelectMany(at => values.Select(value => With(at, a, value)))];
        }

        return points;
    }

    /// <summary>For many axes: the two far corners, the centre, and points from a fixed stream.</summary>
    private double[][] Scattered(double[] through, int count)
    {
        var points = new double[count][];
        for (int i = 0; i < count; i++)
        {
            points[i] = [.. through];
            foreach (int a in free)
            {
                double drawn = Variates.Uniform(Variates.Word(Variates.Word(1, (ulong)i), (ulong)a));
                points[i][a] = axes[a].ValueAt(i < 3 ? i / 2.0 : drawn);
            }
        }

        return points;
    }
}
