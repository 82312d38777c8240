using HwSwSim.Cli.Options;
using HwSwSim.Distribution;
using HwSwSim.Formats.Files;
using HwSwSim.Formats.Runs;

namespace HwSwSim.Cli.Cluster;

/// <summary>A job under <c>--checkpoint</c>.</summary>
internal static class CheckpointedRun
{
    public static Conclusion Run(Job job)
    {
        (Invocation call, string path, Pace pace) = (
            job.Call,
            job.Call.Required(PlacementFlags.Checkpoint),
            PlacementFlags.Pace(job.Call)
        );
        CheckpointFile file = Open(path, job.Fingerprint);
        bool isSaved = true;
        var checkpoint = new Checkpoint(file.Ledgers, pace, Save);
        try
        {
            return job.WorkWith(checkpoint);
        }
        finally
        {
            checkpoint.Save();
            string[] remarks =
            [
                checkpoint.Reused > 0 ? $"{Figures.Count(checkpoint.Reused)} trajectories were taken from {path}." : "",
                checkpoint.Restarted > 0
                    ? $"{Figures.Count(checkpoint.Restarted, "experiment")} started afresh: what {path} has, and keeps, is for a stricter stopping rule or from another build."
                    : "",
                call.Cancellation.IsCancellationRequested && isSaved
                    ? $"The run is saved in {path}. The same command resumes it."
                    : "",
            ];
            remarks.Where(remark => remark.Length > 0).ToList().ForEach(call.Terminal.Remark);
        }

        // Stopping would throw away the work since the last save, and space may be freed before the next.
        void Save(IReadOnlyList<SavedLedger> ledgers)
        {
            try
            {
                (file with { Ledgers = ledgers }).Write(path);
                isSaved = true;
            }
            catch (DeclinedException obstacle)
            {
                if (isSaved)
                {
                    call.Terminal.Remark(
                        $"Warning: {obstacle.Message}. The earlier checkpoint is kept, and the run goes on."
                    );
                }

                isSaved = false;
            }
        }
    }

    /// <summary>A new checkpoint is written at once, so that a bad place is refused before any work.</summary>
    private static CheckpointFile Open(string path, string fingerprint)
    {
        if (string.IsNullOrWhiteSpace(Path.GetFileName(path)))
        {
            throw PlacementFlags.Checkpoint.Wrong(
                $"{Figures.Quote(path)} is not the name of a file. Give one, as in --checkpoint run.checkpoint."
            );
        }

        if (!Path.Exists(path))
        {
            OutputFolder.RequireWritable(
                Path.GetDirectoryName(Path.GetFullPath(path))!,
                PlacementFlags.Checkpoint.Position
            );
            new CheckpointFile(Release.Version, fingerprint, []).Write(path);
        }

        var file = CheckpointFile.Read(path);
        if (file.Fingerprint != fingerprint)
        {
            string whose =
                file.Release != Release.Version
                    ? $"release {file.Release} wrote this checkpoint, and this is {Release.Version}"
                    : "this is the checkpoint of another run: the command, the model, its data files, the measures, the seed or the engine differ";
            throw new InputException(
                new(path),
                $"{whose}. It was left as it is. Repeat that run, or give --checkpoint another name."
            );
        }

        CheckpointFile.RemoveDrafts(path);
        return file;
    }
}
