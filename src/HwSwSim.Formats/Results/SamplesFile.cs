using System.Globalization;
using System.Text;
using HwSwSim.Formats.Files;
using HwSwSim.Simulation;

namespace HwSwSim.Formats.Results;

/// <summary>A CSV file with a row for each trajectory, written as they come.</summary>
internal sealed class SamplesFile
{
    private const string FirstColumn = "trajectory";

    private readonly string path;

    /// <summary>
    /// Refuses at once a place that cannot be written, or a file that is not an earlier one of its kind.
    /// </summary>
    public SamplesFile(string path, SourcePosition namedAt, bool force)
    {
        if (path.Length == 0 || path == "-" || Directory.Exists(path) || IsADevice(path))
        {
            throw new InputException(namedAt, $"'{path}' is not a file. Name one, such as samples.csv.");
        }

        this.path = File.Exists(path)
            ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? path
            : path;
        OutputFolder.RequireWritable(Path.GetDirectoryName(Path.GetFullPath(this.path))!, namedAt);
        if (!force && File.Exists(this.path) && new FileInfo(this.path).Length > 0 && !HoldsSamples(this.path))
        {
            throw new InputException(
                namedAt,
                $"'{path}' exists, and holds no samples. Choose another name, or add --force to overwrite it."
            );
        }
    }

    /// <param name="names">Of the columns after the first.</param>
    /// <param name="run">Gives the sink the values of those columns.</param>
    public void Write(IReadOnlyList<string> names, Action<HistorySink> run) => AtomicFile.Write(path, file =>
        {
            using var text = new StreamWriter(file, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
            text.Write(Csv.Text([FirstColumn, .. names], []));
            run((first, count, totals) => WriteRows(text, first, count, totals[..names.Count]));
        });

    private static bool IsADevice(string path) =>
        Path.GetFullPath(path) is var full
        && full.StartsWith("/dev/", StringComparison.Ordinal)
        && !full.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static bool HoldsSamples(string path)
    {
        try
        {
            using var text = new StreamReader(path);
            char[] start = new char[FirstColumn.Length + 1];
            return text.ReadBlock(start) == start.Length && new string(start) == $"{FirstColumn},";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void WriteRows(StreamWriter text, long first, int count, double[][] columns)
    {
        Span<char> number = stackalloc char[32];
        for (int row = 0; row < count; row++)
        {
            (first + row).TryFormat(number, out int length, default, CultureInfo.InvariantCulture);
            text.Write(number[..length]);
            foreach (double[] column in columns)
            {
                (column[row] + 0.0).TryFormat(number, out length, default, CultureInfo.InvariantCulture);
                text.Write(',');
                text.Write(number[..length]);
            }

            text.Write("\r\n");
        }
    }
}
