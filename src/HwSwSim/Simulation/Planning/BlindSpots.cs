using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Laws;
using HwSwSim.Numerics;
using HwSwSim.Simulation.Estimators;
using HwSwSim.StateSpace;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// What the model allows and a sample may not have met: a priced event, the far tail of a law, or a long stay in a
/// state that is seldom entered. Each counts as one occurrence, or as the fraction of one that is to be expected.
/// <see cref="RareMoves"/> finds such states in a small model, and each component's own diagram in a large one.
/// </summary>
internal sealed class BlindSpots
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

    /// <summary>The tail of a law is followed in half decades of probability.</summary>
    private const int TailLevels = 28;

    /// <summary>The events of one copy lie together in the list.</summary>
    private const int RivalsNearby = 32;

    private readonly EventModel model;
    private readonly Query query;
    private readonly Lazy<EventFrequencies> frequencies;
    private readonly Valuation start;
    private readonly double rateAtStart;
    private readonly RareMoves? moves;
    private readonly List<Spot> spots = [];

    /// <param name="planner">Has the model.</param>
    /// <param name="query">Any whose estimate is a mean or a ratio.</param>
    /// <param name="isSteered">Whether importance sampling takes care of all but the lengths of the cycles.</param>
    public BlindSpots(Planner planner, Query query, bool isSteered = false)
    {
        model = planner.Model;
        this.query = query;
        frequencies = new(() => new(model, query.Until));
        start = new(model.InitialState());
        rateAtStart = query.Rewards is [var reward, ..] ? reward.PerTime.Evaluate(start) : 0;
        var tails = new Dictionary<Law, double[]>();
        Part[] parts = PartsThatMatter(planner);
        foreach (Part part in query is ValueAt or Total ? [] : parts)
        {
            foreach (int e in part.Events)
            {
                AddPrice(e, planner);
                AddTail(e, tails, isSteered);
            }
        }

        bool mayHide = !isSteered && (query is not LifeQuery || HasScalesFarApart());
        moves = mayHide ? RareMoves.TryOf(model, query) : null;
        if (moves is not { IsWhole: true })
        {
            AddStates(planner, parts, isSteered);
        }
    }

    /// <summary>Adds a regime that is seldom entered and lasts this long.</summary>
    public BlindSpots WithExcursion(double duration)
    {
        spots.Add(new(Excursion, double.PositiveInfinity, duration));
        return this;
    }

    /// <summary>The largest of them, in the units of one sample.</summary>
    public Unseen Largest(SampleSummary sample)
    {
        double bottom = sample.Count * sample.MeanBottom;
        (double time, double rate, double scale) = query switch
        {
            Accumulated total => (bottom * total.Time, sample.Value / (total.Scale * total.Time), total.Scale),
            ValueAt => (bottom, sample.Value, 1),
            LongRun run => (run.Per == Reward.Time ? bottom : double.NaN, sample.Value, 1),
            _ => (bottom * sample.Value, 1, 1),
        };
        double width = query.Rewards is [{ PerTime.Range.Width: > 0 and < double.PositiveInfinity } reward, ..]
            ? reward.PerTime.Range.Width
            : Math.Abs(rate);
        Unseen largest = moves?.Largest(sample) ?? new(0, "");
        double longest = query is ValueAt ? 1 : query.Until;
        foreach (Spot spot in spots)
        {
            // Per failure the time is not known, and each failure counts as one try.
            double expected = spot.Share * (double.IsNaN(time) ? bottom : spot.Frequency * time);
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
        if (query is Accumulated)
        {
            AddRareStates(variables);
        }
        else if (isSteered || query is LongRun)
        {
            AddLongCycles(variables, isSteered);
        }

        if (query is Accumulated or ValueAt && !query.Rewards[0].PerTime.IsBoolean)
        {
            double stay =
                query is ValueAt ? 1
                : planner.Relaxation.Bottleneck is > 0 and var time ? time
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
        double leastChance = 1;
        foreach (Event e in model.Events)
        {
            if (scale.Of(e.Timing) is < double.PositiveInfinity and var time)
            {
                shortest = Math.Min(shortest, time);
                longest = Math.Max(longest, time);
            }

            foreach (Branch branch in e.Effects.SelectMany(effect => effect.Branches))
            {
                leastChance = Math.Min(leastChance, branch.Probability.Range.Low);
            }
        }

        return longest > FarApart * shortest * leastChance;
    }

    /// <summary>
    /// In series the other modules cut a law's long tail short, so only <see cref="RareMoves"/> looks there.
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
            int counter in model.Events[e].Effects.SelectMany(one => one.Tallies).Select(one => one.Counter).Distinct()
        )
        {
            double price = prices.Where(count => count.Counter == counter).Sum(count => count.Amount);
            if (price != 0 && planner.Transience.FromStart.CanFire[e])
            {
                string what = $"the event {Figures.Quote(model.Counters[counter])}";
                spots.Add(new(what, frequencies.Value[e], 0) { Amount = Math.Abs(price) });
            }
        }
    }

    private void AddTail(int e, Dictionary<Law, double[]> tails, bool onlyAtStart)
    {
        if (model.Events[e] is not { Timing: ClockTiming { Law: var law } clock, Guard: var guard } || !IsRagged(law))
        {
            return;
        }

        bool isAtStart = guard.Holds(start);
        if (!isAtStart && (onlyAtStart || query is LifeQuery))
        {
            return;
        }

        double speed = clock.Speed.Evaluate(start) is > 0 and var now ? now : 1;
        double[] lengths = tails.GetValueOrDefault(law) ?? (tails[law] = TailOf(law));
        double longest = UntilARivalWins(e);
        string what = $"the longest times of {model.Events[e].Name}";
        for (int level = 0; level < lengths.Length; level++)
        {
            spots.Add(
                new(what, frequencies.Value[e], Math.Min(longest, lengths[level] / speed))
                {
                    Share = 2 * Level(level),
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
                        ClockTiming clock when !IsRagged(clock.Law) => 3 * clock.Law.Mean / clock.Speed.Range.Low,
                        CalendarTiming calendar => calendar.Period,
                        _ => longest,
                    }
                );
            }
        }

        return longest;
    }

    /// <summary>Any other law's longest draws are not far beyond those that a sample has.</summary>
    private static bool IsRagged(Law law) =>
        law is MixtureLaw or ShiftedLaw { Inner: MixtureLaw }
        || (law is not AgedLaw && !(law.Variance < 2 * law.Mean * law.Mean));

    private static double Level(int level) => Math.Pow(10, -2 - (level / 2.0));

    private static double[] TailOf(Law law) =>
        [
            .. Enumerable
                .Range(0, TailLevels)
                .Select(level => Bisection.First(x => law.Survival(x) <= Level(level), 0, Limits.EndOfTime, 1L << 44)),
        ];

    private void AddRareStates(HashSet<int> variables)
    {
        var scale = new TimeScale(model);
        foreach (Diagram diagram in model.Diagrams.Where(diagram => variables.Contains(diagram.Variable)))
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
        foreach (Diagram diagram in model.Diagrams.Where(diagram => variables.Contains(diagram.Variable)))
        {
            Variable variable = model.Variables[diagram.Variable];
            for (int state = 0; state <= variable.Max; state++)
            {
                string what = $"{variable.Name} being {variable.Show(state)}";
                double duration = returns.Of(diagram.Variable, state);
                double entries = returns.FrequencyOf(diagram.Variable, state);
                bool isDown = variable.Healths?[state] == Scenarios.Health.Down;
                spots.Add(new(what, entries, duration) { OnlyDilutes = isSteered || !isDown, IsSeenIfFrequent = true });
            }
        }
    }

    /// <summary>
    /// Something that has a chance of <c>Share</c> at each of at most <c>Frequency</c> tries per unit time.
    /// </summary>
    private sealed record Spot(string What, double Frequency, double Duration)
    {
        public double Share { get; init; } = 1;

        public double Amount { get; init; }

        /// <summary>Whether the time earns what the start does, so that it only dilutes the rest.</summary>
        public bool OnlyDilutes { get; init; }

        public bool IsSeenIfFrequent { get; init; }
    }
}
