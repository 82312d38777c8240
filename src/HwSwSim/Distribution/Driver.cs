using System.Globalization;
using HwSwSim.Events;
using HwSwSim.Simulation;

namespace HwSwSim.Distribution;

/// <summary>
/// Names an experiment within a command. Every run of that command makes the same simulations in the same order.
/// </summary>
internal readonly record struct Slot(int Simulation, int Query, int Lengthenings);

/// <summary>
/// Stands in for the plain way of running the simulations of one command, to save, split or join their blocks.
/// </summary>
internal abstract class Driver
{
    private int simulations;

    /// <summary>What planning chose. Stored tallies fit an experiment only if this is the same.</summary>
    public static string PlanOf(Experiment experiment) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{experiment.Engine}; {experiment.Method}; {experiment.BlockSize}; {experiment.TallySize}; {experiment.EventsPerTrajectory:R}"
        );

    public SimulationResult Simulate(
        EventModel model,
        IReadOnlyList<Query> queries,
        SimulationOptions options,
        Action<SimulationProgress>? progress,
        CancellationToken cancellation
    )
    {
        simulations++;
        return new Simulator(new(model, options, cancellation), queries).Run(progress, (round, merged) =>
            Advance(round, options, merged, cancellation)
        );
    }

    protected Slot SlotOf(Ledger ledger) => new(simulations, ledger.Place.Query, ledger.Place.Lengthenings);

    protected abstract void Advance(
        IReadOnlyList<Ledger> round,
        SimulationOptions options,
        Action merged,
        CancellationToken cancellation
    );
}
