using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Simulation.Estimators;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// What the model allows and a sample may not have met: a priced event, the far tail of a distribution, or a long stay
/// in a state that is seldom entered. Each counts as one occurrence, or as the fraction of one that is to be expected.
/// <see cref="RareTransitions"/> finds such states in a small model, and each component's own diagram in a large one.
/// </summary>
internal sealed class UnseenEventBound
{
    public const string Excursion = "a long excursion, such as an overload or a wait for spares";

    /// <summary>
    /// A state that should have been entered this often has had its say in the sample's own variance.
    /// </summary>
    private const double OftenEnough = 30;

    /// <summary>
    /// The ratio of time scales, over the least probability of a branch, up to which a model is plain.
    /// </summary>
    private const double FarApart = 300;

    /// <summary>The tail of a distribution is followed in half decades of probability.</summary>
    private const int TailLevels = 28;

    /// <summary>The events of one copy lie together in the list.</summary>
    private const int RivalsNearby = 32;

    private readonly EventModel model;
    private readonly Query query;
    private readonly Lazy<EventFrequencies> frequencies;
    private readonly Valuation start;
    private readonly double rateAtStart;
    private readonly RareTransitions? moves;
    private readonly List<RareRisk> spots = [];

    /// <param name="planner">Has the model.</param>
    /// <param name="query">Any whose estimate is a mean or a ratio.</param>
    /// <param name="isSteered">Whether importance sampling takes care of all but the lengths of the cycles.</param>
    public UnseenEventBound(Planner planner, Query query, bool isSteered = false)
    {
        model = planner.Model;
        this.query = query;
        frequencies = new(() => new(model, query.Until));
        start = new(model.InitialState());
        rateAtStart = query.Rewards is [var reward, ..] ? reward.PerTime.Evaluate(start) : 0;
        var tails = new Dictionary<Distribution, double[]>();
        Part[] parts = PartsThatMatter(planner);
        foreach (Part part in query is ValueAt or TotalReward ? [] : parts)
        {
            foreach (int e in part.Events)
            {
                AddPrice(e, planner);
                AddTail(e, tails, isSteered);
            }
        }

        bool mayHide = !isSteered && (query is not LifeQuery || HasScalesFarApart());
        moves = mayHide ? RareTransitions.TryOf(model, query) : null;
        if (moves is not { IsWhole: true })
        {
            AddStates(planner, parts, isSteered);
        }
    }

    /// <summary>Adds a regime that is seldom entered and lasts this long.</summary>
    public UnseenEventBound WithExcursion(double duration)
    {
        spots.Add(new(Excursion, double.PositiveInfinity, duration));
        return this;
    }

    /// <summary>The largest of them, in the units of one sample.</summary>
    public UnseenSample Largest(SampleSummary sample)
    {
        double denominator = sample.Count * sample.MeanDenominator;
        (double time, double rate, double scale) = query switch
        {
            AccumulatedReward total => (
                denominator * total.Span,
                sample.Value / (total.Scale * total.Span),
                total.Scale
            ),
            ValueAt => (denominator, sample.Value, 1),
            SteadyState run => (run.Per == Reward.Time ? denominator : double.NaN, sample.Value, 1),
            LifeQuery or TotalReward or SpreadQuery or DerivedQuery => (denominator * sample.Value, 1, 1),
            _ => throw Exhaustive.Failed(query),
        };
        double width = query.Rewards is [{ PerTime.Range.Width: > 0 and < double.PositiveInfinity } reward, ..]
            ? reward.PerTime.Range.Width
            : Math.Abs(rate);
        UnseenSample largest = moves?.Largest(sample) ?? new(0, "");
        double longest = query is ValueAt ? 1 : query.Until;
        foreach (RareRisk spot in spots)
        {
            // Per failure the time is not known, and each failure counts as one try.
            double expected = spot.Fraction * (double.IsNaN(time) ? denominator : spot.Frequency * time);
            double swing =
                !spot.OnlyDilutes ? width
                : double.IsNaN(time) ? 0
                : Math.Abs(rate - rateAtStart);
            double size = (spot.Amount + (swing * Math.Min(spot.Duration, longest))) * Math.Min(1, expected) * scale;
            if (size > largest.Size && !(spot.IsSeenIfFrequent && expected > OftenEnough))
            {
                largest = new(size, spot.What);
            }
        }

        return largest;
    }

