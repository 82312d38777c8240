using System.Text.Json.Nodes;
using HwSwSim.Simulation.Trajectories;
using HwSwSim.Studies.Parametric;
using HwSwSim.Studies.Validation;
using MathNet.Numerics.Distributions;

namespace HwSwSim.Tests.Studies;

/// <summary>
/// Rankings where a measure is not smooth, a part has several ways to be down, or the run is cut short.
/// </summary>
public sealed class RankingTests : IDisposable
{
    private const string Vote = """
        parameters: {k: 2, lambda: 0.01}
        components: {u: {copies: 4, failure: {rate: lambda}}}
        system: {working: working(u) >= k}
        measures: [mtsf]
        """;

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    /// <summary>The mean life is (1/k + ... + 1/4) / lambda.</summary>
    [Theory, InlineData("solve", 1e-9), InlineData("simulate", 0.02)]
    public void AThreshold_IsSteppedByOne(string side, double tolerance) =>
        ElasticityOf("k", Rank(Vote, "--by", side)).ShouldBe(2 * -0.5 / (13 / 12.0), tolerance);

    /// <summary>
    /// The first failure comes at the rate a + b + c + 3c + 1/m + d + a e. Some of these are read by one transition, some
    /// by two, some beside another, and one by the measure too.
    /// </summary>
    [Fact]
    public void ParametersThatAreMovedTogether_EachGetTheirOwnSlope()
    {
        const string Series = """
            parameters: {a: 1, b: 2, c: 3, thrice: 3 * c, m: 0.25, d: 5, e: 6, f: 7, life: {law: exponential, rate: 8}}
            components:
              u: {failure: {rate: a + b}}
              v: {failure: {rate: c}}
              w: {failure: {rate: thrice}}
              x: {failure: {mtbf: m}}
              y: {failure: {rate: d}}
              z: {failure: {rate: a * e}}
              p: {copies: 2, failure: {rate: f}}
              q: {failure: {after: life}}
            measures: [reliability(d / 100)]
            """;
        (string Name, double Rate)[] shares =
        [
            ("a", 7),
            ("b", 2),
            ("c", 12),
            ("m", -4),
            ("d", 5 + 52),
            ("e", 6),
            ("f", 14),
            ("life.rate", 8),
        ];

        JsonNode ranking = Rank(Series, "--by", "solve");

        Assert.All(shares, share => ElasticityOf(share.Name, ranking).ShouldBe(-0.05 * share.Rate, 1e-5));
    }

    /// <summary>A step of 5% would change this probability by eight decades.</summary>
    [Theory, InlineData("solve", 1e-4), InlineData("simulate", 0.03)]
    public void ASteepProbability_GetsItsTrueSlope(string side, double tolerance)
    {
        const string Tight = """
            parameters: {m: 100}
            components: {u: {failure: {after: {law: normal, mean: m, sd: 2}}}}
            measures: [unreliability(92)]
            """;

        ElasticityOf("m", Rank(Tight, "--by", side, "--precision", "0.01"))
            .ShouldBe(-50 * Normal.PDF(0, 1, -4) / Normal.CDF(0, 1, -4), tolerance);
    }

    /// <summary>From 11 tests in the time to 9, of which each costs 1.</summary>
    [Fact]
    public void APeriodThatDividesTheTime_IsSteppedToItsNeighbours()
    {
        const string Tested = """
            parameters: {period: 100}
            components: {u: {states: {ok: up}, transitions: [{from: ok, every: period, counter: test}]}}
            measures: ["events(test, 1000)"]
            """;

        ElasticityOf("period", Rank(Tested, "--by", "solve"))
            .ShouldBe((9 - 11) / ((1000 / 9.0) - (1000 / 11.0)) * 100 / 10, 1e-9);
    }

    [Theory, InlineData("stuck: down, leaking: down"), InlineData("leaking: down, stuck: down")]
    public void Importance_TakesTheWorstDownState_InAnyOrder(string downs)
    {
        string scenario = $$$"""
            components:
              valve:
                states: {ok: up, {{{downs}}}}
                transitions:
                  - {from: ok, to: {stuck: 0.5, leaking: 0.5}, rate: 0.01}
                  - {from: [stuck, leaking], to: ok, rate: 1}
              pump: {failure: {rate: 1}, repair: {rate: 3}}
            system: {working: working(pump) and not valve.stuck}
            measures: [unavailability]
            """;

        JsonNode valve = Component("valve", Rank(scenario, "--by", "solve"));

        ((double)valve["birnbaum"]!).ShouldBe(0.75, 1e-9);
        Assert.Equal("stuck", (string?)valve["worst_state"]);
    }

    /// <summary>By unreliability the part that fails often would come first.</summary>
    [Fact]
    public void Importance_IsForTheMeasureThatWasAsked()
    {
        const string Parts = """
            components:
              slow: {failure: {rate: 0.001}, repair: {rate: 0.009}}
              quick: {failure: {rate: 0.1}, repair: {rate: 99.9}}
            """;

        JsonNode ranking = Rank(Parts, "--by", "solve", "--measure", "mean_availability(1e9)");

        Assert.Equal("mean_unavailability(1e9)", (string?)ranking["importance"]!["risk"]);
        ((double)Component("slow", ranking)["fussell_vesely"]!).ShouldBe(1 - (0.001 / (1 - (0.9 * 0.999))), 1e-6);
    }

    [Fact]
    public void Importance_SaysSoWhenItMustUseAnotherRisk() =>
        Assert.Contains("mtsf is not a risk", (string?)Rank(Vote, "--by", "solve")["importance"]!["note"]);

    [Fact]
    public void AnInterruptedRanking_ListsWhatItDidNotReach()
    {
        using var interrupt = new CancellationTokenSource();
        var analysis = new Analysis(Sides.Solve, new SimulationOptions { Threads = 1 }, interrupt.Token);
        var problem = Load(Vote);
        MeasureResult[] results = analysis.Answer(problem.Model, problem.Measures, new(1)).Results;

        Elasticity[] ranked = Elasticity.Of(StudyModel.Of(Source(Vote), problem), results, analysis, _ =>
            interrupt.Cancel()
        )[0];

        Assert.NotNull(ranked[0].Value);
        Assert.Equal("not reached", ranked[1].Note);
    }

    [Fact]
    public void AnInterruptedCommand_SaysThatItsRankingIsNotWhole()
    {
        tool.Cancellation = new(canceled: true);

        Assert.Contains("not the whole ranking", tool.RunOn(Vote, "sensitivity").Out);
        Assert.NotNull(tool.RunOn(Vote, "sensitivity", "--json").Json["incomplete"]);
    }

    private static double ElasticityOf(string parameter, JsonNode ranking) =>
        (double)
            ranking["results"]![0]!["elasticities"]!.AsArray().Single(one => (string?)one!["parameter"] == parameter)![
                "elasticity"
            ]!;

    private static JsonNode Component(string name, JsonNode ranking) =>
        ranking["importance"]!["components"]!.AsArray().Single(one => (string?)one!["component"] == name)!;

    private JsonNode Rank(string scenario, params string[] flags) =>
        tool.RunOn(scenario, "sensitivity", [.. flags, "--json"]).Succeeded().Json;
}
