using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Sharding;

/// <summary>
/// Joins stored blocks like a <see cref="ShardMerger"/>, but leaves real work to a further round. Its results are final
/// if nothing is wanted.
/// </summary>
internal sealed class ShardRoundPlanner(IBlockStore store) : StoredRunDriver(store.Plans)
{
    /// <summary>
    /// These few are quicker to run than to queue for. They also reach a block that failed, which no shard stores.
    /// </summary>
    private const int MaxBlocksHere = 8;

    private const double Margin = 1.1;

    /// <summary>For each experiment that has not stopped, the number of blocks that should be enough.</summary>
    public Dictionary<ExperimentKey, long> Wanted { get; } = [];

    protected override bool CarriesOn => false;

    protected override void Advance(
        IReadOnlyList<SequentialSample> round,
        SimulationOptions options,
        Action merged,
        CancellationToken cancellation
    )
    {
        foreach (SequentialSample sample in round)
        {
            Func<long, BlockResult?> find = store.Open(KeyOf(sample), PlanOf(sample.Experiment));
            var worker = new Lazy<BlockWorker>(() => new(sample.Experiment));
            int runHere = 0;
            while (
                sample.Stopped == StopReason.NotYet
                && (
                    find(sample.Blocks)
                    ?? (
                        runHere++ < MaxBlocksHere
                            ? worker.Value.Run(sample.Blocks, sample.MaxTrajectories, keepsBooks: false, cancellation)
                            : null
                    )
                )
                    is { } block
            )
            {
                cancellation.ThrowIfCancellationRequested();
                sample.Accept(block);
                merged();
            }

            if (sample.Stopped == StopReason.NotYet)
            {
                Wanted[KeyOf(sample)] = (long)
                    Math.Min(sample.MaxBlocks, Math.Ceiling(Margin * sample.Blocks / sample.Progress));
            }
        }
    }
}
