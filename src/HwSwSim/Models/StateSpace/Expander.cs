using System.Numerics;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;

namespace HwSwSim.Models.StateSpace;

/// <summary>Finds the arcs of one state at a time, and numbers the states that they lead to.</summary>
internal sealed class Expander
{
    /// <summary>The target of an arc after which the condition <c>alive</c> does not hold.</summary>
    public const int Failed = -1;

    private const int MaxAtomicClocks = 4;
    private const long MaxWorkInAState = 50_000_000;

    private readonly int maxClocks;
    private readonly IWeightTracer? tracer;
    private readonly int[] rateEvents;
    private readonly int[] clockEvents;
    private readonly int[] current;
    private readonly Valuation at = new([]);
    private readonly Interner<Expr> profileNumbers = new();
    private readonly List<(int Target, ArcKind Kind)> found = [];
    private readonly List<int> carry = [];
    private long workBefore;

    public Expander(Part part, Expr? alive, int maxClocks, IWeightTracer? tracer = null)
    {
        this.tracer = tracer;
        Layout = new(part);
        this.maxClocks = maxClocks;
        Array.ForEach(Layout.Events, RequireTabulable);
        Eliminator = new(Layout, alive, tracer);
        Store = new(Layout.Ranges);
        current = new int[Layout.Length];
        (rateEvents, clockEvents, CalendarTiming[] calendars) = SortByTiming(Layout.Events);
        Timetable = calendars.Length > 0 ? new(calendars) : null;
        Counts.Number(new double[Eliminator.Counters.Length]);
        Carries.Number([]);
    }

    /// <summary>Whether fixed delays that end on a calendar instant get arcs. It needs 8 clocks at most.</summary>
    public bool ListsClocksOnCalendars { get; init; }

    public StateLayout Layout { get; }

    public VanishingStateEliminator Eliminator { get; }

    public StateStore Store { get; }

    public Timetable? Timetable { get; }

    public Interner<double[]> Counts { get; } = new(ArrayComparer<double>.Instance);

    public Interner<int[]> Carries { get; } = new(ArrayComparer<int>.Instance);

    public List<TabulatedProfile> Profiles { get; } = [];

    /// <summary>Those of the state that was expanded last.</summary>
    public RunningClock[] Clocks { get; private set; } = [];

    public bool HasClockEvents => clockEvents.Length > 0;

    /// <summary>False once the timing of clocks or calendars may rule out some arc that was found.</summary>
    public bool IsEveryArcPossible { get; private set; } = true;

    /// <summary>Takes one arc from a state at random, whatever its weight, and numbers nothing.</summary>
    public void Wander(int[] vector, Random random)
    {
        Layout.Look(at, vector);
        for (int tries = 0; tries < Math.Min(64, 4 * Layout.Events.Length); tries++)
        {
            int e = random.Next(Layout.Events.Length);
            if (Layout.Events[e].Timing is ImmediateTiming or CalendarTiming || !IsRunning(Layout.Events[e]))
            {
                continue;
            }

            bool isClock = Layout.Events[e].Timing is ClockTiming;
            int[] tagged = [.. vector];
            foreach (int clock in clockEvents)
            {
                ref int tag = ref tagged[Layout.TagOf[clock]];
                tag =
                    clock == e ? ClockTag.Due
                    : tag == ClockTag.None ? ClockTag.None
                    : ClockTag.Carried;
            }

            List<Outcome> outcomes = Eliminator.Step(tagged, isClock ? -1 : e);
            if (outcomes[random.Next(outcomes.Count)] is { IsAlive: true } outcome)
            {
                outcome.Vector.CopyTo(vector, 0);
                UntagClocks(vector);
            }

            return;
        }

        bool IsRunning(Event e) =>
            e.Guard.Holds(at)
            && (e.Timing is RateTiming rate ? rate.Factor : ((ClockTiming)e.Timing).Speed).Evaluate(at) > 0;
    }

    /// <summary>The arcs of the instant at time 0, valid until the next call.</summary>
    public List<(int Target, ArcKind Kind)> Start()
    {
        int[] vector = new int[Layout.Length];
        Layout.Variables.Select(variable => variable.Initial).ToArray().CopyTo(vector, 0);
        found.Clear();
        Follow(WithDue(vector, Timetable?.DueAtZero ?? 0), -1, TriggerKind.Start, 0, 1);
        return found;
    }

