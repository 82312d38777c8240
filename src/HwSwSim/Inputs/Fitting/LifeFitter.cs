using HwSwSim.Foundation.Distributions;

namespace HwSwSim.Inputs.Fitting;

/// <summary>Maximum likelihood for lifetime distributions, under any mix of censoring.</summary>
/// <remarks>
/// A failure adds log f(t), a survivor log S(t), and a life between two times log(F(b) - F(a)). A unit that came
/// under observation at the age e also adds -log S(e). Meeker and Escobar (1998).
/// </remarks>
internal static class LifeFitter
{
    public const string NoMaximum =
        "the likelihood keeps rising as the parameters run off to 0 or infinity, so these data give no finite estimate";

    private const double MaxGammaShape = 1e6;

    public static IReadOnlyList<string> Models { get; } = ["exponential", "weibull", "lognormal", "gamma", "normal"];

    /// <summary>Those and the models that are fitted only on request.</summary>
    public static IReadOnlyList<string> AllModels { get; } = [.. Models, ShiftedWeibullFitter.Model];

    /// <summary>Throws <see cref="UnsupportedException"/> if there is no finite estimate.</summary>
    public static Fit Fit(string model, LifeData data, CancellationToken cancellation = default)
    {
        RequireEstimable(model, data, hasSpread: model != "exponential");
        if (model == ShiftedWeibullFitter.Model)
        {
            return ShiftedWeibullFitter.Fit(data, cancellation);
        }

        (Coordinate[] coordinates, Func<double[], double[]> place, double[] start) = Search(model, data.Condensed);
        (Fit fit, bool isMaximum) = new Likelihood(
            model,
            coordinates,
            place,
            values => On(data, values),
            data.Condensed == data ? null : values => On(data.Condensed, values)
        ).Maximise([start], cancellation);
        if (!isMaximum)
        {
            throw new UnsupportedException(
                model == "gamma" && fit["shape"] > MaxGammaShape / 2
                    ? "the lives vary so little that the shape would pass its limit of 1e6; the normal "
                        + "distribution describes them"
                    : NoMaximum
            );
        }

        return model == "normal" && StandardNormal.Cdf(-fit["mean"] / fit["sd"]) is > 0.001 and var negative
            ? fit with
            {
                Note =
                    $"it puts {NumberFormat.Percent(negative)} of lives below 0, which a scenario's normal "
                    + "distribution cuts off, so that distribution differs from this fit",
            }
            : fit;

        double On(LifeData lives, double[] values) =>
            model == "gamma" && values[0] > MaxGammaShape ? double.NaN : Distribution(model, values).Of(lives);
    }

    /// <summary>A Weibull distribution whose shape is known, for which one failure is enough. Nelson (1985).</summary>
    public static Fit FitScale(double shape, LifeData data, CancellationToken cancellation = default)
    {
        RequireEstimable(shape == 1 ? "exponential" : "weibull", data, hasSpread: false);
        LifeData exposed = data.With(life => new(life.Typical, double.PositiveInfinity, life.Count));
        double logScale =
            Math.Log(exposed.ScaleBoundWithoutFailures(shape, 1 - Math.Exp(-1))) - (Math.Log(data.Failures) / shape);
        (Fit fit, bool isMaximum) = new Likelihood(
            "weibull",
            [new("scale")],
            x => [logScale + (x[0] / shape)],
            values => Of(values[0]).Of(data),
            data.Condensed == data ? null : values => Of(values[0]).Of(data.Condensed)
        ).Maximise(
            [
                [0],
            ],
            cancellation
        );
        return isMaximum ? fit with { Fixed = [new("shape", shape)] } : throw new UnsupportedException(NoMaximum);

        LogDistribution Of(double scale) =>
            shape == 1 ? LogDistribution.Exponential(1 / scale) : LogDistribution.Weibull(shape, scale);
    }

    public static LogDistribution Distribution(Fit fit) =>
        fit.Model == "weibull"
            ? LogDistribution.Weibull(fit["shape"], fit["scale"])
            : Distribution(fit.Model, fit.Values);

