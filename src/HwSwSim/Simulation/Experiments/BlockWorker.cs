using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Experiments;

/// <summary>
/// One thread's buffers for running blocks of one experiment. Its memory does not depend on how many it runs.
/// </summary>
internal sealed class BlockWorker(Experiment experiment)
{
    private readonly Lazy<ITrajectorySource> usual = new(experiment.TakeSource);
    private readonly Lazy<ITrajectorySource>? faster = experiment.CreateFasterSource is { } create ? new(create) : null;
    private readonly double[][] columns = Experiment.NewColumns(
        experiment.Columns,
        Math.Min(experiment.BlockSize, ITrajectorySource.Chunk)
    );
    private readonly double[] scratch = new double[2 * Math.Min(experiment.BlockSize, ITrajectorySource.Chunk)];
    private readonly double[] chunkTally = new double[experiment.TallySize];

    /// <summary>A failure is returned and not thrown, so that it takes effect in block order like any result.</summary>
    public BlockResult Run(long index, long maxTrajectories, bool keepsBooks, CancellationToken cancellation)
    {
        long first = index * experiment.BlockSize;
        long count = Math.Min(experiment.BlockSize, maxTrajectories - first);
        long events = 0;
        double[] tally = new double[experiment.TallySize];
        try
        {
            ITrajectorySource source = (count == experiment.BlockSize ? faster ?? usual : usual).Value;
            double[]? book = keepsBooks ? experiment.Accounts?.NewBook() : null;
            source.Bookkeeper?.Book = book;
            for (long done = 0; done < count; done += ITrajectorySource.Chunk)
            {
                int size = (int)Math.Min(ITrajectorySource.Chunk, count - done);
                events += source.Run(first + done, size, columns, cancellation);
                Array.Clear(chunkTally);
                for (int i = 0; i < experiment.Estimators.Count; i++)
                {
                    experiment
                        .Estimators[i]
                        .Estimator.Observe(
                            columns,
                            scratch.AsSpan(0, size),
                            scratch.AsSpan(size, size),
                            experiment.Slice(chunkTally, i)
                        );
                }

                experiment.Merge(tally, chunkTally);
            }

            return new(index, count, events, tally) { Book = book };
        }
        catch (Exception failure)
        {
            return new(index, 0, 0, tally, failure);
        }
    }
}
