using HwSwSim.Models.Events;
using HwSwSim.Solvers;
using HwSwSim.Solvers.Grids;
using HwSwSim.Solvers.Results;
using MathNet.Numerics;

namespace HwSwSim.Tests.Solvers;

/// <summary>The grid of ages, against closed forms.</summary>
public sealed class OverlapTests
{
    private const string Phased = """
        components:
          phase:
            states: {launch: up, cruise: up, landing: up}
            transitions: [{from: launch, to: cruise, after: 0.37}, {from: cruise, to: landing, after: 100}]
          engine: {copies: 2, failure: {after: {law: weibull, shape: 1.5, scale: 300}, speed: 1 + 19 * phase.launch}}
        system: {working: working(engine) >= 1 + phase.landing}
        """;

    [Theory]
    [InlineData(50)]
    [InlineData(100.36)]
    [InlineData(100.37)]
    [InlineData(160)]
    public void APhasedMission_AddsUpItsAges_AndJumpsWhereAPhaseEnds(double time)
    {
        double failed = 1 - Math.Exp(-Math.Pow((time + (19 * 0.37)) / 300, 1.5));

        Load(Phased)
            .Solve($"unreliability({time})")
            .ShouldBe(time < 100.37 ? failed * failed : 1 - Math.Pow(1 - failed, 2), 1e-4);
    }

    /// <summary>The renewal function of two stages of rate 1 is t / 2 - (1 - exp(-2t)) / 4.</summary>
    [Theory]
    [InlineData("frequency(failure)", 3, 1.0 / 3)]
    [InlineData("events(failure, 2)", 2, 1)]
    [InlineData("events(failure, 30)", 3, 10)]
    public void BlockReplacement_CountsTheRenewalsOfAPeriod(string measure, double span, double times) =>
        Load(
                """
                components:
                  lamp:
                    states: {ok: up}
                    transitions:
                      - {from: ok, after: {law: erlang, stages: 2, rate: 1}, renews: true, counter: failure}
                      - {from: ok, every: 3, renews: true}
                """
            )
            .Solve(measure)
            .ShouldBe(times * ((span / 2) - ((1 - Math.Exp(-2 * span)) / 4)), 1e-4);

    /// <summary>A life of X is found at the first test after it, so a cycle lasts T times the sum of S(kT).</summary>
    [Fact]
    public void AWornPartUnderTests_IsDownFromItsFailureToTheNextTest()
    {
        double cycle = 10 * Enumerable.Range(0, 100).Sum(k => Math.Exp(-Math.Pow(k / 8.0, 2)));

        Load("components: {valve: {failure: {after: {law: weibull, shape: 2, scale: 80}}, repair: {every: 10}}}")
            .Solve("unavailability")
            .ShouldBe(1 - (80 * SpecialFunctions.Gamma(1.5) / cycle), 1e-4);
    }

    /// <summary>
    /// Each cycle after the first fails with the probability 1/4 that a life is shorter than a repair.
    /// </summary>
    [Fact]
    public void AColdPair_OutlivesItsRepairsAGeometricNumberOfTimes() =>
        Load(
                """
                crews: {fitter: 1}
                components:
                  a:
                    copies: 2
                    needs: 1
                    standby: {active: 1}
                    failure: {after: {law: uniform, min: 0, max: 40}}
                    repair: {after: 10, crew: fitter}
                """
            )
            .Solve("mtsf")
            .ShouldBe(20 + (20 * 4), 1e-4);

    [Fact]
    public void APausedRepair_HasAValueAtATime() =>
        Load(
                """
                components:
                  power: {failure: {after: 6}, repair: {after: 3}}
                  a: {start: failed, failure: {rate: 0}, repair: {after: {law: uniform, min: 0, max: 20}, when: working(power), memory: resume}}
                system: {working: working(a)}
                """
            )
            .Solve("availability(11)")
            .ShouldBe(8 / 20.0, 1e-4);

