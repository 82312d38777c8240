using HwSwSim.Cli.Commands;
using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Distribution;
using HwSwSim.Formats.Runs;
using HwSwSim.Simulation;
using HwSwSim.Validation;

namespace HwSwSim.Cli.Cluster;

/// <summary>Publishes what was found, and gives the exit code.</summary>
internal delegate ExitCode Conclusion(Publisher publisher);

/// <summary>A command whose simulations can be saved, or spread over machines.</summary>
internal interface IJobCommand : ICommand
{
    /// <summary>Reads and checks the input, and runs nothing.</summary>
    Job Prepare(Invocation call);

    ExitCode ICommand.Run(Invocation call) => Prepare(call).Run();
}

/// <summary>
/// What a command is to do, apart from where. <c>Questions</c> is all that it asks of the model beyond the measures.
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
    [SamplingFlags.Threads, .. PlacementFlags.All, .. Publisher.Flags];

    /// <summary>Of all that decides the blocks. The stopping rule decides only how many are used.</summary>
    public string Fingerprint =>
        field ??= Formats.Runs.Fingerprint.Of(
            Release.Version,
            Call.Command.Name,
            Model.Source,
            Model.Measures,
            Questions,
            Analysis.Sides,
            Analysis.Options.Seed,
            Analysis.Options.Engine,
            Analysis.Options.Rare
        );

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
            : Campaign.OnSlurm(this);
        return conclude(publisher);
    }

    /// <summary>Shards must agree on the stopping rule too, because it sets the length of the last block.</summary>
    public ShardHeader HeaderOf(Shard shard) =>
        new(
            Release.Version,
            Formats.Runs.Fingerprint.Of(
                Fingerprint,
                Analysis.Options.Trajectories,
                Analysis.Options.Precision,
                Analysis.Options.Confidence,
                Analysis.Options.MaxEvents
            ),
            shard,
            Environment.CurrentDirectory,
            Words
        );

    public Conclusion WorkWith(Driver driver) =>
        Work(
            Analysis with
            {
                Simulation = (model, queries, options) =>
                {
                    using var progress = new ProgressLine(Call.Terminal);
                    return driver.Simulate(model, queries, options, progress.Show, Call.Cancellation);
                },
            }
        );
}
