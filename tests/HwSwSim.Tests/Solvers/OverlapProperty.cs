using System.Collections.Concurrent;
using HwSwSim.Models.Events;
using HwSwSim.Solvers;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Tests.Solvers;

/// <summary>
/// The error that a grid of ages states holds. Each model has a twin with the same answers, which another method
/// solves. HWSWSIM_OVERLAP_MODELS=300 runs more than the default, and a list such as 5,61 runs those seeds.
/// </summary>
public sealed class OverlapProperty(ITestOutputHelper output)
{
    [Fact]
    public void StatedErrors_Hold()
    {
        string asked = Environment.GetEnvironmentVariable("HWSWSIM_OVERLAP_MODELS") ?? "6";
        IEnumerable<int> seeds = asked.Contains(',', StringComparison.Ordinal)
            ? asked.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(int.Parse)
            : Enumerable.Range(0, int.Parse(asked));

        Comparison[] all = [.. Partitioner.Create([.. seeds], loadBalance: true).AsParallel().SelectMany(Compare)];

        Comparison[] solved = Array.FindAll(all, one => one.Found is not null);
        output.WriteLine(
            $"{all.Length} measures, {solved.Length} solved. Median relative error: "
                + $"stated {Median(solved, one => one.Found!.Error):G2}, true {Median(solved, one => one.Miss):G2}. "
                + $"The true one is at most {solved.Max(one => one.Miss / (one.Found!.Error + one.Truth.Error)):G2} "
                + "of the stated."
        );
        string wrong = string.Join('\n', solved.Where(one => one.Miss > one.Found!.Error + one.Truth.Error));
        Assert.True(wrong.Length == 0, wrong);
        Assert.InRange(solved.Length, 0.6 * all.Length, all.Length);
    }

    private static double Pick(Random random, params double[] choices) => choices[random.Next(choices.Length)];

    private static double Median(Comparison[] all, Func<Comparison, double> error) =>
        all.Select(one => error(one) / Math.Abs(one.Truth.Value)).Order().ElementAt(all.Length / 2);

    private static IEnumerable<Comparison> Compare(int seed)
    {
        var random = new Random(seed);
        (string text, string twin, string[] measures) = seed % 3 == 0 ? Erlangs(random) : Apart(random, seed % 3 == 1);
        Problem problem = Load(text);
        Problem known = Load(twin);
        Solution[] found = Solver.Solve(problem.Model, problem.Queries(measures));
        Solution[] truths = Solver.Solve(known.Model, known.Queries(measures));
        Assert.All(found, one => Assert.True(one.Exact is null || IsFromAGrid(one), text));
        return measures
            .Index()
            .Where(measure => truths[measure.Index].Exact is not null && !IsFromAGrid(truths[measure.Index]))
            .Select(measure => new Comparison(
                seed,
                measure.Item,
                found[measure.Index].Exact,
                truths[measure.Index].Exact!,
                text
            ));

        static bool IsFromAGrid(Solution solution) => solution.Exact!.Method.Contains("grid", StringComparison.Ordinal);
    }

    /// <summary>A crew with a member for everyone joins the units into one part, and changes nothing.</summary>
    private static (string, string, string[]) Apart(Random random, bool hasCalendar)
    {
        double repair = Pick(random, 20, 5, 0.5, 0.05);
        string first = $"{{failure: {{after: {Law(random, 100)}}}, repair: {{after: {Law(random, repair)}CREW}}}}";
        string second = hasCalendar
            ? $$"""
                {states: {ok: up, hidden: down, found: down}, transitions: [{from: ok, to: hidden, rate: 0.01},
                      {from: hidden, to: found, every: {{Pick(random, 24, 50, 168)}}}, {from: found, to: ok, rate: {{1
                    / repair}}CREW}]}
                """
            : $"{{failure: {{after: {Law(random, 150)}}}, repair: {{after: {Law(random, 2 * repair)}CREW}}}}";
        string text = $"components:\n  a: {first}\n  b: {second}\nsystem: {{vote: {Pick(random, 1, 2)}}}";
        double time = Pick(random, 70, 168, 333.3, 1000);
        return (
            $"crews: {{fitter: 2}}\n{text.Replace("CREW", ", crew: fitter")}",
            text.Replace("CREW", ""),
            ["unavailability", "failure_frequency", $"unavailability({time})", $"mean_unavailability({time})"]
        );
    }

    /// <summary>
    /// Lives and repairs in stages, with one repairer, are a Markov chain when each stage is a state.
    /// </summary>
    private static (string, string, string[]) Erlangs(Random random)
    {
        string text = "crews: {fitter: 1}\ncomponents:\n";
        string twin = text;
        double repair = Pick(random, 30, 5, 0.2);
        foreach (string name in (string[])["a", "b"])
        {
            (int wear, int mend) = (random.Next(2, 7), random.Next(2, 5));
            (double life, double length) = (random.Next(60, 200), repair * random.Next(5, 20) / 10);
            text +=
                $"  {name}: {{failure: {{after: {{law: erlang, stages: {wear}, mean: {life}}}}}, "
                + $"repair: {{after: {{law: erlang, stages: {mend}, mean: {length}}}, crew: fitter}}}}\n";
            IEnumerable<int> stages = Enumerable.Range(0, wear + mend);
            twin +=
                $"  {name}:\n    states: "
                + $"{{{string.Join(", ", stages.Select(k => $"s{k}: {(k < wear ? "up" : "down")}"))}}}\n"
                + "    transitions:\n"
                + string.Concat(
                    stages.Select(k =>
                        $"      - {{from: s{k}, to: s{(k + 1) % (wear + mend)}, rate: "
                        + $"{(k < wear ? $"{wear / life}" : $"{mend / length}, crew: fitter")}}}\n"
                    )
                );
        }

        const string Parallel = "system: {vote: 1}";
        double time = Pick(random, 30, 200, 5000);
        return (
            text + Parallel,
            twin + Parallel,
            ["mtsf", "cause(a)", "unavailability", $"unreliability({time})", $"unavailability({time})", "life(0.05)"]
        );
    }

    private static string Law(Random random, double mean) =>
        random.Next(8) switch
        {
            0 => $"{mean}",
            1 => $"{{law: uniform, min: {0.37 * mean}, max: {1.7 * mean}}}",
            2 or 3 => $"{{law: weibull, shape: {Pick(random, 0.6, 1.3, 2.2, 6)}, mean: {mean}}}",
            4 => $"{{law: lognormal, mean: {mean}, cv: {Pick(random, 0.1, 0.5, 2)}}}",
            5 => $"{{law: gamma, mean: {mean}, cv: {Pick(random, 0.5, 1.3)}, shift: {Pick(random, 0, 0.2) * mean}}}",
            6 => $"{{law: triangular, min: 0, mode: {mean / 2}, max: {2.3 * mean}}}",
            _ => $"{{law: mixture, parts: [{{law: exponential, mean: {mean}, weight: 0.6}}, {{law: "
                + $"deterministic, value: {mean}, weight: 0.4}}]}}",
        };

    private sealed record Comparison(int Seed, string Measure, SolvedValue? Found, SolvedValue Truth, string Text)
    {
        public double Miss => Math.Abs(Found!.Value - Truth.Value);
    }
}
