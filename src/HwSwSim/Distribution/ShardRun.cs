using HwSwSim.Simulation;

namespace HwSwSim.Distribution;

/// <summary>
/// What a round asks of the shards beyond their own guess: for some experiments, the least number of blocks of the
/// whole run.
/// </summary>
internal sealed record Order(int Round, IReadOnlyDictionary<Slot, long> Blocks)
{
    public static Order First { get; } = new(1, new Dictionary<Slot, long>());
}

/// <summary>
/// Runs one shard's blocks into its log. The estimates that come back are of that shard alone. It keeps the plans of
/// its own earlier blocks, and then those of <c>siblings</c>.
/// </summary>
internal sealed class ShardRun(Shard shard, Order order, IBlockLog log, IEnumerable<(Slot Slot, string Plan)> siblings)
    : Driver(log.Plans.Concat(siblings))
{
    protected override bool CarriesOn => true;

    protected override void Advance(
        IReadOnlyList<Ledger> round,
        SimulationOptions options,
        Action merged,
        CancellationToken cancellation
    )
    {
        foreach (Ledger ledger in round)
        {
            (Slot slot, string plan) = (SlotOf(ledger), PlanOf(ledger.Experiment));
            (ledger.Shard, ledger.LeastBlocks) = (shard, shard.CountBelow(order.Blocks.GetValueOrDefault(slot)));
            (ledger.Stock, ledger.Merged) = (log.Open(slot, plan), block => log.Add(slot, plan, block));
            if (
                order.Blocks.Keys.Any(wanted =>
                    wanted.Lengthenings > slot.Lengthenings && wanted with { Lengthenings = slot.Lengthenings } == slot
                )
            )
            {
                ledger.DeclareDrift();
            }
        }

        BlockRunner.Run(round, options.Threads, merged, cancellation);
    }
}
