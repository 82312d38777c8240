using System.Globalization;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Planning;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Sharding;

/// <summary>
/// Names an experiment within a command. Every run of that command makes the same simulations in the same order.
/// </summary>
internal readonly record struct ExperimentKey(int Simulation, int Query, int Lengthenings);

/// <summary>
/// Stands in for the plain way of running the simulations of one command, to save, split or join their blocks.
/// </summary>
/// <param name="storedPlans">The plans of what is stored. A key may be listed more than once.</param>
internal abstract class StoredRunDriver(IEnumerable<(ExperimentKey Slot, string Plan)> storedPlans)
{
    private readonly ILookup<int, (ExperimentKey Slot, string Plan)> plans = storedPlans.ToLookup(stored =>
        stored.Slot.Simulation
    );
    private int simulations;

    /// <summary>That of the stored files. A run stays in the format in which it began.</summary>
    public Sampling Sampling { get; init; }

    /// <summary>
    /// Whether it runs new blocks to go on with, and not only those that were left out of a finished run.
    /// </summary>
    protected abstract bool CarriesOn { get; }

    /// <summary>False if its estimates are thrown away, so that they need no breakdown.</summary>
    protected virtual bool HasTheWholeRun => true;

    public SimulationResult Simulate(
        EventModel model,
        IReadOnlyList<Query> queries,
        SimulationOptions options,
        Action<SimulationProgress>? progress,
        CancellationToken cancellation
    )
    {
        simulations++;
        options = options with
        {
            Sampling = Sampling,
            CarriesOn = CarriesOn,
            CurveTimes = null,
            BreakdownUntil = HasTheWholeRun ? options.BreakdownUntil : null,
        };
        bool isFormat1 = Sampling == Sampling.Format1;
        EventModel stored = isFormat1 ? model.Superseded?.Value ?? model : model;
        ExperimentRunner runner = SimulationMethods.Plan(new(stored, options, cancellation), queries, StoredDesigns());
        Corrections? corrections = isFormat1
            ? new(new(model, options with { Sampling = Sampling.Current }, cancellation), queries)
            : null;
        return runner.Run(progress, (round, merged) =>
        {
            foreach (SequentialSample sample in round)
            {
                Seal(sample.Experiment, corrections?.DoubtAbout(sample.Experiment));
            }

            Advance(round, options, merged, cancellation);
        });
    }

    /// <summary>What planning chose. Stored tallies fit an experiment only if this is the same.</summary>
    protected string PlanOf(Experiment experiment) =>
        Sampling == Sampling.Format1 ? Format1PlanOf(experiment) : experiment.Design.Text;

    protected ExperimentKey KeyOf(SequentialSample sample) =>
        new(simulations, sample.Key.Query, sample.Key.Lengthenings);

    protected abstract void Advance(
        IReadOnlyList<SequentialSample> round,
        SimulationOptions options,
        Action merged,
        CancellationToken cancellation
    );

    /// <summary>
    /// A block that a sealed run lacks can still be made, but only as the first release would have made it.
    /// </summary>
    private static void Seal(Experiment experiment, string? doubt)
    {
        if (doubt is not null)
        {
            experiment.Doubt = doubt;
            experiment.IsSealed = true;
            experiment.CreateFasterSource = null;
        }
    }

    private static string Format1PlanOf(Experiment experiment) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{(experiment.Engine == Engine.Lanes ? "Lanes" : "General")}; {experiment.Method}; "
                + $"{experiment.BlockSize}; {experiment.TallySize}; {experiment.EventsPerTrajectory:R}"
        );

    private (Design, int)[] StoredDesigns() =>
        Sampling == Sampling.Format1
            ? []
            :
            [
                .. plans[simulations]
                    .DistinctBy(stored => stored.Slot)
                    .OrderBy(stored => stored.Slot.Query)
                    .Select(stored =>
                        (Design.Parse(stored.Plan) ?? throw Unknown(stored.Plan), stored.Slot.Lengthenings)
                    ),
            ];

    private static UnsupportedException Unknown(string plan) =>
        new($"the stored run has the plan {UserText.Quote(plan)}, which a later release wrote. Use that release");
}
