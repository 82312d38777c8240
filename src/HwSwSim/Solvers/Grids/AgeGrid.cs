using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// The ages at which a clock is followed. It has either a fixed length, or a density: a distribution with both is split
/// when the clock is drawn. The last vertex is where the clock runs out at the latest.
/// </summary>
internal sealed class AgeGrid
{
    private readonly Distribution? distribution;
    private readonly double layer;
    private readonly int coarseness;

    /// <summary>The probability of the part of the distribution that has a density.</summary>
    private readonly double share = 1;

    /// <summary>For a fixed length, which is the last vertex.</summary>
    public AgeGrid(double[] vertices)
    {
        Vertices = vertices;
        Typical = End;
    }

    /// <summary>For the part of a distribution that has a density.</summary>
    /// <param name="distribution">Its atoms are left out.</param>
    /// <param name="subdivisions">See <see cref="GridResolution"/>.</param>
    /// <param name="coarseness">See <see cref="TableScales.Coarseness"/>.</param>
    /// <param name="layer">By how much it may age during the shortest delay beside it.</param>
    /// <param name="reach">An age that it cannot come near, or infinity.</param>
    /// <param name="usualAges">
    /// Ages at which the clock may often be stopped, however unlikely it is to run out by then.
    /// </param>
    public AgeGrid(
        Distribution distribution,
        int subdivisions,
        int coarseness,
        double layer,
        double reach,
        IEnumerable<double> usualAges
    )
    {
        this.layer = layer;
        this.coarseness = coarseness;
        this.distribution = distribution;
        share = 1 - distribution.Atoms.Sum(atom => atom.Probability);
        Typical = AgeSurvivedBy(0.5);
        Corners = [.. distribution.Corners];
        List<double> vertices = Bulk(subdivisions, usualAges);
        AddTail(vertices, subdivisions, reach);
        Vertices = [.. vertices];
    }

    public double[] Vertices { get; }

    public double End => Vertices[^1];

    /// <summary>The median age at which it runs out, or the length of a fixed delay.</summary>
    public double Typical { get; }

    public bool IsFixed => distribution is null;

    /// <summary>Where the density is not smooth. They are among the vertices.</summary>
    public double[] Corners { get; } = [];

    /// <summary>
    /// The probabilities of having run out by an age, and of not. The smaller one has all its digits.
    /// </summary>
    public SurvivalPair At(double age)
    {
        if (age < Typical)
        {
            double ended = Ended(age);
            return new(1 - ended, ended);
        }

        double running = Running(age);
        return new(running, 1 - running);
    }

    /// <summary>The number of the last vertex at or before an age, up to rounding.</summary>
    public int CellOf(double age)
    {
        int found = Array.BinarySearch(Vertices, age * (1 + 1e-11));
        return found >= 0 ? found : Math.Max(0, ~found - 1);
    }

    private double Ended(double age) =>
        share == 1
            ? distribution!.Cdf(age)
            : Math.Max(
                0,
                distribution!.Cdf(age) - distribution.Atoms.Sum(atom => atom.Value <= age ? atom.Probability : 0)
            ) / share;

    private double Running(double age) =>
        share == 1
            ? distribution!.Survival(age)
            : Math.Max(
                0,
                distribution!.Survival(age) - distribution.Atoms.Sum(atom => atom.Value > age ? atom.Probability : 0)
            ) / share;

    private double AgeSurvivedBy(double fraction, double from = 0) =>
        Bisection.First(age => Running(age) <= fraction, from, double.MaxValue, slackUlps: 1 << 16);

    /// <summary>Cells between quantiles and corners, none much wider than the middle of the distribution.</summary>
    private List<double> Bulk(int subdivisions, IEnumerable<double> usualAges)
    {
        const int MaxPieces = 16;
        double[] fractions =
            double.IsFinite(distribution!.Greatest) ? [0.5]
            : coarseness > 1 ? [0.8, 0.35, 0.05]
            : [0.97, 0.8, 0.5, 0.2, 0.03];
        double[] quantiles = Array.ConvertAll(fractions, fraction => AgeSurvivedBy(fraction));
        double widest = 2 * coarseness * (AgeSurvivedBy(0.1) - AgeSurvivedBy(0.9));
        IEnumerable<double> early = usualAges
            .Where(age => age < quantiles[0])
            .SelectMany(age => new[] { age / 4, age });
        List<double> marks = [0, .. Corners.Where(corner => corner > 0).Distinct()];
        foreach (double mark in quantiles.Concat(early))
        {
            marks.AddRange(marks.Exists(other => Math.Abs(mark - other) < 0.05 * Math.Min(mark, widest)) ? [] : [mark]);
        }

        marks.Sort();
        marks.AddRange([.. marks.Zip(marks.Skip(1)).Where(cell => Corners.Contains(cell.Second)).SelectMany(Approach)]);
        marks.Sort();
        List<double> vertices = [0];
        foreach ((double from, double to) in marks.Zip(marks.Skip(1)))
        {
            bool isGeometric = from > 0 && to > 3 * from && !Corners.Contains(from);
            double pieces = isGeometric ? Math.Log(to / from) / Math.Log(4) : (to - from) / widest;
            int count = subdivisions * (int)Math.Clamp(Math.Ceiling(pieces), 1, MaxPieces);
            double power = Corners.Contains(from) ? GradingAfter(from, to) : 1;
            for (int k = 1; k < count; k++)
            {
                double part = (double)k / count;
                vertices.Add(
                    isGeometric ? from * Math.Pow(to / from, part) : double.Lerp(from, to, Math.Pow(part, power))
                );
            }

            vertices.Add(to);
        }

        return vertices;
    }

    /// <summary>
    /// Whether it runs out during a short delay changes fast just before a corner, and most before its end.
    /// </summary>
    private IEnumerable<double> Approach((double From, double Corner) cell)
    {
        double width = cell.Corner - cell.From;
        double factor = cell.Corner == distribution!.Greatest ? 3 * coarseness : 100;
        for (double gap = Math.Max(2 * layer, 1e-6 * width); gap < width / 3; gap *= factor)
        {
            yield return cell.Corner - gap;
        }
    }

    /// <summary>
    /// Where the distribution function starts as a low power, cells shrink so that the error stays of order 2.
    /// </summary>
    private double GradingAfter(double corner, double next)
    {
        double near = (next - corner) / 1024;
        double order = Math.Log2((Ended(corner + (2 * near)) - Ended(corner)) / (Ended(corner + near) - Ended(corner)));
        return order is > 0 and < 1.9 && Math.Abs(order - 1) > 0.02 ? Math.Min(8, 2 / order) : 1;
    }

    /// <summary>
    /// Cells widen as the fourth root of the survival falls, until neither it nor the mean has anything left.
    /// </summary>
    private void AddTail(List<double> vertices, int subdivisions, double reach)
    {
        const double Negligible = 1e-20;
        const double Longest = 1e40;
        double first = Running(vertices[^1]);
        for (
            double age = vertices[^1], left = first;
            age < reach && (left > Negligible || left * age > 1e-12 * Typical);
            left = Running(age)
        )
        {
            if (age > Longest * Typical)
            {
                throw new UnsupportedException("the tail of one of its delays is too heavy for a grid of ages");
            }

            double widening = Math.Pow(first / left, 0.25) * coarseness / subdivisions;
            double byHazard = AgeSurvivedBy(left * Math.Exp(-Math.Min(2 - (Math.Log(left) / 2), 1.5 * widening)), age);
            age = Math.Min(byHazard, age * (1 + Math.Min(3, widening)));
            vertices.Add(age);
        }
    }
}