    public static LogDistribution Distribution(string model, double[] values) =>
        model switch
        {
            "exponential" => LogDistribution.Exponential(values[0]),
            "weibull" => LogDistribution.Weibull(values[0], values[1]),
            ShiftedWeibullFitter.Model => LogDistribution.Weibull(values[0], values[1]).Shifted(values[2]),
            "lognormal" => LogDistribution.Lognormal(values[0], values[1]),
            "gamma" => LogDistribution.Gamma(values[0], values[1]),
            _ => LogDistribution.Normal(values[0], values[1]),
        };

    private static void RequireEstimable(string model, LifeData data, bool hasSpread)
    {
        double latestAlive = data.Lives.Length > 0 ? data.Lives[^1].Lower : 0;
        string? reason =
            data.Failures == 0 ? "there are no failures, so there is no finite estimate"
            : latestAlive == 0 ? "no unit is known to have lived for any time, so there is no finite estimate"
            : model == "exponential" ? null
            : hasSpread && latestAlive <= data.Lives.Min(life => life.Upper)
                ? "every unit could have failed at one and the same time, so the spread has no finite estimate; "
                    + "it needs failures at two different times, or a unit that outlived a failure"
            : model != "normal" && data.Lives[0].Upper == 0
                ? "a failure at time 0 leaves this distribution no finite estimate; give it as left-censored, "
                    + "such as <1, or remove it"
            : null;
        if (reason is not null)
        {
            throw new UnsupportedException(reason);
        }
    }

    /// <summary>
    /// The axes are the spread, and how far into the distribution the data's centre lies. The start is from moments,
    /// with each life at its typical time.
    /// </summary>
    private static (Coordinate[] Coordinates, Func<double[], double[]> Place, double[] Start) Search(
        string model,
        LifeData data
    )
    {
        LifeObservation[] lives = [.. data.Lives.Where(life => life.Typical > 0)];
        double longest = lives.Max(life => life.Typical);
        double units = lives.Sum(life => life.Count);
        (double mean, double sd) = Moments(t => t / longest);
        (double mu, double sigma) = Moments(Math.Log);
        sd = sd > 1e-9 ? sd : mean;
        sigma = sigma > 1e-9 ? sigma : 1;
        double logMean = Math.Log(mean * longest);
        double logFailed = Math.Log(data.Failures / units);
        double weibull = 1.2 / sigma;
        double gamma = Math.Min(mean * mean / (sd * sd), MaxGammaShape / 10);
        double pivot = Math.Log(longest) + (Math.Log(Moments(t => Math.Pow(t / longest, weibull)).Mean) / weibull);
        return model switch
        {
            "exponential" => ([new("rate")], x => x, [logFailed - logMean]),
            "weibull" => (
                [new("shape"), new("scale")],
                x => [x[0], pivot - (x[1] / Math.Exp(x[0]))],
                [Math.Log(weibull), logFailed]
            ),
            "lognormal" => (
                [new("mu", IsPositive: false), new("sigma")],
                x => [mu - (x[0] * Math.Exp(x[1])), x[1]],
                [0, Math.Log(sigma)]
            ),
            "gamma" => (
                [new("shape"), new("rate")],
                x => [x[0], x[0] - logMean + (x[1] * Math.Sqrt(1 + Math.Exp(x[0])) / Math.Exp(x[0]))],
                [Math.Log(gamma), 0]
            ),
            _ => (
                [new("mean", IsPositive: false), new("sd")],
                x => [(mean * longest) - (x[0] * Math.Exp(x[1])), x[1]],
                [0, Math.Log(sd * longest)]
            ),
        };

        (double Mean, double Sd) Moments(Func<double, double> of)
        {
            double centre = lives.Sum(life => life.Count * of(life.Typical)) / units;
            return (centre, Math.Sqrt(lives.Sum(life => life.Count * Math.Pow(of(life.Typical) - centre, 2)) / units));
        }
    }
}
