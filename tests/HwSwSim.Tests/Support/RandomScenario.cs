using System.Text;
using System.Text.RegularExpressions;

namespace HwSwSim.Tests.Support;

/// <summary>
/// A small scenario drawn from the whole language. Each uses a few features, so that many stay within reach of the
/// solvers and the lanes.
/// </summary>
internal sealed class RandomScenario
{
    private readonly Random random;
    private readonly StringBuilder text = new();
    private readonly List<(string Name, int Copies, string Down)> components = [];
    private readonly HashSet<string> causes = [];
    private readonly double clockShare;
    private readonly double couplingShare;
    private readonly bool variesWithTime;
    private readonly bool hasCalendars;
    private readonly bool hasCrew;
    private readonly bool hasSpares;
    private bool counts;

    public RandomScenario(int seed, bool markovian = false)
    {
        random = new(seed);
        clockShare = markovian ? 0 : Pick(0, 0, 0.15, 0.3, 0.7);
        couplingShare = Pick(0, 0, 0.2, 0.5);
        variesWithTime = !markovian && Probability(0.15);
        hasCalendars = !markovian && Probability(0.15);
        hasCrew = Probability(0.35);
        hasSpares = Probability(0.1);
        for (int i = Pick(1, 1, 2, 2, 3); i > 0; i--)
        {
            components.Add(($"c{i}", Pick(1, 1, 1, 2, 2, 3), Probability(0.6) ? "failed" : "dead"));
        }

        text.AppendLine(hasCrew ? $"crews: {{fitter: {Pick(1, 1, 2)}}}" : "");
        text.AppendLine(
            hasSpares
                ? $"spares: {{part: {{stock: {Pick(0, 1, 2)}, lead_time: "
                    + $"{(Probability(clockShare) ? Distribution(4) : "{law: exponential, mean: 4}")}}}}}"
                : ""
        );
        text.AppendLine("components:");
        components.ForEach(WriteComponent);
        WriteRest(markovian);
    }

    public string Text => text.ToString();

    public List<string> Measures { get; } = [];

    public static ModelGen<RandomScenario> Gen(bool markovian = false) =>
        new(seed => new(seed, markovian), scenario => scenario.Text);

    /// <summary>
    /// Makes some of its transitions planned, and asks about outages, queues and the spread of totals.
    /// </summary>
    public RandomScenario AskingAboutOutages()
    {
        string cause = Pick([.. causes]);
        double time = Pick(6, 12, 17.5, 30);
        string marked = Regex.Replace(Text, @"(failure: \{|\{from: (ok|worn), |surge: \{)", start =>
            start.Value + (Probability(0.25) ? "planned: true, " : "")
        );
        text.Clear().Append(marked.Replace("{profit: {", $"{{profit: {{discount: {Near(0.1)}, "));
        Measures.Clear();
        Measures.AddRange([
            $"reliability({time})",
            "mtsf",
            $"cause({cause})",
            "failure_frequency",
            "mean_down_time",
            $"downtime({cause})",
            $"outages({cause})",
            $"downtime({components[0].Name}, {time})",
            $"outages({cause}, {time})",
            $"exceedance(mean_unavailability({time}), {Pick(0, 0.1, 0.7)})",
            $"quantile(mean_availability({time}), {Pick(0.1, 0.6)})",
            $"reward(profit, {Pick($"{time}", "inf")})",
            .. hasCrew ? [$"average(busy(fitter) + 2 * waiting(fitter), {time})"] : Array.Empty<string>(),
        ]);
        return this;
    }

    private bool Probability(double p) => random.NextDouble() < p;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private double Near(double typical) => Math.Round(typical * Math.Exp(random.NextDouble() - 0.5), 2);

    private string Maybe(double p, Func<string> key) => Probability(p) ? $", {key()}" : "";

    private string Condition() =>
        Pick([.. components]) is var (name, _, _)
            ? Pick($"down({name}) == 0", $"down({name}) > 0", $"working({name}) >= 1", "system.working")
            : "";

    private string Factor() =>
        Pick([.. components]) is var (name, _, _)
            ? Pick($"(1 + down({name}))", $"(0.5 + working({name}))", "system.working")
            : "";