    /// <summary>What each component's own diagram and the range of the reward can tell.</summary>
    private void AddStates(Planner planner, Part[] parts, bool isSteered)
    {
        HashSet<int> variables = [.. parts.SelectMany(part => part.Variables)];
        if (query is AccumulatedReward)
        {
            AddRareStates(variables);
        }
        else if (isSteered || query is SteadyState)
        {
            AddLongCycles(variables, isSteered);
        }

        if (query is AccumulatedReward or ValueAt && !query.Rewards[0].PerTime.IsBoolean)
        {
            double stay =
                query is ValueAt ? 1
                : planner.WarmUpHeuristic.Bottleneck is > 0 and var time ? time
                : query.Until;
            spots.Add(new("the dearest state", double.PositiveInfinity, stay));
        }
    }

    /// <summary>Without that, no rare life is long enough to matter, and a plain model is spared the search.</summary>
    private bool HasScalesFarApart()
    {
        var scale = new TimeScale(model);
        double shortest = double.PositiveInfinity;
        double longest = 0;
        double minProbability = 1;
        foreach (Event e in model.Events)
        {
            if (scale.Of(e.Timing) is < double.PositiveInfinity and var time)
            {
                shortest = Math.Min(shortest, time);
                longest = Math.Max(longest, time);
            }

            foreach (Branch branch in e.Effects.SelectMany(effect => effect.Branches))
            {
                minProbability = Math.Min(minProbability, branch.Probability.Range.Low);
            }
        }

        return longest > FarApart * shortest * minProbability;
    }

    /// <summary>
    /// In series the other modules cut a distribution's long tail short, so only <see cref="RareTransitions"/> looks
    /// there.
    /// </summary>
    private Part[] PartsThatMatter(Planner planner) =>
        query is not LifeQuery ? planner.Parts.Affecting(query.Rewards)
        : planner.PartsWhileWorking.SeriesModules() is [var only] ? only.Parts
        : [];

    private void AddPrice(int e, Planner planner)
    {
        if (query.Rewards is not [{ PerCount: [_, ..] prices }, ..])
        {
            return;
        }

        foreach (
            int counter in model
                .Events[e]
                .Effects.SelectMany(one => one.Increments)
                .Select(one => one.Counter)
                .Distinct()
        )
        {
            double price = prices.Where(count => count.Counter == counter).Sum(count => count.Amount);
            if (price != 0 && planner.Transience.FromStart.CanFire[e])
            {
                string what = $"the event {UserText.Quote(model.Counters[counter])}";
                spots.Add(new(what, frequencies.Value[e], 0) { Amount = Math.Abs(price) });
            }
        }
    }

    private void AddTail(int e, Dictionary<Distribution, double[]> tails, bool onlyAtStart)
    {
        if (
            model.Events[e] is not { Timing: ClockTiming { Distribution: var distribution } clock, Guard: var guard }
            || !IsRagged(distribution)
        )
        {
            return;
        }

        bool isAtStart = guard.Holds(start);
        if (!isAtStart && (onlyAtStart || query is LifeQuery))
        {
            return;
        }

        double speed = clock.Speed.Evaluate(start) is > 0 and var now ? now : 1;
        double[] lengths = tails.GetValueOrDefault(distribution) ?? (tails[distribution] = TailOf(distribution));
        double longest = UntilARivalWins(e);
        string what = $"the longest times of {model.Events[e].Name}";
        for (int level = 0; level < lengths.Length; level++)
        {
            spots.Add(
                new(what, frequencies.Value[e], Math.Min(longest, lengths[level] / speed))
                {
                    Fraction = 2 * Level(level),
                    OnlyDilutes = isAtStart,
                }
            );
        }
    }

