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
    public static void Run(IReadOnlyList<Ledger> ledgers, int threads, Action merged, CancellationToken cancellation)
    {
        int window = threads * BlocksPerWorker;
        var jobs = Channel.CreateBounded<(int Ledger, long Block)>(new BoundedChannelOptions(window) { SingleWriter = true, AllowSynchronousContinuations = true });
        var results = Channel.CreateBounded<(int Ledger, BlockResult Result)>(new BoundedChannelOptions(window) { SingleReader = true, AllowSynchronousContinuations = true });
        CancellationTokenSource[] stops = [.. ledgers.Select(_ => CancellationTokenSource.CreateLinkedTokenSource(cancellation))];
        Thread[] workers = [.. Enumerable.Range(0, threads).Select(_ => new Thread(Work) { IsBackground = true, Name = "simulation" })];
        long[] issued = [.. ledgers.Select(ledger => ledger.Blocks)];
        Array.ForEach(workers, worker => worker.Start());
        try
        {
            for (int underWay = Issue(0); underWay > 0 && !cancellation.IsCancellationRequested; underWay = Issue(underWay - 1))
            {
                (int index, BlockResult result) = Wait(results.Reader.ReadAsync(CancellationToken.None));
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
            Array.ForEach(stops, stop => stop.Cancel());
            jobs.Writer.Complete();
            Array.ForEach(workers, worker => worker.Join());
            Array.ForEach(stops, stop => stop.Dispose());
        }

        int Issue(int underWay)
        {
            for (; underWay < window && NextLedger() is >= 0 and var index; underWay++)
            {
                jobs.Writer.TryWrite((index, issued[index]++));
            }

            return underWay;
        }

        // A ledger that waits for a slow block gets no more than a few windows ahead of it.
        int NextLedger() => Enumerable.Range(0, ledgers.Count)
            .Where(i => ledgers[i].Stopped == StopReason.NotYet && issued[i] < Math.Min(ledgers[i].MostBlocks, ledgers[i].Blocks + (4 * window)))
            .OrderBy(i => issued[i]).FirstOrDefault(-1);

        void Work()
        {
            var own = new BlockWorker?[ledgers.Count];
            while (Wait(jobs.Reader.WaitToReadAsync(CancellationToken.None)))
            {
                if (jobs.Reader.TryRead(out (int Ledger, long Block) job))
                {
                    Ledger ledger = ledgers[job.Ledger];
                    results.Writer.TryWrite((job.Ledger, stops[job.Ledger].IsCancellationRequested
                        ? new(job.Block, 0, 0, [], new OperationCanceledException())
                        : (own[job.Ledger] ??= new(ledger.Experiment)).Run(job.Block, ledger.MostTrajectories, stops[job.Ledger].Token)));
                }
            }
        }
    }

    private static T Wait<T>(ValueTask<T> task) => task.IsCompletedSuccessfully ? task.Result : task.AsTask().GetAwaiter().GetResult();
}
