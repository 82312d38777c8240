using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General;
using HwSwSim.Simulation.Engines.Lanes;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Planning;

/// <summary>Trajectories through given times, for values then, or for totals up to them and their spread.</summary>
/// <param name="planner">Has the model and the options.</param>
/// <param name="queries">All those of the run.</param>
/// <param name="asked">The places of queries of one kind, in rising order of time.</param>
internal sealed class PathRequest(Planner planner, IReadOnlyList<Query> queries, int[] asked) : ExperimentRequest(asked)
{
    /// <summary>If set, its brackets are kept, and there is no pilot.</summary>
    public Design? Stored { get; init; }

    public StreamFamily Streams => planner.Streams(Asked[0] is ValueAt ? StreamKind.Values : StreamKind.Totals);

    private Query[] Asked { get; } = Array.ConvertAll(asked, q => queries[q]);

    public override string AdviceAtEventLimit => "Ask about an earlier time. ";

    /// <summary>
    /// How much a reward can differ between two trajectories over a span of time, taking one firing for each impulse.
    /// </summary>
    public static double Swing(Reward reward, double span, double otherwise)
    {
        double swing =
            (reward.PerTime.Range.Width * span)
            + Math.Abs(reward.PerFailure)
            + reward.PerCount.Sum(count => Math.Abs(count.Amount));
        return double.IsFinite(swing) ? swing : Math.Abs(otherwise);
    }

    public override ExperimentRequest? WithoutLatest() =>
        EarlierQueries(queries) is { } earlier ? new PathRequest(planner, queries, earlier) : null;

    public override Experiment Plan()
    {
        EnginePlan engine = ChooseEngine();
        double[] brackets = Stored?.Settings ?? QuantileBrackets.Find(planner, engine, Streams, Asked);
        var estimators = new QueryEstimator[Queries.Length];
        for (int column = 0, end = 0; column < Queries.Length; column++)
        {
            Estimator estimator = Asked[column] is TotalQuantile quantile
                ? new TotalQuantileEstimator(quantile, column, BracketAt(brackets, end += 2))
                : EstimatorOf(Asked[column], column);
            estimators[column] = new(Queries[column], estimator);
        }

        Design design = new(brackets.Length > 0 ? DesignKind.Spread : DesignKind.Path, Queries, brackets);
        return engine.Run(design, "independent trajectories", Queries.Length, Streams, estimators);
    }

    /// <summary>
    /// Its sources write a column for each query: the value then, or the total so far without its scale.
    /// </summary>
    public EnginePlan ChooseEngine()
    {
        var plan = new PathPlan(Asked);
        double end = plan.Times[^1];
        return planner.Choose(end, endsAtFailure: false, OnLanes, OnGeneral);

        EnginePlan OnLanes() =>
            new(
                Engine.Lanes,
                plan.IsDiscounted
                    ? throw new UnsupportedException("it discounts a reward")
                    : LanePath.Plan(planner.Parts, planner.Tables, plan, planner.Options),
                plan.AreTotals ? 1 : StartingCost(planner.Parts.Affecting(plan.Rewards).Length)
            );

        EnginePlan OnGeneral() =>
            plan.IsDiscounted
                ? planner.GeneralThroughFailures(
                    DiscountedPath.RewardsFor(plan),
                    end,
                    end,
                    null,
                    (trajectory, streams) => new DiscountedPath(trajectory, streams, plan)
                )
                : planner.GeneralThroughFailures(
                    plan.Rewards,
                    end,
                    end,
                    planner.CurvesUpTo(end, followsState: true),
                    (trajectory, streams) => new GeneralPath(trajectory, streams, plan)
                );
    }

    private static Interval BracketAt(double[] brackets, int end) =>
        end <= brackets.Length
            ? new(brackets[end - 2], brackets[end - 1])
            : throw new UnsupportedException(
                "the stored run answers other measures. Move its files away to start afresh"
            );

    /// <summary>
    /// Each further part is started, read and joined even if nothing happens to it, which costs about as much as a few
    /// events.
    /// </summary>
    private static int StartingCost(int parts) => 1 + (4 * Math.Max(0, parts - 1));

    private Estimator EstimatorOf(Query query, int column)
    {
        if (query is Exceedance { Of: var of, Level: var level })
        {
            return new ProportionEstimator(
                Observations.Exceeds(column, (level + of.ToleranceAt(level)) / of.Scale, complement: false)
            );
        }

        (double scale, double span) = query is AccumulatedReward total ? (total.Scale, total.Span) : (1, 1);
        return query is ValueAt { Value.IsBoolean: true }
            ? new ProportionEstimator(Observations.Scaled(column, 1))
            : new RatioEstimator(Observations.Scaled(column, scale), null, query.Range)
            {
                UnseenIfAlike = (value, _) => Swing(query.Rewards[0], span, value / scale) * scale,
                LargestUnseen = query.Until > 0 ? new UnseenEventBound(planner, query).Largest : null,
                KeepsItsInterval = !planner.IsCurrent,
            };
    }
}
