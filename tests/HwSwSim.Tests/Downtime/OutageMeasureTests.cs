using HwSwSim.Models.Events;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Tests.Downtime;

/// <summary>Who began an outage, planned stops and queues, against closed forms.</summary>
public sealed class OutageMeasureTests
{
    /// <summary>Nothing fails while it is down, so each outage has one part in it.</summary>
    private const string Series = """
        components:
          line:
            components:
              pump: {failure: {rate: 0.02, speed: system.working, cause: wear}, repair: {rate: 0.5}}
              valve: {failure: {rate: 0.01, speed: system.working}, repair: {after: 5}}
          code: {failure: {rate: 0.05, speed: system.working}, repair: {rate: 2}}
        """;

    private const double Up = 1 / (1 + 0.04 + 0.05 + 0.025);

    [Theory]
    [InlineData("downtime(wear)", 0.04 * Up)]
    [InlineData("downtime(line.pump)", 0.04 * Up)]
    [InlineData("downtime(line)", 0.09 * Up)]
    [InlineData("outages(code)", 0.05 * Up)]
    [InlineData("outages(line)", 0.03 * Up)]
    public void Outages_BelongToWhatBeganThem(string measure, double expected) =>
        Load(Series).ShouldGive(measure, expected);

    [Fact]
    public void AnOutage_StaysWithItsBeginner_AfterThatIsRepaired()
    {
        // From (a down, b up) the mean time to both up is x, where with y and z for the other down states
        // 2x = 1 + z, 3z = 1 + y + 2x and 3y = 1 + z.
        Problem problem = Load(
            "components: {a: {failure: {rate: 1}, repair: {rate: 1}}, b: {failure: {rate: 1}, repair: {rate: 2}}}"
        );
        const double Z = 7.0 / 5;

        problem.ShouldGive("downtime(a)", 1.0 / 3 * ((1 + Z) / 2));
    }

    [Fact]
    public void Outages_OfManyIndependentParts_AreSolvedApart()
    {
        string parts = string.Join(
            ", ",
            Enumerable.Range(1, 40).Select(i => $"p{i}: {{failure: {{rate: {i}e-4}}, repair: {{rate: 1}}}}")
        );
        double up = Enumerable.Range(1, 40).Aggregate(1.0, (all, i) => all / (1 + (i * 1e-4)));

        Load($"components: {{{parts}}}").Solve("outages(p7)").ShouldBe(7e-4 * up);
    }

    [Fact]
    public void Outages_OverAPeriod_AreSolvedApart() =>
        Load("components: {a: {failure: {rate: 0.1}}, b: {failure: {rate: 0.3}}}")
            .ShouldGive("outages(a, 2)", 0.25 * (1 - Math.Exp(-0.8)));

    [Fact]
    public void ASystemThatStartsDown_ChargesThatOutageToThePart_ButDoesNotCountIt()
    {
        Problem problem = Load(
            "components: {a: {start: failed, repair: {rate: 1}, failure: {rate: 0}}, b: {failure: {rate: 1e-30}}}"
        );

        problem.ShouldGive("downtime(a, 2)", (1 - Math.Exp(-2)) / 2);
        Assert.Equal(0, problem.Solve("outages(a, 2)").Value);
    }

    [Theory]
    [InlineData("downtime(disk)", 1e-12)]
    [InlineData("outages(disk)", 3e-12)]
    public void RareOutages_AreSteeredTo(string measure, double scale)
    {
        Problem problem = Load(
            "components: {disk: {copies: 3, needs: 1, failure: {rate: 1e-4}, repair: {rate: 1}}, fan: "
                + "{failure: {rate: 1e-13}, repair: {rate: 1}}}"
        );

        problem.Simulate(measure, precision: 0.01).ShouldBeConsistentWith(scale / Math.Pow(1.0001, 3));
    }

    [Theory]
    [InlineData("mtsf", 100 * 1.2)]
    [InlineData("failure_frequency", 0.01 / 1.25)]
    [InlineData("mean_down_time", 5)]
    [InlineData("unavailability", 0.25 / 1.25)]
    [InlineData("outages(overhaul)", 0.1 / 1.25)]
    [InlineData("downtime(overhaul)", 0.2 / 1.25)]
    public void APlannedStop_CostsAvailability_AndIsNoFailure(string measure, double expected) =>
        Load(
                """
                components:
                  pump:
                    states: {ok: up, stopped: down, broken: down}
                    transitions:
                      - {from: ok, to: stopped, rate: 0.1, planned: true, cause: overhaul}
                      - {from: stopped, to: ok, after: 2}
                      - {from: ok, to: broken, rate: 0.01}
                      - {from: broken, to: ok, rate: 0.2}
                """
            )
            .ShouldGive(measure, expected);

