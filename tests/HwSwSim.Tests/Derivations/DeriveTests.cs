using System.Text.Json.Nodes;
using System.Xml.Linq;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Tests.Derivations;

public sealed class DeriveTests : IDisposable
{
    private const string Pair = """
        format: 1
        parameters: {l: 0.02, n: 2, g: {law: exponential, mean: 12}}
        crews: {fitter: 1}
        components:
          a: {copies: n, needs: 1, standby: {active: 1}, failure: {rate: l}, repair: {after: g, crew: fitter}}
        """;

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("mtsf", "(2 - laplace(g, l)) / (l * (1 - laplace(g, l)))")]
    [InlineData("availability", "1 / (laplace(g, l) + l * mean(g))")]
    public void AColdPair_HasItsTextbookForms_ForAnyRepair(string measure, string expected)
    {
        JsonNode derived = Derive(Pair, "--measure", measure).Json;

        Assert.Equal(expected, (string)derived["formulas"]![0]!["equals"]!);
        Assert.Equal(["n"], derived["held_fixed"]!.AsArray().Select(name => (string)name!));
    }

    [Fact]
    public void AProofTest_GivesTheUsualFormula()
    {
        const string Tested =
            "parameters: {l: 1e-4, T: 100}\ncomponents: {v: {failure: {rate: l}, repair: {every: T}}}";

        string formula = (string)Derive(Tested, "--measure", "unavailability").Json["formulas"]![0]!["equals"]!;

        ValueOf(formula, Tested, "T=3000").ShouldBe(1 - ((1 - Math.Exp(-0.3)) / 0.3), 1e-12);
    }

    [Fact]
    public void ABranchThatTheFileNeverTakes_IsStillInTheFormula()
    {
        const string Covered = """
            parameters: {l: 0.1, c: 1}
            components:
              a:
                states: {two: up, one: up, none: down}
                transitions: [{from: two, to: {one: c, none: 1 - c}, rate: 2 * l}, {from: one, to: none, rate: l}]
            """;

        string formula = (string)Derive(Covered, "--measure", "mtsf").Json["formulas"]![0]!["equals"]!;

        ValueOf(formula, Covered, "c=0.25").ShouldBe(5 + (0.25 * 10), 1e-12);
    }

    [Theory]
    [InlineData("{law: gamma, shape: 2.5, scale: 3}")]
    [InlineData("{law: gamma, shape: 2.5, scale: 3, shift: 1e-12}")]
    public void TheDerivativesOfATransform_AreThoseOfItsFormula(string law)
    {
        foreach ((double s, int n) in (ReadOnlySpan<(double, int)>)[(0, 1), (0, 3), (0.001, 1), (0.2, 2), (5, 3)])
        {
            double expected = Enumerable
                .Range(0, n)
                .Aggregate(Math.Pow(1 + (3 * s), -2.5 - n), (value, k) => value * -3 * (2.5 + k));

            ValueOf($"laplace(g, {s}, {n})", Pair, $"g={law}").ShouldBe(expected, 1e-9);
        }
    }

    [Theory]
    [InlineData("1e-5")]
    [InlineData("1e-7")]
    public void RareFailures_NeitherHideAFormula_NorRefuteIt(string rate)
    {
        string rare =
            Pair.Replace("l: 0.02, n: 2", $"l: {rate}, n: 3") + "\nmeasures: [mtsf, unavailability, mean_down_time]";

        JsonNode derived = Derive(rare, "--out", tool.Folder).Json;

        Assert.Equal(3, derived["formulas"]!.AsArray().Count);
        Assert.Contains("rounding", (string)derived["formulas"]![1]!["doubt"]!);
        JsonNode judged = tool.RunOn($"{rare}\n{File.ReadAllText(tool.PathOf("claims.yaml"))}", "solve", "--json").Json;
        Assert.DoesNotContain(judged["claims"]!.AsArray(), claim => (string)claim!["verdict"]! == "refuted");
    }

    [Fact]
    public void ClocksThatOverlap_AreNamed() =>
        Derive(
                Pair.Replace("rate: l", "after: {law: weibull, shape: 2, scale: 50}")
                    .Replace("standby: {active: 1}, ", "")
            )
            .ShouldBeRefused(3, "(ok to failed)", "(failed to ok)", "overlap", "no regeneration points");

    [Fact]
    public void AModelPastTheLimit_IsRefused() =>
        Derive(Pair, "--set", "n=250").ShouldBeRefused(3, "limit of 200 states");

    [Fact]
    public void TheOutput_HasMathematics_LatexAndClaimsThatHold()
    {
        string odd = Pair.Replace("l: 0.02", "\"<b>_%\": 0.02").Replace("rate: l", "rate: \"`<b>_%`\"");

        Derive(odd, "--out", tool.Folder).Succeeded();

        string page = File.ReadAllText(tool.PathOf("report.html"));
        string[] formulas =
        [
            .. page.Split("<math")
                .Skip(1)
                .Select(rest => $"<math{rest[..rest.IndexOf("</math>", StringComparison.Ordinal)]}</math>"),
        ];
        Assert.Contains(formulas, formula =>
            XElement.Parse(formula).Descendants("mi").Any(name => name.Value == "<b>_%")
        );
        Assert.Contains(@"\textit{\ensuremath{<}b\ensuremath{>}\_\%}", File.ReadAllText(tool.PathOf("formulas.tex")));
        JsonNode judged = tool.RunOn(
            $"{odd}\n{File.ReadAllText(tool.PathOf("claims.yaml"))}",
            "solve",
            "--json",
            "--set",
            "g=9"
        ).Json;
        Assert.NotEmpty(judged["claims"]!.AsArray());
        Assert.All(judged["claims"]!.AsArray(), claim => Assert.Equal("confirmed", (string)claim!["verdict"]!));
    }

    [Theory]
    [InlineData("(2 * l + 1 / mean(g)) / l^2", "holds_if", "g were exponential and k = 0")]
    [InlineData("(2 - laplace(g, l)) / (l * (1 - laplace(g, l)))", "holds_if", "k = 0")]
    [InlineData("(2 - laplace(g, l)) / (l * (1 - laplace(g, l)))", "lacks", "k")]
    [InlineData("1 / (k + l^2 * mean(g))", "lacks", "the shape of g")]
    public void ARefutedFormula_IsToldWhereItSlips(string formula, string field, string expected)
    {
        string model = $"{Pair.Replace("n: 2,", "n: 2, k: 0.001,")}\n  b: {{failure: {{rate: k}}}}";

        JsonNode claim = tool.RunOn(
            model,
            "validate",
            "--by=solve",
            "--json",
            "--set=g={law: uniform, min: 20, max: 40}",
            "--measure=mtsf",
            $"--equals={formula}"
        ).Json["claims"]![0]!;

        Assert.Contains(claim["slip"]![field]!.AsArray(), words =>
            ((string)words!).Split(" and ").Order().SequenceEqual(expected.Split(" and ").Order())
        );
    }

    private static double ValueOf(string formula, string model, string setting) =>
        ((Constant)Load(model, setting).Names.Meaning(Formula.Parse(formula, new("test")))).Value;

    private Finished Derive(string model, params string[] flags) => tool.RunOn(model, "derive", ["--json", .. flags]);
}
