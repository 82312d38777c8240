using System.Runtime.ExceptionServices;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Experiments;

/// <summary>A sample after some whole blocks: all that is needed to carry it on.</summary>
internal sealed record SampleState(
    long Blocks,
    long Trajectories,
    long Events,
    double[] Tally,
    IReadOnlyList<(long Trajectories, double[] Tally)> Milestones
)
{
    /// <summary>
    /// The block after those, if the number of trajectories cut it short. A longer run needs it whole.
    /// </summary>
    public BlockResult? ShortBlock { get; init; }

    public long AllTrajectories => Trajectories + (ShortBlock?.Trajectories ?? 0);
}

/// <summary>
/// An experiment's blocks, merged strictly in order until its <see cref="StoppingTest"/> is met. Blocks may arrive in
/// any order, so no timing of threads can change a result.
/// </summary>
internal sealed class SequentialSample(Experiment experiment, SimulationOptions options)
{
    private readonly Dictionary<long, BlockResult> early = [];
    private SampleState? beforeShortBlock;

    public Experiment Experiment { get; } = experiment;

    public StoppingTest StoppingTest { get; } = new(experiment, options);

    public SampleHistory History { get; } = new(experiment);

    public BlockPlacement Placement { get; set; } = new();

    /// <summary>
    /// Tells it from the other samples of its simulation: its first query, and how often drift has lengthened it.
    /// </summary>
    public (int Query, int Lengthenings) Key { get; init; }

    public double[] Tally { get; } = new double[experiment.TallySize];

    /// <summary>The accounts of the blocks that were run here and kept some.</summary>
    public double[]? Book { get; private set; }

    public long BookedTrajectories { get; private set; }

    /// <summary>Workers may read it late. They then keep accounts that are not used, which changes no result.</summary>
    public bool WantsBooks => Work < AccountBook.MaxWork;

    /// <summary>Whether some blocks that should have been booked were not run here.</summary>
    public bool LacksBooks { get; private set; }

    /// <summary>The number of blocks merged.</summary>
    public long Blocks { get; private set; }

    public long Trajectories { get; private set; }

    public long Events { get; private set; }

    public StopReason Stopped { get; private set; }

    /// <summary>Why there is no estimate, after a failure.</summary>
    public Exception? Failure { get; private set; }

    /// <summary>Roughly how much of the experiment is done, from 0 to 1.</summary>
    public double Progress { get; private set; }

    public long MaxTrajectories => options.Trajectories ?? (1L << 61);

    public long MaxBlocks => Placement.Shard.CountBelow(((MaxTrajectories - 1) / Experiment.BlockSize) + 1);

    /// <summary>What counts towards the cap on events.</summary>
    public long Work => (Events * Experiment.EventCost) + (Trajectories * Experiment.Overhead);

    /// <summary>Takes a block in any order, and merges all that can be merged.</summary>
    public void Accept(BlockResult block)
    {
        early[block.Index] = block;
        while (Stopped == StopReason.NotYet && early.Remove(Blocks, out BlockResult? next))
        {
            if (next.Failure is null)
            {
                Merge(next);
            }
            else
            {
                Fail(next.Failure);
            }
        }
    }

    public SampleState State() =>
        beforeShortBlock ?? new(Blocks, Trajectories, Events, [.. Tally], [.. History.Milestones]);

    /// <summary>For a new sample whose rule would not have stopped before that state.</summary>
    public void Restore(SampleState state)
    {
        state.Tally.CopyTo(Tally, 0);
        History.Milestones.AddRange(state.Milestones);
        Blocks = state.Blocks;
        Trajectories = state.Trajectories;
        Events = state.Events;
        LacksBooks = Blocks > 0;
        if (Blocks > 0)
        {
            (Stopped, Progress) = StoppingTest.Decide(this);
        }

        if (state.ShortBlock is { } last && state.AllTrajectories == MaxTrajectories)
        {
            Accept(last);
        }
    }

    /// <summary>Stops a sealed experiment that lacks more than the short last block which format 1 left out.</summary>
    public void StopIfSealed()
    {
        if (
            Experiment.IsSealed
            && Stopped == StopReason.NotYet
            && MaxTrajectories - Trajectories >= Experiment.BlockSize
        )
        {
            Stopped = StopReason.Sealed;
        }
    }

    /// <summary>For drift that all shards show together, though this one does not.</summary>
    public void DeclareDrift() => Stopped = StopReason.Drift;

    private void Merge(BlockResult block)
    {
        beforeShortBlock = block.Trajectories < Experiment.BlockSize ? State() with { ShortBlock = block } : null;
        Placement.Merged?.Invoke(block);
        Experiment.Merge(Tally, block.Tally);
        if (WantsBooks && block.Book is { } book)
        {
            AccountBook.Merge(Book ??= new double[book.Length], book);
            BookedTrajectories += block.Trajectories;
        }

        LacksBooks |= WantsBooks && block.Book is null;
        Blocks++;
        Trajectories += block.Trajectories;
        Events += block.Events;
        (Stopped, Progress) = StoppingTest.Decide(this);
        History.Note(Trajectories, Tally);
    }

    /// <summary>A fault in the model or in the tool ends the whole run. A limit ends only this sample.</summary>
    private void Fail(Exception failure)
    {
        if (failure is not (EventLimitException or UnsupportedException))
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        Stopped = StopReason.Failure;
        Failure = failure;
    }
}
