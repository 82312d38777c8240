namespace HwSwSim.Simulation.Estimators;

/// <summary>1 less another estimate, for a probability near 1 whose rare side is what gets sampled.</summary>
internal sealed class ComplementEstimator(Estimator rareSide) : Estimator
{
    public override int TallySize => rareSide.TallySize;

    public override void Observe(
        double[][] columns,
        Span<double> scratch,
        Span<double> moreScratch,
        Span<double> tally
    ) => rareSide.Observe(columns, scratch, moreScratch, tally);

    public override void Merge(Span<double> into, ReadOnlySpan<double> later) => rareSide.Merge(into, later);

    public override bool CanFinish(ReadOnlySpan<double> tally) => rareSide.CanFinish(tally);

    public override Estimate Finish(ReadOnlySpan<double> tally)
    {
        Estimate rare = rareSide.Finish(tally);
        return rare with
        {
            Value = 1 - rare.Value,
            Bounds = alpha => rare.Bounds(alpha) is var bounds ? new(1 - bounds.High, 1 - bounds.Low) : default,
        };
    }
}
