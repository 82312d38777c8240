using HwSwSim.Models.Events;
using HwSwSim.Simulation.Experiments;

namespace HwSwSim.Simulation.Planning;

/// <summary>The one place that says which method simulates which query.</summary>
/// <remarks>
/// <see cref="RareMethodSelector"/> comes first, and takes the queries for which a pilot run shows that importance
/// sampling or splitting pays. The others go by their <see cref="QueryKind"/>. A request then chooses its engine in its
/// <see cref="ExperimentRequest.Plan"/>, and <see cref="SteadyStateRequest"/> also chooses between cycles and
/// replications.
/// </remarks>
internal static class SimulationMethods
{
    /// <summary>Plans the experiments, with their pilot runs. If cancelled, the rest stay unanswered.</summary>
    /// <param name="planner">Has the model and the options.</param>
    /// <param name="queries">What is asked.</param>
    /// <param name="stored">Designs that must be kept, each with how often drift had lengthened it.</param>
    public static ExperimentRunner Plan(
        Planner planner,
        IReadOnlyList<Query> queries,
        IReadOnlyList<(Design Design, int Lengthenings)>? stored = null
    )
    {
        var runner = new ExperimentRunner(queries.Count, planner.Options, planner.Cancellation)
        {
            Stored = stored ?? [],
            FindBreakdown =
                planner.Options.BreakdownUntil is { } until && planner.Model.Inventory is not null
                    ? new BreakdownSampler(planner, until).Find
                    : null,
        };
        Design[] kept = stored is null ? [] : [.. stored.Where(one => one.Lengthenings == 0).Select(one => one.Design)];
        try
        {
            AssignKeeping(planner, Routed(planner, queries), kept).ForEach(runner.Open);
        }
        catch (OperationCanceledException)
        {
            // The answers already say so.
        }

        return runner;
    }

    /// <summary>A request for each group of queries that one experiment can answer.</summary>
    public static List<ExperimentRequest> Assign(Planner planner, IReadOnlyList<Query> queries) =>
        Assign(planner, Routed(planner, queries), [.. Enumerable.Range(0, queries.Count)]);

    private static IReadOnlyList<Query> Routed(Planner planner, IReadOnlyList<Query> queries) =>
        QueryRouting.Route(planner.Model, queries, sharesTrajectories: true);

    private static List<ExperimentRequest> Assign(Planner planner, IReadOnlyList<Query> queries, int[] asked)
    {
        // Format 1 let the methods for rare events take a steady state before any guard.
        int[] unguarded = planner.IsCurrent ? Array.FindAll(asked, q => queries[q] is not SteadyState) : asked;
        List<ExperimentRequest> requests = new RareMethodSelector(planner, queries, unguarded).Assign();
        int[] rest = NotIn(requests, asked);
        for (QueryKind kind = 0; kind <= QueryKind.Derived; kind++)
        {
            int[] group = Array.FindAll(rest, q => KindOf(queries[q]) == kind);
            if (group.Length > 0)
            {
                requests.AddRange(RequestsFor(kind, planner, queries, group));
            }
        }

        return requests;
    }

    private static QueryKind KindOf(Query query) =>
        query switch
        {
            Reliability or MeanTimeToFailure when double.IsFinite(query.Until) => QueryKind.LifeWithinHorizon,
            Reliability or MeanTimeToFailure or CauseProbability => QueryKind.WholeLife,
            LifeQuantile => QueryKind.Quantile,
            ValueAt or AccumulatedReward or SpreadQuery => QueryKind.OverTime,
            SteadyState => QueryKind.SteadyState,
            TotalReward => QueryKind.Total,
            DerivedQuery => QueryKind.Derived,
            _ => throw Exhaustive.Failed(query),
        };

    private static IEnumerable<ExperimentRequest> RequestsFor(
        QueryKind kind,
        Planner planner,
        IReadOnlyList<Query> queries,
        int[] asked
    ) =>
        kind switch
        {
            QueryKind.LifeWithinHorizon => [new FirstFailureRequest(planner, queries, asked)],
            QueryKind.WholeLife => ForWholeLives(planner, queries, asked),
            QueryKind.Quantile => asked.Select(q => new QuantileRequest(planner, queries, q)),
            QueryKind.OverTime => ForTimes(planner, queries, asked),
            QueryKind.SteadyState => ForSteadyStates(planner, queries, asked),
            QueryKind.Total => asked.Select(q => new TotalRequest(planner, queries, q)),
            QueryKind.Derived => asked
                .GroupBy(q => ((DerivedQuery)queries[q]).Model)
                .SelectMany(same => Assign(planner.For(same.Key), Inner(queries), [.. same])),
        };

    /// <summary>A mean that may be infinite is not sampled. The probabilities beside it still are.</summary>
    private static IEnumerable<ExperimentRequest> ForWholeLives(
        Planner planner,
        IReadOnlyList<Query> queries,
        int[] asked
    )
    {
        int[] means = Array.FindAll(asked, q => queries[q] is MeanTimeToFailure);
        int[] probabilities = Array.FindAll(asked, q => queries[q] is not MeanTimeToFailure);
        if (means.Length > 0 && planner.ObjectionToMeanLife is { } objection)
        {
            yield return new RefusedRequest(means, objection, FirstFailureRequest.MayNeverFail);
            means = [];
        }

        if (means.Length + probabilities.Length > 0)
        {
            yield return new FirstFailureRequest(planner, queries, [.. means, .. probabilities]);
        }
    }

