using HwSwSim.Expressions;

namespace HwSwSim.Laws;

/// <summary>
/// A reliability growth model: a Poisson process whose intensity rises to at most one peak and then falls.
/// </summary>
internal abstract record GrowthModel
{
    /// <summary>Where the intensity is greatest: 0 if it only falls, infinity if it only rises.</summary>
    public virtual double Peak => 0;

    /// <summary>m(t), the expected number of failures by time t.</summary>
    public abstract double MeanValue(double t);

    /// <summary>m'(t).</summary>
    public abstract double Intensity(double t);

    /// <summary>
    /// The intensity as an expression of mission time, for a process that had already run for <paramref name="start"/>.
    /// </summary>
    public Expr From(double start) => new Curve(this, start);

    private Interval Bound(Interval time) =>
        Interval
            .Spanning(Intensity(time.Low), Intensity(time.High))
            .Hull(Interval.Point(Intensity(Math.Clamp(Peak, time.Low, time.High))));

    private sealed class Curve(GrowthModel model, double start)
        : Expr([], Interval.NonNegative, isInteger: false, HashCode.Combine(model, start), readsTime: true)
    {
        private (GrowthModel Model, double Start) Detail { get; } = (model, start);

        public override double Evaluate(Valuation at) => Detail.Model.Intensity(at.Time + Detail.Start);

        public override Interval Bound(Interval time) => Detail.Model.Bound(time + Interval.Point(Detail.Start));

        protected override bool HasSameDetail(Expr other) => other is Curve curve && curve.Detail == Detail;
    }
}