    /// <summary>A state's arcs, valid until the next call.</summary>
    public List<(int Target, ArcKind Kind)> Expand(int state)
    {
        int[] vector = current;
        Store.Read(state, vector);
        found.Clear();
        workBefore = Eliminator.Supply.Work;
        Layout.Look(at, vector);
        int[] slots = clockEvents.Length == 0 ? [] : TagClocks(vector);
        foreach (int e in rateEvents)
        {
            if (Layout.Events[e].Guard.Holds(at) && Eliminator.Symmetry.Multiplicity(vector, e) is > 0 and var copies)
            {
                FollowRate(vector, e, copies);
            }
        }

        if (slots.Length > 0)
        {
            FollowClocks(vector, slots);
        }

        for (int pattern = 0; pattern < (Timetable?.Patterns.Length ?? 0); pattern++)
        {
            IsEveryArcPossible &= slots.Length == 0 && Timetable!.Patterns.Length == 1;
            Follow(WithDue(vector, Timetable!.Patterns[pattern]), -1, TriggerKind.Calendar, pattern, 1);
        }

        if (
            found.TrueForAll(arc => arc.Kind.Trigger == TriggerKind.Calendar && arc.Kind.Cause == Outcome.NoCause)
            && Layout.Pools.Length > 0
            && !Layout.Events.Any(e => e.Timing is CalendarTiming && e.Guard.Holds(at))
        )
        {
            Eliminator.Queues.RequireNoDeadlock(vector);
        }

        return found;
    }

    private static (int[] Rates, int[] Clocks, CalendarTiming[] Calendars) SortByTiming(Event[] events)
    {
        List<int> rates = [];
        List<int> clocks = [];
        List<CalendarTiming> calendars = [];
        for (int e = 0; e < events.Length; e++)
        {
            switch (events[e].Timing)
            {
                case RateTiming:
                    rates.Add(e);
                    break;
                case ClockTiming:
                    clocks.Add(e);
                    break;
                case CalendarTiming calendar:
                    calendars.Add(calendar);
                    break;
                case ImmediateTiming:
                    // The eliminator fires it within its instant.
                    break;
                default:
                    throw Exhaustive.Failed(events[e].Timing);
            }
        }

        return ([.. rates], [.. clocks], [.. calendars.Distinct()]);
    }

    private static void RequireTabulable(Event e)
    {
        if (e.Timing is ClockTiming { InitialAge: not null })
        {
            throw new UnsupportedException($"under imperfect repair the age of {e.Name} is a continuous state");
        }

        if (e.Timing is ClockTiming clock && clock.Distribution.Cdf(0) > 0)
        {
            throw new UnsupportedException($"the delay of {e.Name} is sometimes 0 and sometimes not");
        }
    }

    /// <summary>Gives each clock of the state a slot, and returns the event in each.</summary>
    private int[] TagClocks(int[] vector)
    {
        int[] slots = [.. clockEvents.Where(e => vector[Layout.TagOf[e]] != ClockTag.None)];
        if (slots.Length > maxClocks)
        {
            throw new UnsupportedException(
                $"{slots.Length} non-exponential clocks run at once, among them {Layout.Events[slots[0]].Name}"
            );
        }

        Clocks = new RunningClock[slots.Length];
        for (int slot = 0; slot < slots.Length; slot++)
        {
            Event e = Layout.Events[slots[slot]];
            var timing = (ClockTiming)e.Timing;
            vector[Layout.TagOf[slots[slot]]] = ClockTag.Carried + slot;
            Clocks[slot] = new(
                timing.Distribution,
                e.Guard.Holds(at) ? Pace(vector, slots[slot], timing.Speed) : 0,
                e.Name
            )
            {
                SpeedTrace = tracer?.Times(0, timing.Speed, at, 1) ?? 0,
            };
        }

        return slots;
    }

    private double Pace(int[] vector, int e, Expr pace) =>
        pace.Evaluate(at) is var value && ModelFaults.IsUsable(value)
            ? value
            : throw Layout.FaultsIn(vector).BadPace(Layout.Events[e], value);

    private void FollowRate(int[] vector, int e, int copies)
    {
        var timing = (RateTiming)Layout.Events[e].Timing;
        double weight = copies * Pace(vector, e, timing.Factor);
        Expr? profile = timing.Profile is { ReadsState: true } mixed
            ? mixed.Rewrite(node => node.ReadsState && !node.ReadsTime ? Build.Number(node.Evaluate(at)) : null)
            : timing.Profile;
        if (profile is Constant)
        {
            weight *= Pace(vector, e, profile);
            profile = null;
        }

        if (weight > 0)
        {
            Follow(
                vector,
                e,
                profile is null ? TriggerKind.Rate : TriggerKind.Profile,
                profile is null ? 0 : NumberProfile(profile, vector, e),
                weight
            );
        }
    }

    private int NumberProfile(Expr rate, int[] vector, int e)
    {
        int number = profileNumbers.Number(rate);
        if (number == Profiles.Count)
        {
            var profile = new TimeProfile(rate);
            int[] state = vector.ToArray();
            Profiles.Add(new(profile, () => Layout.FaultsIn(state).BadProfile(Layout.Events[e], profile)));
        }

        return Profiles.Count <= 1_000
            ? number
            : throw new UnsupportedException("it has more than 1,000 different time-varying rates");
    }

