using HwSwSim.Inputs.Fitting;
using MathNet.Numerics.Distributions;

namespace HwSwSim.Tests.Fitting;

/// <summary>Fits to seeded samples, whose true parameters are known.</summary>
public sealed class FieldFitTests(ITestOutputHelper output)
{
    private const double Running = double.PositiveInfinity;

    private static readonly FitSource Source = new("sample", [], 0.95);

    /// <summary>Half of the units fail. With 5 failures neither kind reaches its level, but the ratio is nearer.</summary>
    [Theory, InlineData(5), InlineData(20), InlineData(100)]
    public void Intervals_CoverTheTruth(int failures)
    {
        const int Samples = 1_000;
        var random = new Random(failures);
        double[] truth = [2, 100];
        int[] wald = new int[2];
        int[] ratio = new int[2];
        for (int sample = 0; sample < Samples; sample++)
        {
            double[] lives = [.. Enumerable.Range(0, 2 * failures).Select(_ => Weibull.Sample(random, 2, 100)).Order()];
            double end = lives[failures - 1];
            Fit fit = LifeFitter.Fit(
                "weibull",
                new(lives.Select(t => t <= end ? new(t, t) : new LifeObservation(end, Running)))
            );
            foreach ((int i, FittedValue value) in fit.Estimates(0.95).Index())
            {
                wald[i] += value.Low <= truth[i] && truth[i] <= value.High ? 1 : 0;
                ratio[i] += fit.Profile!(i, 0.95)!.Value.Contains(truth[i]) ? 1 : 0;
            }
        }

        output.WriteLine($"{failures} failures: Wald {wald[0]} and {wald[1]}, ratio {ratio[0]} and {ratio[1]}");
        double error = Math.Sqrt(Samples * 0.95 * 0.05);
        Assert.True(failures > 5 || (ratio[0] > wald[0] && ratio[1] > wald[1]));
        Assert.True(failures == 5 || ratio.All(covered => Math.Abs(covered - 950) < 4 * error));
        Assert.True(failures < 100 || wald.All(covered => Math.Abs(covered - 950) < 4 * error));
    }

    /// <summary>For n failures, the deviance at x times the estimated rate is 2n (x - 1 - log x).</summary>
    [Theory, InlineData(3), InlineData(5_000)]
    public void ALikelihoodInterval_EndsWhereTheDevianceIsChiSquared(int n)
    {
        var random = new Random(1);
        Fit fit = LifeFitter.Fit("exponential", Exact(n, () => Exponential.Sample(random, 2)));

        var interval = fit.Profile!(0, 0.9)!.Value;

        Assert.All([interval.Low / fit["rate"], interval.High / fit["rate"]], x =>
            (2 * n * (x - 1 - Math.Log(x))).ShouldBe(ChiSquared.InvCDF(1, 0.9), 1e-3)
        );
    }

    [Theory, InlineData(false), InlineData(true)]
    public void TheTestOfFit_SeldomRejectsTheTruth_AndRejectsAMixture(bool isGrouped)
    {
        const int Samples = 300;
        var random = new Random(1);
        int Rejections(Func<double> draw) =>
            Enumerable
                .Range(0, Samples)
                .Select(_ => Exact(150, draw))
                .Select(data =>
                    isGrouped
                        ? data.With(life =>
                            life with
                            {
                                Lower = 20 * Math.Floor(life.Lower / 20),
                                Upper = 20 * Math.Ceiling(life.Upper / 20),
                            }
                        )
                        : data
                )
                .Count(data =>
                    LifeStudy.Of(Source, data, ["weibull"], null, default).Ranking.Fits[0].Test!.Rejects(0.95)
                );

        int falseAlarms = Rejections(() => Weibull.Sample(random, 2, 100));
        int found = Rejections(() => Weibull.Sample(random, 5, random.Next(2) == 0 ? 50 : 150));

        output.WriteLine($"{falseAlarms} and {found} of {Samples}");
        Assert.InRange(falseAlarms, 1, (0.05 * Samples) + (3 * Math.Sqrt(Samples * 0.05 * 0.95)));
        Assert.True(found > 0.9 * Samples);
    }

