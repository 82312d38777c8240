using HwSwSim.Foundation.Vectors;
using HwSwSim.Simulation.Engines.Lanes;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Experiments;

/// <summary>
/// An estimator, with the index of the query that it answers. One that only watches for drift has <c>IsWatch</c> set.
/// </summary>
internal sealed record QueryEstimator(int Query, Estimator Estimator, bool WatchesDrift = false);

/// <summary>The tallies of one block of trajectories, or what stopped it.</summary>
internal sealed record BlockResult(
    long Index,
    long Trajectories,
    long Events,
    double[] Tally,
    Exception? Failure = null
)
{
    /// <summary>Its accounts for a breakdown, if it kept any. They are never stored.</summary>
    public double[]? Book { get; init; }
}

/// <summary>
/// One kind of trajectory, and everything that is estimated from it. It is cut into blocks whose results depend on
/// their index alone.
/// </summary>
internal sealed class Experiment
{
    private readonly int[] offsets;
    private ITrajectorySource? idleSource;

    public Experiment(
        Design design,
        Engine engine,
        string method,
        int columns,
        Func<ITrajectorySource> createSource,
        IReadOnlyList<QueryEstimator> estimators
    )
    {
        Design = design;
        Engine = engine;
        Method = method;
        Columns = columns;
        CreateSource = createSource;
        Estimators = estimators;
        offsets = new int[estimators.Count + 1];
        for (int i = 0; i < estimators.Count; i++)
        {
            offsets[i + 1] = offsets[i] + estimators[i].Estimator.TallySize;
        }
    }

    public Design Design { get; private set; }

    public Engine Engine { get; }

    public EngineUsed EngineUsed =>
        Design.Kind == DesignKind.Importance ? EngineUsed.Steered
        : Design.Kind == DesignKind.Splitting ? EngineUsed.Reference
        : Engine == Engine.Lanes ? EngineUsed.Lanes
        : EngineUsed.General;

    public string Method { get; }

    /// <summary>Holds for all its estimates, whatever their samples show.</summary>
    public string? Doubt { get; set; }

    /// <summary>
    /// Whether its stored samples come from something that has been corrected, so that none may be added.
    /// </summary>
    public bool IsSealed { get; set; }

    /// <summary>For a method of format 1, what is now known to be wrong with it on this model.</summary>
    public string? KnownBias { get; init; }

    public int Columns { get; }

    public Func<ITrajectorySource> CreateSource { get; }

    /// <summary>If set, it runs the blocks that are whole. See <see cref="SimulationOptions.CarriesOn"/>.</summary>
    public Func<ITrajectorySource>? CreateFasterSource { get; set; }

    /// <summary>If set, its sources note the course of their first trajectories here.</summary>
    public CurveSamples? Curves { get; init; }

    /// <summary>If set, its first blocks keep the accounts of a breakdown.</summary>
    public AccountBook? Accounts { get; init; }

    public IReadOnlyList<QueryEstimator> Estimators { get; }

    /// <summary>What starting a trajectory counts as towards the cap, in events.</summary>
    public int Overhead { get; init; } = 1;

    /// <summary>What one of its events counts as towards the cap.</summary>
    public int EventCost { get; init; } = 1;

    /// <summary>No precision is believed before this many trajectories.</summary>
    public int MinTrajectories { get; set; } = 1_000;

    /// <summary>What to run instead if the watchers see drift.</summary>
    public Func<Experiment>? Longer { get; set; }

    /// <summary>Set by <see cref="Pilot"/> or <see cref="WithBlockSize"/>.</summary>
    public int BlockSize => Design.BlockSize;

    public double EventsPerTrajectory { get; private set; }

    public int TallySize => offsets[^1];

    public static double[][] NewColumns(int count, int rows) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[rows + VectorWidth.Widest])];

    /// <summary>The first worker gets the pilot's source, since one for a large model takes a while to build.</summary>
    public ITrajectorySource TakeSource() => Interlocked.Exchange(ref idleSource, null) ?? CreateSource();

    public Span<double> Slice(double[] tally, int estimator) =>
        tally.AsSpan(offsets[estimator]..offsets[estimator + 1]);

    /// <exception cref="UnsupportedException">The tally gives no estimate.</exception>
    public Estimate Estimate(double[] tally, int estimator) =>
        Estimators[estimator].Estimator.Finish(Slice(tally, estimator));

    /// <summary>Null while the tally gives no estimate.</summary>
    public Estimate? TryEstimate(double[] tally, int estimator) =>
        Estimators[estimator].Estimator.CanFinish(Slice(tally, estimator)) ? Estimate(tally, estimator) : null;

    public void Merge(double[] into, double[] later)
    {
        for (int i = 0; i < Estimators.Count; i++)
        {
            Estimators[i].Estimator.Merge(Slice(into, i), Slice(later, i));
        }
    }

    public Experiment WithBlockSize(int trajectories)
    {
        Design = Design with { BlockSize = trajectories };
        return this;
    }

    /// <summary>
    /// Sizes the blocks to a few milliseconds each. It counts events and not time, so every machine chooses alike.
    /// </summary>
    public Experiment Pilot(SimulationOptions options, CancellationToken cancellation)
    {
        ITrajectorySource source = CreateSource();
        double[][] columns = NewColumns(Columns, 64);
        long events = 0;
        int count = 0;
        foreach (int more in (int[])[2, 8, 54])
        {
            if ((events * EventCost) + ((long)count * Overhead) < 100_000)
            {
                events += source.Run(StreamFamily.FirstPilot + count, more, columns, cancellation);
                count += more;
            }
        }

        idleSource = source;
        EventsPerTrajectory = (double)events / count;
        double work = (EventsPerTrajectory * EventCost) + Overhead;
        double fits = (Engine == Engine.Lanes ? 1 << 22 : 1 << 17) / work / (options.IsPilot ? 16 : 1);
        if (Engine == Engine.General)
        {
            // The general engine draws ahead for 64 trajectories at a time.
            bool isRounded = options.Sampling == Sampling.Current && fits > 64;
            return WithBlockSize((int)Math.Clamp(fits, 1, 16_384) & (isRounded ? -64 : -1));
        }

        int lanes = options.Sampling == Sampling.Current ? LaneColumns.Lanes : 384;
        return WithBlockSize(lanes * (int)Math.Clamp(fits / lanes, 1, 98_304 / lanes) / (fits < 16 ? 12 : 1));
    }
}
