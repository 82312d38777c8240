using HwSwSim.Foundation.Numerics;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// Vertices on an interval that crowd towards its ends. Whether a short delay is still running when a long one ends
/// depends on a layer as thin as the short one.
/// </summary>
/// <param name="length">Of the interval.</param>
/// <param name="layer">About the width of the coarsest cells at an end.</param>
/// <param name="cell">About the width of those in the middle.</param>
/// <param name="coarseness">A factor on both.</param>
/// <param name="isOpen">Whether nothing happens at its far end, which then has no layer.</param>
internal sealed class GradedPoints(double length, double layer, double cell, int coarseness, bool isOpen = false)
{
    private const double CellsInAnEFolding = 0.7;
    private const double ThinnestLayer = 1e-6;

    private readonly double thickness = Math.Max(layer, ThinnestLayer * length);

    /// <summary>From 0 to the length, and through those of the marks that lie between.</summary>
    public List<double> Vertices(int subdivisions, IEnumerable<double> marks)
    {
        List<double> vertices = [0];
        foreach (double mark in marks.Where(mark => mark < length * (1 - 1e-9)).Order().Append(length))
        {
            double from = vertices[^1];
            if (mark <= from + (1e-9 * length))
            {
                continue;
            }

            double first = CellsUpTo(from);
            double span = CellsUpTo(mark) - first;
            int count = subdivisions * (int)Math.Ceiling(span / coarseness);
            for (int k = 1; k < count; k++)
            {
                double wanted = first + (span * k / count);
                vertices.Add(Bisection.First(x => CellsUpTo(x) >= wanted, vertices[^1], mark, slackUlps: 1 << 16));
            }

            vertices.Add(mark);
        }

        return vertices;
    }

    private double CellsUpTo(double x) =>
        (x / cell) + (CellsInAnEFolding * Math.Log((thickness + x) / (isOpen ? 1 : thickness + length - x)));
}
