using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Chains;

/// <summary>
/// The distribution of the time that a Markov chain spends in a set of states during [0, T], for times up to a limit.
/// </summary>
/// <remarks>
/// The states outside and inside the set are uniformised at rates of their own, a and b. The time inside is above x
/// just if that clock reaches x before the other reaches T - x. Those allow J ~ Poisson(b x) and I ~ Poisson(a (T - x))
/// steps. So with d(i, j) the probability of being inside after i steps outside and j inside,
/// P(above x) = Σ P(J = j) P(I ≥ i) d(i, j), and the complement is the same with the sides changed. No term is
/// negative. With one rate for both, this is the method of de Souza e Silva and Gail (1986).
/// </remarks>
internal sealed class OccupationTime
{
    /// <summary>A pair (i, j) with less mass than this is dropped.</summary>
    private const double Negligible = 1e-30;

    private const double MaxWork = 2e9;
    private const double MaxCells = 1e7;

    private readonly Chain chain;
    private readonly bool[] isInside;
    private readonly double period;
    private readonly double[] exitRates;
    private readonly double outsideRate;
    private readonly double insideRate;

    /// <summary>For any time up to the limit I is at least this, so the rows before it are summed.</summary>
    private readonly int firstKeptRow;

    /// <summary>By j, the sum of d(i, j) over those rows.</summary>
    private readonly double[] earlyInside;
    private readonly List<Row> rows = [];

    /// <exception cref="UnsupportedException">It would take too long.</exception>
    public OccupationTime(
        Chain chain,
        double[] start,
        bool[] isInside,
        double period,
        double limit,
        CancellationToken cancellation
    )
    {
        this.chain = chain;
        this.isInside = isInside;
        this.period = period;
        exitRates = chain.ExitRates;
        outsideRate = GreatestRate(inside: false);
        insideRate = GreatestRate(inside: true);
        double steps = (outsideRate * period) + (insideRate * limit);
        if (steps > MaxCells || steps * StepCost > MaxWork)
        {
            throw TooMuchWork();
        }

        firstKeptRow = Array.FindIndex(PoissonWeights.Of(outsideRate * (period - limit)), weight =>
            weight > Negligible
        );
        earlyInside = new double[PoissonWeights.Of(insideRate * limit).Length];
        Tabulate(start, PoissonWeights.Of(outsideRate * period).Length, cancellation);
        Accuracy = new("distribution of the occupation time by uniformisation", 1e-10 + (1e-15 * steps), 1e-20);
    }

    public Accuracy Accuracy { get; }

    private double StepCost => chain.ArcCount + (3.0 * chain.Count) + 10;

    /// <summary>
    /// The probabilities that the time inside is above x, and that it is not. x must be below the period.
    /// </summary>
    public (double Above, double NotAbove) At(double x)
    {
        double[] outsideSteps = PoissonWeights.Of(outsideRate * (period - x));
        double[] insideSteps = PoissonWeights.Of(insideRate * x);
        double[] moreOutside = PoissonWeights.Beyond(outsideSteps);
        double[] moreInside = PoissonWeights.Beyond(insideSteps);
        int columns = Math.Min(insideSteps.Length, earlyInside.Length);
        double above = VectorOps.Dot(earlyInside.AsSpan(0, columns), insideSteps.AsSpan(0, columns));
        double notAbove = 0;
        for (int i = firstKeptRow; i < Math.Min(outsideSteps.Length, firstKeptRow + rows.Count); i++)
        {
            (int first, double[] inside, double[] outside) = rows[i - firstKeptRow];
            for (int j = first; j < Math.Min(columns, first + inside.Length); j++)
            {
                above += insideSteps[j] * (outsideSteps[i] + moreOutside[i]) * inside[j - first];
                notAbove += outsideSteps[i] * (insideSteps[j] + moreInside[j]) * outside[j - first];
            }
        }

        return (above, notAbove);
    }

    private static UnsupportedException TooMuchWork() =>
        new("the distribution of a time over so many moves of its chain is past the work limit");

    private double GreatestRate(bool inside)
    {
        double rate = 1e-3 / period;
        for (int state = 0; state < exitRates.Length; state++)
        {
            rate = isInside[state] == inside ? Math.Max(rate, exitRates[state]) : rate;
        }

        return rate;
    }

    /// <summary>Row by row. The mass lies in a band of j, which moves up as i grows.</summary>
    private void Tabulate(double[] start, int rowCount, CancellationToken cancellation)
    {
        var cells = new double[]?[earlyInside.Length + 1];
        double[] inside = new double[earlyInside.Length];
        double[] outside = new double[earlyInside.Length];
        double[] spare = new double[chain.Count];
        cells[0] = [.. start];
        double work = 0;
        double kept = 0;
        for (int i = 0, first = 0, end = 1; i < rowCount && first < end; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int j = first; j < end; j++)
            {
                double[] next = cells[j + 1] ??= new double[chain.Count];
                (inside[j], outside[j]) = Step(cells[j]!, spare, next);
                (cells[j], spare) = (spare, cells[j]!);
                end = j + 1 == end && end < inside.Length && inside[j] > Negligible ? end + 1 : end;
            }

            Keep(i, first, inside.AsSpan(first..end), outside.AsSpan(first..end));
            double width = end - first;
            work += width * StepCost;
            kept += i < firstKeptRow ? 0 : width;

            // The band seldom narrows, so the rows to come cost at least about as much as this one.
            double rowsLeft = Math.Min(rowCount - i, i * (inside.Length - first) / (first + 1.0));
            if (work + (rowsLeft * width * StepCost / 2) > MaxWork || Math.Max(kept, width * chain.Count) > MaxCells)
            {
                throw TooMuchWork();
            }

            while (first < end && outside[first] <= Negligible)
            {
                cells[first++] = null;
            }
        }
    }

    private void Keep(int i, int first, ReadOnlySpan<double> inside, ReadOnlySpan<double> outside)
    {
        if (i < firstKeptRow)
        {
            VectorOps.AddScaled(earlyInside.AsSpan(first, inside.Length), 1, inside);
        }
        else
        {
            rows.Add(new(first, inside.ToArray(), outside.ToArray()));
        }
    }

    /// <summary>Empties the mass of a pair (i, j) into the pairs with one more step outside, and inside.</summary>
    /// <returns>How much of it was inside, and outside.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Inside, double Outside) Step(double[] from, double[] afterOutside, double[] afterInside)
    {
        double inside = 0;
        double outside = 0;
        double[] rates = chain.RateOfKind;
        for (int state = 0; state < from.Length; state++)
        {
            double mass = from[state];
            from[state] = 0;
            if (mass < 1e-200)
            {
                continue;
            }

            bool isIn = isInside[state];
            double[] to = isIn ? afterInside : afterOutside;
            double rate = isIn ? insideRate : outsideRate;
            double flow = mass / rate;
            inside += isIn ? mass : 0;
            outside += isIn ? 0 : mass;
            to[state] += flow * (rate - exitRates[state]);
            foreach (Arc arc in chain.ArcsOf(state))
            {
                to[arc.Target] += arc.Target == state ? 0 : flow * rates[arc.Kind];
            }
        }

        return (inside, outside);
    }

    /// <summary>The mass inside and outside at one i, for each j from the first on.</summary>
    private sealed record Row(int First, double[] Inside, double[] Outside);
}
