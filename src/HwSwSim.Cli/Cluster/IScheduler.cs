namespace HwSwSim.Cli.Cluster;

/// <summary>A batch system, as far as the shards of one run go.</summary>
internal interface IScheduler
{
    /// <summary>Queues a task for each of these shards, and returns the name that the system gave the job.</summary>
    string Submit(IReadOnlyList<int> shards);

    /// <summary>The state of each task that has not ended, those of an earlier start of the command included.</summary>
    IReadOnlyList<string> Tasks();

    void Cancel();

    /// <summary>The file with the output of a shard's tasks.</summary>
    string LogOf(int shard);
}
