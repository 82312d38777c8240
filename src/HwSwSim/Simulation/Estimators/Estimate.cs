using HwSwSim.Expressions;

namespace HwSwSim.Simulation.Estimators;

/// <summary>
/// A simulated value. <c>Bounds</c> gives the interval that misses the truth with a given probability.
/// </summary>
internal sealed record Estimate(double Value, double StandardError, Func<double, Interval> Bounds)
{
    /// <summary>False while so few samples carry the variance that the interval itself is uncertain.</summary>
    public bool IsSolid { get; init; } = true;

    public bool AreAlike { get; init; }

    /// <summary>
    /// Why the estimate is too doubtful to settle anything, if it is. Its interval has then been widened.
    /// </summary>
    public string? Caution { get; init; }

    /// <summary>Whether every sample gave 0, so that only a bound is known.</summary>
    public bool IsEmpty { get; init; }

    public static Estimate Certain(double value) => new(value, 0, _ => new(value, value));
}

/// <summary>Writes one number for each trajectory of a chunk, from the columns of its experiment.</summary>
internal delegate void Observation(double[][] columns, Span<double> into);

/// <summary>
/// Turns trajectories into an estimate by way of a tally: a few numbers that start at 0 and can be merged, stored and
/// sent. An estimator holds no state of its own.
/// </summary>
internal abstract class Estimator
{
    public abstract int TallySize { get; }

    /// <summary>Fills a cleared tally from one chunk. The scratch arrays are as long as the chunk.</summary>
    public abstract void Observe(
        double[][] columns,
        Span<double> scratch,
        Span<double> moreScratch,
        Span<double> tally
    );

    public abstract void Merge(Span<double> into, ReadOnlySpan<double> later);

    /// <exception cref="DeclinedException">No honest estimate can be made from these samples.</exception>
    public abstract Estimate Finish(ReadOnlySpan<double> tally);

    /// <summary>Whether <see cref="Finish"/> has an answer yet.</summary>
    public virtual bool CanFinish(ReadOnlySpan<double> tally) => true;
}