    [Fact]
    public void AFaultDuringAPlannedStop_BecomesAFailureWhenThatEnds()
    {
        Problem problem = Load(
            """
            components:
              mill: {failure: {every: 100, offset: 1, planned: true}, repair: {after: 4}}
              belt: {failure: {rate: 0.1, cause: tear}}
            """
        );

        problem.ShouldSimulate("reliability(4.9)", Math.Exp(-0.1));
        problem.ShouldSimulate("reliability(5)", Math.Exp(-0.5));
        Assert.Equal(1, problem.Simulate("cause(tear)").Value);
    }

    [Theory]
    [InlineData("mtsf", 3 * (50 + (1 / 0.15)))]
    [InlineData("cause(botched)", 1)]
    public void AStopFromWhichThereIsNoReturn_BecomesAFailure(string measure, double expected) =>
        Load(
                """
                components:
                  a:
                    states: {ok: up, stopped: down, ruined: down}
                    transitions:
                      - {from: ok, to: stopped, rate: 0.02, planned: true}
                      - {from: stopped, to: ok, rate: 0.1}
                      - {from: stopped, to: ruined, rate: 0.05, cause: botched}
                """
            )
            .ShouldGive(measure, expected);

    [Fact]
    public void StopsThatOverlap_AreOnePlannedOutage() =>
        Load(
                """
                components:
                  a: {failure: {every: 10, planned: true}, repair: {after: 1}}
                  b: {failure: {every: 10, planned: true}, repair: {after: 3}}
                  c: {failure: {rate: 0.01}}
                """
            )
            .ShouldSimulate("unreliability(25)", 1 - Math.Exp(-0.25));

    [Fact]
    public void AStopThatLeavesTheSystemWorking_ExcusesNoLaterFault()
    {
        Problem problem = Load(
            """
            components:
              a: {failure: {every: 2, planned: true}}
              b: {failure: {every: 2}}
            system: {vote: 1}
            """
        );

        problem.Solve("mtsf").ShouldBe(2);
        Assert.Equal(2, problem.Simulate("mtsf", Engine.General).Value);
    }

    [Theory]
    [InlineData("average(busy(fitter))", 4.0 / 5)]
    [InlineData("average(waiting(fitter))", 2.0 / 5)]
    public void Queues_AreCounted(string measure, double expected) =>
        Load("crews: {fitter: 1}\ncomponents: {a: {copies: 2, failure: {rate: 1}, repair: {rate: 1, crew: fitter}}}")
            .ShouldGive(measure, expected);

    [Fact]
    public void TheModelItself_SeesOnlySettledQueues() =>
        Load(
                """
                crews: {fitter: 1}
                components:
                  a: {copies: 2, failure: {rate: 1}, repair: {rate: 1, crew: fitter}}
                  alarm: {failure: {after: 0, when: waiting(fitter) > 0}}
                system: {working: working(alarm)}
                """
            )
            .ShouldGive("mtsf", 2);

    [Fact]
    public void FreeSpares_AreThoseNotClaimed() =>
        Load("spares: {seal: {stock: 2}}\ncomponents: {a: {failure: {after: 1}, repair: {after: 10, spare: seal}}}")
            .Solve("average(stock(seal) - free(seal), 5)")
            .ShouldBe(0.8);

    [Theory]
    [InlineData("downtime(pmp)", "is not a cause")]
    [InlineData("average(busy(seal))", "needs a name from 'crews:'")]
    [InlineData("downtime(code, 0)", "longer than 0")]
    [InlineData("quantile(mtsf, 0.5)", "mean_unavailability(t), average(expression, t)")]
    [InlineData("exceedance(availability, 0.5)", "one history has no value")]
    [InlineData("quantile(downtime(code, 10), 90)", "0.9 for P90")]
    public void ABadMeasure_IsRefusedWithItsRemedy(string measure, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Load(Series).Queries(measure)).Message);
}
