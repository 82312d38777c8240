using HwSwSim.Formats.Results;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Studies.Derivations;

namespace HwSwSim.Tests.Derivations;

/// <summary>
/// Derived formulas, pasted into a random model, give what the solver does at values that the derivation never saw.
/// HWSWSIM_DERIVATIONS=500 runs more than the default.
/// </summary>
public sealed class DerivationProperty(ITestOutputHelper output)
{
    private static readonly string[] Laws =
    [
        "{law: weibull, shape: 1.7, scale: 6}",
        "{law: deterministic, value: 4}",
        "{law: gamma, shape: 0.6, scale: 9}",
        "{law: triangular, min: 1, mode: 2, max: 9}",
    ];

    [Fact]
    public void Formulas_HoldAtOtherValues_EqualRatesIncluded()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("HWSWSIM_DERIVATIONS") ?? "16");

        (int Compared, string[] Reasons)[] all = [.. Enumerable.Range(0, count).AsParallel().Select(Compare)];

        output.WriteLine($"{count} models, {all.Sum(one => one.Compared)} comparisons.");
        Assert.DoesNotContain(all.SelectMany(one => one.Reasons), reason => reason.Contains("a fault"));
        Assert.InRange(all.Sum(one => one.Compared), 5 * count, int.MaxValue);
    }

    private static (int Compared, string[] Reasons) Compare(int seed)
    {
        var random = new Random(seed);
        string model = Model(random);
        const string Parameters =
            "  a: 0.05\n  b: 0.02\n  mu: 0.3\n  c: 0.8\n  k: 2\n  d: 3\n  g: {law: exponential, mean: 5}\n"
            + "  h: {law: lognormal, mean: 3, cv: 1}\n";
        Derivation derivation;
        try
        {
            derivation = Deriver.Derive(Source($"parameters:\n{Parameters}{model}"), [], CancellationToken.None);
        }
        catch (UnsupportedException refusal)
        {
            return (
                0,
                [refusal.Message.Contains("a fault") ? $"{seed}: {refusal.Message}" : refusal.Message.Split(". ")[0]]
            );
        }

        string claims = DerivationJson.Claims(derivation);
        string pasted =
            $"{model}\n"
            + $"{(claims.Contains("parameters:") ? "" : $"parameters:\n{Parameters}")}"
            + $"{claims.Replace("parameters:\n", $"parameters:\n{Parameters}")}";
        int compared = 0;
        foreach (double b in (double[])[0.11, 0.07])
        {
            ModelSource source = Source(
                pasted,
                "a=0.07",
                $"b={b}",
                "mu=0.14",
                "c=0.5",
                "k=1.5",
                "d=7",
                $"g={Pick(random, Laws)}",
                $"h={Pick(random, Laws)}"
            );
            Problem problem = source.Lower();
            foreach (Claim claim in source.Claims)
            {
                double claimed = ((Constant)problem.Names.Meaning(claim.Formula)).Value;
                if (problem.TrySolve(claim.Measure.Text).Exact is { } exact)
                {
                    Assert.True(
                        claimed == exact.Value
                            || Math.Abs(claimed - exact.Value) <= (1e-7 * Math.Abs(exact.Value)) + exact.Error + 1e-13,
                        $"seed {seed}, b = {b}, {claim.Measure}: {claimed} against {exact}\n{pasted}"
                    );
                    compared++;
                }
            }
        }

        return (
            compared,
            [
                .. derivation
                    .Skipped.Select(one =>
                        one.Reason.Contains("a fault") ? $"{seed} {one.Measure.Text}: {one.Reason}" : one.Reason
                    )
                    .Distinct(),
            ]
        );
    }

    private static string Pick(Random random, params string[] choices) => choices[random.Next(choices.Length)];

    private static string Model(Random random)
    {
        string Rate() =>
            Pick(
                random,
                "rate: a",
                "rate: b",
                "rate: a + b",
                "rate: k * b",
                "mtbf: 1 / a",
                "rate: 0.03",
                "after: {law: exponential, rate: b}"
            );

        string Repair() =>
            Pick(
                random,
                "after: g",
                "after: g",
                "after: h",
                "after: d",
                "rate: mu",
                "after: g, speed: k",
                "after: {law: erlang, stages: 2, mean: d}",
                "after: {law: uniform, min: 1, max: 2 * d}"
            );

        string Maybe(string text) => random.Next(3) == 0 ? text : "";

        string first = Pick(
            random,
            $"{{copies: {random.Next(2, 4)}, needs: "
                + $"1{Maybe($", standby: {{active: 1{Maybe(", dormancy: c")}}}")}, failure: "
                + $"{{{Rate()}{Maybe(", common_cause: {beta: 1 - c}")}, cause: wear}}, repair: {{{Repair()}, crew: "
                + "fitter, counter: job}}",
            "{states: {ok: up, worn: degraded, hidden: down, dead: down}, transitions: [{from: ok, to: "
                + $"{{worn: c, hidden: 1 - c}}, {Rate()}, cause: wear}}, "
                + $"{{from: worn, to: dead, {Rate()}}}, {{from: hidden, to: "
                + $"dead, {Pick(random, "rate: mu", "after: h", "after: 0")}}}, "
                + $"{{from: [worn, dead], to: {{ok: c, worn: 1 - c}}, {Repair()}, crew: fitter, counter: job}}]}}",
            $"{{failure: {{{Rate()}, cause: wear}}, repair: {{every: d, counter: job}}}}",
            $"{{failure: {{{Pick(random, Rate(), "after: h")}, cause: wear}}, repair: {{{Repair()}, counter: "
                + $"job{Maybe(", memory: resume, when: working(y)")}}}}}"
        );
        string second =
            $"{{failure: {{{Rate()}{Maybe(", speed: 1 + k * down(x)")}}}, repair: "
            + $"{{{Pick(random, "rate: mu", $"{Repair()}, crew: fitter")}}}}}";
        return $$"""
            crews: {fitter: 1}
            components:
              x: {{first}}
              y: {{second}}
            {{Maybe("shocks: {surge: {rate: b / 4, hits: {y: failed}, probability: c}}")}}
            system: {vote: {{random.Next(1, 3)}}}
            rewards: {profit: {per_time: k * system.up + c * system.degraded - down(x), per_event: {job: -d} } }
            measures: [mtsf, cause(wear), unavailability, failure_frequency, mean_down_time, reward(profit), downtime(y)]
            """;
    }
}
