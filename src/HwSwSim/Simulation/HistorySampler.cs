using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Planning;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation;

/// <summary>Takes the totals of consecutive trajectories, each list of totals being one query's.</summary>
internal delegate void HistorySink(long first, int count, double[][] totals);

/// <summary>
/// Gives the totals of each single history. For the same model, queries and options, those are the histories behind
/// the answers of <see cref="Simulator"/>.
/// </summary>
internal sealed class HistorySampler
{
    /// <summary>About the work that a thread does between two deliveries.</summary>
    private const long WorkInAChunk = 2_000_000;

    private readonly SimulationOptions options;
    private readonly CancellationToken cancellation;
    private readonly EnginePlan engine;
    private readonly StreamFamily streams;

    /// <summary>By query, its column and its scale.</summary>
    private readonly (int Column, double Scale)[] readings;

    /// <summary>Each query must have a <see cref="Query.Total"/>.</summary>
    /// <exception cref="UnsupportedException">The chosen engine cannot run them.</exception>
    public HistorySampler(
        EventModel model,
        IReadOnlyList<Query> queries,
        SimulationOptions options,
        CancellationToken cancellation
    )
    {
        this.options = options with { CurveTimes = null, BreakdownUntil = null };
        this.cancellation = cancellation;
        IReadOnlyList<Query> routed = QueryRouting.Route(model, queries, sharesTrajectories: true);
        Query[] plain = [.. routed.Select(query => (query as DerivedQuery)?.Inner ?? query)];
        int[] byTime = [.. Enumerable.Range(0, plain.Length).OrderBy(q => plain[q].Until)];
        var planner = new Planner((routed[0] as DerivedQuery)?.Model ?? model, this.options, cancellation);
        var request = new PathRequest(planner, plain, byTime);
        engine = request.ChooseEngine();
        streams = request.Streams;
        readings = [.. plain.Select((query, q) => (Array.IndexOf(byTime, q), query.Total()!.Scale))];
    }

    /// <summary>
    /// Delivers the first so many trajectories in order, or fewer once a number of events has been passed. Its memory
    /// does not grow with either.
    /// </summary>
    /// <exception cref="EventLimitException">One of them did not end.</exception>
    public void Run(long trajectories, long maxEvents, HistorySink sink)
    {
        var workers = new Worker?[options.Threads];
        long work = 0;
        long next = 0;
        for (int size = 2; next < trajectories && work < maxEvents; )
        {
            long first = next;
            int chunks = (int)Math.Min(next == 0 ? 1 : workers.Length, ((trajectories - first - 1) / size) + 1);
            int CountIn(int chunk) => (int)Math.Min(size, trajectories - first - ((long)chunk * size));
            RunTogether(chunks, chunk =>
                (workers[chunk] ??= new(this)).Run(first + ((long)chunk * size), CountIn(chunk))
            );

            // The sizes are set by the first chunk alone, so that the number of threads cannot change where it stops.
            for (int chunk = 0; chunk < chunks && work < maxEvents; chunk++)
            {
                sink(next, CountIn(chunk), workers[chunk]!.Totals);
                next += CountIn(chunk);
                work += workers[chunk]!.Work;
            }

            size = first == 0 ? (int)Math.Clamp(WorkInAChunk * next / work, 1, ITrajectorySource.Chunk) : size;
        }
    }

    private static void RunTogether(int count, Action<int> work)
    {
        try
        {
            Parallel.For(0, count, work);
        }
        catch (AggregateException failures)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    private sealed class Worker(HistorySampler owner)
    {
        private readonly ITrajectorySource source = owner.engine.CreateSource(owner.streams);
        private readonly double[][] columns = Experiment.NewColumns(owner.readings.Length, ITrajectorySource.Chunk);

        public double[][] Totals => field ??= Array.ConvertAll(owner.readings, reading => columns[reading.Column]);

        public long Work { get; private set; }

        public void Run(long first, int count)
        {
            Work = source.Run(first, count, columns, owner.cancellation) + ((long)count * owner.engine.Overhead);
            foreach ((int column, double scale) in owner.readings)
            {
                VectorOps.Scale(columns[column].AsSpan(0, count), scale);
            }
        }
    }
}
