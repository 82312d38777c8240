using HwSwSim.Formats.Files;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Sharding;

namespace HwSwSim.Formats.Runs;

/// <summary>
/// The file that <c>--checkpoint</c> names: a frame that says whose it is, and one for each saved experiment.
/// </summary>
internal sealed record CheckpointFile(RunOrigin Origin, string Fingerprint, IReadOnlyList<SavedSample> Samples)
{
    private static readonly FrameFile Layout = new("checkpoint", RunOrigin.NewestFormat);

    /// <exception cref="InputException">It is not a sound checkpoint.</exception>
    public static CheckpointFile Read(string path)
    {
        try
        {
            using FileStream file = Layout.Open(path, out int format);
            (string release, string fingerprint, int count) = FrameFile.Next(file, reader =>
                (reader.ReadString(), reader.ReadString(), reader.ReadInt32())
            );
            var samples = new List<SavedSample>();
            while (samples.Count < count)
            {
                samples.Add(FrameFile.Next(file, reader => ReadLedger(reader, format)));
            }

            return new(new(format, release), fingerprint, samples);
        }
        catch (InvalidDataException fault)
        {
            throw new InputException(
                new(path),
                $"this {fault.Message}. It was left as it is. "
                    + "Give --checkpoint another name, or remove the file to start afresh."
            );
        }
    }

    /// <summary>Removes what a kill in the middle of a save left beside the file.</summary>
    public static void RemoveDrafts(string path)
    {
        string full = Path.GetFullPath(path);
        foreach (string draft in Directory.EnumerateFiles(Path.GetDirectoryName(full)!, "*.tmp"))
        {
            if (
                draft.StartsWith($"{full}.", StringComparison.Ordinal)
                && Guid.TryParseExact(Path.GetFileNameWithoutExtension(draft[(full.Length + 1)..]), "N", out _)
            )
            {
                File.Delete(draft);
            }
        }
    }

    /// <exception cref="UnsupportedException">It could not be written. The earlier checkpoint is untouched.</exception>
    public void Write(string path)
    {
        SavedSample[] kept = [.. Samples.Where(sample => Origin.Format > 1 || sample.State.Blocks > 0)];
        using var bytes = new MemoryStream();
        bytes.Write(Layout.FirstLine(Origin.Format));
        bytes.Write(
            FrameFile.Frame(writer =>
            {
                writer.Write(Origin.Release);
                writer.Write(Fingerprint);
                writer.Write(kept.Length);
            })
        );
        foreach (SavedSample sample in kept)
        {
            bytes.Write(FrameFile.Frame(writer => WriteLedger(writer, sample)));
        }

        AtomicFile.Write(path, file => file.Write(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
    }

    private void WriteLedger(BinaryWriter writer, SavedSample sample)
    {
        writer.WriteSlot(sample.Slot);
        writer.Write(sample.Plan);
        writer.Write(sample.Rule.Target ?? 0);
        writer.Write(sample.Rule.Confidence);
        writer.Write(sample.Rule.EventCap);
        writer.Write(sample.Rule.MaxEventsInATrajectory);
        writer.Write(sample.State.Blocks);
        writer.Write(sample.State.Trajectories);
        writer.Write(sample.State.Events);
        writer.WriteTally(sample.State.Tally);
        writer.WriteList(sample.State.Milestones, milestone =>
        {
            writer.Write(milestone.Trajectories);
            writer.WriteTally(milestone.Tally);
        });
        if (Origin.Format > 1)
        {
            writer.WriteList<BlockResult>(sample.State.ShortBlock is { } last ? [last] : [], writer.WriteBlock);
        }
    }

    private static SavedSample ReadLedger(BinaryReader reader, int format)
    {
        ExperimentKey slot = reader.ReadSlot();
        string plan = reader.ReadString();
        var rule = new StoppingRule(
            Target: reader.ReadDouble() is > 0 and var target ? target : null,
            Confidence: reader.ReadDouble(),
            EventCap: reader.ReadInt64(),
            MaxEventsInATrajectory: reader.ReadInt64()
        );
        var state = new SampleState(
            Blocks: reader.ReadInt64(),
            Trajectories: reader.ReadInt64(),
            Events: reader.ReadInt64(),
            Tally: reader.ReadTally(),
            Milestones: reader.ReadList(() => (reader.ReadInt64(), reader.ReadTally()))
        );
        BlockResult[] shortBlock = format > 1 ? reader.ReadList(() => reader.ReadBlock(state.Blocks)) : [];
        return new(slot, plan, rule, state with { ShortBlock = shortBlock.FirstOrDefault() });
    }
}
