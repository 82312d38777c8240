using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Sharding;

/// <summary>
/// What a round asks of the shards beyond their own guess: for some experiments, the least number of blocks of the
/// whole run.
/// </summary>
internal sealed record ShardOrder(int Round, IReadOnlyDictionary<ExperimentKey, long> Blocks)
{
    public static ShardOrder First { get; } = new(1, new Dictionary<ExperimentKey, long>());
}

/// <summary>
/// Runs one shard's blocks into its log. The estimates that come back are of that shard alone. It keeps the plans of
/// its own earlier blocks, and then those of <c>siblings</c>.
/// </summary>
internal sealed class ShardRun(
    Shard shard,
    ShardOrder order,
    IBlockLog log,
    IEnumerable<(ExperimentKey Slot, string Plan)> siblings
) : StoredRunDriver(log.Plans.Concat(siblings))
{
    protected override bool CarriesOn => true;

    protected override bool HasTheWholeRun => false;

    protected override void Advance(
        IReadOnlyList<SequentialSample> round,
        SimulationOptions options,
        Action merged,
        CancellationToken cancellation
    )
    {
        foreach (SequentialSample sample in round)
        {
            ExperimentKey key = KeyOf(sample);
            string plan = PlanOf(sample.Experiment);
            sample.Placement = new()
            {
                Shard = shard,
                MinBlocks = shard.CountBelow(order.Blocks.GetValueOrDefault(key)),
                Load = log.Open(key, plan),
                Merged = block => log.Add(key, plan, block),
            };
            if (
                order.Blocks.Keys.Any(wanted =>
                    wanted.Lengthenings > key.Lengthenings && wanted with { Lengthenings = key.Lengthenings } == key
                )
            )
            {
                sample.DeclareDrift();
            }
        }

        BlockRunner.Run(round, options.Threads, merged, cancellation);
    }
}
