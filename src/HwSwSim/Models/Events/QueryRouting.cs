using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Models.Events;

/// <summary>
/// Sends each query that a model cannot answer as it stands to one that can: a query about the origin of outages to
/// one with an <see cref="OutageLatch"/>, and a query about failures to one with its <see cref="PlannedStops"/>
/// excused. Both sides start here, so no later step sees either kind.
/// </summary>
internal static class QueryRouting
{
    /// <param name="model">What the queries are about.</param>
    /// <param name="queries">They keep their order.</param>
    /// <param name="sharesTrajectories">
    /// Whether the totals, or the steady states, all go along when one of them needs the latch. They are then read from
    /// the same trajectories, and add up.
    /// </param>
    public static IReadOnlyList<Query> Route(EventModel model, IReadOnlyList<Query> queries, bool sharesTrajectories)
    {
        Query[] routed = [.. queries];
        foreach (IGrouping<EventModel, int> same in DerivedQuery.ByModel(queries))
        {
            Query[] inner = [.. same.Select(q => ((DerivedQuery)queries[q]).Inner)];
            foreach ((int q, Query query) in same.Zip(Route(same.Key, inner, sharesTrajectories)))
            {
                routed[q] = query as DerivedQuery ?? new DerivedQuery(same.Key, query);
            }
        }

        if (model.HasPlannedStops)
        {
            ExcusePlannedStops(model, routed);
        }

        if (Array.Exists(routed, HasOrigin))
        {
            AddLatch(model, routed, sharesTrajectories);
        }

        return routed;
    }

    private static bool HasOrigin(Query query) => query.Rewards.Any(reward => reward.Origin is not null);

    private static void ExcusePlannedStops(EventModel model, Query[] queries)
    {
        int[] causes = [.. queries.OfType<CauseProbability>().Select(query => query.Cause).Distinct()];
        var forLives = new Lazy<EventModel>(() => PlannedStops.Excused(model, causes));
        var forRates = new Lazy<EventModel>(() => PlannedStops.Excused(model, []));
        for (int q = 0; q < queries.Length; q++)
        {
            queries[q] = queries[q] switch
            {
                LifeQuery life => new DerivedQuery(forLives.Value, life),
                SteadyState frequency when frequency.Reward == Reward.Failures => new DerivedQuery(
                    forRates.Value,
                    frequency
                ),
                SteadyState length when length.Per == Reward.Failures => new DerivedQuery(
                    forRates.Value,
                    length with
                    {
                        Reward = Reward.While(Build.Not(forRates.Value.Working)),
                    }
                ),
                var other => other,
            };
        }
    }

    private static void AddLatch(EventModel model, Query[] queries, bool sharesTrajectories)
    {
        IEnumerable<Reward> rewards = queries.SelectMany(query => query.Rewards);
        OutageOrigin[] origins = [.. rewards.Select(reward => reward.Origin).OfType<OutageOrigin>().Distinct()];
        (EventModel latched, Func<Reward, Reward> resolve) = OutageLatch.AddTo(model, origins);
        bool takesTotals = sharesTrajectories && queries.Any(query => HasOrigin(query) && query is not SteadyState);
        bool takesSteadyStates = sharesTrajectories && queries.Any(query => HasOrigin(query) && query is SteadyState);
        for (int q = 0; q < queries.Length; q++)
        {
            // Other steady states may depend on fewer parts, and so exist where the system's does not.
            bool goesAlong = queries[q] is SteadyState run
                ? takesSteadyStates && IsAboutTheSystem(run.Reward)
                : takesTotals && queries[q].Total() is not null;
            if (goesAlong || HasOrigin(queries[q]))
            {
                queries[q] = new DerivedQuery(latched, queries[q].WithRewards(resolve));
            }
        }

        bool IsAboutTheSystem(Reward reward) =>
            reward == Reward.Failures
            || reward == Reward.While(model.Working)
            || reward == Reward.While(Build.Not(model.Working));
    }
}
