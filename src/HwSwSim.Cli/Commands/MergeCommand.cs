using HwSwSim.Cli.Cluster;
using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Cli.Publishing;
using HwSwSim.Formats.Runs;
using HwSwSim.Simulation.Sharding;

namespace HwSwSim.Cli.Commands;

/// <summary>Repeats the command that the shards record, with their blocks in place of running them.</summary>
/// <param name="jobs">The commands that can write shards.</param>
internal sealed class MergeCommand(IReadOnlyList<IJobCommand> jobs) : ICommand
{
    public string Name => "merge";

    public string Arguments => "DIR [FILE]";

    public string Summary => "Join the shards that --shard wrote into one result. FILE is the model, if it has moved.";

    public IReadOnlyList<Flag> Flags => [SamplingFlags.Threads, SampleExport.Samples, .. Publisher.Flags];

    public IReadOnlyList<string> Examples => ["merge shards --json"];

    public ExitCode Run(Invocation call)
    {
        string path = call.Arguments[0];
        var folder = new ShardFolder(path);
        ShardHeader header = folder.Header;
        folder.RequireComplete(shard =>
            string.Join(
                ' ',
                header
                    .Words.Concat([
                        PlacementFlags.Shard.Name,
                        shard.ToString(),
                        Publisher.Out.Name,
                        Path.GetFullPath(path),
                    ])
                    .Select(ShellWord.Quote)
                    .Prepend("hwswsim")
            )
        );

        Job job = Recorded(call, header);
        if (JobFingerprint.OfShards(job, header.Origin) != header.Fingerprint)
        {
            throw new InputException(
                new(job.Model.File.Path),
                $"this model or its data files are not what the shards in {path} were run on. "
                    + "Restore them, or name a copy: hwswsim merge DIR FILE"
            );
        }

        var publisher = new Publisher(job.Call);
        var merger = new ShardMerger(folder) { Sampling = header.Origin.Sampling };
        Conclusion conclude = job.WorkWith(merger);
        call.Terminal.Remark(
            $"Merged {NumberFormat.Count(merger.Joined, "block")} from {NumberFormat.Count(folder.Count, "shard")}."
                + (
                    merger.RunHere > 0
                        ? $" The shards stopped short of {NumberFormat.Count(merger.RunHere)} of them, "
                            + "which were run here."
                        : ""
                )
        );
        return conclude(publisher);
    }

    /// <summary>A path of the recorded command, found from where that was typed, or failing that from here.</summary>
    private static string Located(string path, ShardHeader header) =>
        header.Directory != Environment.CurrentDirectory
        && Path.Combine(header.Directory, path) is var there
        && File.Exists(there)
            ? there
            : path;

    private Job Recorded(Invocation call, ShardHeader header)
    {
        string[] words =
        [
            .. header
                .Words.Skip(1)
                .Select(
                    (word, i) =>
                        i == 0 ? call.Arguments.ElementAtOrDefault(1) ?? Located(word, header)
                        : header.Words[i] == ModelFlags.Properties.Name ? Located(word, header)
                        : word
                ),
        ];
        if (call.Arguments.Length == 1 && !File.Exists(words[0]))
        {
            throw new InputException(
                new(call.Arguments[0]),
                $"the model of these shards, {Path.Combine(header.Directory, words[0])}, is not there. "
                    + "Say where it is: hwswsim merge DIR FILE"
            );
        }

        // What is written where is for this command line to say, never for a file.
        if (
            jobs.FirstOrDefault(known => known.Name == header.Words[0]) is not { } command
            || Job.LocalFlags.Any(new Invocation(command, words, call.Terminal, call.Cancellation).Has)
        )
        {
            throw new InputException(
                new(call.Arguments[0]),
                "these shards record a command that writes no shards. Run them again."
            );
        }

        IEnumerable<string> own = Flags
            .Where(call.Has)
            .SelectMany(flag => flag.Value is null ? [flag.Name] : new[] { flag.Name, call.Required(flag) });
        return command.Prepare(new(command, [.. words, .. own], call.Terminal, call.Cancellation));
    }
}
