using System.Numerics;
using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Engines.General.Compilation;

/// <summary>A factor on rates or speeds that reads the state, with the clocks that follow it.</summary>
internal sealed class PacePlan(Operand value)
{
    public Operand Value { get; } = value;

    public List<int> Clocks { get; } = [];

    /// <summary>Those of its clocks that are not on its timeline, and so are rescheduled one by one.</summary>
    public int[] Individual { get; set; } = [];

    /// <summary>Its timeline, or 0 if it has none.</summary>
    public int Timeline { get; set; }

    public double MaxWeight { get; set; }
}

/// <summary>A model as the general engine runs it. It never changes once built, so all workers share one.</summary>
internal sealed class FlatModel
{
    /// <summary>From this many clocks on, moving their timeline is cheaper than moving each.</summary>
    private const int MinClocksOnATimeline = 12;

    private readonly Interner<Expr> paceNumbers = new();
    private readonly HashSet<int> gateInputs;

    /// <param name="model">What to compile.</param>
    /// <param name="rewards">What trajectories accumulate.</param>
    /// <param name="vectorLanes">The width at which delays are drawn. It changes no value.</param>
    /// <param name="sharesDraws">See <see cref="SharesDraws"/>.</param>
    /// <param name="keepsBooks">Whether its trajectories can keep the accounts of a breakdown.</param>
    public FlatModel(
        EventModel model,
        IReadOnlyList<Reward> rewards,
        int vectorLanes,
        bool sharesDraws = true,
        bool keepsBooks = false
    )
    {
        Model = model;
        Rewards = rewards;
        VectorLanes = vectorLanes;
        SharesDraws = sharesDraws;
        Network = new(model);
        Working = Network.VariableFor(model.Working);
        RewardRates = [.. rewards.Select((reward, r) => Watched(reward.PerTime, new(WatcherKind.Reward, r)))];

        Counters = [.. rewards.SelectMany(reward => reward.PerCount).Select(count => count.Counter)];
        Events = [.. model.Events.Select(e => FlatEvent.Of(e, model, Counters, Network))];

        PoolMember[] members = [.. model.Pools.SelectMany(pool => pool.Members)];
        Capacities = [.. model.Pools.Select((pool, p) => Watched(pool.Capacity, new(WatcherKind.Capacity, p)))];
        Priorities = [.. members.Select((member, m) => Watched(member.Priority, new(WatcherKind.Priority, m)))];

        EventPace[] paces = [.. model.Events.Select(e => PaceOf(e.Timing))];
        foreach (GuardTable byEvent in GuardTable.Cover(model, members, Network))
        {
            (List<ClockPlan> clocks, GuardTable table) = ClockPlan.For(byEvent, model.Events, paces, sharesDraws);
            Tables.Add((table, Clocks.Count, clocks.Count));
            Clocks.AddRange(clocks);
        }

        ClockOf = [.. Enumerable.Repeat(-1, Events.Length)];
        foreach ((int number, ClockPlan clock) in Clocks.Index().Where(clock => clock.Item.Timing is ClockTiming))
        {
            ClockOf[clock.Events[0]] = number;
        }

        NumberStreams();
        FormTimelines();
        AssignSlots();
        Samplers = CreateSamplers();
        Profiles = CreateProfiles();
        Bookkeeping = keepsBooks ? new(model, Network) : null;
        gateInputs = [.. Network.Gates.SelectMany(gate => gate.Inputs).Select(input => input.Variable)];
    }

    public EventModel Model { get; }

    public IReadOnlyList<Reward> Rewards { get; }

    public int VectorLanes { get; }

    /// <summary>
    /// Whether the lack of memory in rates, and the likeness of orders, are used to save work. If not, each event has a
    /// stream of its own and draws whenever it is enabled, as on the reference engine.
    /// </summary>
    public bool SharesDraws { get; }

    public DependencyNetwork Network { get; }

