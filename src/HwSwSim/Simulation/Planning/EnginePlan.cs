using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Planning;

/// <summary>An engine's way to run one kind of trajectory.</summary>
/// <param name="Engine">Which engine.</param>
/// <param name="CreateSource">Makes one worker's source.</param>
/// <param name="Overhead">What starting a trajectory counts as, in events.</param>
internal sealed record EnginePlan(Engine Engine, Func<StreamFamily, ITrajectorySource> CreateSource, int Overhead = 1)
{
    /// <summary>If set, a faster source for whole blocks. See <see cref="SimulationOptions.CarriesOn"/>.</summary>
    public Func<StreamFamily, ITrajectorySource>? CreateFasterSource { get; init; }

    /// <summary>If set, its sources note the course of their first trajectories here.</summary>
    public CurveSamples? Curves { get; init; }

    /// <summary>If set, its sources can keep these accounts.</summary>
    public AccountBook? Accounts { get; init; }

    /// <summary>An experiment on some streams.</summary>
    public Experiment Run(
        Design design,
        string method,
        int columns,
        StreamFamily streams,
        QueryEstimator[] estimators
    ) =>
        new(design, Engine, method, columns, () => CreateSource(streams), estimators)
        {
            Overhead = Overhead,
            CreateFasterSource = CreateFasterSource is { } faster ? () => faster(streams) : null,
            Curves = Curves,
            Accounts = Accounts,
        };
}
