using System.Diagnostics;
using System.Text.Json.Nodes;

namespace HwSwSim.Bench;

/// <summary>A finished process, and the wall time that it took.</summary>
internal sealed record Command(string Output, double Seconds)
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public JsonNode Json => JsonNode.Parse(Output)!;

    /// <summary>The tool as the README runs it, with JSON for output.</summary>
    public static Command Tool(string[] words, params (string Name, string Value)[] environment) =>
        Run(Path.Join(Root, "run.sh"), [.. words, "--json"], environment);

    public static Command Run(string program, string[] words, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, words) { RedirectStandardOutput = true, WorkingDirectory = Root };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? new(output, clock.Elapsed.TotalSeconds)
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', words)} ended with {process.ExitCode}."
            );
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "HwSwSim.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