    /// <summary>It fails if an exponential time and then 600 more end before a delay does.</summary>
    [Fact]
    public void AFeatureThinnerThanTheCells_IsWithinTheStatedError()
    {
        Problem problem = Load(
            """
            components:
              a: {failure: {after: {law: mixture, parts: [{weight: 1, law: uniform, min: 0, max: 1000}, {weight: 1, law: uniform, min: 599, max: 603}]}}}
              b:
                states: {idle: up, armed: up, due: up, fired: down}
                transitions:
                  - {from: idle, to: armed, rate: 0.001}
                  - {from: armed, to: due, after: 600}
                  - {from: due, to: fired, after: 0, when: working(a)}
            system: {working: working(b)}
            """
        );

        Solution found = Solver.Solve(
            problem.Model,
            problem.Queries("unreliability(inf)"),
            null,
            SolverEffort.Full,
            CancellationToken.None
        )[0];

        found.Exact!.ShouldBe(
            (0.5 * (0.4 - 1 + Math.Exp(-0.4))) + (0.125 * (3 - (1000 * (1 - Math.Exp(-0.003))))),
            0.02
        );
    }

    [Fact]
    public void APartThatHasJustBeenRestored_IsNotDown()
    {
        SolvedValue down = Load(
                "components: {a: {failure: {after: {law: weibull, shape: 2, scale: 900}}, repair: {every: 500}}}"
            )
            .Solve("unavailability(1000)");

        Assert.InRange(down.Value, 0, down.Error);
        Assert.InRange(down.Error, 0, 1e-5);
    }

    /// <summary>The two outages do not meet between 400 and 900, and then do again.</summary>
    [Fact]
    public void ALongQuietStretch_IsNotTakenForTheSteadyState()
    {
        const string Apart = """
            components:
              a: {failure: {after: 100}, repair: {after: 5}}
              b: {failure: {after: 150}, repair: {after: {law: gamma, mean: 10, cv: 0.5, shift: 2}}}
            system: {vote: 1}
            """;
        string joined = "crews: {fitter: 2}\n" + Apart.Replace("repair: {", "repair: {crew: fitter, ");

        Load(joined)
            .Solve("mean_unavailability(1000)")
            .ShouldBe(Load(Apart).Solve("mean_unavailability(1000)").Value, 1e-3);
    }

    [Fact]
    public void FourAges_AreRefused() =>
        Assert.Contains(
            "more than 3 non-exponential clocks",
            Load(
                    """
                    crews: {fitter: 1}
                    components:
                      a: {copies: 4, needs: 1, failure: {after: {law: weibull, shape: 2, scale: 90}}, repair: {after: 5, crew: fitter}}
                    """
                )
                .TrySolve("unavailability")
                .Note
        );

    [Fact]
    public void TwoEndlessCyclesAtARandomDistance_AreRefused()
    {
        Problem problem = Load(
            """
            components:
              a: {failure: {after: 7}, repair: {after: 3}}
              b:
                states: {idle: up, on: up, off: down}
                transitions: [{from: idle, to: on, rate: 1}, {from: on, to: off, after: 6}, {from: off, to: on, after: 4}]
            """
        );

        Assert.Contains("random distance", problem.TrySolve("unavailability").Note);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(0.5, 2)]
    [InlineData(0.5, 0)]
    public void Extrapolation_CoversErrorsOfTheFirstAndSecondOrder(double first, double second)
    {
        int[] grids = [1, 2, 3, 4, 6, 8, 12, 16];
        for (int count = Extrapolation.MinGrids; count <= grids.Length; count++)
        {
            (double value, double error) = Extrapolation
                .Of([.. grids[..count].Select(n => (n, 7 + (first / n) + (second / n / n)))])!
                .Value;

            Assert.InRange(7, value - error, value + error);
            Assert.InRange(error, 0, count < grids.Length ? 1 : 0.05);
        }
    }
}