    /// <summary>About the longest that a clock can run before another way out of its state is taken.</summary>
    private double UntilARivalWins(int e)
    {
        Event own = model.Events[e];
        double longest = double.PositiveInfinity;
        for (int rival = Math.Max(0, e - RivalsNearby); rival < Math.Min(model.Events.Count, e + RivalsNearby); rival++)
        {
            Event other = model.Events[rival];
            if (rival != e && other.Guard.Equals(own.Guard) && other.Writes.Any())
            {
                longest = Math.Min(
                    longest,
                    other.Timing switch
                    {
                        RateTiming { Profile: null } rate => 3 / rate.Factor.Range.Low,
                        ClockTiming clock when !IsRagged(clock.Distribution) => 3
                            * clock.Distribution.Mean
                            / clock.Speed.Range.Low,
                        CalendarTiming calendar => calendar.Period,
                        RateTiming or ClockTiming or ImmediateTiming => longest,
                        _ => throw Exhaustive.Failed(other.Timing),
                    }
                );
            }
        }

        return longest;
    }

    /// <summary>Any other distribution's longest draws are not far beyond those that a sample has.</summary>
    private static bool IsRagged(Distribution distribution) =>
        distribution is MixtureDistribution or ShiftedDistribution { Inner: MixtureDistribution }
        || (
            distribution is not AgedDistribution && !(distribution.Variance < 2 * distribution.Mean * distribution.Mean)
        );

    private static double Level(int level) => Math.Pow(10, -2 - (level / 2.0));

    private static double[] TailOf(Distribution distribution) =>
        [
            .. Enumerable
                .Range(0, TailLevels)
                .Select(level =>
                    Bisection.First(x => distribution.Survival(x) <= Level(level), 0, Limits.EndOfTime, 1L << 44)
                ),
        ];

    private void AddRareStates(HashSet<int> variables)
    {
        var scale = new TimeScale(model);
        foreach (TransitionDiagram diagram in model.Diagrams.Where(diagram => variables.Contains(diagram.Variable)))
        {
            Variable variable = model.Variables[diagram.Variable];
            double[] entries = frequencies.Value.Entries(diagram);
            double[] stays = [.. entries.Select(_ => double.PositiveInfinity)];
            foreach ((int from, int to, int e) in diagram.Arrows)
            {
                Timing timing = model.Events[e].Timing;
                stays[from] =
                    from == to ? stays[from] : Math.Min(stays[from], timing is ImmediateTiming ? 0 : scale.Of(timing));
            }

            for (int state = 0; state < stays.Length; state++)
            {
                if (state != variable.Initial && entries[state] * query.Until < 1)
                {
                    string what = $"{variable.Name} being {variable.Show(state)}";
                    spots.Add(new(what, entries[state], stays[state]) { IsSeenIfFrequent = true });
                }
            }
        }
    }

    /// <summary>
    /// Rare states with a long way back. Steering finds what they earn, so there they only add to the time.
    /// </summary>
    private void AddLongCycles(HashSet<int> variables, bool isSteered)
    {
        var returns = ReturnTimes.ToTheLikeliest(model);
        foreach (TransitionDiagram diagram in model.Diagrams.Where(diagram => variables.Contains(diagram.Variable)))
        {
            Variable variable = model.Variables[diagram.Variable];
            for (int state = 0; state <= variable.Max; state++)
            {
                string what = $"{variable.Name} being {variable.Show(state)}";
                double duration = returns.Of(diagram.Variable, state);
                double entries = returns.FrequencyOf(diagram.Variable, state);
                bool isDown = variable.Healths?[state] == Health.Down;
                spots.Add(new(what, entries, duration) { OnlyDilutes = isSteered || !isDown, IsSeenIfFrequent = true });
            }
        }
    }

    /// <summary>
    /// Something that has a probability of <c>Share</c> at each of at most <c>Frequency</c> tries per unit time.
    /// </summary>
    private sealed record RareRisk(string What, double Frequency, double Duration)
    {
        public double Fraction { get; init; } = 1;

        public double Amount { get; init; }

        /// <summary>Whether the time earns what the start does, so that it only dilutes the rest.</summary>
        public bool OnlyDilutes { get; init; }

        public bool IsSeenIfFrequent { get; init; }
    }
}
