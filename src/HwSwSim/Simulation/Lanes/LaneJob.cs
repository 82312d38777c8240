using HwSwSim.Simulation.Random;

namespace HwSwSim.Simulation.Lanes;

/// <summary>
/// A run of consecutive trajectories on one table, and where their results go. Result arrays are indexed by trajectory.
/// </summary>
internal sealed class LaneJob
{
    public required LaneTable Table { get; set; }

    public StreamFamily Streams { get; set; }

    /// <summary>
    /// If set, each trajectory stops at its entry, and one that ends sooner overwrites it with that time. For a life
    /// that is the earliest failure among the parts run so far.
    /// </summary>
    public double[]? EndTimes { get; set; }

    /// <summary>If set, takes the cause of each failure that is written to <see cref="EndTimes"/>.</summary>
    public double[]? Causes { get; set; }

    /// <summary>If set, takes each reward's total when a trajectory ends, one column each.</summary>
    public double[][]? EndTotals { get; set; }

    /// <summary>Rising times at which each trajectory is read. It stops at the last.</summary>
    public double[] Stops { get; set; } = [];

    /// <summary>By stop, the state of each trajectory.</summary>
    public int[][] StatesAtStops { get; set; } = [];

    /// <summary>By stop and reward, the column that takes its total, or null.</summary>
    public double[]?[][] TotalsAtStops { get; set; } = [];
}
