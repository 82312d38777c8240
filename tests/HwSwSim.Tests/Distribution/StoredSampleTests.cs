using HwSwSim.Distribution;
using HwSwSim.Formats.Runs;
using HwSwSim.Simulation;

namespace HwSwSim.Tests.Distribution;

/// <summary>
/// Files of each format version, which must stay readable. They hold 196,608 trajectories of Samples/coin.yaml, tallied
/// as trials and survivors.
/// </summary>
public sealed class StoredSampleTests
{
    private const int Trajectories = 196_608;

    [Fact]
    public void Checkpoint_Format1_Opens()
    {
        SavedLedger ledger = Assert.Single(
            CheckpointFile.Read(Repository.TestFile("Samples", "format-1.checkpoint")).Ledgers
        );

        Assert.Equal(
            (new Slot(1, 0, 0), new StoppingRule(null, 0.95, 1_000_000_000_000, 10_000_000), Trajectories),
            (ledger.Slot, ledger.Rule, ledger.State.Trajectories)
        );
        ShouldSurviveLikeTheCoin(ledger.State.Tally[0], ledger.State.Tally[1]);
    }

    [Fact]
    public void Shard_Format1_Opens()
    {
        var shard = new ShardFile(Repository.TestFile("Samples", "format-1.hwshard"));
        Func<long, BlockResult?> find = shard.Open(
            new(1, 0, 0),
            "Lanes; trajectories to the first failure; 98304; 2; 1"
        );
        BlockResult[] blocks = [find(0)!, find(1)!];

        Assert.Equal((null, Shard.Whole, 2), (shard.Fault, shard.Header.Shard, shard.Blocks));
        Assert.Equal(["simulate", "coin.yaml", "--trajectories", $"{Trajectories}"], shard.Header.Words);
        ShouldSurviveLikeTheCoin(blocks.Sum(block => block.Tally[0]), blocks.Sum(block => block.Tally[1]));
        Assert.Contains(
            "was planned as",
            Assert.Throws<DeclinedException>(() => shard.Open(new(1, 0, 0), "another plan")).Message
        );
    }

    /// <summary>This one is the second round of another run, in 7 shards.</summary>
    [Fact]
    public void Order_Format1_Opens()
    {
        var file = OrderFile.Read(Repository.TestFile("Samples", "format-1.hworder"));

        Assert.Equal((7, 2, new Slot(1, 0, 0)), (file.Shards, file.Order.Round, Assert.Single(file.Order.Blocks).Key));
    }

    private static void ShouldSurviveLikeTheCoin(double trials, double survivors)
    {
        double chance = Math.Exp(-1);
        Assert.Equal(Trajectories, trials);
        Assert.InRange((survivors - (trials * chance)) / Math.Sqrt(trials * chance * (1 - chance)), -4.5, 4.5);
    }
}
