using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;

namespace HwSwSim.Simulation.Trajectories;

/// <summary>
/// What to read along a trajectory: rewards at rising times, either their rates then or their totals so far.
/// </summary>
internal sealed class PathPlan
{
    /// <summary>The queries must be in rising order of time. Each gets the column with its own index.</summary>
    public PathPlan(IReadOnlyList<Query> queries)
    {
        var times = new Interner<double>();
        var rewards = new Interner<Reward>();
        Readings = [.. queries.Select(query => (times.Number(query.Until), rewards.Number(query.Rewards[0])))];
        Times = [.. times.Values];
        Rewards = [.. rewards.Values];
        AreTotals = queries[0].Total() is not null;
    }

    public bool IsDiscounted => Array.Exists(Rewards, reward => reward.Discount > 0);

    public double[] Times { get; }

    public Reward[] Rewards { get; }

    public (int Stop, int Reward)[] Readings { get; }

    public bool AreTotals { get; }
}