    public BookkeepingPlan? Bookkeeping { get; }

    /// <summary>The variable that is 1 while the system works.</summary>
    public int Working { get; }

    public Operand[] RewardRates { get; }

    /// <summary>The counters that some reward reads.</summary>
    public HashSet<int> Counters { get; }

    public FlatEvent[] Events { get; }

    /// <summary>By event, its clock if that has a memory, and otherwise -1.</summary>
    public int[] ClockOf { get; }

    public Operand[] Capacities { get; }

    /// <summary>Of the members of all pools, pool by pool.</summary>
    public Operand[] Priorities { get; }

    /// <summary>Bit b of a table's rows stands for the clock <c>FirstClock</c> + b.</summary>
    public List<(GuardTable Table, int FirstClock, int ClockCount)> Tables { get; } = [];

    public List<ClockPlan> Clocks { get; } = [];

    public List<PacePlan> Paces { get; } = [];

    /// <summary>
    /// The number of leaves in each timeline's tree. Timeline n has leaf n - 1 of the first, real time.
    /// </summary>
    public List<int> SlotCounts { get; } = [0];

    /// <summary>By clock. One of fixed length has none.</summary>
    public Sampler?[] Samplers { get; }

    /// <summary>By clock.</summary>
    public ProfileFamily?[] Profiles { get; }

    /// <summary>Whether no derived value reads a variable.</summary>
    public bool IsOnlyTabulated(int variable) =>
        !gateInputs.Contains(variable)
        && Network
            .VariableWatchers.GetValueOrDefault(variable)
            ?.Exists(watcher => watcher.Kind <= WatcherKind.RealFormula) != true;

    private Operand Watched(Expr expression, Watcher watcher)
    {
        Expr compiled = Network.Compile(expression);
        Network.Watch(compiled, watcher);
        return new(compiled, Network);
    }

    private EventPace PaceOf(Timing timing)
    {
        Expr factor = timing switch
        {
            RateTiming rate => rate.Factor,
            ClockTiming clock => clock.Speed,
            ImmediateTiming or CalendarTiming => Constant.One,
            _ => throw Exhaustive.Failed(timing),
        };
        Expr? profile = (timing as RateTiming)?.Profile is { ReadsState: true } reading ? reading : null;
        if (profile is null && factor is Constant { Value: > 1e-300 and < 1e300 } constant)
        {
            return new(constant.Value, -1);
        }

        // A rate whose profile reads the state has a pace of its own, which hears of changes in either.
        (double weight, Expr rest) = profile is null ? Factorise(factor) : (1, factor);
        Expr compiled = Network.Compile(rest);
        Expr[] reads = profile is null ? [compiled] : [compiled, Network.Compile(profile)];
        int pace = paceNumbers.Number(new Junction(isAnd: true, reads));
        if (pace == Paces.Count)
        {
            Paces.Add(new(new(compiled, Network)));
            Array.ForEach(reads, read => Network.Watch(read, new(WatcherKind.Pace, pace)));
        }

        return new(weight, pace);
    }

    /// <summary>Takes out a constant, so that parts with different rates under one condition share a pace.</summary>
    private static (double Weight, Expr Pace) Factorise(Expr factor)
    {
        if (Build.Unshare(factor) is not Sum { Weights: [> 1e-100 and < 1e100 and var weight, ..] } sum)
        {
            return (1, factor);
        }

        // Where terms can cancel, dividing each by the weight could turn an exact 0 into a negative rate.
        bool cannotCancel =
            sum is { Offset: 0, Operands: [_] }
            || (sum.Offset >= 0 && sum.Weights.All(w => w > 0) && sum.Operands.All(term => term.Range.Low >= 0));
        return cannotCancel && sum.Operands.Length <= 4
            ? (weight, Build.Sum(sum.Offset / weight, sum.Operands, [.. sum.Weights.Select(w => w / weight)]))
            : (1, factor);
    }

