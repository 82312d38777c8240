using System.Runtime.CompilerServices;
using HwSwSim.Vectors;

namespace HwSwSim.Laws;

internal sealed class UniformLaw(double min, double max) : Law
{
    public static Family<Law> Family { get; } = new("uniform", ["min max"], keys =>
        {
            double min = keys.NonNegative("min"),
                max = keys.Require("max", value => value >= min, "at least 'min'");
            return min == max ? new DiscreteLaw(min) : new UniformLaw(min, max);
        });

    protected override object[] Arguments => [min, max];

    public override double Mean => (min + max) / 2;

    public override double Variance => (max - min) * (max - min) / 12;

    public override double Greatest => max;

    public override IReadOnlyList<double> Corners => [min, max];

    public override double Cdf(double x) => Math.Clamp((x - min) / (max - min), 0, 1);

    public override double Survival(double x) => Math.Clamp((max - x) / (max - min), 0, 1);

    public override double Density(double x) => x >= min && x < max ? 1 / (max - min) : 0;

    public override Sampler CreateSampler(int lanes) => Sampler.Of(new Inversion(min, max - min), lanes);

    protected override IEnumerable<double> FindLandmarks() => [];

    private readonly struct Inversion(double min, double width) : IDraw
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Draw<T>(T key)
            where T : unmanaged, IVector<T> => T.Fma(Variates.Uniform(key), T.Of(width), T.Of(min));
    }
}
