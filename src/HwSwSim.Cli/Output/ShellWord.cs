namespace HwSwSim.Cli.Output;

internal static class ShellWord
{
    /// <summary>The word as a POSIX shell must be given it to read it back unchanged.</summary>
    public static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_./=:,+".Contains(c, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
