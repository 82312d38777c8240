using HwSwSim.Simulation.Experiments;

namespace HwSwSim.Cli.Output;

/// <summary>
/// One line of progress on a terminal. It appears once the command has taken a while, ticks by itself through work that
/// reports nothing, and is wiped at the end. A line that is opened while another has the screen shows nothing.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.4);
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.2);

    private readonly Terminal terminal;
    private readonly Timer? timer;
    private double? fraction;
    private Func<string> detail;
    private int length;

    /// <param name="terminal">Where to show it.</param>
    /// <param name="stage">What is going on, as in "solving", until a fraction is reported.</param>
    public ProgressLine(Terminal terminal, string stage)
    {
        this.terminal = terminal;
        detail = () => stage;
        lock (terminal.Screen)
        {
            if (terminal is { ShowsProgress: true, Progress: null })
            {
                terminal.Progress = this;
                TimeSpan left = Patience - terminal.Clock.Elapsed;
                timer = new(_ => Draw(), null, left > Tick / 4 ? left : Tick / 4, Tick);
            }
        }
    }

    /// <summary>Names a stage while some work that reports nothing goes on.</summary>
    public static T During<T>(Terminal terminal, string stage, Func<T> work)
    {
        using var line = new ProgressLine(terminal, stage);
        return work();
    }

    /// <summary>Shows the fraction that some work reports.</summary>
    public static T While<T>(Terminal terminal, string ofWhat, Func<Action<double>, T> work)
    {
        using var line = new ProgressLine(terminal, ofWhat);
        line.fraction = 0;
        return work(fraction => line.Show(fraction, () => ofWhat));
    }

    public void Show(SimulationProgress progress) =>
        Show(progress.Fraction, () =>
            $"{NumberFormat.Show(progress.Trajectories, 3)} trajectories, "
            + $"{NumberFormat.Show(progress.Events, 3)} events"
        );

    public void Show(double? done, Func<string> what)
    {
        lock (terminal.Screen)
        {
            fraction = done;
            detail = what;
        }
    }

    /// <summary>Clears it until its next tick. The caller holds the screen's lock.</summary>
    public void Wipe()
    {
        if (length > 0)
        {
            Write("");
        }
    }

    public void Dispose()
    {
        timer?.Dispose();
        lock (terminal.Screen)
        {
            Wipe();
            terminal.Progress = terminal.Progress == this ? null : terminal.Progress;
        }
    }

    private void Draw()
    {
        lock (terminal.Screen)
        {
            if (terminal.Progress == this)
            {
                string percent = fraction is { } done ? $"{(int)(100 * done), 3}%  " : "";
                string line = $"{percent}{terminal.Clock.Elapsed.TotalSeconds:F0} s  {detail()}  (Ctrl-C stops)";
                Write(line[..Math.Min(line.Length, (terminal.Width ?? 80) - 1)]);
            }
        }
    }

    private void Write(string line)
    {
        terminal.Error.Write($"{line.PadRight(length)}\r");
        length = line.Length;
    }
}
