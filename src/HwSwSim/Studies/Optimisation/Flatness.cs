using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Studies.Optimisation;

/// <summary>How the objective changes along one axis through the best point.</summary>
/// <param name="Near">The values around the best at which it is feasible, and within <see cref="Tolerance"/>.</param>
/// <param name="Line">Trials along the axis, in rising order.</param>
internal sealed record Flatness(Interval Near, IReadOnlyList<Trial> Line)
{
    /// <summary>As a fraction of the objective, or for an availability of its complement.</summary>
    public const double Tolerance = 0.01;

    /// <param name="axes">Those of the search.</param>
    /// <param name="axis">The one to move along.</param>
    /// <param name="best">The best point.</param>
    /// <param name="goal">That of the search.</param>
    /// <param name="source">Gives every trial, that of the best point too.</param>
    /// <param name="isCheap">Whether trials are solved, so that it may take many.</param>
    public static Flatness Of(
        IReadOnlyList<SearchAxis> axes,
        int axis,
        double[] best,
        SearchGoal goal,
        TrialSource source,
        bool isCheap
    )
    {
        SearchAxis along = axes[axis];
        Trial centre = At(best[axis]);
        if (!centre.HasValues)
        {
            return new(Interval.Point(best[axis]), []);
        }

        double limit =
            goal.Cost(centre)
            + (Tolerance * SearchGoal.SizeOf(centre.Results[0].Best!.Value, centre.Results[0].Measure));
        List<Trial> line =
        [
            .. source([.. along.Spread(isCheap ? 41 : 9).Append(best[axis]).Distinct().Order().Select(PointAt)]),
        ];
        int middle = line.FindIndex(trial => trial.At[axis] == best[axis]);
        double low = Edge([.. line.Take(middle).Reverse()]);
        double high = Edge([.. line.Skip(middle + 1)]);
        return new(new(low, high), line);

        double[] PointAt(double value) => SearchGrid.With(best, axis, value);

        Trial At(double value) => source([PointAt(value)])[0];

        bool IsNear(Trial trial) => goal.SeemsFeasible(trial) && goal.Cost(trial) <= limit;

        // The last value that is near, by bisection before the first trial that is not.
        double Edge(Trial[] outwards)
        {
            int first = Array.FindIndex(outwards, trial => !IsNear(trial));
            double inside = (first < 0 ? outwards.LastOrDefault() : outwards.ElementAtOrDefault(first - 1))?.At[axis]
                ?? best[axis];
            double outside = first < 0 ? inside : outwards[first].At[axis];
            for (int halving = 0; halving < (isCheap ? 16 : 4); halving++)
            {
                double between = along.ValueAt((along.CoordinateOf(inside) + along.CoordinateOf(outside)) / 2);
                (inside, outside) =
                    between == inside || between == outside ? (inside, outside)
                    : IsNear(At(between)) ? (between, outside)
                    : (inside, between);
            }

            return inside;
        }
    }
}
