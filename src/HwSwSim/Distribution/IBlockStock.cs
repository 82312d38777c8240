using HwSwSim.Simulation;

namespace HwSwSim.Distribution;

/// <summary>Blocks that were run earlier or elsewhere.</summary>
internal interface IBlockStock
{
    /// <summary>The experiments of which it has blocks.</summary>
    IEnumerable<(Slot Slot, string Plan)> Plans { get; }

    /// <summary>
    /// A way to get each stored block of an experiment, or null for one that is not stored. It is quickest in rising
    /// order.
    /// </summary>
    /// <exception cref="DeclinedException">The blocks were planned in another way.</exception>
    Func<long, BlockResult?> Open(Slot slot, string plan);
}

/// <summary>A shard's own blocks, to which it adds.</summary>
internal interface IBlockLog : IBlockStock
{
    /// <summary>Takes each experiment's blocks in order from 0, and ignores those that it has.</summary>
    void Add(Slot slot, string plan, BlockResult block);
}
