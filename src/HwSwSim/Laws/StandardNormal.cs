using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HwSwSim.Laws;

/// <summary>The standard normal law, accurate in both tails.</summary>
internal static class StandardNormal
{
    public static double Cdf(double z) => SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;

    public static double Density(double z) => Normal.PDF(0, 1, z);

    public static double Quantile(double p) => Normal.InvCDF(0, 1, p);
}
