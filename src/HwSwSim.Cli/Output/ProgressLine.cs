using System.Diagnostics;
using HwSwSim.Simulation;

namespace HwSwSim.Cli.Output;

/// <summary>
/// One line of progress on a terminal, which appears only if the work takes a while and is wiped at the end.
/// </summary>
internal sealed class ProgressLine(Terminal terminal) : IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly bool isShown = terminal.ShowsProgress && !terminal.IsBusy;
    private long nextAt = 400;
    private int length;

    /// <summary>Shows the share that some work reports. Simulations within it show nothing of their own.</summary>
    public static T While<T>(Terminal terminal, string ofWhat, Func<Action<double>, T> work)
    {
        using var line = new ProgressLine(terminal);
        terminal.IsBusy = true;
        try
        {
            return work(share => line.Show(share, () => ofWhat));
        }
        finally
        {
            terminal.IsBusy = false;
        }
    }

    public void Show(SimulationProgress progress) =>
        Show(progress.Share, () =>
            $"{Figures.Show(progress.Trajectories, 3)} trajectories, {Figures.Show(progress.Events, 3)} events"
        );

    public void Show(double share, Func<string> detail)
    {
        if (isShown && clock.ElapsedMilliseconds >= nextAt)
        {
            nextAt = clock.ElapsedMilliseconds + 200;
            string line = $"{(int)(100 * share), 3}%  {clock.Elapsed.TotalSeconds:F0} s  {detail()}  (Ctrl-C stops)";
            Write(line[..Math.Min(line.Length, (terminal.Width ?? 80) - 1)]);
        }
    }

    public void Dispose()
    {
        if (length > 0)
        {
            Write("");
        }
    }

    private void Write(string line)
    {
        terminal.Error.Write($"{line.PadRight(length)}\r");
        length = line.Length;
    }
}
