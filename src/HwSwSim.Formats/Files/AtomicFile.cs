namespace HwSwSim.Formats.Files;

/// <summary>Writes a file so that a reader, a crash or a full disk leaves either the old contents or the new.</summary>
internal static class AtomicFile
{
    /// <exception cref="UnsupportedException">It could not be written. Whatever was there is untouched.</exception>
    public static void Write(string path, byte[] contents) => Write(path, file => file.Write(contents));

    /// <summary>The same for contents that are made as they are written. The stream has no buffer.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        string draft = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (
                var file = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0)
            )
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        catch (Exception error) when (IsWriteFailure(error))
        {
            throw new UnsupportedException(
                $"{path} could not be written "
                    + $"({error.Message.Replace(draft, path, StringComparison.Ordinal).TrimEnd('.')}). "
                    + "Free some space, or choose another place"
            );
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>The runtime reports a limit on the size of files as an argument out of range.</summary>
    public static bool IsWriteFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;
}
