using HwSwSim.Foundation.Numerics;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Chains;

/// <summary>
/// Moves distributions of a chain with constant rates through time, by whichever method is cheapest for the span.
/// </summary>
internal sealed class Propagator : IVaryingChain
{
    private const double MaxWork = 1.5e11;

    /// <summary>
    /// Past this much work, states with next to no mass are passed over. What that drops is added to the stated error.
    /// </summary>
    private const double SteadyStateWork = 3e9;
    private const double NegligibleInASteadyState = 1e-27;
    private const double StepsBeforeImplicit = 20_000;
    private const double StepsWorthImplicit = 300_000;

    private readonly Chain chain;
    private readonly IReadOnlyList<double[]> rewardRates;
    private readonly CancellationToken cancellation;
    private readonly Uniformisation uniformisation;
    private readonly RepeatedSquaring squaring;
    private double longestRun;
    private bool squared;

    /// <summary>That of the implicit steps, or 0 if there were none.</summary>
    private double implicitError;

    public Propagator(Chain chain, IReadOnlyList<double[]> rewardRates, CancellationToken cancellation)
    {
        this.chain = chain;
        this.rewardRates = rewardRates;
        this.cancellation = cancellation;
        uniformisation = new(chain);
        squaring = new(chain, uniformisation);
    }

    /// <summary>Of the methods used so far.</summary>
    public Accuracy Accuracy =>
        implicitError > 0
            ? new("extrapolated implicit steps", implicitError, 1e-26)
            : new(
                squared ? "scaling and squaring" : "uniformisation",
                1e-12 + (1e-15 * longestRun) + uniformisation.CoastingError,
                (uniformisation.CoastingError > 0 ? GaussSeidel.TransientFloor : PoissonWeights.Cutoff)
                    + uniformisation.Dropped
            );

    /// <summary>Adds what each reward earns on the way to <paramref name="totals"/>.</summary>
    public void Advance(double[] distribution, double span, double[] totals)
    {
        if (span <= 0)
        {
            return;
        }

        double[]? times = totals.Length > 0 ? new double[chain.Count] : null;
        double steps = uniformisation.Rate * span;
        double perStep = chain.ArcCount + (2.0 * chain.Count);

        // The squares are kept for later spans, so they are worth more than one use pays.
        if (steps > 200 && squaring.Cost(span) < (steps * perStep) + (squared ? 0 : uniformisation.Work))
        {
            squared = true;
            squaring.Advance(distribution, span, times, cancellation);
        }
        else
        {
            uniformisation.Negligible =
                steps * perStep > SteadyStateWork ? NegligibleInASteadyState : uniformisation.Negligible;
            Uniformise(distribution, span, times, totals);
        }

        if (times is not null)
        {
            Earn(times, 0, 1, totals);
        }
    }

    public Chain At(double time) => chain;

    public void Earn(double[] distribution, double time, double span, Span<double> totals)
    {
        for (int r = 0; r < totals.Length; r++)
        {
            totals[r] += span * VectorOps.Dot(distribution, rewardRates[r]);
        }
    }

    public double SafeEnd(double from, double limit) => limit;

    /// <summary>
    /// In growing stretches, after each of which the chain may turn out to have settled, or to be too stiff.
    /// </summary>
    private void Uniformise(double[] distribution, double span, double[]? times, double[] totals)
    {
        for (double stretch = 500, taken = 0; span > 0; stretch = Math.Min(2 * stretch, 4_000))
        {
            double left = span * uniformisation.Rate;
            double length = left <= 1.5 * stretch ? span : stretch / uniformisation.Rate;
            if (taken > StepsBeforeImplicit && left > StepsWorthImplicit)
            {
                var steps = new ImplicitExtrapolation(this, chain.Count, cancellation);
                steps.Advance(distribution, totals, 0, span, ref length);
                implicitError = Math.Max(implicitError, steps.RelativeError);
                return;
            }

            if (uniformisation.Work > MaxWork)
            {
                throw new UnsupportedException(
                    $"following {NumberFormat.Count(chain.Count - 1)} states for this long is past the work limit"
                );
            }

            double[] before = length < span ? [.. distribution] : [];
            uniformisation.Advance(distribution, length, times, cancellation);
            span -= length;
            taken += length * uniformisation.Rate;
            longestRun = Math.Max(longestRun, taken);
            if (span > 0 && uniformisation.TryCoast(before, distribution, span, span / length, times))
            {
                return;
            }
        }
    }
}