    /// <summary>Any running clock may run out alone, and those with atoms may also run out together.</summary>
    private void FollowClocks(int[] vector, int[] slots)
    {
        RunningClock[] here = Clocks;
        int running = Mask(clock => clock.Speed > 0);
        int atomic = running & Mask(clock => clock.Distribution.Atoms.Count > 0);
        IsEveryArcPossible &=
            BitOperations.PopCount((uint)running) < 2
            || (running & Mask(clock => double.IsFinite(clock.Distribution.Greatest))) == 0;
        if (BitOperations.PopCount((uint)atomic) > MaxAtomicClocks)
        {
            throw new UnsupportedException(
                $"more than {MaxAtomicClocks} fixed delays run at once, among them {here[0].Name}"
            );
        }

        List<int> sets =
        [
            .. Enumerable
                .Range(0, slots.Length)
                .Select(slot => 1 << slot)
                .Where(alone => (alone & running & ~atomic) != 0),
        ];
        for (int together = atomic; together > 0; together = (together - 1) & atomic)
        {
            sets.Add(together);
        }

        foreach (int due in sets.Order())
        {
            int[] tagged = [.. vector];
            for (int slot = 0; slot < slots.Length; slot++)
            {
                tagged[Layout.TagOf[slots[slot]]] = (due >> slot & 1) != 0 ? ClockTag.Due : ClockTag.Carried + slot;
            }

            Follow(tagged, -1, TriggerKind.Clocks, due, 1);
            for (
                int pattern = 0;
                ListsClocksOnCalendars && (due & atomic) != 0 && pattern < Timetable?.Patterns.Length;
                pattern++
            )
            {
                IsEveryArcPossible = false;
                int index = due | (pattern << ArcKind.PatternShift);
                Follow(WithDue(tagged, Timetable.Patterns[pattern]), -1, TriggerKind.ClocksOnCalendar, index, 1);
            }
        }

        int Mask(Func<RunningClock, bool> holds)
        {
            int mask = 0;
            for (int slot = 0; slot < here.Length; slot++)
            {
                mask |= holds(here[slot]) ? 1 << slot : 0;
            }

            return mask;
        }
    }

    private int[] WithDue(int[] vector, ulong calendars)
    {
        int[] tagged = [.. vector];
        for (int e = 0; e < Layout.Events.Length && calendars != 0; e++)
        {
            if (
                Layout.Events[e].Timing is CalendarTiming calendar
                && (calendars >> Timetable!.Calendars.ToList().IndexOf(calendar) & 1) != 0
            )
            {
                tagged[Layout.TagOf[e]] = ClockTag.Due;
            }
        }

        return tagged;
    }

    private void Follow(int[] vector, int rateEvent, TriggerKind trigger, int index, double weight)
    {
        int rate =
            tracer is null || rateEvent < 0
                ? 0
                : tracer.Times(0, ((RateTiming)Layout.Events[rateEvent].Timing).Factor, at, 1);
        foreach (Outcome outcome in Eliminator.Step(vector, rateEvent))
        {
            int carried = outcome.IsAlive && clockEvents.Length > 0 ? UntagClocks(outcome.Vector) : 0;
            int counted =
                outcome.Counts.Length == 0 ? 0
                : Counts.Find(outcome.Counts) is >= 0 and var known ? known
                : Counts.Number([.. outcome.Counts]);
            Add(
                outcome.IsAlive ? Store.Number(outcome.Vector) : Failed,
                new(trigger, index, weight * outcome.Probability, outcome.Cause, counted, carried)
                {
                    Trace = (rate, outcome.Branches),
                }
            );
        }

        if (Eliminator.Supply.Work - workBefore > MaxWorkInAState)
        {
            throw new UnsupportedException("its states are too wide to list");
        }
    }

    private int UntagClocks(int[] vector)
    {
        carry.Clear();
        foreach (int e in clockEvents.Where(e => vector[Layout.TagOf[e]] != ClockTag.None))
        {
            carry.Add(vector[Layout.TagOf[e]] - ClockTag.Carried);
            vector[Layout.TagOf[e]] = 1;
        }

        return Carries.Number([.. carry]);
    }

    /// <summary>
    /// Arcs that differ only in weight are merged if they are found close together, as those of lumped copies are.
    /// </summary>
    private void Add(int target, ArcKind kind)
    {
        for (int i = found.Count - 1; i >= Math.Max(0, found.Count - 4); i--)
        {
            if (found[i].Target == target && (found[i].Kind with { Weight = kind.Weight }) == kind)
            {
                found[i] = (target, kind with { Weight = kind.Weight + found[i].Kind.Weight });
                return;
            }
        }

        found.Add((target, kind));
    }
}