    [Fact]
    public void AShiftedWeibull_IsRecovered()
    {
        var random = new Random(1);

        ShouldRecover(LifeFitter.Fit("weibull3", Exact(5_000, () => 40 + Weibull.Sample(random, 3, 100))), 3, 100, 40);
    }

    /// <summary>The scale is (Σ t^shape / n)^(1 / shape), and with no failures n becomes -log(1 - confidence).</summary>
    [Fact]
    public void AGivenShape_NeedsOneFailureOrNone()
    {
        LifeFitter.FitScale(2, new([new(30, 30), new(40, Running)]))["scale"].ShouldBe(50, 1e-6);
        LifeStudy
            .Of(Source, new([new(30, Running), new(40, Running)]), ["weibull"], 2, default)
            .ScaleBound!.Value.ShouldBe(50 / Math.Sqrt(Math.Log(20)), 1e-12);
    }

    /// <summary>Intervals so wide would bias modes that were fitted apart.</summary>
    [Theory, InlineData(0), InlineData(60)]
    public void CompetingModes_AreRecovered(double step)
    {
        var random = new Random(1);
        var data = new LifeData(Enumerable.Range(0, 20_000).Select(_ => Life()));

        LifeStudy study = LifeStudy.Of(Source, data, ["weibull"], null, default);

        ShouldRecover(study.Modes.Single(mode => mode.Name == "wear").Ranking.Fits[0], 3, 150);
        ShouldRecover(study.Modes.Single(mode => mode.Name == "flaw").Ranking.Fits[0], 0.7, 300);

        LifeObservation Life()
        {
            double wear = Weibull.Sample(random, 3, 150);
            double time = Math.Min(wear, Weibull.Sample(random, 0.7, 300));
            double lower = step > 0 ? step * Math.Floor(time / step) : time;
            return new(lower, lower + step) { Mode = time == wear ? "wear" : "flaw" };
        }
    }

    [Theory, InlineData(1), InlineData(2)]
    public void KijimasQ_IsRecovered(int model)
    {
        var random = new Random(model);
        SystemHistory[] systems = [.. Enumerable.Range(0, 400).Select(_ => History(300 + random.Next(400)))];

        ShouldRecover(KijimaFitter.Fit($"kijima-{model}", GrowthData.OfSystems(systems)), 2.5, 100, 0.4);

        SystemHistory History(double end)
        {
            List<double> failures = [];
            for (double age = 0, time = 0; ; )
            {
                double run = (100 * Math.Pow(Math.Pow(age / 100, 2.5) - Math.Log(random.NextDouble()), 0.4)) - age;
                if ((time += run) > end)
                {
                    return new(0, [.. failures], end);
                }

                failures.Add(time);
                age = model == 1 ? age + (0.4 * run) : 0.4 * (age + run);
            }
        }
    }

    /// <summary>With one end for all, the robust variance is that of a mean of the systems' counts.</summary>
    [Fact]
    public void TheMeanCumulativeFunction_AllowsForSystemsThatDiffer()
    {
        SystemHistory[] systems = [new(0, [1, 2, 3, 4, 5, 6, 7, 8, 9], 10), new(0, [], 10), new(0, [], 10)];

        MeanCumulativePoint last = MeanCumulativeFunction.Of(systems, 0.95)[^1];

        last.Value.ShouldBe(3, 1e-12);
        last.StandardError.ShouldBe(Math.Sqrt(36 + 9 + 9) / 3, 1e-12);
    }

    private static LifeData Exact(int count, Func<double> draw) =>
        new(Enumerable.Range(0, count).Select(_ => draw()).Select(time => new LifeObservation(time, time)));

    private static void ShouldRecover(Fit fit, params double[] truth) =>
        Assert.All(fit.Estimates(0.95).Zip(truth), pair =>
        {
            Assert.InRange((pair.First.Value - pair.Second) / pair.First.StandardError!.Value, -4, 4);
            Assert.True(pair.First.StandardError < 0.1 * pair.Second);
        });
}