    private string Distribution(double mean) =>
        random.Next(13) switch
        {
            0 or 1 => $"{Math.Max(1, Math.Round(Near(mean)))}",
            2 => $"{{law: uniform, min: {Near(mean / 3)}, max: {Near(2 * mean)}}}",
            3 => $"{{law: triangular, min: 0, mode: {Near(mean / 2)}, max: {Near(2 * mean)}}}",
            4 or 5 => $"{{law: weibull, shape: {Pick(0.7, 1.5, 2, 3.5)}, mean: {Near(mean)}}}",
            6 => $"{{law: lognormal, mean: {Near(mean)}, cv: {Pick(0.3, 1)}}}",
            7 => $"{{law: gamma, mean: {Near(mean)}, cv: {Pick(0.5, 1.3)}{Maybe(0.3, () => "shift: 1")}}}",
            8 => $"{{law: erlang, stages: 3, mean: {Near(mean)}}}",
            9 => $"{{law: normal, mean: {Near(mean)}, sd: {Near(mean / 2)}}}",
            10 => $"{{law: pareto, shape: 5, scale: {Near(mean)}}}",
            11 => $"{{law: mixture, parts: [{{law: exponential, mean: {Near(mean)}, weight: 0.6}}, {{law: "
                + $"deterministic, value: {Math.Round(mean)}, weight: 0.4}}]}}",
            _ => $"{{law: empirical, values: [1, {Math.Round(mean)}, {Math.Round(2 * mean)}]}}",
        };

    private string Profile(double mean) =>
        random.Next(8) switch
        {
            0 => $"{{growth: goel-okumoto, a: {Near(4)}, b: {0.3 / mean}, start: 1}}",
            1 => $"{{growth: delayed-s, a: {Near(5)}, b: {0.6 / mean}}}",
            2 => $"{{growth: inflection-s, a: {Near(5)}, b: {1 / mean}, c: 3}}",
            3 => $"{{growth: musa-okumoto, lambda: {2 / mean}, theta: 0.1}}",
            4 => $"{{growth: power-law, lambda: {1 / mean}, beta: {Pick(0.7, 1.3)}}}",
            5 => $"\"(1 + 0.8 * sin(t / 3)) / {Near(mean)}\"",
            6 => $"\"if(t < 7, 0.3, 1.5) / {Near(mean)}\"",
            _ => $"\"(0.5 + exp(-t * {Factor()} / 10)) / {Near(mean)}\"",
        };

    /// <summary>A timing with the keys that may go with it.</summary>
    private string Timing(double mean, bool isRepair, int copies)
    {
        string coupling = Maybe(couplingShare / 2, () =>
            $"when: {(isRepair ? Pick("system.down", Condition()) : Condition())}"
        );
        if (hasCalendars && isRepair && Probability(0.6))
        {
            return $"every: {Pick(4, 6, 12)}{Maybe(0.3, () => $"offset: {Pick(0, 3, 15)}")}{coupling}";
        }

        string resources =
            (
                hasCrew && isRepair
                    ? Maybe(0.8, () => $"crew: fitter{Maybe(0.3, () => $"priority: {random.Next(3)}")}")
                    : ""
            ) + (hasSpares && isRepair ? Maybe(0.7, () => "spare: part") : "");
        string speed = isRepair ? "" : Maybe(couplingShare / 2, () => $"speed: {Factor()}");
        return Probability(clockShare)
                ? "after: "
                    + $"{Distribution(mean)}{Maybe(0.15, () => "memory: resume")}"
                    + $"{(isRepair ? "" : Maybe(0.1, () => "age: 0.5"))}{coupling}{resources}{speed}"
            : variesWithTime && !isRepair && Probability(0.6) ? $"rate: {Profile(mean)}{coupling}{speed}"
            : Probability(couplingShare / 2) ? $"rate: {Factor()} / {Near(mean)} + 0.01{coupling}{resources}"
            : "rate: 1 / "
                + $"{Near(mean)}{coupling}{resources}{speed}"
                + $"{(isRepair || copies < 2 ? "" : Maybe(0.4, () => CommonCause(copies)))}";
    }

    private string CommonCause(int copies) =>
        "common_cause: "
        + Pick(
            "{beta: 0.2}",
            copies == 2 ? "{alpha: [0.8, 0.2]}" : "{alpha: [0.7, 0.2, 0.1]}",
            "{alpha: [0.75, 0.25], staggered: true}",
            copies == 2 ? "{mgl: [0.3]}" : "{mgl: [0.3, 0.4]}"
        );

