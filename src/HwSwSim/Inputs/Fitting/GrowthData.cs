using HwSwSim.Foundation.Distributions;

namespace HwSwSim.Inputs.Fitting;

/// <summary><c>Count</c> failures at a time, or in the interval that ends then.</summary>
internal readonly record struct FailureCount(double Time, double Count)
{
    /// <summary>In ascending order, with one for each time.</summary>
    public static FailureCount[] Merged(IEnumerable<FailureCount> counts)
    {
        FailureCount[] sorted = [.. counts];
        Array.Sort(Array.ConvertAll(sorted, count => count.Time), sorted);
        List<FailureCount> merged = [];
        foreach (FailureCount next in sorted)
        {
            if (merged is [.., var last] && last.Time == next.Time)
            {
                merged[^1] = last with { Count = last.Count + next.Count };
            }
            else
            {
                merged.Add(next);
            }
        }

        return [.. merged];
    }
}

/// <summary>The ages at which a repaired system failed, in ascending order, while it was observed.</summary>
internal sealed record SystemHistory(double Start, double[] Failures, double End);

/// <summary>
/// Failures up to the age <c>End</c>, in ascending order. Intervals follow one another without gaps, and are those of
/// one system. Exact times may be pooled from several.
/// </summary>
internal sealed record GrowthData(FailureCount[] Tallies, bool IsGrouped, double End)
{
    public double Failures { get; } = Tallies.Sum(tally => tally.Count);

    /// <summary>Each system's own failures. There are none for counts in intervals.</summary>
    public SystemHistory[] Systems { get; private init; } = [];

    /// <summary>How many systems left observation at each age. One that entered it late counts -1 then.</summary>
    public FailureCount[] Exits { get; private init; } = [new(End, 1)];

    public bool HasSeveralSystems => Systems.Length > 1;

    /// <summary>Far fewer rows with nearly the same likelihood, or null if they are few already.</summary>
    public GrowthData? Condensed =>
        Tallies.Length <= 2 * Likelihood.RoughRows
            ? null
            : field ??= new(
                [
                    .. Tallies
                        .Chunk(Tallies.Length / Likelihood.RoughRows)
                        .Select(run => new FailureCount(
                            IsGrouped ? run[^1].Time : run.Average(tally => tally.Time),
                            run.Sum(tally => tally.Count)
                        )),
                ],
                IsGrouped,
                End
            )
            {
                Exits =
                [
                    .. Exits
                        .GroupBy(exit => exit.Count > 0)
                        .SelectMany(same => same.Chunk(1 + (same.Count() / Likelihood.RoughRows)))
                        .Select(run => new FailureCount(
                            run.Sum(exit => exit.Time * exit.Count) / run.Sum(exit => exit.Count),
                            run.Sum(exit => exit.Count)
                        )),
                ],
            };

    public static GrowthData OfTimes(IEnumerable<double> times, double? until = null)
    {
        double[] sorted = [.. times];
        Array.Sort(sorted);
        return OfSystems([new(0, sorted, until ?? sorted.LastOrDefault())]);
    }

    public static GrowthData OfSystems(SystemHistory[] systems)
    {
        double[] times = [.. systems.SelectMany(system => system.Failures)];
        Array.Sort(times);
        IEnumerable<FailureCount> exits = systems
            .Select(system => new FailureCount(system.End, 1))
            .Concat(systems.Where(system => system.Start > 0).Select(system => new FailureCount(system.Start, -1)));
        return new(
            Array.ConvertAll(times, time => new FailureCount(time, 1)),
            IsGrouped: false,
            systems.Max(system => system.End)
        )
        {
            Systems = systems,
            Exits = [.. FailureCount.Merged(exits).Where(exit => exit.Count != 0)],
        };
    }

    public static GrowthData OfIntervals(FailureCount[] intervals, double? until = null) =>
        new(
            until > intervals[^1].Time ? [.. intervals, new(until.Value, 0)] : intervals,
            IsGrouped: true,
            until ?? intervals[^1].Time
        );

    /// <summary>The failures that a process expects of all the systems while they were observed.</summary>
    public double ExpectedUnder(GrowthModel process)
    {
        CompensatedTotal total = default;
        foreach (FailureCount exit in Exits)
        {
            total.Add(exit.Count * process.MeanValue(exit.Time));
        }

        return total.Value;
    }

    /// <summary>Where the failures of a row lie on average, if their rate is constant.</summary>
    public double Middle(int row) => IsGrouped ? (Tallies[row].Time + Before(row)) / 2 : Tallies[row].Time;

    public double Before(int row) => row == 0 ? 0 : Tallies[row - 1].Time;
}

/// <summary>
/// Laplace's test of a constant failure rate. The statistic is standard normal without a trend, and negative under
/// growth.
/// </summary>
internal sealed record LaplaceTrend(double Statistic)
{
    /// <summary>Two-sided.</summary>
    public double PValue => 2 * StandardNormal.Cdf(-Math.Abs(Statistic));

    /// <summary>Null if the data are too few for it.</summary>
    public static LaplaceTrend? Of(GrowthData data)
    {
        double shift = 0;
        double variance = 0;
        foreach ((double start, double[] failures, double end) in data.Systems)
        {
            // A last failure that ends the observation was not free to fall anywhere.
            foreach (double time in failures is [.., var last] && last == end ? failures[..^1] : failures)
            {
                shift += (time - ((start + end) / 2)) / data.End;
                variance += Math.Pow((end - start) / data.End, 2) / 12;
            }
        }

        for (int row = 0; data.IsGrouped && row < data.Tallies.Length; row++)
        {
            double offset = (data.Middle(row) / data.End) - 0.5;
            shift += data.Tallies[row].Count * offset;
            variance += data.Failures * offset * offset * (data.Tallies[row].Time - data.Before(row)) / data.End;
        }

        return variance > 0 ? new(shift / Math.Sqrt(variance)) : null;
    }

    public string Verdict(double confidence) =>
        PValue > 1 - confidence ? "no trend"
        : Statistic < 0 ? "growth"
        : "decay";
}
