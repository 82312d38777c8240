using HwSwSim.Simulation;

namespace HwSwSim.Distribution;

/// <summary>
/// Joins stored blocks like a <see cref="Merger"/>, but leaves real work to a further round. Its results are final if
/// nothing is wanted.
/// </summary>
internal sealed class Survey(IBlockStock stock) : Driver(stock.Plans)
{
    /// <summary>
    /// These few are quicker to run than to queue for. They also reach a block that failed, which no shard stores.
    /// </summary>
    private const int MostBlocksHere = 8;

    private const double Margin = 1.1;

    /// <summary>For each experiment that has not stopped, the number of blocks that should be enough.</summary>
    public Dictionary<Slot, long> Wanted { get; } = [];

    protected override bool CarriesOn => false;

    protected override void Advance(
        IReadOnlyList<Ledger> round,
        SimulationOptions options,
        Action merged,
        CancellationToken cancellation
    )
    {
        foreach (Ledger ledger in round)
        {
            Func<long, BlockResult?> find = stock.Open(SlotOf(ledger), PlanOf(ledger.Experiment));
            var worker = new Lazy<BlockWorker>(() => new(ledger.Experiment));
            int runHere = 0;
            while (
                ledger.Stopped == StopReason.NotYet
                && (
                    find(ledger.Blocks)
                    ?? (
                        runHere++ < MostBlocksHere
                            ? worker.Value.Run(ledger.Blocks, ledger.MostTrajectories, cancellation)
                            : null
                    )
                )
                    is { } block
            )
            {
                cancellation.ThrowIfCancellationRequested();
                ledger.Accept(block);
                merged();
            }

            if (ledger.Stopped == StopReason.NotYet)
            {
                Wanted[SlotOf(ledger)] = (long)
                    Math.Min(ledger.MostBlocks, Math.Ceiling(Margin * ledger.Blocks / ledger.Share));
            }
        }
    }
}
