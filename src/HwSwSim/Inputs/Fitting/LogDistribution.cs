using HwSwSim.Foundation.Distributions;
using MathNet.Numerics;

namespace HwSwSim.Inputs.Fitting;

/// <summary>
/// The logarithms of a distribution's functions, which stay finite far into the tails, where a search may pass.
/// </summary>
internal sealed record LogDistribution(
    Func<double, double> Density,
    Func<double, double> Cdf,
    Func<double, double> Survival
)
{
    public static LogDistribution Exponential(double rate)
    {
        double logRate = Math.Log(rate);
        return new(t => logRate - (rate * t), t => Complement(-rate * t), t => -rate * t);
    }

    public static LogDistribution Weibull(double shape, double scale)
    {
        double logShape = Math.Log(shape);
        double logScale = Math.Log(scale);
        return new(Density, t => Complement(Survival(t)), Survival);

        double Survival(double t) => -Math.Exp(shape * (Math.Log(t) - logScale));

        double Density(double t)
        {
            double log = Math.Log(t);
            double z = shape * (log - logScale);
            return logShape - log + z - Math.Exp(z);
        }
    }

    public static LogDistribution Normal(double mean, double sd)
    {
        double logNormaliser = Math.Log(sd) + Constants.LogSqrt2Pi;
        return new(
            t => (-0.5 * ((t - mean) / sd) * ((t - mean) / sd)) - logNormaliser,
            t => NormalCdf((t - mean) / sd),
            t => NormalCdf((mean - t) / sd)
        );
    }

    public static LogDistribution Lognormal(double mu, double sigma)
    {
        LogDistribution normal = Normal(mu, sigma);
        return new(
            t => normal.Density(Math.Log(t)) - Math.Log(t),
            t => normal.Cdf(Math.Log(t)),
            t => normal.Survival(Math.Log(t))
        );
    }

    public static LogDistribution Gamma(double shape, double rate)
    {
        var distribution = new GammaDistribution(shape, rate);
        double constant = (shape * Math.Log(rate)) - SpecialFunctions.GammaLn(shape);

        // Where a tail underflows, the first term of its expansion takes over.
        return new(
            Density,
            t =>
                distribution.Cdf(t) is > 1e-290 and var p
                    ? Math.Log(p)
                    : Density(t) + Math.Log(t / (shape - (rate * t * shape / (shape + 1)))),
            t =>
                distribution.Survival(t) is > 1e-290 and var p
                    ? Math.Log(p)
                    : Density(t) + Math.Log(t / ((rate * t) + 1 - shape))
        );

        double Density(double t) => constant + ((shape - 1) * Math.Log(t)) - (rate * t);
    }

    /// <summary>The same after a time in which nothing fails.</summary>
    public LogDistribution Shifted(double shift) =>
        new(
            t => t > shift ? Density(t - shift) : double.NegativeInfinity,
            t => t > shift ? Cdf(t - shift) : double.NegativeInfinity,
            t => t > shift ? Survival(t - shift) : 0
        );

    public double Of(LifeData data)
    {
        CompensatedTotal total = default;
        foreach (LifeObservation life in data.Lives)
        {
            total.Add(life.Count * Of(life));
        }

        foreach (FailureCount entry in data.Entries)
        {
            total.Add(-entry.Count * Survival(entry.Time));
        }

        return total.Value;
    }

    /// <summary>ln(1 - e^x).</summary>
    private static double Complement(double x) => Math.Log(-Elementary.ExpM1(x));

    private static double NormalCdf(double z) =>
        z > -35
            ? Math.Log(StandardNormal.Cdf(z))
            : (-0.5 * z * z) - Constants.LogSqrt2Pi - Math.Log(-z - (1 / (z + (2 / z))));

    private double Of(LifeObservation life) =>
        life.Censoring switch
        {
            Censoring.None => Density(life.Lower),
            Censoring.Right => life.Lower > 0 ? Survival(life.Lower) : 0,
            Censoring.Left => Cdf(life.Upper),
            Censoring.Interval when life.Upper - life.Lower < 1e-6 * life.Upper => Density(life.Typical)
                + Math.Log(life.Upper - life.Lower),
            Censoring.Interval => Between(life.Lower, life.Upper),
        };

    /// <summary>From whichever tail keeps more digits.</summary>
    private double Between(double lower, double upper)
    {
        double alive = Survival(lower);
        if (alive < -0.001)
        {
            return alive + Complement(Survival(upper) - alive);
        }

        double failed = Cdf(upper);
        return failed + Complement(Cdf(lower) - failed);
    }
}