    /// <summary>Values at a time are kept apart from totals, because only they can be had part by part.</summary>
    private static IEnumerable<ExperimentRequest> ForTimes(
        Planner planner,
        IReadOnlyList<Query> queries,
        int[] asked
    ) =>
        asked
            .OrderBy(q => queries[q].Until)
            .GroupBy(q => queries[q] is ValueAt)
            .Select(same => new PathRequest(planner, queries, [.. same]));

    /// <summary>
    /// <see cref="SteadyStateGuard"/> comes before every method, so that none can skip it. Each measure then runs on
    /// a model with only the parts that it depends on.
    /// </summary>
    private static List<ExperimentRequest> ForSteadyStates(Planner planner, IReadOnlyList<Query> queries, int[] asked)
    {
        if (!planner.IsCurrent)
        {
            return [new SteadyStateRequest(planner, queries, asked)];
        }

        // Waiting for a transient to end can take too long, so the measures that need not wait are kept apart.
        var requests = new List<ExperimentRequest>();
        var groups = asked.GroupBy(q =>
            (
                Objection: SteadyStateGuard.ObjectionTo(planner, queries[q]),
                Waits: SteadyStateGuard.MustWait(planner, queries[q])
            )
        );
        foreach (var same in groups)
        {
            int[] group = [.. same];
            if (same.Key.Objection is { } objection)
            {
                requests.Add(new RefusedRequest(group, new UnsupportedException(objection)));
                continue;
            }

            Planner narrowed = planner.Narrowed(group.Select(q => queries[q]));
            requests.AddRange(new RareMethodSelector(narrowed, queries, group).Assign());
            if (NotIn(requests, group) is [_, ..] common)
            {
                requests.Add(new SteadyStateRequest(narrowed, queries, common));
            }
        }

        return requests;
    }

    /// <summary>
    /// Stored experiments keep their designs, whatever pilots would choose now. The others are planned as they would
    /// be in a run of their own.
    /// </summary>
    private static List<ExperimentRequest> AssignKeeping(Planner planner, IReadOnlyList<Query> queries, Design[] stored)
    {
        int[] all = [.. Enumerable.Range(0, queries.Count)];
        List<ExperimentRequest> requests = [.. stored.Select(design => Rebuild(planner, queries, design))];
        HashSet<int> open = [.. NotIn(requests, all)];
        if (open.Count > 0)
        {
            requests.AddRange(Assign(planner, queries, all).Where(request => request.Queries.All(open.Contains)));
        }

        if (NotIn(requests, all) is [_, ..] left)
        {
            requests.AddRange(Assign(planner, queries, left));
        }

        return requests;
    }

    private static ExperimentRequest Rebuild(Planner planner, IReadOnlyList<Query> queries, Design design)
    {
        int[] asked = design.Queries;
        if (asked.Max() >= queries.Count)
        {
            throw new UnsupportedException(
                "the stored run answers other measures. Move its files away to start afresh"
            );
        }

        if (queries[asked[0]] is DerivedQuery derived)
        {
            return Rebuild(planner.For(derived.Model), Inner(queries), design);
        }

        if (queries[asked[0]] is SteadyState)
        {
            planner = planner.Narrowed(asked.Select(q => queries[q]));
        }

        return design.Kind switch
        {
            DesignKind.Life => new FirstFailureRequest(planner, queries, asked),
            DesignKind.Quantile => new QuantileRequest(planner, queries, asked[0]) { Stored = design },
            DesignKind.Path or DesignKind.Spread => new PathRequest(planner, queries, asked) { Stored = design },
            DesignKind.Cycles or DesignKind.Replications => new SteadyStateRequest(planner, queries, asked)
            {
                Stored = design,
            },
            DesignKind.Total => new TotalRequest(planner, queries, asked[0]),
            DesignKind.Importance or DesignKind.Splitting => RareRequest.Rebuild(planner, queries, design),
        };
    }

    private static int[] NotIn(List<ExperimentRequest> requests, int[] asked)
    {
        HashSet<int> taken = [];
        requests.ForEach(request => taken.UnionWith(request.Queries));
        return Array.FindAll(asked, q => !taken.Contains(q));
    }

    private static Query[] Inner(IReadOnlyList<Query> queries) =>
        [.. queries.Select(query => query is DerivedQuery derived ? derived.Inner : query)];

    /// <summary>Queries of one kind need the same kind of trajectory. They are planned in this order.</summary>
    private enum QueryKind
    {
        /// <summary>Kept apart from whole lives, so that a system which may never fail still gets its R(t).</summary>
        LifeWithinHorizon,
        WholeLife,
        Quantile,
        OverTime,
        SteadyState,
        Total,

        /// <summary>It stays last.</summary>
        Derived,
    }
}
