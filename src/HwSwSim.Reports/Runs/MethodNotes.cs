using HwSwSim.Simulation.Experiments;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Reports.Runs;

/// <summary>How each side got its answers, and what the run took.</summary>
internal static class MethodNotes
{
    /// <summary>A screen that would wrap the methods gets one short line.</summary>
    public static IEnumerable<ReportBlock> OnScreen(Findings findings)
    {
        if (findings.Statistics.LacksBreakdown)
        {
            yield return new Paragraph(
                "No breakdown: a short run could not follow every part for long enough. "
                    + "For one over a period, ask only for measures such as mean_unavailability(T).",
                Tone.Faint
            );
        }

        if (Methods(findings) is [_, ..] lines)
        {
            yield return new Paragraph(string.Join('\n', lines), Tone.Faint) { Brief = Brief(findings) };
        }

        yield return Facts(findings);
    }

    public static IEnumerable<ReportBlock> OnPage(Findings findings) =>
        [.. Methods(findings).Select(line => new Paragraph(line, Tone.Faint)), Facts(findings)];

    private static string[] Methods(Findings findings) =>
        [
            .. Methods(
                "Simulated",
                findings.Results.Select(result => result.Simulated?.Estimate is null ? null : result.Simulated.Method)
            ),
            .. Methods("Solved", findings.Results.Select(result => result.Solution?.Exact?.Method)),
        ];

    private static IEnumerable<string> Methods(string side, IEnumerable<string?> methods)
    {
        // The longest of several methods that extend one another stands for them.
        string[] all = [.. methods.OfType<string>().Distinct()];
        return all.Where(method =>
                !all.Any(other => other.Length > method.Length && other.StartsWith(method, StringComparison.Ordinal))
            )
            .Select(method => $"{side}: {method}.");
    }

    private static string Brief(Findings findings) =>
        findings.Statistics.Engine == EngineUsed.None
            ? "--json names the method for each measure."
            : $"Engine: {findings.Statistics.Engine.Name()}. --json names the method for each measure.";

    private static Paragraph Facts(Findings findings)
    {
        RunStatistics run = findings.Statistics;
        string seconds = $"{NumberFormat.Show(run.Seconds, run.Seconds < 100 ? 2 : 6)} s";
        string unit = findings.Problem.TimeUnit is { } known ? $" Time is in {known}." : "";
        string trajectories = $"{NumberFormat.Count(run.Trajectories)} trajectories";
        return run.Engine == EngineUsed.None
            ? new($"{seconds}.{unit}", Tone.Faint)
            : new(
                $"{trajectories} and {NumberFormat.Count(run.Events)} events in {seconds} on "
                    + $"{NumberFormat.Count(run.Threads, "thread")}, seed {run.Seed}.{unit}",
                Tone.Faint
            )
            {
                Brief = $"{trajectories} in {seconds}, seed {run.Seed}.{unit}",
            };
    }
}
