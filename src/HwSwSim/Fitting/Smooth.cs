using HwSwSim.Laws;

namespace HwSwSim.Fitting;

/// <summary>MathNet's Expm1 ends its series early, which leaves jumps of about 1e-8 that ruin a second difference. These have none.</summary>
internal static class Smooth
{
    /// <summary>e^x - 1 for x &lt;= 0, by Kahan's cancellation of the rounding in e^x.</summary>
    public static double Expm1(double x)
    {
        double power = Math.Exp(x);
        return power == 1 ? x : x < -0.5 ? power - 1 : (power - 1) * x / Math.Log(power);
    }

    public static double MeanValue(GrowthModel process, double t) => process switch
    {
        GoelOkumoto(var a, var b) => -a * Expm1(-b * t),
        InflectionS(var a, var b, var c) => -a * Expm1(-b * t) / (1 + (c * Math.Exp(-b * t))),
        _ => process.MeanValue(t),
    };
}
