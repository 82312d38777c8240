using HwSwSim.Models.Events;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Planning;

/// <summary>A pilot run that finds two values between which each quantile of a total is all but sure to lie.</summary>
internal static class QuantileBrackets
{
    private const double BracketInErrors = 6;

    /// <summary>The trajectories that a pilot would like to have beyond a quantile.</summary>
    private const double WantedBeyond = 100;

    private const int MaxTrajectories = 1_000_000;
    private const int FirstChunk = 16;

    /// <summary>
    /// The low and the high end for each quantile among the queries, which have the engine's columns.
    /// </summary>
    public static double[] Find(Planner planner, EnginePlan engine, StreamFamily streams, Query[] queries)
    {
        if (!Array.Exists(queries, query => query is TotalQuantile))
        {
            return [];
        }

        (int Column, TotalQuantile Query, List<double> Totals)[] quantiles =
        [
            .. queries
                .Index()
                .Where(q => q.Item is TotalQuantile)
                .Select(q => (q.Index, (TotalQuantile)q.Item, new List<double>())),
        ];
        double tail = quantiles.Min(one => Math.Min(one.Query.Fraction, 1 - one.Query.Fraction));
        double wanted = Math.Min(MaxTrajectories, WantedBeyond / tail);
        long maxWork = Math.Min(planner.Options.EventCap, 1_000_000_000) / 20;

        ITrajectorySource source = engine.CreateSource(streams);
        double[][] columns = Experiment.NewColumns(queries.Length, ITrajectorySource.Chunk);
        long work = 0;
        for (int count = 0, more = FirstChunk; count < wanted && (count == 0 || work < maxWork); count += more)
        {
            more = Math.Clamp(count, FirstChunk, ITrajectorySource.Chunk);
            work += source.Run(StreamFamily.FirstPilot + count, more, columns, planner.Cancellation);
            work += (long)more * engine.Overhead;
            foreach ((int column, _, List<double> totals) in quantiles)
            {
                totals.AddRange(columns[column].AsSpan(0, more));
            }
        }

        return [.. quantiles.SelectMany(one => BracketOf(one.Query, one.Totals))];
    }

    /// <summary>Where the pilot has too few totals on one side, their whole range is added there.</summary>
    private static double[] BracketOf(TotalQuantile query, List<double> totals)
    {
        totals.Sort();
        double rank = query.Fraction * totals.Count;
        double margin = (BracketInErrors * Math.Sqrt(rank * (1 - query.Fraction))) + 2;
        double range = totals[^1] - totals[0];
        double low = rank - margin >= 0 ? totals[(int)(rank - margin)] : totals[0] - range;
        double high = rank + margin < totals.Count ? totals[(int)(rank + margin)] : totals[^1] + range;
        return double.IsFinite(high - low)
            ? [low * query.Of.Scale, high * query.Of.Scale]
            : throw new UnsupportedException("its numbers are too far apart for double precision");
    }
}
