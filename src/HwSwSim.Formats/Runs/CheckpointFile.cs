using HwSwSim.Distribution;
using HwSwSim.Formats.Files;

namespace HwSwSim.Formats.Runs;

/// <summary>
/// The file that <c>--checkpoint</c> names: a frame that says whose it is, and one for each saved experiment.
/// </summary>
internal sealed record CheckpointFile(string Release, string Fingerprint, IReadOnlyList<SavedLedger> Ledgers)
{
    private static readonly FrameFile Layout = new("checkpoint", 1);

    /// <exception cref="InputException">It is not a sound checkpoint.</exception>
    public static CheckpointFile Read(string path)
    {
        try
        {
            using FileStream file = Layout.Open(path);
            (string release, string fingerprint, int count) = FrameFile.Next(file, reader =>
                (reader.ReadString(), reader.ReadString(), reader.ReadInt32())
            );
            var ledgers = new List<SavedLedger>();
            while (ledgers.Count < count)
            {
                ledgers.Add(FrameFile.Next(file, ReadLedger));
            }

            return new(release, fingerprint, ledgers);
        }
        catch (InvalidDataException fault)
        {
            throw new InputException(
                new(path),
                $"this {fault.Message}. It was left as it is. Give --checkpoint another name, or remove the file to start afresh."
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

    /// <exception cref="DeclinedException">It could not be written. The earlier checkpoint is untouched.</exception>
    public void Write(string path)
    {
        using var bytes = new MemoryStream();
        bytes.Write(Layout.FirstLine);
        bytes.Write(
            FrameFile.Frame(writer =>
            {
                writer.Write(Release);
                writer.Write(Fingerprint);
                writer.Write(Ledgers.Count);
            })
        );
        foreach (SavedLedger ledger in Ledgers)
        {
            bytes.Write(FrameFile.Frame(writer => WriteLedger(writer, ledger)));
        }

        AtomicFile.Write(path, bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }

    private static void WriteLedger(BinaryWriter writer, SavedLedger ledger)
    {
        writer.WriteSlot(ledger.Slot);
        writer.Write(ledger.Plan);
        writer.Write(ledger.Rule.Target ?? 0);
        writer.Write(ledger.Rule.Confidence);
        writer.Write(ledger.Rule.EventCap);
        writer.Write(ledger.Rule.MostEventsInATrajectory);
        writer.Write(ledger.State.Blocks);
        writer.Write(ledger.State.Trajectories);
        writer.Write(ledger.State.Events);
        writer.WriteTally(ledger.State.Tally);
        writer.WriteList(ledger.State.Milestones, milestone =>
        {
            writer.Write(milestone.Trajectories);
            writer.WriteTally(milestone.Tally);
        });
    }

    private static SavedLedger ReadLedger(BinaryReader reader) =>
        new(
            reader.ReadSlot(),
            reader.ReadString(),
            new(
                reader.ReadDouble() is > 0 and var target ? target : null,
                reader.ReadDouble(),
                reader.ReadInt64(),
                reader.ReadInt64()
            ),
            new(
                reader.ReadInt64(),
                reader.ReadInt64(),
                reader.ReadInt64(),
                reader.ReadTally(),
                reader.ReadList(() => (reader.ReadInt64(), reader.ReadTally()))
            )
        );
}
