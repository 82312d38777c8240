namespace HwSwSim.Cli.Output;

/// <summary>Where results and remarks go. A null width means a pipe or a file, which gets no wrapping and no colour.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, int? Width = null, bool HasColour = false, bool ShowsProgress = false)
{
    /// <summary>Whether a line of progress already has the screen.</summary>
    public bool IsBusy { get; set; }

    public static Terminal OfThisProcess(TextWriter output)
    {
        bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb", isScreen = !Console.IsOutputRedirected;
        return new(
            output,
            Console.Error,
            isScreen ? (Console.WindowWidth is >= 20 and var width ? width : 80) : null,
            isScreen && !isDumb && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            !Console.IsErrorRedirected && !isDumb);
    }

    /// <summary>Control characters in a user's text could move the cursor or set the window's title.</summary>
    public static string Harmless(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? (c == '\t' ? ' ' : '\uFFFD') : c));

    public void Remark(string text) => Error.WriteLine(Harmless(text));
}
