using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Experiments;

/// <summary>
/// A simulated answer to one query, or the reason why there is none. A note beside an estimate qualifies it.
/// </summary>
internal sealed record SimulatedAnswer(
    Estimate? Estimate,
    string Method = "",
    long Trajectories = 0,
    string? Note = null
)
{
    public EngineUsed Engine { get; init; }

    /// <summary>What its experiment counted towards the cap on events.</summary>
    public long Work { get; init; }

    /// <summary>The estimate as the run went on.</summary>
    public IReadOnlyList<(long Trajectories, double Value, double Error)> History { get; init; } = [];
}

/// <summary>
/// What a run did. <c>Trajectories</c> is that of its longest experiment, and <c>Events</c> is over all of them.
/// </summary>
internal sealed record RunStatistics(
    ulong Seed,
    long Trajectories,
    long Events,
    double Seconds,
    int Threads,
    EngineUsed Engine
)
{
    public IReadOnlyList<SeenCurves> Curves { get; init; } = [];

    /// <summary>See <see cref="SimulationOptions.BreakdownUntil"/>.</summary>
    public Breakdown? Breakdown { get; init; }

    /// <summary>Whether a breakdown was tried for, and could not be had.</summary>
    public bool LacksBreakdown { get; init; }
}

/// <summary>Notes on curves that an experiment took, with the number of its trajectories that count.</summary>
internal sealed record SeenCurves(CurveSamples Samples, int Trajectories);

internal sealed record SimulationResult(SimulatedAnswer[] Answers, RunStatistics Statistics);

/// <summary>How far a run has got. <c>Share</c> is a rough guess from 0 to 1.</summary>
internal readonly record struct SimulationProgress(double Fraction, long Trajectories, long Events);
