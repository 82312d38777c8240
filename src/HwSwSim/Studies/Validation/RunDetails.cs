using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Studies.Validation;

/// <summary>What a reward is made of: the parts earned while working, while down, and on each counter.</summary>
internal sealed record RewardBreakdown(MeasureResult Total, IReadOnlyList<(string Name, double Amount)> Parts);

/// <summary>
/// What a report shows beyond the measures of a run. Finding it takes further solving and simulation.
/// </summary>
/// <param name="Unreliability">1 - R(t) over the horizon.</param>
/// <param name="Unavailability">1 - A(t) over the horizon.</param>
/// <param name="RarePoints">
/// If the first curve saw next to no failures, a few points of it by methods for rare events.
/// </param>
/// <param name="Causes">The likeliest causes of the first failure, likeliest first.</param>
/// <param name="Downtime">Null unless the system is seen to be repaired.</param>
/// <param name="Rewards">For the first few rewards that were asked for.</param>
internal sealed record RunDetails(
    Curve Unreliability,
    Curve Unavailability,
    Curve? RarePoints,
    IReadOnlyList<(string Name, double Probability)> Causes,
    DowntimeOverview? Downtime,
    IReadOnlyList<RewardBreakdown> Rewards
)
{
    private const int MaxParts = 25;
    private const int MaxCauses = 200;
    private const int MaxRewards = 3;
    private const double Rare = 1e-3;
    private const long EventsForAPoint = 5_000_000;

    /// <summary>A part that this leaves vague is too small to see in a chart.</summary>
    private const long EventsForParts = 8_000_000;

    private static readonly double[] RareTimes = [0.1, 0.4, 0.7, 1];

    public static RunDetails Find(Findings findings, Analysis analysis)
    {
        Problem problem = findings.Problem;
        (Curve failed, Curve down) = Curves.Of(findings, analysis);
        IEnumerable<MeasureResult> rewards = findings
            .Results.Where(result =>
                result is { Best: not null, DoubtOfBest: null, Measure.Topic: MeasureTopic.Reward }
            )
            .Where(result => result.Measure.Query is SteadyState or AccumulatedReward)
            .Take(MaxRewards);
        return new(
            failed,
            down,
            FindRarePoints(problem, analysis, failed),
            FindCauses(problem.Model, analysis),
            IsRepaired(findings, failed, down) ? DowntimeOverview.Find(findings, analysis) : null,
            [.. rewards.Select(total => BreakDown(problem.Model, analysis, total))]
        );
    }

    /// <summary>Where failures are too rare for the curves to show it, the diagrams of the parts decide.</summary>
    private static bool IsRepaired(Findings findings, Curve failed, Curve down)
    {
        EventModel model = findings.Problem.Model;
        bool isKnown = failed.Points[^1].Solution?.Exact is not null && down.Points[^1].Solution?.Exact is not null;
        return (model.HasPlannedStops || !isKnown) && model.Diagrams.Any(HasARepair)
            || failed.Points.Zip(down.Points).Any(pair => IsBelow(pair.Second, pair.First));

        bool HasARepair(TransitionDiagram diagram) =>
            model.Variables[diagram.Variable].Healths is { } healths
            && diagram.Arrows.Any(arrow => healths[arrow.From] == Health.Down && healths[arrow.To] != Health.Down);

        static bool IsBelow(MeasureResult now, MeasureResult ever) =>
            now.Solution?.Exact is { } a && ever.Solution?.Exact is { } b
                ? a.Value < b.Value * (1 - 1e-5)
                : now.Interval?.High < ever.Interval?.Low;
    }

    private static Curve? FindRarePoints(Problem problem, Analysis analysis, Curve failed)
    {
        MeasureResult last = failed.Points[^1];
        if (last.Simulated?.Estimate is not { Value: < Rare } || last.Solution?.Exact is { Value: 0 })
        {
            return null;
        }

        double[] times = [.. RareTimes.Select(fraction => fraction * problem.Horizon)];
        Measure[] measures =
        [
            .. times.Select(time => new Measure(failed.Name, new Reliability(time, Complement: true))),
        ];
        Analysis quick = analysis with
        {
            Simulation = null,
            Options = analysis.Options with { Trajectories = null, Precision = 0.05, MaxEvents = EventsForAPoint },
        };
        return new(failed.Name, times, quick.Answer(problem.Model, measures, new(times.Length)).Results);
    }

    private static (string Name, double Probability)[] FindCauses(EventModel model, Analysis analysis)
    {
        if (model.Causes.Count is < 2 or > MaxCauses)
        {
            return [];
        }

        Query[] queries = [.. model.Causes.Select((_, cause) => new CauseProbability(cause))];
        double?[] found = analysis.BestEffort(model, queries, EventsForParts);
        return
        [
            .. model
                .Causes.Select((name, cause) => (Name: name, Probability: found[cause] ?? 0))
                .Where(cause => cause.Probability > 0)
                .OrderByDescending(cause => cause.Probability)
                .Take(MaxParts),
        ];
    }

    private static RewardBreakdown BreakDown(EventModel model, Analysis analysis, MeasureResult total)
    {
        Reward reward = total.Measure.Query.Rewards[0];
        (string Name, Reward Reward)[] parts =
        [
            ("while working", Reward.While(Build.Multiply(reward.PerTime, model.Working))),
            ("while down", Reward.While(Build.Multiply(reward.PerTime, Build.Not(model.Working)))),
            .. reward
                .PerCount.Take(MaxParts)
                .Select(count => (model.Counters[count.Counter], new Reward(Constant.Zero, [count]))),
        ];
        double?[] amounts = analysis.BestEffort(model, [.. parts.Select(part => Asking(part.Reward))], EventsForParts);
        return new(
            total,
            [.. parts.Select((part, i) => (part.Name, Amount: amounts[i] ?? 0)).Where(part => part.Amount != 0)]
        );

        Query Asking(Reward part) =>
            total.Measure.Query is AccumulatedReward over
                ? over with
                {
                    Reward = part with { Discount = reward.Discount },
                }
                : new SteadyState(part, Reward.Time);
    }
}
