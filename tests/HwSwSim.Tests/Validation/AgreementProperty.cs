using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Solvers;
using HwSwSim.Validation;

namespace HwSwSim.Tests.Validation;

/// <summary>
/// Lanes, the general engine and the solvers agree on random scenarios, with one false-alarm rate for them all.
/// HWSWSIM_SCENARIOS=2000, or a range such as 500-600, runs more than the default.
/// </summary>
public sealed class AgreementProperty(ITestOutputHelper output)
{
    private const int MostComparisonsInAScenario = 40;

    [Fact]
    public void RandomScenarios_AgreeOnEverySide()
    {
        int[] range = [.. (Environment.GetEnvironmentVariable("HWSWSIM_SCENARIOS") ?? "40").Split('-').Select(int.Parse)];
        (int first, int count) = range is [var from, var to] ? (from, to - from) : (0, range[0]);
        var judge = new Judge(count * MostComparisonsInAScenario);
        (string Pair, Verdict Verdict, string Detail)[] comparisons = [.. Enumerable.Range(first, count).AsParallel().AsOrdered().SelectMany(seed => Compare(seed, judge))];

        output.WriteLine($"{count} scenarios. " + string.Join("; ", comparisons.CountBy(c => $"{c.Pair} {c.Verdict}").OrderBy(c => c.Key).Select(c => $"{c.Key}: {c.Value}")));
        Assert.True(comparisons.All(c => c.Verdict != Verdict.Disagrees), string.Join("\n", comparisons.Where(c => c.Verdict == Verdict.Disagrees).Select(c => c.Detail)));
        Assert.True(count < 20 || comparisons.Count(c => c is { Pair: "lanes and solver", Verdict: Verdict.Agrees }) > 4 * count, "Too few comparisons to mean anything.");
    }

    private static IEnumerable<(string, Verdict, string)> Compare(int seed, Judge judge)
    {
        var scenario = new RandomScenario(seed);
        try
        {
            Problem problem = Load(scenario.Text);
            Query[] queries = problem.Queries(scenario.Measures);
            var options = new SimulationOptions { Seed = (ulong)seed, Precision = 0.01, MaxEvents = 1_500_000, MostEventsInATrajectory = 200_000, Threads = 1 };
            Simulated[] general = Simulator.Simulate(problem.Model, queries, options with { Engine = Engine.General, Rare = RareMethod.Off }).Answers;
            Simulated[] lanes = Simulator.Simulate(problem.Model, queries, options with { Engine = Engine.Lanes, Seed = ~(ulong)seed, Precision = 0.003, MaxEvents = 5_000_000 }).Answers;
            Simulated[] steered = Simulator.Simulate(problem.Model, queries, options with { Rare = seed % 4 == 0 ? RareMethod.Splitting : RareMethod.Importance, Precision = 0.03, MaxEvents = 500_000 }).Answers;
            Solution[] solved = Solver.Solve(problem.Model, queries);
            return [.. scenario.Measures.SelectMany((measure, i) => Pairs(lanes[i].Estimate, general[i].Estimate, steered[i], solved[i].Exact, judge).Select(pair => (pair.Name, pair.Verdict,
                $"seed {seed}, {measure}, {pair.Name}: lanes {Show(lanes[i].Estimate)}, general {Show(general[i].Estimate)}, steered {Show(steered[i].Estimate)}, {solved[i].Exact}")))];
        }
        catch (Exception failure)
        {
            return [("scenario", Verdict.Disagrees, $"seed {seed}: {failure}\n{scenario.Text}")];
        }
    }

    private static string Show(Estimate? estimate) => $"{estimate?.Value} +- {estimate?.StandardError}";

    private static IEnumerable<(string Name, Verdict Verdict)> Pairs(Estimate? lanes, Estimate? general, Simulated steered, Exact? exact, Judge judge)
    {
        if (exact is not null && steered.Estimate is not null && steered.Method.Split(' ').Any(word => word is "importance" or "splitting"))
        {
            yield return ("rare-event methods and solver", judge.Compare(steered.Estimate, exact));
        }

        if (exact is not null && lanes is not null)
        {
            yield return ("lanes and solver", judge.Compare(lanes, exact));
        }

        if (exact is not null && general is not null)
        {
            yield return ("general and solver", judge.Compare(general, exact));
        }
        else if (lanes is not null && general is not null)
        {
            Interval bounds = lanes.Bounds(judge.Alpha);
            yield return ("lanes and general", judge.Compare(general, new(lanes.Value, double.IsFinite(bounds.Width) ? bounds.Width / 2 : 0, "")));
        }
    }
}
