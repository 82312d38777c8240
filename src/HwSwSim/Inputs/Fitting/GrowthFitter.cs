using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using MathNet.Numerics;

namespace HwSwSim.Inputs.Fitting;

/// <summary>Maximum likelihood for the growth models, as Poisson processes.</summary>
/// <remarks>
/// For failures at times t(i) up to T, the log-likelihood is Σ log m'(t(i)) - m(T), and for several systems the
/// sum of theirs. Meeker and Escobar (1998).
/// </remarks>
internal static class GrowthFitter
{
    public static IReadOnlyList<string> Models { get; } =
    [.. DistributionCatalogue.GrowthModels.Select(family => family.Name)];

    /// <summary>Throws <see cref="UnsupportedException"/> if there is no finite estimate.</summary>
    public static Fit Fit(string model, GrowthData data, CancellationToken cancellation = default)
    {
        RequireEstimable(model, data);
        (Fit fit, bool isMaximum) = Search(model, data, cancellation);
        if (
            model == "inflection-s"
            && Search("goel-okumoto", data, cancellation) is (var plain, true)
            && (fit["c"] == 0 || plain.LogLikelihood >= fit.LogLikelihood)
        )
        {
            return plain with
            {
                Model = model,
                Fixed = [new("c", 0)],
                OnBoundary = 1,
                Note = "c is at its least value, 0, where this model is goel-okumoto",
            };
        }

        return isMaximum
            ? fit
            : throw new UnsupportedException(
                model != "power-law" && LaplaceTrend.Of(data) is null or { Statistic: > -1 }
                    ? "the data show no growth of this kind: failures do not thin out, so there is no finite estimate"
                    : LifeFitter.NoMaximum
            );
    }

    /// <summary>
    /// A Goel-Okumoto fit in which a fault is removed with probability p. The data determine only a / p, so p is given.
    /// </summary>
    public static Fit WithImperfectDebugging(Fit fit, double p)
    {
        var centre = fit.Centre.Clone();
        centre[0] += Math.Log(p);
        return fit with
        {
            Centre = centre,
            Fixed = [new("p", p)],
            Profile = (i, confidence) => fit.Profile!(i, confidence) * Interval.Point(i == 0 ? p : 1),
        };
    }

    /// <summary>The values are in the order of a fit's names.</summary>
    public static GrowthModel Process(string model, double[] values) =>
        model switch
        {
            "goel-okumoto" => new GoelOkumoto(values[0] / (values.Length > 2 ? values[2] : 1), values[1]),
            "delayed-s" => new DelayedS(values[0], values[1]),
            "inflection-s" => new InflectionS(values[0], values[1], values[2]),
            "musa-okumoto" => new MusaOkumoto(values[0], values[1]),
            _ => new PowerLawProcess(values[0], values[1]),
        };

    private static void RequireEstimable(string model, GrowthData data)
    {
        int parameters = model == "inflection-s" ? 3 : 2;
        string? reason =
            data.Failures == 0 ? "there are no failures, so there is no finite estimate"
            : data.End == 0 ? "no time has passed, so there is no finite estimate"
            : data.Tallies.Length < parameters
                ? $"its {parameters} parameters need at least {parameters} "
                    + $"{(data.IsGrouped ? "intervals" : "failures")} for a finite estimate"
            : !data.IsGrouped && data.Tallies[0].Time == 0 && model is "delayed-s" or "power-law"
                ? "a failure at time 0 leaves this model no finite estimate; start the clock before the first failure"
            : null;
        if (reason is not null)
        {
            throw new UnsupportedException(reason);
        }
    }

    private static (Fit Fit, bool IsMaximum) Search(string model, GrowthData data, CancellationToken cancellation)
    {
        double n = data.Failures;
        double b =
            1
            / Math.Max(
                1e-9 * data.End,
                Enumerable.Range(0, data.Tallies.Length).Sum(row => data.Middle(row) * data.Tallies[row].Count) / n
            );
        (string Names, double[][] Shapes) search = model switch
        {
            "goel-okumoto" => (
                "a b",
                [
                    [b],
                ]
            ),
            "delayed-s" => (
                "a b",
                [
                    [2 * b],
                ]
            ),
            "inflection-s" => (
                "a b c",
                [
                    [b, 1.3],
                    [2 * b, 5],
                    [6 * b, 400],
                ]
            ),
            "musa-okumoto" => (
                "lambda theta",
                [
                    [b],
                    [200 * b],
                ]
            ),
            _ => (
                "lambda beta",
                [
                    [1],
                ]
            ),
        };
        Coordinate[] coordinates =
        [
            .. search.Names.Split(' ').Select(name => new Coordinate(name, Shift: name == "c" ? 1 : 0)),
        ];
        return new Likelihood(model, coordinates, Place, On(data), data.Condensed is { } few ? On(few) : null).Maximise(
            search.Shapes.Select(shape => shape.Prepend(n).Select(value => Math.Log(value)).ToArray()),
            cancellation
        );

        // The first axis is the logarithm of the mean count. For musa-okumoto the second is that of lambda theta.
        double[] Place(double[] x)
        {
            double[] shape = [.. x.Skip(1).Zip(coordinates.Skip(1), (free, coordinate) => coordinate.Unclamped(free))];
            double logScale =
                x[0]
                - Math.Log(
                    (data.Condensed ?? data).ExpectedUnder(
                        Process(model, model == "musa-okumoto" ? [shape[0], 1] : [1, .. shape])
                    )
                );
            return model == "musa-okumoto" ? [x[1] + logScale, -logScale] : [logScale, .. x[1..]];
        }

        Func<double[], double> On(GrowthData rows)
        {
            double orderings = rows.IsGrouped
                ? rows.Tallies.Sum(tally => tally.Count > 1 ? SpecialFunctions.GammaLn(tally.Count + 1) : 0)
                : 0;
            return values => LogLikelihood(Process(model, values), rows) - orderings;
        }
    }

    private static double LogLikelihood(GrowthModel process, GrowthData data)
    {
        CompensatedTotal total = default;
        total.Add(-data.ExpectedUnder(process));
        for (int row = 0; row < data.Tallies.Length; row++)
        {
            (double time, double count) = data.Tallies[row];
            if (count > 0)
            {
                double rate = data.IsGrouped ? Expected(process, data.Before(row), time) : process.Intensity(time);
                total.Add(count * Math.Log(rate));
            }
        }

        return total.Value;
    }

    /// <summary>
    /// Over a short interval, or late in a long tail, a difference of mean values has few digits left, and Gauss's
    /// two-point rule has all.
    /// </summary>
    private static double Expected(GrowthModel process, double from, double to)
    {
        double half = (to - from) / 2;
        double offset = half / Math.Sqrt(3);
        if (
            half > 1e-3 * to
            && process.MeanValue(to) is var total
            && total - process.MeanValue(from) is var difference
            && difference > 1e-8 * total
        )
        {
            return difference;
        }

        return half * (process.Intensity(from + half - offset) + process.Intensity(from + half + offset));
    }
}
