using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Studies.Validation;

/// <summary>A part, a subsystem or another origin of outages, with its fraction of the system's downtime.</summary>
internal sealed record DowntimeShare(InventoryItem Item, double Share);

/// <summary>What a report says first of a system that is repaired. A value that could not be had is null.</summary>
internal sealed record DowntimeOverview
{
    /// <summary>Where too few outages were sampled, the shares of a model with no more variables are solved.</summary>
    private const int MaxVariablesToSolve = 40;

    private const long Events = 10_000_000;

    /// <summary>The end of the period that it is about, or infinity for the long run.</summary>
    public required double Until { get; init; }

    public required double? Unavailability { get; init; }

    public required double? OutagesPerTime { get; init; }

    /// <summary>Set if either of those rests on a value that is in doubt.</summary>
    public required string? Doubt { get; init; }

    public required Breakdown? Breakdown { get; init; }

    /// <summary>From the largest. It is empty if they are not known well enough to rank.</summary>
    public required IReadOnlyList<DowntimeShare> Shares { get; init; }

    public required bool AreSharesSolved { get; init; }

    public required double? PlannedUnavailability { get; init; }

    /// <summary>Whether it is about the horizon because the system may end up down for good.</summary>
    public bool MayEndDown { get; init; }

    public YearlyDowntime? Years { get; init; }

    /// <summary>See <see cref="DowntimeSample.Means"/>.</summary>
    public Curve Means { get; init; } = new("", [], []);

    /// <summary>
    /// A result of the run is used where there is one, so that the report never gives two values for it.
    /// </summary>
    public static DowntimeOverview Find(Findings findings, Analysis analysis)
    {
        Problem problem = findings.Problem;
        Breakdown? breakdown = findings.Statistics.Breakdown;
        bool asksLongRun = findings.Results.Any(result => result is { Measure.Query: SteadyState, Best: not null });
        double until = breakdown?.Until
            ?? (asksLongRun && !problem.Model.IsTimeVarying ? double.PositiveInfinity : problem.Horizon);
        DowntimeOverview overview = Over(until, breakdown, findings, analysis);

        // Where a system can end up down for good, the long run says nothing of its years in service.
        if (overview is { Until: double.PositiveInfinity, Unavailability: > 0, OutagesPerTime: null or 0 })
        {
            bool mayEndDown = overview.Unavailability > 1 - 1e-9 || overview.OutagesPerTime == 0;
            overview = mayEndDown
                ? Over(problem.Horizon, null, findings, analysis) with
                {
                    MayEndDown = true,
                }
                : overview;
        }

        var sample = new DowntimeSample(problem, analysis, double.IsInfinity(overview.Until));
        return overview with { Years = sample.Years, Means = sample.Means() };
    }

    private static DowntimeOverview Over(double until, Breakdown? breakdown, Findings findings, Analysis analysis)
    {
        EventModel model = findings.Problem.Model;
        breakdown ??= SampleBreakdown(model, analysis, until);
        Breakdown? ranking = breakdown is { CanRank: true } ? breakdown : null;

        Reward down = Reward.While(Build.Not(model.Working));
        Reward outages = Reward.Failures with
        {
            Origin = new("any event", -1, Enumerable.Range(0, model.Events.Count).ToHashSet()),
        };
        MeasureResult? ofDown = Asked(down);
        MeasureResult? ofWorking = ofDown is null ? Asked(Reward.While(model.Working)) : null;
        MeasureResult? ofFailures = model.HasPlannedStops ? null : Asked(Reward.Failures);
        int[] planned = [.. Enumerable.Range(0, model.Events.Count).Where(e => model.Events[e].IsPlanned)];
        Reward stopped = down with { Origin = new("planned stops", -1, planned.ToHashSet()) };
        return new()
        {
            Until = until,
            Unavailability = ofDown?.Best
                ?? 1 - Sharp(ofWorking)
                ?? ranking?.Unavailability.Value
                ?? Estimated(MeanOf(down, until)),
            OutagesPerTime = ofFailures?.Best
                ?? (
                    ranking?.Outages.Value
                    ?? Estimated(
                        CountOf(double.IsInfinity(until) && !model.HasPlannedStops ? Reward.Failures : outages, until)
                    )
                ) / (double.IsInfinity(until) ? 1 : until),
            Doubt = (ofDown ?? ofWorking) is { } given
                ? given.DoubtOfBest ?? ofFailures?.DoubtOfBest
                : breakdown?.Doubt,
            Breakdown = breakdown,
            Shares = ranking is null
                ? SolveShares(model, analysis, until)
                : [.. ranking.Items.Select(item => new DowntimeShare(item.Item, item.Share!.Value))],
            AreSharesSolved = ranking is null,
            PlannedUnavailability = planned.Length == 0 ? null : Estimated(MeanOf(stopped, until)),
        };

        MeasureResult? Asked(Reward reward) =>
            findings.Results.FirstOrDefault(result =>
                result.Measure.Query == MeanOf(reward, until) && HasAValue(result)
            );

        double? Estimated(Query query) =>
            analysis.BestEffort(model, [query], Events)[0] is > 0 and var value ? value : null;
    }

    private static bool HasAValue(MeasureResult result) =>
        result.Solution?.Exact is not null || result.Simulated?.Estimate is { IsEmpty: false, AreAlike: false };

    /// <summary>A simulated availability may meet its precision long before its complement has a digit.</summary>
    private static double? Sharp(MeasureResult? availability) =>
        availability?.Solution?.Exact is not null || availability?.Interval?.Width < 0.2 * (1 - availability?.Best)
            ? availability!.Best
            : null;

    private static Query MeanOf(Reward reward, double until) =>
        double.IsInfinity(until)
            ? new SteadyState(reward, Reward.Time)
            : new AccumulatedReward(reward, until, 1 / until);

    private static Query CountOf(Reward reward, double until) =>
        double.IsInfinity(until) ? new SteadyState(reward, Reward.Time) : new AccumulatedReward(reward, until);

    private static Breakdown? SampleBreakdown(EventModel model, Analysis analysis, double until)
    {
        if (!analysis.Sides.HasFlag(Sides.Simulate) || model.Inventory is null || double.IsInfinity(until))
        {
            return null;
        }

        SimulationOptions options = analysis.Options with
        {
            Engine = Engine.General,
            Trajectories = null,
            Precision = 0.01,
            MaxEvents = Events,
            BreakdownUntil = until,
        };
        Query down = MeanOf(Reward.While(Build.Not(model.Working)), until);
        return Simulator.Simulate(model, [down], options, null, analysis.Cancellation).Statistics.Breakdown is { } found
            ? found with
            {
                IsOfTheMainRun = false,
            }
            : null;
    }

    private static DowntimeShare[] SolveShares(EventModel model, Analysis analysis, double until)
    {
        if (model.Inventory?.Value is not { } inventory || model.Variables.Count > MaxVariablesToSolve)
        {
            return [];
        }

        Reward down = Reward.While(Build.Not(model.Working));
        Query[] queries =
        [
            .. inventory.Items.Select((_, item) => MeanOf(down with { Origin = inventory.OriginOf(item) }, until)),
        ];
        double?[] times = (analysis with { Sides = analysis.Sides & Sides.Solve }).BestEffort(model, queries);
        double all = times.Where((_, item) => inventory.Items[item].Parent < 0).Sum(time => time ?? double.NaN);
        return all > 0 && !times.Contains(null)
            ?
            [
                .. inventory
                    .Items.Zip(times, (item, time) => new DowntimeShare(item, time!.Value / all))
                    .OrderByDescending(one => one.Share),
            ]
            : [];
    }
}
