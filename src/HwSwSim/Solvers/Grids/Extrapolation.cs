namespace HwSwSim.Solvers.Grids;

/// <summary>The limit of a value on finer and finer grids, by Richardson's method, with its measured error.</summary>
internal static class Extrapolation
{
    public const int MinGrids = 4;

    /// <summary>
    /// If what is left falls only as fast as the cells, it is up to 3 times the change from one grid to the next.
    /// </summary>
    private const double Safety = 5;

    /// <summary>The fraction of its own correction that an extrapolation is never trusted beyond.</summary>
    private const double Distrust = 0.02;

    /// <summary>The error is at least that of the first grid, times this, over the cube of the subdivisions.</summary>
    private const double EarlyDistrust = 24;

    /// <summary>Null if there are too few grids.</summary>
    /// <param name="values">By the subdivisions of their grids, which rise.</param>
    public static (double Value, double Error)? Of(IReadOnlyList<(int Subdivisions, double Value)> values)
    {
        if (values.Count >= MinGrids && values.All(one => one.Value == values[0].Value))
        {
            return (values[0].Value, 0);
        }

        // The error is of order 2. But a slow age that is shared out at many quick events adds a term of order 1.
        List<(int Subdivisions, double Value)> second = Without(values, 2);
        (double Value, double Error)? plain = Last(second, values[^1].Value);
        (double Value, double Error)? mixed = Last(
            Without(second.FindAll(one => one.Subdivisions != 3), 1),
            second.LastOrDefault().Value
        );

        // Such a term also comes from a feature that is thinner than every cell so far, and may then vanish. So the
        // truth may lie anywhere back to the last value.
        (double Value, double Error)? best =
            mixed is var (value, error) && error < plain?.Error / 2
                ? (value, error + Math.Abs(value - values[^1].Value))
                : plain;

        // On few grids, errors of different orders can cancel and look like convergence.
        return best is var (limit, measured)
            ? (
                limit,
                Math.Max(
                    measured,
                    EarlyDistrust * Math.Abs(values[0].Value - limit) / Math.Pow(values[^1].Subdivisions, 3)
                )
            )
            : null;
    }

    /// <summary>Removes the term of an order from each value, with the one on a grid about half as fine.</summary>
    private static List<(int Subdivisions, double Value)> Without(
        IReadOnlyList<(int Subdivisions, double Value)> values,
        int order
    )
    {
        var improved = new List<(int, double)>();
        foreach ((int subdivisions, double value) in values)
        {
            if (values.LastOrDefault(one => 2 * one.Subdivisions <= subdivisions) is { Subdivisions: > 0 } coarse)
            {
                double ratio = Math.Pow((double)subdivisions / coarse.Subdivisions, order);
                improved.Add((subdivisions, value + ((value - coarse.Value) / (ratio - 1))));
            }
        }

        return improved;
    }

    private static (double Value, double Error)? Last(List<(int Subdivisions, double Value)> values, double uncorrected)
    {
        if (values is not [.., var (_, earliest), var (_, earlier), var (_, last)])
        {
            return null;
        }

        double change = Math.Max(Math.Abs(last - earlier), Math.Abs(earlier - earliest) / 2);
        return (last, (Safety * change) + (Distrust * Math.Abs(last - uncorrected)));
    }
}
