using System.Globalization;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Trajectories;
using HwSwSim.Solvers;
using HwSwSim.Solvers.Results;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Tests.Validation;

/// <summary>
/// Lanes, the general engine and the solvers agree on random scenarios, with one false-alarm rate for them all.
/// HWSWSIM_SCENARIOS=2000 runs more than the default, and a list such as 500,612 runs those seeds.
/// </summary>
public sealed class AgreementProperty(ITestOutputHelper output)
{
    private const int MaxComparisonsInAScenario = 40;

    /// <summary>A side that declined everything would never disagree.</summary>
    private static readonly (string Pair, double MinInAScenario)[] Floors =
    [
        ("lanes and solver", 4),
        ("general and solver", 4),
        ("lanes and general", 0.5),
        ("rare-event methods and solver", 0.5),
    ];

    [Fact]
    public void RandomScenarios_AgreeOnEverySide()
    {
        string asked = Environment.GetEnvironmentVariable("HWSWSIM_SCENARIOS") ?? "15";
        int[] seeds = asked.Contains(',', StringComparison.Ordinal)
            ? [.. asked.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(int.Parse)]
            : [.. Enumerable.Range(0, int.Parse(asked, CultureInfo.InvariantCulture))];
        int count = seeds.Length;
        var agreement = new AgreementTest(count * MaxComparisonsInAScenario);

        // Unordered, because an ordered query makes one thread wait for the other's seeds.
        (string Pair, Verdict Verdict, string Detail)[] comparisons =
        [
            .. seeds.AsParallel().SelectMany(seed => Compare(seed, agreement)),
        ];

        output.WriteLine(
            $"{count} scenarios. "
                + string.Join(
                    "; ",
                    comparisons
                        .CountBy(c => $"{c.Pair} {c.Verdict}")
                        .OrderBy(c => c.Key)
                        .Select(c => $"{c.Key}: {c.Value}")
                )
        );
        if (comparisons.Any(c => c.Verdict == Verdict.Disagrees))
        {
            output.WriteLine(Disagreements(comparisons));
            int failing = seeds.First(seed => Disagreements(Compare(seed, agreement)).Length > 0);
            RandomScenario.Gen().Shrink(failing, (seed, _) => Assert.Empty(Disagreements(Compare(seed, agreement))));
        }

        Assert.Equal("", Disagreements(comparisons));
        foreach ((string pair, double minInAScenario) in count < 20 ? [] : Floors)
        {
            int agreeing = comparisons.Count(c => c.Pair == pair && c.Verdict == Verdict.Agrees);
            Assert.True(agreeing > minInAScenario * count, $"Only {agreeing} comparisons of {pair} agree.");
        }
    }

    /// <summary>
    /// Shapes that are rare among the seeds: down at time 0, a quantile on a fixed delay, a system that slowly goes
    /// down for good, and one that is seldom back at its start.
    /// </summary>
    [Theory]
    [InlineData(106)]
    [InlineData(530)]
    [InlineData(695)]
    [InlineData(1714)]
    [InlineData(1750)]
    [InlineData(1897)]
    public void AnAwkwardScenario_AgreesOnEverySide(int seed)
    {
        (string Pair, Verdict Verdict, string Detail)[] all = [.. Compare(seed, new(5 * MaxComparisonsInAScenario))];

        Assert.Equal("", Disagreements(all));
        Assert.InRange(all.Count(c => c.Verdict == Verdict.Agrees), 5, MaxComparisonsInAScenario);
    }

    private static IEnumerable<(string Pair, Verdict Verdict, string Detail)> Compare(int seed, AgreementTest agreement)
    {
        RandomScenario scenario = seed % 5 == 3 ? new RandomScenario(seed).AskingAboutOutages() : new(seed);
        try
        {
            Problem problem = Load(scenario.Text);
            Query[] queries = problem.Queries(scenario.Measures);
            var options = new SimulationOptions
            {
                Seed = (ulong)seed,
                Precision = 0.01,
                MaxEvents = 1_500_000,
                MaxEventsInATrajectory = 200_000,
                Threads = 1,
            };
            SimulatedAnswer[] general = Simulator
                .Simulate(problem.Model, queries, options with { Engine = Engine.General, Rare = RareMethod.Off })
                .Answers;
            SimulatedAnswer[] lanes = Simulator
                .Simulate(
                    problem.Model,
                    queries,
                    options with
                    {
                        Engine = Engine.Lanes,
                        Seed = ~(ulong)seed,
                        Precision = 0.003,
                        MaxEvents = 5_000_000,
                    }
                )
                .Answers;
            SimulatedAnswer[] steered = Simulator
                .Simulate(
                    problem.Model,
                    queries,
                    options with
                    {
                        Rare = seed % 4 == 0 ? RareMethod.Splitting : RareMethod.Importance,
                        Precision = 0.03,
                        MaxEvents = 500_000,
                    }
                )
                .Answers;
            Solution[] solved = Solver.Solve(problem.Model, queries);
            return
            [
                .. scenario.Measures.SelectMany(
                    (measure, i) =>
                        Pairs(lanes[i].Estimate, general[i].Estimate, steered[i], solved[i].Exact, agreement)
                            .Select(pair =>
                                (
                                    pair.Name,
                                    pair.Verdict,
                                    $"seed {seed}, {measure}, {pair.Name}: "
                                        + $"lanes {Show(lanes[i].Estimate)}, general {Show(general[i].Estimate)}, "
                                        + $"steered {Show(steered[i].Estimate)}, {solved[i].Exact}"
                                )
                            )
                ),
            ];
        }
        catch (Exception failure)
        {
            return [("scenario", Verdict.Disagrees, $"seed {seed}: {failure}\n{scenario.Text}")];
        }
    }

    private static string Disagreements(IEnumerable<(string Pair, Verdict Verdict, string Detail)> comparisons) =>
        string.Join("\n", comparisons.Where(c => c.Verdict == Verdict.Disagrees).Select(c => c.Detail));

    private static string Show(Estimate? estimate) => $"{estimate?.Value} +- {estimate?.StandardError}";

    private static IEnumerable<(string Name, Verdict Verdict)> Pairs(
        Estimate? lanes,
        Estimate? general,
        SimulatedAnswer steered,
        SolvedValue? exact,
        AgreementTest agreement
    )
    {
        if (
            exact is not null
            && steered.Estimate is not null
            && steered.Engine is EngineUsed.Steered or EngineUsed.Reference
        )
        {
            yield return ("rare-event methods and solver", agreement.Compare(steered.Estimate, exact));
        }

        if (exact is not null && lanes is not null)
        {
            yield return ("lanes and solver", agreement.Compare(lanes, exact));
        }

        if (exact is not null && general is not null)
        {
            yield return ("general and solver", agreement.Compare(general, exact));
        }
        else if (lanes is not null && general is not null)
        {
            Interval bounds = lanes.Bounds(agreement.Alpha);
            yield return (
                "lanes and general",
                agreement.Compare(
                    general,
                    double.IsFinite(bounds.Width)
                        ? new(bounds.Low + (bounds.Width / 2), bounds.Width / 2, "")
                        : new(lanes.Value, 0, "")
                )
            );
        }
    }
}
