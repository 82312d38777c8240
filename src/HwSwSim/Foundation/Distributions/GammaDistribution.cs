using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Vectors;
using MathNet.Numerics;

namespace HwSwSim.Foundation.Distributions;

/// <summary>Density proportional to x^(shape - 1) e^(-rate x).</summary>
/// <remarks>Marsaglia and Tsang (2000) give the sampler.</remarks>
internal sealed class GammaDistribution(double shape, double rate) : Distribution
{
    private const double MaxShape = 1e6;

    /// <summary>Up to here a product of uniforms is cheaper than rejection, and cannot underflow.</summary>
    private const int MaxSummedStages = 12;

    private readonly double logNormaliser = SpecialFunctions.GammaLn(shape);

    public static DistributionFamily<Distribution> Family { get; } =
        new("gamma", ["shape rate", "shape scale", "mean cv"], keys =>
        {
            if (keys.Has("shape"))
            {
                double shape = keys.Require("shape", value => value is > 0 and <= MaxShape, "positive and at most 1e6");
                return Of(shape, keys.Has("rate") ? keys.Positive("rate") : 1 / keys.Positive("scale"));
            }

            double mean = keys.Positive("mean");
            double cv = keys.Require("cv", value => value is 0 or >= 1e-3, "0, or at least 0.001");
            return cv == 0 ? new DiscreteDistribution(mean) : Of(1 / (cv * cv), 1 / (cv * cv * mean));
        });

    public static DistributionFamily<Distribution> Erlang { get; } =
        new("erlang", ["stages rate", "stages mean"], keys =>
        {
            double stages = keys.Require(
                "stages",
                value => value is >= 1 and <= MaxShape && double.IsInteger(value),
                "a whole number from 1 to 1e6"
            );
            return Of(stages, keys.Has("rate") ? keys.Positive("rate") : stages / keys.Positive("mean"));
        });

    protected override object[] Identity => [shape, rate];

    public override double Mean => shape / rate;

    public override double Variance => Mean / rate;

    // MathNet rounds an argument below 1e-15 to 0; there the first term of the series is exact.
    public override double Cdf(double x) =>
        x <= 0 ? 0
        : rate * x < 1e-14 ? Math.Exp((shape * Math.Log(rate * x)) - logNormaliser) / shape
        : rate * x > 1e100 ? 1
        : SpecialFunctions.GammaLowerRegularized(shape, rate * x);

    public override double Survival(double x) =>
        rate * x < 1 ? 1 - Cdf(x)
        : rate * x > 1e100 ? 0
        : SpecialFunctions.GammaUpperRegularized(shape, rate * x);

    /// <summary>Far out, by Legendre's continued fraction for the incomplete gamma function.</summary>
    public override double LogSurvival(double x)
    {
        const int Terms = 24;
        double z = rate * x;
        if (z < 600 || Survival(x) >= Underflow)
        {
            return Math.Log(Survival(x));
        }

        double fraction = 0;
        for (int k = Terms; k > 0; k--)
        {
            fraction = k * (k - shape) / (z + (2 * k) + 1 - shape - fraction);
        }

        return double.IsInfinity(z)
            ? -z
            : (shape * Math.Log(z)) - z - logNormaliser - Math.Log(z + 1 - shape - fraction);
    }

    public override double Density(double x) =>
        x <= 0 ? 0 : Math.Exp((shape * Math.Log(rate * x)) - (rate * x) - logNormaliser) / x;

    public override double Laplace(double s) => Math.Exp(-shape * SpecialFunctions.Log1p(s / rate));

    public override double DampedMoment(double s, int n) =>
        Enumerable.Range(0, n).Aggregate(Laplace(s), (moment, k) => moment * (shape + k) / (rate + s));

    public override Sampler CreateSampler(int lanes) =>
        shape <= MaxSummedStages && double.IsInteger(shape)
            ? Sampler.Of(new SumOfStages((int)shape, 1 / rate), lanes)
            : Sampler.Of(new MarsagliaTsang(shape, rate), lanes);

    private static Distribution Of(double shape, double rate) =>
        shape == 1 ? new ExponentialDistribution(rate) : new GammaDistribution(shape, rate);

    private readonly struct SumOfStages(int stages, double stageMean) : IDraw
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Draw<T>(T key)
            where T : unmanaged, IVector<T>
        {
            T product = Variates.Uniform(key);
            for (int stage = 1; stage < stages; stage++)
            {
                product *= Variates.Uniform(Variates.Word(key, (ulong)stage));
            }

            return VectorMath.Log(product) * T.Of(-stageMean);
        }
    }

    /// <summary>
    /// Rejection from a cubed normal. A shape below 1 is drawn as shape + 1 and scaled by U^(1/shape).
    /// </summary>
    private readonly struct MarsagliaTsang(double shape, double rate) : IDraw
    {
        private readonly double d = Centre(shape);
        private readonly double c = 1 / Math.Sqrt(9 * Centre(shape));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public T Draw<T>(T key)
            where T : unmanaged, IVector<T>
        {
            // A lane keeps its first accepted value, so its draw does not depend on how long its neighbours take.
            T zero = T.Of(0);
            T none = T.Of(-1);
            T result = none;
            for (ulong word = 0; T.LessMask(result, zero) != 0; word += 3)
            {
                T z = Normal(key, word);
                T root = T.Fma(z, T.Of(c), T.Of(1));
                T v = root * root * root;
                T limit = T.Fma(T.Of(d), T.Of(1) - v + Log(v), T.Of(0.5) * z * z);
                T accepted = T.IfLess(LogUniform(key, word + 2), limit, v, none);
                result = T.IfLess(result, zero, T.IfLess(zero, v, accepted, none), result);
            }

            result *= T.Of(d / rate);
            return shape < 1 ? result * UniformPower(key, 1 / shape) : result;
        }

        // Calls of their own: inlined together they pass the compiler's budget, and then every vector operation becomes
        // a call.
        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
        private static T Normal<T>(T key, ulong word)
            where T : unmanaged, IVector<T> => Variates.Normal(Variates.Word(key, word), Variates.Word(key, word + 1));

        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
        private static T Log<T>(T x)
            where T : unmanaged, IVector<T> => VectorMath.Log(x);

        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
        private static T LogUniform<T>(T key, ulong word)
            where T : unmanaged, IVector<T> => VectorMath.Log(Variates.Uniform(Variates.Word(key, word)));

        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
        private static T UniformPower<T>(T key, double power)
            where T : unmanaged, IVector<T> => VectorMath.Exp(Variates.Exponential(key) * T.Of(-power));

        private static double Centre(double shape) => (shape < 1 ? shape + 1 : shape) - (1.0 / 3);
    }
}