    private void NumberStreams()
    {
        int races = 0;
        foreach (ClockPlan clock in Clocks)
        {
            clock.Stream = clock.Events is [var only] ? only : Events.Length + races++;
        }
    }

    private void FormTimelines()
    {
        foreach ((int number, ClockPlan clock) in Clocks.Index().Where(clock => clock.Item.Pace >= 0))
        {
            Paces[clock.Pace].Clocks.Add(number);
            Paces[clock.Pace].MaxWeight = Math.Max(Paces[clock.Pace].MaxWeight, clock.Weight);
        }

        foreach (PacePlan pace in Paces)
        {
            int[] together = [.. pace.Clocks.Where(clock => CanShareATimeline(Clocks[clock]))];
            if (together.Length >= MinClocksOnATimeline)
            {
                pace.Timeline = SlotCounts.Count;
                SlotCounts.Add(0);
                SlotCounts[0]++;
                Array.ForEach(together, clock => Clocks[clock].Timeline = pace.Timeline);
            }

            pace.Individual = [.. pace.Clocks.Where(clock => Clocks[clock].Timeline == 0)];
        }
    }

    /// <summary>
    /// Not a clock that can be enabled with no work left, since that is due only while its speed is not 0.
    /// </summary>
    private static bool CanShareATimeline(ClockPlan plan) =>
        plan.Timing switch
        {
            RateTiming rate => rate.Profile is null,
            ClockTiming clock => !clock.CanCoincide
                || (!clock.Resumes && clock.InitialAge is null && clock.Distribution.Cdf(0) == 0),
            ImmediateTiming or CalendarTiming => false,
            _ => throw Exhaustive.Failed(plan.Timing),
        };

    /// <summary>
    /// Colours each table's clocks greedily, so that a failure and its repair take turns in one leaf.
    /// </summary>
    private void AssignSlots()
    {
        var slots = new List<(int Timeline, int Slot, ulong Clocks)>();
        foreach ((GuardTable table, int first, int count) in Tables)
        {
            ulong[] rivals = new ulong[count];
            foreach (GuardRow row in table.Rows)
            {
                for (ulong left = row.Enabled; left != 0; left &= left - 1)
                {
                    rivals[BitOperations.TrailingZeroCount(left)] |= row.Enabled;
                }
            }

            slots.Clear();
            for (int bit = 0; bit < count; bit++)
            {
                ClockPlan clock = Clocks[first + bit];
                if (clock.Timing is ImmediateTiming)
                {
                    continue;
                }

                int free = slots.FindIndex(slot => slot.Timeline == clock.Timeline && (slot.Clocks & rivals[bit]) == 0);
                if (free < 0)
                {
                    free = slots.Count;
                    slots.Add((clock.Timeline, SlotCounts[clock.Timeline]++, 0));
                }

                slots[free] = slots[free] with { Clocks = slots[free].Clocks | (1UL << bit) };
                clock.Slot = slots[free].Slot;
            }
        }
    }

    private Sampler?[] CreateSamplers()
    {
        var samplers = new Dictionary<Distribution, Sampler>();
        return
        [
            .. Clocks.Select(clock =>
                clock.Distribution is { } distribution && distribution.FixedValue is null
                    ? SamplerOf(distribution)
                    : null
            ),
        ];

        Sampler SamplerOf(Distribution distribution) =>
            samplers.TryGetValue(distribution, out Sampler? known)
                ? known
                : samplers[distribution] = distribution.CreateSampler(VectorLanes);
    }

    private ProfileFamily?[] CreateProfiles()
    {
        var families = new Dictionary<Expr, ProfileFamily>();
        return [.. Clocks.Select(clock => clock.Timing is RateTiming { Profile: { } rate } ? FamilyOf(rate) : null)];

        ProfileFamily FamilyOf(Expr rate) =>
            families.TryGetValue(rate, out ProfileFamily? known) ? known : families[rate] = new(Network.Compile(rate));
    }
}
