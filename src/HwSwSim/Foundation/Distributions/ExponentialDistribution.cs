using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Vectors;

namespace HwSwSim.Foundation.Distributions;

/// <summary>S(x) = exp(-rate x).</summary>
internal sealed class ExponentialDistribution(double rate) : Distribution
{
    public static DistributionFamily<Distribution> Family { get; } =
        new("exponential", ["rate", "mean"], keys => new ExponentialDistribution(
            keys.Has("rate") ? keys.Positive("rate") : 1 / keys.Positive("mean")
        ));

    public double Rate { get; } = rate;

    protected override object[] Identity => [Rate];

    public override double Mean => 1 / Rate;

    public override double Variance => Mean * Mean;

    public override double Cdf(double x) => x <= 0 ? 0 : -Elementary.ExpM1(-Rate * x);

    public override double Survival(double x) => x <= 0 ? 1 : Math.Exp(-Rate * x);

    public override double LogSurvival(double x) => -Rate * Math.Max(0, x);

    public override double Density(double x) => x < 0 ? 0 : Rate * Survival(x);

    public override double Laplace(double s) => Rate / (Rate + s);

    public override double DampedMoment(double s, int n) =>
        Enumerable.Range(1, n).Aggregate(Laplace(s), (moment, k) => moment * k / (Rate + s));

    public override Sampler CreateSampler(int lanes) => Sampler.Of(new ExponentialInversion(Mean), lanes);

    private readonly struct ExponentialInversion(double mean) : IDraw
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Draw<T>(T key)
            where T : unmanaged, IVector<T> => Variates.Exponential(key) * T.Of(mean);
    }
}
