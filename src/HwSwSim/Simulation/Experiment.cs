using HwSwSim.Simulation.Estimators;

namespace HwSwSim.Simulation;

/// <summary>
/// An estimator, with the index of the query that it answers. One that only watches for drift has <c>IsWatch</c> set.
/// </summary>
internal sealed record Observer(int Query, Estimator Estimator, bool IsWatch = false);

/// <summary>The tallies of one block of trajectories, or what stopped it.</summary>
internal sealed record BlockResult(
    long Index,
    long Trajectories,
    long Events,
    double[] Tally,
    Exception? Failure = null
);

/// <summary>
/// One kind of trajectory, and everything that is estimated from it. It is cut into blocks whose results depend on
/// their index alone.
/// </summary>
internal sealed class Experiment
{
    private readonly int[] offsets;

    public Experiment(
        Engine engine,
        string method,
        int columns,
        Func<ITrajectorySource> createSource,
        IReadOnlyList<Observer> observers
    )
    {
        (Engine, Method, Columns, CreateSource, Observers) = (engine, method, columns, createSource, observers);
        offsets = new int[observers.Count + 1];
        for (int i = 0; i < observers.Count; i++)
        {
            offsets[i + 1] = offsets[i] + observers[i].Estimator.TallySize;
        }
    }

    public Engine Engine { get; }

    public string Method { get; }

    public int Columns { get; }

    public Func<ITrajectorySource> CreateSource { get; }

    public IReadOnlyList<Observer> Observers { get; }

    /// <summary>What starting a trajectory counts as towards the cap, in events.</summary>
    public int Overhead { get; init; } = 1;

    /// <summary>What one of its events counts as towards the cap.</summary>
    public int EventCost { get; init; } = 1;

    /// <summary>No precision is believed before this many trajectories.</summary>
    public int LeastTrajectories { get; init; } = 1_000;

    /// <summary>What to run instead if the watchers see drift.</summary>
    public Func<Experiment>? Longer { get; init; }

    /// <summary>Set by <see cref="Pilot"/>.</summary>
    public int BlockSize { get; private set; }

    public double EventsPerTrajectory { get; private set; }

    public int TallySize => offsets[^1];

    public static double[][] NewColumns(int count, int rows) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[rows + Vectors.VectorWidth.Widest])];

    public Span<double> Slice(double[] tally, int observer) => tally.AsSpan(offsets[observer]..offsets[observer + 1]);

    public void Merge(double[] into, double[] later)
    {
        for (int i = 0; i < Observers.Count; i++)
        {
            Observers[i].Estimator.Merge(Slice(into, i), Slice(later, i));
        }
    }

    /// <summary>
    /// Sizes the blocks to a few milliseconds each. It counts events and not time, so every machine chooses alike.
    /// </summary>
    public Experiment Pilot(CancellationToken cancellation, bool isSmall = false)
    {
        (ITrajectorySource source, double[][] columns, long events, int count) = (
            CreateSource(),
            NewColumns(Columns, 64),
            0,
            0
        );
        foreach (int more in (int[])[2, 8, 54])
        {
            if ((events * EventCost) + ((long)count * Overhead) < 100_000)
            {
                (events, count) = (
                    events + source.Run(Random.StreamFamily.FirstPilot + count, more, columns, cancellation),
                    count + more
                );
            }
        }

        EventsPerTrajectory = (double)events / count;
        double fits =
            (Engine == Engine.Lanes ? 1 << 22 : 1 << 17)
            / ((EventsPerTrajectory * EventCost) + Overhead)
            / (isSmall ? 16 : 1);
        BlockSize =
            Engine == Engine.Lanes
                ? 384 * (int)Math.Clamp(fits / 384, 1, 256) / (fits < 16 ? 12 : 1)
                : (int)Math.Clamp(fits, 1, 16_384);
        return this;
    }
}