    private string Labels(string component)
    {
        string cause = Pick(component, component, "wear", "human-error");
        causes.Add(cause);
        bool isCounted = Probability(0.4);
        counts |= isCounted;
        return $", cause: {cause}{(isCounted ? ", counter: visit" : "")}";
    }

    private void WriteComponent((string Name, int Copies, string Down) component)
    {
        (string name, int copies, string down) = component;
        text.AppendLine($"  {name}:\n    copies: {copies}");
        if (down == "failed")
        {
            text.AppendLine($"    failure: {{{Timing(20, false, copies)}{Labels(name)}}}");
            text.AppendLine(
                Probability(0.8)
                    ? "    repair: "
                        + $"{{{Timing(4, true, copies)}"
                        + $"{Maybe(0.3 * clockShare, () => $"imperfect: {{kijima: {Pick(1, 2)}, q: 0.4}}")}}}"
                    : ""
            );
            text.AppendLine(
                copies > 1 && Probability(0.3) ? $"    standby: {{active: 1, dormancy: {Pick(0, 0.3)}}}" : ""
            );
            text.AppendLine(copies > 1 && Probability(0.1) ? "    start: {failed: 1}" : "");
            return;
        }

        text.AppendLine("    states: {ok: up, worn: degraded, switching: down, dead: down}\n    transitions:");
        string[] transitions =
        [
            $"from: ok, to: {Pick("worn", "{worn: 0.7, dead: 0.3}", "{worn: 0.5, switching: 0.5}")}, "
                + $"{Timing(15, false, copies)}{Labels(name)}",
            $"from: {Pick("worn", "[ok, worn]")}, to: dead, {Timing(25, false, copies)}{Labels(name)}",
            $"from: switching, to: {Pick("{ok: 0.6, dead: 0.4}", "{switching: 0.3, worn: 0.5, dead: 0.2}")}, "
                + $"after: 0{Labels(name)}",
            .. Probability(0.85)
                ?
                [
                    $"from: {Pick("dead", "[worn, dead]")}, to: {Pick("ok", "{ok: 0.8, worn: 0.2}")}, "
                        + $"{Timing(4, true, copies)}{Maybe(0.2, () => "renews: true")}",
                ]
                : Array.Empty<string>(),
            .. Probability(0.25)
                ? [$"from: [ok, worn], {Timing(10, false, 1)}{Labels(name)}{Maybe(0.4, () => "renews: true")}"]
                : Array.Empty<string>(),
        ];
        random.Shuffle(transitions);
        Array.ForEach(transitions, transition => text.AppendLine($"      - {{{transition}}}"));
    }

    private void WriteRest(bool markovian)
    {
        if (Probability(0.2))
        {
            string hits = string.Join(
                ", ",
                components.Take(Pick(1, 2)).Select(component => $"{component.Name}: {component.Down}")
            );
            text.AppendLine(
                "shocks: {surge: "
                    + "{"
                    + (!markovian && Probability(0.2) ? Pick("every: 12", $"after: {Distribution(30)}") : "rate: 0.02")
                    + $", hits: {{{hits}}}, probability: {Pick(0.4, 1)}{Labels("surge")}}}}}"
            );
        }

        string working = Pick(
            "",
            string.Join(" and ", components.Select(c => $"working({c.Name}) >= 1")),
            string.Join(" or ", components.Select(c => $"working({c.Name}) == {c.Copies}")),
            $"{string.Join(" + ", components.Select(c => $"down({c.Name})"))} <= "
                + $"{Math.Min(1, components.Sum(c => c.Copies) - 1)}"
        );
        text.AppendLine(working.Length > 0 ? $"system: {{working: {working}}}" : "");
        text.AppendLine(
            "rewards: {profit: {per_time: 10 * system.up + 4 * system.degraded + "
                + $"working({components[0].Name}){(counts ? ", per_event: {visit: -2}" : "")}}}}}"
        );
        double time = Pick(6, 12, 17.5, 30);
        Measures.AddRange([
            $"reliability({time})",
            "mtsf",
            $"mtsf({time})",
            "life(0.3)",
            $"cause({Pick([.. causes])})",
            $"availability({time})",
            $"mean_availability({time})",
            $"reward(profit, {time})",
            "unavailability",
            "probability(system.up)",
            "failure_frequency",
            "mean_down_time",
            "reward(profit)",
            .. counts ? [$"events(visit, {time})", "frequency(visit)"] : Array.Empty<string>(),
        ]);
    }
}
