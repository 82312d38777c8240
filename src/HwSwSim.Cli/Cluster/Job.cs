using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Cli.Publishing;
using HwSwSim.Formats.Runs;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Sharding;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Cli.Cluster;

/// <summary>Publishes what was found, and gives the exit code.</summary>
internal delegate ExitCode Conclusion(Publisher publisher);

/// <summary>A command whose simulations can be saved, or spread over machines.</summary>
internal interface IJobCommand : ICommand
{
    /// <summary>Whether its flags can state a claim.</summary>
    bool TakesClaims => false;

    /// <summary>Reads and checks the input, and runs nothing.</summary>
    Job Prepare(Invocation call);

    ExitCode ICommand.Run(Invocation call) => Prepare(call).Run();
}

/// <summary>
/// What a command is to do, apart from where. <c>Questions</c> is what it asks of the model beyond the measures, as the
/// fingerprint of format 1 had it.
/// </summary>
internal sealed record Job(
    Invocation Call,
    OpenModel Model,
    Analysis Analysis,
    object? Questions,
    Func<Analysis, Conclusion> Work
)
{
    /// <summary>The flags that change no result.</summary>
    public static IReadOnlyList<Flag> LocalFlags { get; } =
    [SamplingFlags.Threads, .. PlacementFlags.All, .. Publisher.Flags, SampleExport.Samples];

    /// <summary>The command line without its local flags.</summary>
    public string[] Words =>
        [
            Call.Command.Name,
            .. Call.Arguments,
            .. Call
                .Command.Flags.Except(LocalFlags)
                .Where(Call.Has)
                .SelectMany(flag =>
                    flag.Value is null ? [flag.Name]
                    : flag.Repeats ? Call.All(flag).SelectMany(value => new[] { flag.Name, value.Text })
                    : [flag.Name, Call.Required(flag)]
                ),
        ];

    public ExitCode Run()
    {
        Flag? way = PlacementFlags.Chosen(Call);
        if (way is not null && !Analysis.Sides.HasFlag(Sides.Simulate))
        {
            throw way.Wrong("this applies to simulation, and --by solve simulates nothing. Remove one of the two.");
        }

        if (way == PlacementFlags.Shard)
        {
            return ShardTask.Run(this);
        }

        var publisher = new Publisher(Call);
        Conclusion conclude =
            way is null ? Work(Analysis)
            : way == PlacementFlags.Checkpoint ? CheckpointedRun.Run(this)
            : ClusterRun.OnSlurm(this);
        return conclude(publisher);
    }

    public ShardHeader HeaderOf(Shard shard, RunOrigin origin) =>
        new(origin, JobFingerprint.OfShards(this, origin), shard, Environment.CurrentDirectory, Words);

    /// <summary>
    /// The header of a shard in a folder, and the plans of the run, if another release began it there.
    /// </summary>
    public (ShardHeader Header, (ExperimentKey, string)[] Plans) Joining(string folder, Shard shard)
    {
        if (
            ShardFolder.FindOfAnotherRelease(folder, shard, origin => JobFingerprint.OfShards(this, origin)) is { } path
        )
        {
            try
            {
                var earlier = new ShardFile(path);
                return (HeaderOf(shard, earlier.Header.Origin), [.. earlier.Plans]);
            }
            catch (InvalidDataException)
            {
                // Its task has renamed it since it was found.
                return Joining(folder, shard);
            }
        }

        // An order can be there before any shard is.
        string order = OrderFile.PathIn(folder);
        bool isFormat1 =
            File.Exists(order) && OrderFile.Read(order).Fingerprint == JobFingerprint.OfShards(this, RunOrigin.Format1);
        return (HeaderOf(shard, isFormat1 ? RunOrigin.Format1 : RunOrigin.Current), []);
    }

    public Conclusion WorkWith(StoredRunDriver driver) =>
        Work(
            Analysis with
            {
                Simulation = (model, queries, options) =>
                {
                    using var progress = new ProgressLine(Call.Terminal, "planning");
                    return driver.Simulate(model, queries, options, progress.Show, Call.Cancellation);
                },
            }
        );
}
