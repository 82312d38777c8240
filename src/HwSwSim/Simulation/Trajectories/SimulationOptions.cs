using HwSwSim.Foundation.Vectors;

namespace HwSwSim.Simulation.Trajectories;

internal enum Engine
{
    Auto,
    Lanes,
    General,
}

internal enum RareMethod
{
    Auto,
    Off,
    Importance,
    Splitting,
}

/// <summary>Which plans and random numbers a seed stands for.</summary>
internal enum Sampling
{
    Current,

    /// <summary>
    /// Those of the runs that were stored in format 1. Such a file holds neither its pilots' choices nor its last,
    /// short block, so both must be made again exactly as they were.
    /// </summary>
    Format1,
}

/// <summary>How to simulate. Only the seed, the engine and the stopping rule affect the results.</summary>
internal sealed record SimulationOptions
{
    public const double DefaultPrecision = 0.005;

    public ulong Seed { get; init; } = 1;

    public Engine Engine { get; init; }

    public RareMethod Rare { get; init; }

    public Sampling Sampling { get; init; }

    /// <summary>
    /// Under <see cref="Sampling.Format1"/>, whether whole blocks go to the general engine and not to the reference.
    /// Their streams are unused so far, so they are as good as the stored ones.
    /// </summary>
    public bool CarriesOn { get; init; }

    /// <summary>Rising times at which R(t) and A(t) are wanted, if the run can show them on its way.</summary>
    public double[]? CurveTimes { get; init; }

    /// <summary>
    /// If set, a breakdown is wanted over the time from 0 to this, or for infinity in the steady state.
    /// </summary>
    public double? BreakdownUntil { get; init; }

    /// <summary>A pilot only sizes things up, so it does not wait for its estimates to become solid.</summary>
    public bool IsPilot { get; init; }

    public long? Trajectories { get; init; }

    /// <summary>The half-width of each interval, relative to its value, at which to stop.</summary>
    public double? Precision { get; init; }

    public double Confidence { get; init; } = 0.95;

    /// <summary>The cap on the events of each experiment.</summary>
    public long? MaxEvents { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public int VectorLanes { get; init; } = VectorWidth.Native;

    /// <summary>The precision that is aimed for, if any.</summary>
    public double? Target => Precision ?? (Trajectories is null ? DefaultPrecision : null);

    /// <summary>The less the user asked for, the sooner a run gives up.</summary>
    public long EventCap =>
        MaxEvents
        ?? (
            Trajectories is not null ? 1_000_000_000_000
            : Precision is not null ? 1_000_000_000
            : 200_000_000
        );

    /// <summary>
    /// A trajectory longer than a hundredth of the cap could not be repeated often enough to average.
    /// </summary>
    public long MaxEventsInATrajectory
    {
        get => field > 0 ? field : Math.Max(10_000_000, (MaxEvents ?? 0) / 100);
        init;
    }
}
