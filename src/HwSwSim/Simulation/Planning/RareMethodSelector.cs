using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.Rare;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// Detects rare events and picks a method, by pilot runs on streams of their own. A method's cost is the work that it
/// would need for a standard error of 1%: work × (s / 0.01 x)², for a pilot's estimate x with standard error s. Work
/// is counted in events and not in seconds, so that every machine chooses alike.
/// </summary>
/// <param name="planner">Has the model and the options.</param>
/// <param name="queries">All those of the run.</param>
/// <param name="asked">The places of those that it may take.</param>
internal sealed class RareMethodSelector(Planner planner, IReadOnlyList<Query> queries, int[] asked)
{
    private const int MaxHorizons = 8;

    /// <summary>In lane events, about a tenth of a second. Below this, plain sampling is kept.</summary>
    private const double Affordable = 3e7;

    /// <summary>In lane events, what one of the reference engine costs. Splitting runs on it.</summary>
    private const double ReferenceEventCost = 20;

    /// <summary>In lane events, what one of the general engine costs.</summary>
    private const double GeneralEventCost = 7;

    /// <summary>In lane events, what a unit of steered work costs if the model has only constant rates.</summary>
    private const double SteeredRateCost = 3;

    /// <summary>A method must be this much cheaper than plain sampling, since the costs are rough.</summary>
    private const double MinGain = 3;

    private readonly int[] causes = RareQuestion.CausesIn(asked.Select(q => queries[q]));

    /// <summary>Requests for the queries that a method for rare events takes, or that the chosen one refuses.</summary>
    public List<ExperimentRequest> Assign()
    {
        RareQuestion[] questions = Candidates();
        Dictionary<RareQuestion, double> plainCosts =
            planner.Options.Rare == RareMethod.Auto
                ? PlainCosts(questions)
                : questions.ToDictionary(question => question, _ => double.PositiveInfinity);
        return Array.Exists(questions, question => plainCosts[question] > Affordable)
            ? Assign(questions, plainCosts)
            : [];
    }

    private static double Cost(Estimate? estimate, double work) =>
        estimate is { IsEmpty: false, Doubt: null }
            ? work * Math.Pow(estimate.StandardError / estimate.Value / 0.01, 2)
            : double.PositiveInfinity;

    private static bool IsCommon(RareQuestion question, SimulatedAnswer plain) =>
        plain.Estimate switch
        {
            null or { IsEmpty: true } => false,
            { Value: var value } when double.IsInfinity(value) => true,
            _ when question.RareSide is MeanTimeToFailure or CauseProbability => plain.Work
                < 1_000 * plain.Trajectories,
            _ when question.Denominator == RareColumns.Entries => true,
            var seen => seen.Value > (question.IsComplement ? 1e-4 : 0.01) && seen.StandardError < 0.3 * seen.Value,
        };

    private RareQuestion[] Candidates()
    {
        if (planner.Options is { Rare: RareMethod.Off } or { Rare: RareMethod.Auto, Engine: Engine.Lanes })
        {
            return [];
        }

        bool tooManyTimes =
            asked.Length > MaxHorizons
            && asked.Select(q => queries[q].Until).Where(double.IsFinite).Distinct().Count() > MaxHorizons;
        var questions = new List<RareQuestion>();
        foreach (int q in asked)
        {
            bool isSkipped = tooManyTimes && double.IsFinite(queries[q].Until);
            if (!isSkipped && RareQuestion.TryOf(planner.Model, q, queries[q], causes) is { } question)
            {
                questions.Add(question);
            }
        }

        return [.. questions];
    }

    private List<ExperimentRequest> Assign(RareQuestion[] questions, Dictionary<RareQuestion, double> plainCosts)
    {
        var requests = new List<ExperimentRequest>();
        foreach (RareQuestion[] together in questions.GroupBy(question => question.Key, (_, same) => same.ToArray()))
        {
            double plainCost = together.Max(question => plainCosts[question]);
            bool isWholeLife = together[0].Key is (_, true, double.PositiveInfinity);
            if (!(plainCost > Affordable) || (isWholeLife && planner.ObjectionToMeanLife is not null))
            {
                continue;
            }

            (Experiment? best, double cost, string obstacle) = TryMethods(together, plainCost);
            if (best is not null && cost < plainCost / MinGain)
            {
                requests.Add(new PlannedRequest(best));
            }
            else if (planner.Options.Rare != RareMethod.Auto && obstacle.Length > 0)
            {
                var refusal = new UnsupportedException(
                    $"the method in {Setting.Rare.Name()} does not apply, because {obstacle}"
                );
                requests.Add(new RefusedRequest([.. together.Select(question => question.Index)], refusal));
            }
        }

        return requests;
    }

    private double EventCostOf(SimulatedAnswer plain) =>
        plain.Engine == EngineUsed.Lanes ? 1
        : planner.IsCurrent ? GeneralEventCost
        : ReferenceEventCost;

