using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Fitting;
using HwSwSim.Reports.Charts;

namespace HwSwSim.Reports.Fits;

/// <summary>Each fit drawn over its data.</summary>
internal static class FitFigures
{
    private const int CurvePoints = 200;
    private const int MaxPoints = 400;
    private const int Black = 6;

    /// <summary>
    /// On Weibull paper, where a Weibull distribution is a straight line and the early failures get room.
    /// </summary>
    public static IEnumerable<ReportBlock> Of(LifeStudy study)
    {
        // Where no unit was observed from new, the best fit says how many reached the first entry.
        double reached =
            study.Data.LateEntries < study.Data.Units
                ? 1
                : Math.Exp(LifeFitter.Distribution(study.Ranking.Fits[0]).Survival(study.Data.Entries[0].Time));
        (double Time, double Failed)[] seen = Thinned([
            .. PlottingPositions
                .Of(study.Data)
                .Select(point => point with { Failed = 1 - reached + (reached * point.Failed) })
                .Where(point => point.Time > 0 && point.Failed is > 0 and < 1 - 1e-9),
        ]);
        if (seen.Length == 0)
        {
            return [];
        }

        static double Hazard(double failed) => -MathNet.Numerics.SpecialFunctions.Log1p(-failed);
        double first = seen[0].Time / 1.5;
        double last = 1.2 * Math.Max(seen[^1].Time, study.Data.Lives[^1].Lower);
        double min = Hazard(seen[0].Failed) / 10;
        double max = Hazard(seen[^1].Failed) * 5;
        double[] times =
        [
            .. Enumerable
                .Range(0, CurvePoints + 1)
                .Select(i => first * Math.Pow(last / first, (double)i / CurvePoints)),
        ];
        (string Model, LogDistribution Distribution)[] distributions =
        [
            .. study.Ranking.Fits.Select(fit => (fit.Model, LifeFitter.Distribution(fit))),
        ];
        string method = PlottingPositions.AreKaplanMeier(study.Data) ? "Kaplan-Meier" : "Turnbull";
        Series Points(Func<double, double> scale) =>
            new(
                $"data ({method})",
                Mark.Points,
                [.. seen.Select(point => point.Time)],
                [.. seen.Select(point => scale(point.Failed))],
                Black
            );
        IEnumerable<Series> Curves(Func<double, double> ofHazard) =>
            distributions.Select(
                (distribution, rank) =>
                    Curve(distribution.Model, rank, times, time => ofHazard(-distribution.Distribution.Survival(time)))
            );
        return
        [
            new Figure(
                "probability-plot",
                new(
                    "Probability plot on Weibull paper",
                    "time",
                    "-ln(1 - fraction failed)",
                    [Points(Hazard), .. Curves(hazard => hazard >= min && hazard <= max ? hazard : double.NaN)]
                )
                {
                    LogX = true,
                    LogY = true,
                }
            ),
            new Figure(
                "fraction-failed",
                new(
                    "Fraction failed",
                    "time",
                    "fraction failed",
                    [Points(failed => failed), .. Curves(hazard => 1 - Math.Exp(-hazard))]
                )
            ),
            new DataFile(
                "probability-plot",
                ["time", "fraction_failed", .. distributions.Select(distribution => distribution.Model)],
                [
                    .. seen.Select(point =>
                        (object?[])
                            [
                                point.Time,
                                point.Failed,
                                .. distributions.Select(distribution =>
                                    Math.Exp(distribution.Distribution.Cdf(point.Time))
                                ),
                            ]
                    ),
                ]
            ),
        ];
    }

    public static IEnumerable<ReportBlock> Of(GrowthStudy study)
    {
        double total = 0;
        (string, Func<double, double>) MeanValue(Fit fit) =>
            (fit.Model, GrowthFitter.Process(fit.Model, fit.Values).MeanValue);
        if (study.MeanCumulative is [_, ..] points)
        {
            return Cumulative(
                [.. points.Select(point => new FailureCount(point.Time, point.Value))],
                study.Data.End,
                "mean failures of a system",
                [.. study.Processes.Select(MeanValue)],
                [.. points.Select(point => point.Band)]
            );
        }

        return Cumulative(
            [.. study.Data.Tallies.Select(tally => tally with { Count = total += tally.Count })],
            study.Data.End,
            "failures so far",
            [.. study.Processes.Select(MeanValue)]
        );
    }

    public static IEnumerable<ReportBlock> Of(FleetStudy study)
    {
        double lambda = study.Fit["lambda"];
        double beta = study.Fit["beta"];
        FailureCount[] seen =
        [
            .. study.Fleet.Totals.Select(total => total with { Count = (1 - study.Fraction) * total.Count }),
        ];
        return Cumulative(
            seen,
            seen[^1].Time,
            "the fleet's hardware failures so far",
            [(study.Fit.Model, time => study.Fleet.Expected(lambda, beta, time))]
        );
    }

    private static ReportBlock[] Cumulative(
        FailureCount[] totals,
        double end,
        string label,
        (string Model, Func<double, double> MeanValue)[] curves,
        Interval[]? band = null
    )
    {
        FailureCount[] seen = Thinned(totals);
        double[] times = [.. Enumerable.Range(0, CurvePoints + 1).Select(i => end * i / CurvePoints)];
        Series points = new(
            "data",
            Mark.Points,
            [.. seen.Select(total => total.Time)],
            [.. seen.Select(total => total.Count)],
            Black
        )
        {
            Low = band?.Select(ends => ends.Low).ToArray(),
            High = band?.Select(ends => ends.High).ToArray(),
        };
        return
        [
            new Figure(
                "mean-value",
                new(
                    "Failures seen and expected",
                    "time",
                    label,
                    [points, .. curves.Select((curve, rank) => Curve(curve.Model, rank, times, curve.MeanValue))]
                )
            ),
            new DataFile(
                "mean-value",
                ["time", "failures", .. curves.Select(curve => curve.Model)],
                [
                    .. seen.Select(total =>
                        (object?[])[total.Time, total.Count, .. curves.Select(curve => curve.MeanValue(total.Time))]
                    ),
                ]
            ),
        ];
    }

    /// <summary>The best fit is the solid line.</summary>
    private static Series Curve(string model, int rank, double[] times, Func<double, double> height) =>
        new(model, rank == 0 ? Mark.Line : Mark.Dashes, times, [.. times.Select(height)], rank);

    /// <summary>Keeps more points near both ends, where a poor fit shows.</summary>
    private static T[] Thinned<T>(T[] points) =>
        points.Length <= MaxPoints
            ? points
            :
            [
                .. Enumerable
                    .Range(0, MaxPoints + 1)
                    .Select(i => (int)Math.Round((points.Length - 1) * (1 - Math.Cos(Math.PI * i / MaxPoints)) / 2))
                    .Distinct()
                    .Select(i => points[i]),
            ];
}
