using System.Diagnostics;
using System.Threading.Channels;

namespace HwSwSim.Simulation;

/// <summary>
/// Feeds the blocks of several experiments, in turn, through bounded channels to the workers and back to their ledgers.
/// Only a few blocks per worker exist at a time, so memory does not grow with the number of trajectories.
/// </summary>
internal static class BlockRunner
{
    private const int BlocksPerWorker = 4;

    /// <summary>Returns when every ledger has stopped, or on cancellation with what has been merged.</summary>
    /// <returns>The time spent on merging and hand-off, which no further thread could share.</returns>
    public static TimeSpan Run(
        IReadOnlyList<Ledger> ledgers,
        int threads,
        Action merged,
        CancellationToken cancellation
    )
    {
        int window = threads * BlocksPerWorker;
        var jobs = Channel.CreateBounded<Job>(
            new BoundedChannelOptions(window) { SingleWriter = true, AllowSynchronousContinuations = true }
        );
        var results = Channel.CreateBounded<Done>(
            new BoundedChannelOptions(window) { SingleReader = true, AllowSynchronousContinuations = true }
        );
        CancellationTokenSource[] stops =
        [
            .. ledgers.Select(_ => CancellationTokenSource.CreateLinkedTokenSource(cancellation)),
        ];
        Thread[] workers =
        [
            .. Enumerable.Range(0, threads).Select(_ => new Thread(Work) { IsBackground = true, Name = "simulation" }),
        ];
        long[] issued = [.. ledgers.Select(ledger => ledger.Blocks)];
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
                if (ledgers[index].Stopped == StopReason.NotYet && result.Failure is not OperationCanceledException)
                {
                    ledgers[index].Accept(result);
                    merged();
                }

                if (ledgers[index].Stopped != StopReason.NotYet)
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
            for (; underWay < window && NextLedger() is >= 0 and var index; underWay++)
            {
                long block = issued[index]++;
                _ = ledgers[index].Stock?.Invoke(block) is { } stored
                    ? results.Writer.TryWrite(new(index, stored))
                    : jobs.Writer.TryWrite(new(index, block));
            }

            return underWay;
        }

        // A ledger that waits for a slow block gets no more than a few windows ahead of it.
        int NextLedger()
        {
            int next = -1;
            for (int i = 0; i < ledgers.Count; i++)
            {
                bool wantsMore =
                    ledgers[i].Stopped == StopReason.NotYet
                    && issued[i] < Math.Min(ledgers[i].MostBlocks, ledgers[i].Blocks + (4 * window));
                next = wantsMore && (next < 0 || issued[i] < issued[next]) ? i : next;
            }

            return next;
        }

        void Work()
        {
            var own = new BlockWorker?[ledgers.Count];
            while (Wait(jobs.Reader.WaitToReadAsync(CancellationToken.None)))
            {
                if (jobs.Reader.TryRead(out Job? job))
                {
                    results.Writer.TryWrite(new(job.Ledger, RunBlock(job, own) with { Index = job.Block }));
                }
            }
        }

        BlockResult RunBlock(Job job, BlockWorker?[] own)
        {
            Ledger ledger = ledgers[job.Ledger];
            CancellationToken stop = stops[job.Ledger].Token;
            if (stop.IsCancellationRequested)
            {
                return new(job.Block, 0, 0, [], new OperationCanceledException());
            }

            BlockWorker worker = own[job.Ledger] ??= new(ledger.Experiment);
            return worker.Run(ledger.Shard.BlockAt(job.Block), ledger.MostTrajectories, stop);
        }
    }

    private static T Wait<T>(ValueTask<T> task) =>
        task.IsCompletedSuccessfully ? task.Result : task.AsTask().GetAwaiter().GetResult();

    private sealed record Job(int Ledger, long Block);

    private sealed record Done(int Ledger, BlockResult Result);
}
