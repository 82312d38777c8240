using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Trajectories;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Studies.Validation;

/// <summary>The downtime of single years, in rising order.</summary>
/// <param name="Length">Of a year, or of the horizon where that stands in for one.</param>
/// <param name="IsAYear">False if it does.</param>
/// <param name="Years">How many years of each history were taken, from the first on.</param>
/// <param name="Sorted">In the model's unit of time.</param>
internal sealed record YearlyDowntime(double Length, bool IsAYear, int Years, double[] Sorted)
{
    public double Quantile(double p) => Sorted[(int)Math.Ceiling(p * Sorted.Length) - 1];
}

/// <summary>A short run for a report, which follows how long the system is down in each stretch of time.</summary>
internal sealed class DowntimeSample
{
    private const int Steps = 100;
    private const int MaxHistories = 100_000;
    private const long MaxEvents = 20_000_000;
    private const int MaxYears = 30;
    private const int MinHistories = 30;

    /// <summary>The means are taken over stretches long enough that a typical one has this relative error.</summary>
    private const double WantedError = 0.04;

    private static readonly int[] StepsInAStretch = [2, 4, 5, 10];

    private readonly Problem problem;
    private readonly Analysis analysis;
    private readonly double[] stepEnds;
    private readonly double[] yearEnds;
    private readonly List<double> years = [];

    /// <summary>By length of stretch, the sums of each stretch's downtime and of its square.</summary>
    private readonly (double Sum, double Squares)[][] sums;
    private long histories;

    public DowntimeSample(Problem problem, Analysis analysis, bool isLongRun)
    {
        this.problem = problem;
        this.analysis = analysis;
        double? year = problem.Year <= problem.Horizon * (1 + 1e-9) || isLongRun ? problem.Year : null;
        int count = (int)Math.Clamp((problem.Horizon / year * (1 + 1e-9)) ?? 1, 1, MaxYears);
        yearEnds = [.. Enumerable.Range(1, count).Select(number => number * (year ?? problem.Horizon))];
        stepEnds = [.. Enumerable.Range(1, Steps).Select(step => problem.Horizon * step / Steps)];
        sums = Array.ConvertAll(StepsInAStretch, steps => new (double, double)[Steps / steps]);
        Sample();
        Years = histories < MinHistories ? null : new(yearEnds[0], year is not null, count, [.. years.Order()]);
    }

    public YearlyDowntime? Years { get; }

    private Reward Down => Reward.While(Build.Not(problem.Model.Working));

    /// <summary>The mean unavailability over each of some stretches, which end at the curve's times.</summary>
    public Curve Means()
    {
        int level = Array.FindIndex(sums, IsPrecise) is >= 0 and var first ? first : sums.Length - 1;
        double[] ends = [.. stepEnds.Where((_, step) => (step + 1) % StepsInAStretch[level] == 0)];
        Measure[] totals =
        [
            .. ends.Select(end => new Measure("mean unavailability", new AccumulatedReward(Down, end))),
        ];
        MeasureResult[] solved = (analysis with { Sides = analysis.Sides & Sides.Solve })
            .Answer(problem.Model, totals, new(1))
            .Results;
        return new("mean unavailability", ends, [.. solved.Select(Mean)]);

        MeasureResult Mean(MeasureResult total, int stretch)
        {
            SolvedValue? before = stretch == 0 ? new(0, 0, "") : solved[stretch - 1].Solution?.Exact;
            SolvedValue? mean =
                total.Solution?.Exact is { } after && before is not null
                    ? new((after.Value - before.Value) / ends[0], (after.Error + before.Error) / ends[0], after.Method)
                    : null;
            return total with
            {
                Solution = new(mean),
                Simulated = new(histories < MinHistories ? null : EstimateOf(sums[level][stretch], ends[0])),
            };
        }
    }

    private bool IsPrecise((double Sum, double Squares)[] stretches) =>
        histories < MinHistories
        || stretches.Count(one =>
            EstimateOf(one, 1) is { Value: > 0 } mean && mean.StandardError < WantedError * mean.Value
        )
            > stretches.Length / 2;

    private Estimate EstimateOf((double Sum, double Squares) stretch, double length)
    {
        double mean = stretch.Sum / histories;
        double variance = Math.Max(0, (stretch.Squares / histories) - (mean * mean));
        double error = Math.Sqrt(variance / (histories - 1)) / length;
        return new(mean / length, error, alpha =>
        {
            double reach = -StandardNormal.Quantile(alpha / 2) * error;
            return new(Math.Max(0, (mean / length) - reach), Math.Min(1, (mean / length) + reach));
        });
    }

    private void Sample()
    {
        if (!analysis.Sides.HasFlag(Sides.Simulate))
        {
            return;
        }

        Query[] totals = [.. stepEnds.Concat(yearEnds).Select(end => new AccumulatedReward(Down, end))];
        SimulationOptions options = analysis.Options with
        {
            Engine = Engine.Auto,
            MaxEventsInATrajectory = MaxEvents / MinHistories,
        };
        try
        {
            new HistorySampler(problem.Model, totals, options, analysis.Cancellation).Run(
                MaxHistories,
                MaxEvents,
                Take
            );
        }
        catch (Exception obstacle) when (obstacle is EventLimitException or OperationCanceledException)
        {
            // Leaving out the longest histories would bias the rest.
            histories = 0;
        }
    }

    private void Take(long first, int count, double[][] totals)
    {
        histories += count;
        for (int level = 0; level < sums.Length; level++)
        {
            for (int stretch = 0, steps = StepsInAStretch[level]; stretch < sums[level].Length; stretch++)
            {
                double[]? before = stretch == 0 ? null : totals[(stretch * steps) - 1];
                double[] after = totals[((stretch + 1) * steps) - 1];
                for (int row = 0; row < count; row++)
                {
                    double time = after[row] - (before?[row] ?? 0);
                    sums[level][stretch].Sum += time;
                    sums[level][stretch].Squares += time * time;
                }
            }
        }

        for (int row = 0; row < count && years.Count < MaxHistories; row++)
        {
            for (int year = 0; year < yearEnds.Length; year++)
            {
                years.Add(totals[Steps + year][row] - (year == 0 ? 0 : totals[Steps + year - 1][row]));
            }
        }
    }
}
