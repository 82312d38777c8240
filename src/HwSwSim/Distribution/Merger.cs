using HwSwSim.Simulation;

namespace HwSwSim.Distribution;

/// <summary>
/// Joins stored blocks in the order of the run. Where shards guessed too early a stop, it runs the blocks that they
/// left out.
/// </summary>
internal sealed class Merger(IBlockStock stock) : Driver(stock.Plans)
{
    public long Joined { get; private set; }

    /// <summary>How many of the joined blocks were not stored.</summary>
    public long RunHere { get; private set; }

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
            var lacking = new HashSet<long>();
            ledger.Merged = block => (Joined, RunHere) = (Joined + 1, RunHere + (lacking.Remove(block.Index) ? 1 : 0));
            ledger.Stock = index =>
            {
                BlockResult? stored = find(index);
                if (stored is null)
                {
                    lacking.Add(index);
                }

                return stored;
            };
        }

        BlockRunner.Run(round, options.Threads, merged, cancellation);
    }
}
