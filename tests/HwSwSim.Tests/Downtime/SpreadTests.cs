using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Estimators;
using MathNet.Numerics.Distributions;

namespace HwSwSim.Tests.Downtime;

/// <summary>The distribution of a total over histories, and present values.</summary>
public sealed class SpreadTests
{
    private const string Service = """
        components: {a: {failure: {rate: 0.02}, repair: {rate: 0.5, counter: visit}}}
        rewards:
          loss: {per_time: 3 - 40 * system.down}
          worth: {per_time: 50 * system.down, per_event: {visit: 400}, discount: 0.01}
        """;

    private const string Arrivals = """
        components: {a: {states: {ok: up}, transitions: [{from: ok, rate: 1, counter: hit}]}}
        rewards: {profit: {per_time: 0.1, per_event: {hit: -7.3}}}
        """;

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(60)]
    public void Exceedance_FollowsTakacs(double hours)
    {
        Problem problem = Load(Service);
        double expected = DownForMoreThan(hours, 100);

        problem.Solve($"exceedance(mean_unavailability(100), {hours / 100})").ShouldBe(expected);
        problem
            .Solve($"exceedance(reward(loss, 100), {300 - (40 * Math.Max(hours, 1))})")
            .ShouldBe(1 - DownForMoreThan(Math.Max(hours, 1), 100));
        if (expected > 0.1)
        {
            problem.ShouldSimulate($"exceedance(mean_unavailability(100), {hours / 100})", expected);
        }
    }

    [Theory]
    [InlineData("quantile(mean_unavailability(100), 0.9)", 0.1, 0, 100)]
    [InlineData("quantile(mean_availability(100), 0.001)", 0.001, 100, -100)]
    [InlineData("quantile(reward(loss, 100), 0.05)", 0.05, 7.5, -0.025)]
    public void Quantile_InvertsTakacs(string measure, double tail, double offset, double slope) =>
        DownForMoreThan(offset + (slope * Load(Service).Solve(measure).Value), 100).ShouldBe(tail, 1e-7);

    [Theory]
    [InlineData("quantile(mean_unavailability(100), 0.1)", 0)]
    [InlineData("quantile(mean_availability(100), 0.9)", 1)]
    [InlineData("exceedance(mean_availability(100), 1)", 0)]
    public void TheHistoriesWithNoOutage_AreAnAtom(string measure, double expected)
    {
        Assert.Equal(expected, Load(Service).Solve(measure).Value);
        Assert.Equal(
            expected,
            Load(Service).TrySimulate(measure, new() { Trajectories = 20_000 }).Estimate!.Value,
            1e-12
        );
    }

    [Fact]
    public void ATotalThatEqualsTheLevelButForRounding_IsNotAboveIt() =>
        Load(Arrivals.Replace("per_time: 0.1, per_event: {hit: -7.3}", "per_event: {hit: 0.1}"))
            .ShouldSimulate("exceedance(reward(profit, 3), 0.3)", 1 - Poisson.CDF(3, 3));

    /// <summary>The counts are Poisson(30), whose distribution function is 0.9033 at 37.</summary>
    [Theory]
    [InlineData(Arrivals, "quantile(events(hit, 30), 0.9)", 37, false)]
    [InlineData(Arrivals, "quantile(reward(profit, 30), 0.1)", 3 - (7.3 * 37), false)]
    [InlineData(Service, "quantile(reward(loss, 100), 0.05)", double.NaN, true)]
    public void QuantileIntervals_CoverAsStated(string scenario, string measure, double expected, bool isContinuous)
    {
        const int Seeds = 200;
        Problem problem = Load(scenario);
        expected = isContinuous ? 300 - (40 * Bisection.First(x => DownForMoreThan(x, 100) <= 0.05, 0, 100)) : expected;

        int covered = Enumerable
            .Range(0, Seeds)
            .Select(seed =>
                problem.TrySimulate(
                    measure,
                    new()
                    {
                        Seed = (ulong)seed,
                        Trajectories = 3_000,
                        Threads = 1,
                    }
                )
            )
            .Count(answer => answer.Estimate!.Bounds(0.2).Contains(expected));

        // An 80% interval shows a small bias sooner. That of a count may cover more.
        double reach = 3.5 * Math.Sqrt(Seeds * 0.8 * 0.2);
        Assert.InRange(covered, (0.8 * Seeds) - reach, isContinuous ? (0.8 * Seeds) + reach : Seeds);
    }

    [Fact]
    public void AQuantileOfACount_RunsUntilItIsSettled()
    {
        Estimate estimate = Load(Arrivals).Simulate("quantile(events(hit, 30), 0.9)");

        Assert.Equal(new Interval(37, 37), estimate.Bounds(0.001));
    }

    [Theory]
    [InlineData(50)]
    [InlineData(double.PositiveInfinity)]
    public void ADiscountedReward_IsItsPresentValue(double time)
    {
        double expected = 250 * 0.02 / 0.52 * (Worth(0.01) - Worth(0.53));

        Load(Service).ShouldGive($"reward(worth, {(double.IsFinite(time) ? time : "inf")})", expected);

        double Worth(double rate) => (1 - Math.Exp(-rate * time)) / rate;
    }

    [Fact]
    public void ADiscountedReward_OfIndependentParts_CountsWhatHappensOnTheCalendar() =>
        Load(
                """
                components:
                  a: {failure: {rate: 0.1}}
                  b: {failure: {after: {law: uniform, min: 0, max: 1e12}}}
                  c: {states: {ok: up}, transitions: [{from: ok, every: 5, offset: 0, counter: bill}]}
                rewards: {worth: {per_time: system.working, per_event: {bill: 2}, discount: 0.1}}
                """
            )
            .ShouldGive("reward(worth, inf)", 5 + (2 / (1 - Math.Exp(-0.5))));

    [Fact]
    public void TheSteadyState_IsNotDiscounted() => Load(Service).Solve("reward(worth)").ShouldBe(250 * 0.02 / 0.52);

    /// <summary>Takács (1957): the repairs of the failures within t - x of uptime must together exceed x.</summary>
    private static double DownForMoreThan(double x, double t) =>
        Enumerable
            .Range(1, 150)
            .Sum(n =>
                Poisson.PMF(0.02 * (t - x), n) * MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(n, 0.5 * x)
            );
}
