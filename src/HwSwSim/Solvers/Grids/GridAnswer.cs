using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Grids;

/// <summary>One query's values on the grids so far, and what they come to.</summary>
internal sealed class GridAnswer(Query query)
{
    /// <summary>A kink in a curve near the time asked about makes the errors of the grids uneven.</summary>
    private const double TransientSafety = 5;

    /// <summary>
    /// A probability that cannot be told from 0 or 1 is given as a bound, if its error is below this.
    /// </summary>
    private const double Negligible = 1e-6;

    private readonly List<(int Subdivisions, double Value)> values = [];

    public Query Query { get; } = query;

    /// <summary>Set if some grid was refused for a reason other than its work.</summary>
    public Solution? Refusal { get; private set; }

    public SolvedValue? Best { get; private set; }

    /// <summary>That of the grid alone. A probability near 1 is judged by its complement.</summary>
    public double RelativeError { get; private set; } = double.PositiveInfinity;

    public static bool IsTransient(Query query) =>
        query is DerivedQuery derived
            ? IsTransient(derived.Inner)
            : double.IsFinite(query.Until) || query is LifeQuantile;

    public void Add(GridResolution resolution, Solution solution)
    {
        if (solution.Exact is not { } exact)
        {
            Refusal = resolution.IsExhausted ? null : solution;
            return;
        }

        values.Add((resolution.Subdivisions, exact.Value));
        if (Extrapolation.Of(values) is var (value, error) && !double.IsNaN(value + error))
        {
            Interval range = Query.Range;
            double size = range == Interval.Unit ? Math.Min(Math.Abs(value), Math.Abs(1 - value)) : Math.Abs(value);
            double rounding = double.IsFinite(value) ? 1e-11 * Math.Abs(value) : 0;
            bool isAsGoodAsZero = range == Interval.Unit && size <= error && error <= Negligible;
            RelativeError =
                error <= rounding ? 0
                : isAsGoodAsZero ? error / Negligible * 1e-3
                : error / size;
            Best = new(
                Math.Clamp(value, range.Low, range.High),
                (IsTransient(Query) ? TransientSafety * error : error) + (3 * exact.Error) + rounding,
                $"{exact.Method}, extrapolated"
            );
        }
    }
}
