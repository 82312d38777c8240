using System.Diagnostics;

namespace HwSwSim.Cli.Output;

/// <summary>
/// Where results and remarks go. A null width means a pipe or a file, which gets no wrapping and no colour.
/// </summary>
internal sealed record Terminal(
    TextWriter Out,
    TextWriter Error,
    int? Width = null,
    bool HasColour = false,
    bool ShowsProgress = false
)
{
    /// <summary>Runs from the start of the command.</summary>
    public Stopwatch Clock { get; } = Stopwatch.StartNew();

    /// <summary>Held while a remark or a line of progress is written.</summary>
    public Lock Screen { get; } = new();

    /// <summary>The line of progress that has the screen, if any.</summary>
    public ProgressLine? Progress { get; set; }

    public static Terminal OfThisProcess(TextWriter output) =>
        Of(
            output,
            Console.Error,
            Console.IsOutputRedirected ? null : Console.WindowWidth,
            !Console.IsErrorRedirected,
            Environment.GetEnvironmentVariable
        );

    /// <summary>
    /// <paramref name="columns"/> is null if the results do not go to a screen, and may be 0 if the screen does not
    /// tell.
    /// </summary>
    public static Terminal Of(
        TextWriter output,
        TextWriter error,
        int? columns,
        bool isErrorOnScreen,
        Func<string, string?> environment
    )
    {
        bool isDumb = environment("TERM") == "dumb";
        return new(
            output,
            error,
            columns < 20 ? 80 : columns,
            columns is not null && !isDumb && string.IsNullOrEmpty(environment("NO_COLOR")),
            isErrorOnScreen && !isDumb
        );
    }

    /// <summary>Control characters in a user's text could move the cursor or set the window's title.</summary>
    public static string Harmless(string text) => string.Create(text.Length, text, static (safe, given) =>
        {
            for (int i = 0; i < safe.Length; i++)
            {
                char c = given[i];
                safe[i] =
                    !char.IsControl(c) || c == '\n' ? c
                    : c == '\t' ? ' '
                    : '\uFFFD';
            }
        });

    public void Remark(string text)
    {
        lock (Screen)
        {
            Progress?.Wipe();
            Error.WriteLine(Harmless(text));
        }
    }
}
