using System.Diagnostics;
using System.Threading.Channels;

namespace HwSwSim.Simulation.Experiments;

/// <summary>
/// Feeds the blocks of several experiments, in turn, through bounded channels to the workers and back to their samples.
/// Only a few blocks per worker exist at a time, so memory does not grow with the number of trajectories.
/// </summary>
internal static class BlockRunner
{
    private const int BlocksPerWorker = 4;

    /// <summary>Returns when every sample has stopped, or on cancellation with what has been merged.</summary>
    /// <returns>The time spent on merging and hand-off, which no further thread could share.</returns>
    public static TimeSpan Run(
        IReadOnlyList<SequentialSample> samples,
        int threads,
        Action merged,
        CancellationToken cancellation
    )
    {
        int window = threads * BlocksPerWorker;
        var jobs = Channel.CreateBounded<BlockRequest>(
            new BoundedChannelOptions(window) { SingleWriter = true, AllowSynchronousContinuations = true }
        );
        var results = Channel.CreateBounded<BlockReply>(
            new BoundedChannelOptions(window) { SingleReader = true, AllowSynchronousContinuations = true }
        );
        CancellationTokenSource[] stops =
        [
            .. samples.Select(_ => CancellationTokenSource.CreateLinkedTokenSource(cancellation)),
        ];
        Thread[] workers =
        [
            .. Enumerable.Range(0, threads).Select(_ => new Thread(Work) { IsBackground = true, Name = "simulation" }),
        ];
        long[] issued = [.. samples.Select(sample => sample.Blocks)];
        var serial = new Stopwatch();
        Array.ForEach(workers, worker => worker.Start());
        try
        {
            for (
                int underWay = Issue(0);
                underWay > 0 && !cancellation.IsCancellationRequested;
                underWay = Issue(underWay - 1)
            )
            {
                serial.Stop();
                (int index, BlockResult result) = Wait(results.Reader.ReadAsync(CancellationToken.None));
                serial.Start();
                if (samples[index].Stopped == StopReason.NotYet && result.Failure is not OperationCanceledException)
                {
                    samples[index].Accept(result);
                    merged();
                }

                if (samples[index].Stopped != StopReason.NotYet)
                {
                    stops[index].Cancel();
                }
            }
        }
        finally
        {
            serial.Stop();
            Array.ForEach(stops, stop => stop.Cancel());
            jobs.Writer.Complete();
            Array.ForEach(workers, worker => worker.Join());
            Array.ForEach(stops, stop => stop.Dispose());
        }

        return serial.Elapsed;

        int Issue(int underWay)
        {
            for (; underWay < window && NextSample() is >= 0 and var index; underWay++)
            {
                long block = issued[index]++;
                _ = samples[index].Placement.Load?.Invoke(block) is { } stored
                    ? results.Writer.TryWrite(new(index, stored))
                    : jobs.Writer.TryWrite(new(index, block));
            }

            return underWay;
        }

        // A sample that waits for a slow block gets no more than a few windows ahead of it.
        int NextSample()
        {
            int next = -1;
            for (int i = 0; i < samples.Count; i++)
            {
                bool wantsMore =
                    samples[i].Stopped == StopReason.NotYet
                    && issued[i] < Math.Min(samples[i].MaxBlocks, samples[i].Blocks + (4 * window));
                next = wantsMore && (next < 0 || issued[i] < issued[next]) ? i : next;
            }

            return next;
        }

        void Work()
        {
            var own = new BlockWorker?[samples.Count];
            while (Wait(jobs.Reader.WaitToReadAsync(CancellationToken.None)))
            {
                if (jobs.Reader.TryRead(out BlockRequest? job))
                {
                    results.Writer.TryWrite(new(job.Sample, RunBlock(job, own) with { Index = job.Block }));
                }
            }
        }

        BlockResult RunBlock(BlockRequest job, BlockWorker?[] own)
        {
            SequentialSample sample = samples[job.Sample];
            CancellationToken stop = stops[job.Sample].Token;
            if (stop.IsCancellationRequested)
            {
                return new(job.Block, 0, 0, [], new OperationCanceledException());
            }

            BlockWorker worker = own[job.Sample] ??= new(sample.Experiment);
            return worker.Run(
                sample.Placement.Shard.BlockAt(job.Block),
                sample.MaxTrajectories,
                sample.WantsBooks,
                stop
            );
        }
    }

    private static T Wait<T>(ValueTask<T> task) =>
        task.IsCompletedSuccessfully ? task.Result : task.AsTask().GetAwaiter().GetResult();

    private sealed record BlockRequest(int Sample, long Block);

    private sealed record BlockReply(int Sample, BlockResult Result);
}
