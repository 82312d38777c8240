using System.Diagnostics;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Experiments;

/// <summary>Brings some samples to their stop, and calls <paramref name="merged"/> as they advance.</summary>
internal delegate void RoundRunner(IReadOnlyList<SequentialSample> round, Action merged);

/// <summary>
/// Runs the experiments of one simulation in rounds, and collects an answer for each query. There is a further round
/// only for replications that drift, which are run again with a longer warm-up.
/// </summary>
/// <param name="queryCount">How many queries the simulation has.</param>
/// <param name="options">When to stop, and on how many threads to run.</param>
/// <param name="cancellation">Stops the work. What has been sampled is still read.</param>
internal sealed class ExperimentRunner(int queryCount, SimulationOptions options, CancellationToken cancellation)
{
    private readonly SimulatedAnswer[] answers = [.. Enumerable.Repeat(SampleReader.Interrupted, queryCount)];
    private readonly SampleReader reader = new(options);
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<SequentialSample> finished = [];
    private readonly Dictionary<SequentialSample, ExperimentRequest> requests = [];

    /// <summary>Designs whose block size must be kept, each with how often drift had lengthened it.</summary>
    public IReadOnlyList<(Design Design, int Lengthenings)> Stored { get; init; } = [];

    /// <summary>If set, it makes a breakdown from the samples that were run.</summary>
    public Func<IReadOnlyList<SequentialSample>, Breakdown?>? FindBreakdown { get; init; }

    public IReadOnlyList<SequentialSample> Finished => finished;

    /// <summary>The samples that still have to be run or read.</summary>
    public List<SequentialSample> Samples { get; } = [];

    /// <summary>Plans a request, and adds its sample to the next round, unless planning settles it.</summary>
    public void Open(ExperimentRequest request) => Open(request, request.Plan, 0);

    public SimulationResult Run(Action<SimulationProgress>? progress, RoundRunner? runner = null)
    {
        runner ??= (round, merged) => BlockRunner.Run(round, options.Threads, merged, cancellation);
        while (Samples.Count > 0)
        {
            runner(Samples, () => progress?.Invoke(Progress()));
            SequentialSample[] round = [.. Samples];
            Samples.Clear();
            finished.AddRange(round);
            Array.ForEach(round, Close);
        }

        return new(answers, Statistics());
    }

    private void Open(ExperimentRequest request, Func<Experiment> plan, int lengthenings)
    {
        try
        {
            Experiment experiment = plan();
            int first = request.Queries[0];
            Design? kept = Stored
                .FirstOrDefault(one => one.Lengthenings == lengthenings && one.Design.Queries[0] == first)
                .Design;
            experiment = kept is null
                ? experiment.Pilot(options, cancellation)
                : experiment.WithBlockSize(kept.BlockSize);
            var sample = new SequentialSample(experiment, options) { Key = (first, lengthenings) };
            Samples.Add(sample);
            requests[sample] = request;
        }
        catch (InfiniteException infinite)
        {
            Answer(request, SampleReader.Infinite(infinite));
        }
        catch (Exception obstacle) when (obstacle is UnsupportedException or EventLimitException)
        {
            Answer(request, reader.Refusal(request, obstacle));
            if (obstacle is EventLimitException && request.WithoutLatest() is { } earlier)
            {
                Open(earlier);
            }
        }
    }

    private void Close(SequentialSample sample)
    {
        ExperimentRequest request = requests[sample];
        Experiment experiment = sample.Experiment;
        if (
            sample.Stopped == StopReason.Drift
            && experiment.Longer is { } longer
            && !cancellation.IsCancellationRequested
        )
        {
            Open(request, longer, sample.Key.Lengthenings + 1);
        }
        else if (ObstacleIn(sample) is { } obstacle)
        {
            Answer(request, reader.Refusal(request, obstacle));
        }
        else if (sample.Trajectories > 0)
        {
            for (int index = 0; index < experiment.Estimators.Count; index++)
            {
                if (experiment.Estimators[index] is { WatchesDrift: false } estimator)
                {
                    answers[estimator.Query] = reader.Read(sample, index);
                }
            }
        }
    }

    private static Exception? ObstacleIn(SequentialSample sample) =>
        sample switch
        {
            { Failure: { } failure } => failure,
            { Stopped: StopReason.Drift } => new UnsupportedException(
                "its averages still drift after the longest warm-up. Ask about a time instead"
            ),
            { Stopped: StopReason.Sealed, Trajectories: 0 } => new UnsupportedException(
                $"the file has no samples for it. {sample.Experiment.Doubt!.TrimEnd('.')}"
            ),
            _ => null,
        };

    private void Answer(ExperimentRequest request, SimulatedAnswer answer) =>
        Array.ForEach(request.Queries, query => answers[query] = answer);

    private RunStatistics Statistics()
    {
        EngineUsed engines = EngineUsed.None;
        long trajectories = 0;
        long events = 0;
        var curves = new List<SeenCurves>();
        foreach (SequentialSample sample in finished)
        {
            engines |= sample.Experiment.EngineUsed;
            trajectories = Math.Max(trajectories, sample.Trajectories);
            events += sample.Events;
            if (sample.Experiment.Curves is { } seen)
            {
                curves.Add(new(seen, (int)Math.Min(sample.Trajectories, CurveSamples.Capacity)));
            }
        }

        Breakdown? breakdown = FindBreakdown?.Invoke(finished);
        return new(options.Seed, trajectories, events, clock.Elapsed.TotalSeconds, options.Threads, engines)
        {
            Breakdown = breakdown,
            LacksBreakdown = FindBreakdown is not null && breakdown is null && trajectories > 1,
            Curves = curves,
        };
    }

    private SimulationProgress Progress()
    {
        double done = 0;
        long trajectories = 0;
        long events = 0;
        foreach (SequentialSample sample in Samples)
        {
            done += sample.Stopped == StopReason.NotYet ? sample.Progress : 1;
            trajectories = Math.Max(trajectories, sample.Trajectories);
            events += sample.Events;
        }

        return new(done / Samples.Count, trajectories, events);
    }
}