    /// <summary>0 for what is common, however long its trajectories are.</summary>
    private Dictionary<RareQuestion, double> PlainCosts(RareQuestion[] questions)
    {
        SimulationOptions pilot = planner.Options with
        {
            Rare = RareMethod.Off,
            Seed = planner.Streams(StreamKind.Rare).Key(StreamFamily.FirstPilot),
            Precision = 0.2,
            Trajectories = null,
            MaxEvents = RareRequest.PilotWork / 3,
            Threads = 1,
            IsPilot = true,
            CarriesOn = false,
            CurveTimes = null,
            BreakdownUntil = null,
        };
        var costs = new Dictionary<RareQuestion, double>();
        Add(Array.FindAll(questions, question => question.RareSide is SteadyState), pilot);
        Add(
            Array.FindAll(questions, question => question.RareSide is not SteadyState),
            pilot with
            {
                MaxEventsInATrajectory = 30_000,
            }
        );
        return costs;

        void Add(RareQuestion[] some, SimulationOptions options)
        {
            Query[] sides = Array.ConvertAll(some, question => question.RareSide);
            SimulatedAnswer[] plain =
                some.Length == 0 ? [] : SimulationMethods.Plan(planner.With(options), sides).Run(null).Answers;
            for (int i = 0; i < some.Length; i++)
            {
                costs[some[i]] = IsCommon(some[i], plain[i])
                    ? 0
                    : Cost(plain[i].Estimate, plain[i].Work * EventCostOf(plain[i]));
            }
        }
    }

    /// <summary>
    /// Splitting gets a trial only if importance sampling does not apply or is slow. A method that could win reaches
    /// a trial's precision in a small part of the plain cost, so no trial gets more than a quarter of that.
    /// </summary>
    private (Experiment? Best, double Cost, string Obstacle) TryMethods(RareQuestion[] questions, double plainCost)
    {
        (Experiment? Best, double Cost, string Obstacle) result = (null, double.PositiveInfinity, "");
        foreach (RareMethod method in (RareMethod[])[RareMethod.Importance, RareMethod.Splitting])
        {
            if (
                planner.Options.Rare == RareMethod.Auto ? result.Cost < 30 * Affordable : planner.Options.Rare != method
            )
            {
                continue;
            }

            try
            {
                RareRequest request =
                    method == RareMethod.Importance
                        ? new ImportanceRequest(planner, questions, causes)
                        : new SplittingRequest(planner, questions);
                double cost = Trial(request.PlanTrial(), questions, UnitCostOf(method), plainCost);
                result = cost < result.Cost ? (request.Plan(), cost, "") : result;
            }
            catch (Exception obstacle) when (obstacle is UnsupportedException or EventLimitException)
            {
                result.Obstacle = obstacle is EventLimitException ? "its trajectories are too long" : obstacle.Message;
            }
        }

        return result;
    }

    /// <summary>In lane events, what a unit of a trial's work costs.</summary>
    private double UnitCostOf(RareMethod method) =>
        !planner.IsCurrent || method == RareMethod.Splitting ? ReferenceEventCost
        : planner.Model.Events.Any(e => e.Timing is ClockTiming or RateTiming { Profile: not null }) ? GeneralEventCost
        : SteeredRateCost;

    private double Trial(Experiment experiment, RareQuestion[] questions, double unitCost, double plainCost)
    {
        long maxWork = (long)
            Math.Min(4 * RareRequest.PilotWork, planner.IsCurrent ? plainCost / unitCost / 4 : double.PositiveInfinity);
        var sample = new SequentialSample(
            experiment.Pilot(planner.Options, planner.Cancellation),
            new()
            {
                Precision = 0.1,
                MaxEvents = maxWork,
                IsPilot = true,
            }
        );
        BlockRunner.Run([sample], planner.Options.Threads, () => { }, planner.Cancellation);
        planner.Cancellation.ThrowIfCancellationRequested();
        if (sample.Failure is { } failure)
        {
            throw failure;
        }

        // Causes are judged by their own estimates only where nothing else is asked.
        bool asksOnlyCauses = Array.TrueForAll(questions, question => question.RareSide is CauseProbability);
        double cost = double.PositiveInfinity;
        for (int i = 0; i < questions.Length; i++)
        {
            Estimate? estimate = experiment.TryEstimate(sample.Tally, i) is { } found
                ? found with
                {
                    Doubt = null,
                }
                : null;
            RequireLongLife(experiment, questions[i], estimate);
            if (asksOnlyCauses || questions[i].RareSide is not CauseProbability)
            {
                cost = Math.Min(cost, Cost(estimate, sample.Work * unitCost));
            }
        }

        if (double.IsFinite(cost))
        {
            return cost;
        }

        return planner.Options.Rare == RareMethod.Auto
            ? double.PositiveInfinity
            : throw new UnsupportedException("its pilot run never reached the event");
    }

    /// <summary>
    /// Without regeneration, the mean life is that of a system already in its steady state. That is the same as a new
    /// system's only if it is very long.
    /// </summary>
    private void RequireLongLife(Experiment experiment, RareQuestion question, Estimate? estimate)
    {
        bool regenerates = experiment.MinTrajectories >= 1_000;
        if (
            !regenerates
            && question.RareSide is MeanTimeToFailure
            && estimate?.Value < 1e4 * planner.WarmUpHeuristic.Memory
        )
        {
            throw new UnsupportedException(
                "its clocks never start afresh together, and it fails too soon to forget its start"
            );
        }
    }
}
