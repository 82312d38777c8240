using System.Numerics;
using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Numerics;

namespace HwSwSim.StateSpace;

/// <summary>How large a table its user will take. Work counts vector entries touched.</summary>
internal sealed record TableLimits(int States, int Arcs, long Work)
{
    public static TableLimits Solver { get; } = new(4_000_000, 64_000_000, 12_000_000_000);
}

/// <summary>Tabulates the reachable states of a part, breadth first.</summary>
internal sealed class Explorer
{
    private const int MostClocks = 8;
    private const int MostAtomicClocks = 4;
    private const int StatesBeforeProbe = 100_000;
    private const int FailedForNow = -1;

    private readonly StateLayout layout;
    private readonly Stepper stepper;
    private readonly StateStore store;
    private readonly TableLimits limits;
    private readonly Timetable? timetable;
    private readonly int[] rateEvents, clockEvents;
    private readonly Valuation at = new([]);
    private readonly Interner<ArcKind> kinds = new();
    private readonly Interner<double[]> counts = new(ArrayComparer<double>.Instance);
    private readonly Interner<int[]> carries = new(ArrayComparer<int>.Instance);
    private readonly Interner<Expr> profileNumbers = new();
    private readonly List<TabulatedProfile> profiles = [];
    private readonly List<RunningClock[]> clocks = [];
    private readonly List<(int Target, ArcKind Kind)> found = [];
    private readonly List<int> carry = [];
    private Arc[] arcs = new Arc[16];
    private int arcCount;
    private bool isEveryArcPossible = true;

    private Explorer(Part part, Expr? alive, TableLimits limits)
    {
        this.limits = limits;
        layout = new(part);
        foreach (Event e in layout.Events)
        {
            RequireTabulable(e);
        }

        stepper = new(layout, alive);
        store = new(layout.Ranges);
        rateEvents = [.. Enumerable.Range(0, layout.Events.Length).Where(e => layout.Events[e].Timing is RateTiming)];
        clockEvents = [.. Enumerable.Range(0, layout.Events.Length).Where(e => layout.Events[e].Timing is ClockTiming)];
        CalendarTiming[] calendars = [.. layout.Events.Select(e => e.Timing).OfType<CalendarTiming>().Distinct()];
        timetable = calendars.Length > 0 ? new(calendars) : null;
        counts.Number(new double[stepper.Counters.Length]);
        carries.Number([]);
    }

    /// <summary>With a condition <paramref name="alive"/>, the table stops where that first fails.</summary>
    /// <exception cref="DeclinedException">The part is past the limits, or its states cannot be listed.</exception>
    public static StateTable Tabulate(Part part, Expr? alive, TableLimits limits, CancellationToken cancellation)
    {
        while (true)
        {
            var explorer = new Explorer(part, alive, limits);
            try
            {
                return explorer.Explore(cancellation);
            }
            catch (NotLumpableException order)
            {
                part = new(part.Model, part.Variables, part.Events, part.Pools) { Groups = [.. part.Groups.Where(group => !ReferenceEquals(group, order.Group))] };
            }
            catch (StateFaultException fault) when (!explorer.isEveryArcPossible)
            {
                throw new DeclinedException($"it has a fault in a state that its timing may or may not allow ({fault.Message.TrimEnd('.')})");
            }
        }
    }

    private static void RequireTabulable(Event e)
    {
        if (e.Timing is ClockTiming { InitialAge: not null })
        {
            throw new DeclinedException($"under imperfect repair the age of {e.Name} is a continuous state");
        }

        if (e.Timing is ClockTiming clock && clock.Law.Cdf(0) > 0)
        {
            throw new DeclinedException($"the delay of {e.Name} is sometimes 0 and sometimes not");
        }
    }

    private StateTable Explore(CancellationToken cancellation)
    {
        int[] vector = new int[layout.Length];
        layout.Variables.Select(variable => variable.Initial).ToArray().CopyTo(vector, 0);
        Follow(WithDue(vector, timetable?.DueAtZero ?? 0), -1, TriggerKind.Start, 0, 1);
        Commit();
        Arc[] start = arcs[..arcCount];
        arcCount = 0;

        List<int> firstArc = [0];
        bool probed = clockEvents.Length > 0;
        for (int state = 0; state < store.Count; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            store.Read(state, vector);
            Expand(vector);
            firstArc.Add(arcCount);
            double workPerState = ((double)stepper.Supply.Work / (state + 1)) + layout.Events.Length;
            if (store.Count > limits.States || arcCount > limits.Arcs || workPerState * store.Count > limits.Work || store.Bytes > 400_000_000
                || (!probed && (probed = store.Count > StatesBeforeProbe) && SizeProbe.IsFarLarger(layout, stepper, store, rateEvents)))
            {
                throw TooLarge();
            }
        }

        firstArc.Add(arcCount);
        return new()
        {
            Layout = layout,
            Store = store,
            FirstArc = [.. firstArc],
            Arcs = NameFailure(arcs),
            StartArcs = NameFailure(start),
            Kinds = [.. kinds.Values],
            Counts = counts.Values,
            Counters = stepper.Counters,
            Carries = carries.Values,
            Clocks = clocks,
            Profiles = profiles,
            Timetable = timetable,
            IsEveryArcPossible = isEveryArcPossible,
            IsLumped = stepper.Symmetry.Lumps,
        };
    }

    private DeclinedException TooLarge() => new(
        $"the state space is past the limit of {Figures.Count(limits.States)} states and {Figures.Count(limits.Arcs)} transitions (fewer when states are very wide)");

    private Arc[] NameFailure(Arc[] all)
    {
        for (int i = 0; i < all.Length; i++)
        {
            all[i] = all[i].Target == FailedForNow ? all[i] with { Target = store.Count } : all[i];
        }

        return all;
    }

    private void Expand(int[] vector)
    {
        layout.Look(at, vector);
        int[] slots = clockEvents.Length == 0 ? [] : TagClocks(vector);
        foreach (int e in rateEvents)
        {
            if (layout.Events[e].Guard.Holds(at) && stepper.Symmetry.Multiplicity(vector, e) is > 0 and var copies)
            {
                FollowRate(vector, e, copies);
            }
        }

        if (slots.Length > 0)
        {
            FollowClocks(vector, slots);
        }

        for (int pattern = 0; pattern < (timetable?.Patterns.Length ?? 0); pattern++)
        {
            isEveryArcPossible &= slots.Length == 0 && timetable!.Patterns.Length == 1;
            Follow(WithDue(vector, timetable!.Patterns[pattern]), -1, TriggerKind.Calendar, pattern, 1);
        }

        if (found.TrueForAll(arc => arc.Kind.Trigger == TriggerKind.Calendar && arc.Kind.Cause == Outcome.NoCause)
            && layout.Pools.Length > 0 && !layout.Events.Any(e => e.Timing is CalendarTiming && e.Guard.Holds(at)))
        {
            stepper.Queues.RequireNoDeadlock(vector);
        }

        Commit();
    }

    /// <summary>Gives each clock of the state a slot, and returns the event in each.</summary>
    private int[] TagClocks(int[] vector)
    {
        int[] slots = [.. clockEvents.Where(e => vector[layout.TagOf[e]] != Tag.None)];
        if (slots.Length > MostClocks)
        {
            throw new DeclinedException($"{slots.Length} non-exponential clocks run at once, among them {layout.Events[slots[0]].Name}");
        }

        clocks.Add([.. slots.Select((e, slot) =>
        {
            var timing = (ClockTiming)layout.Events[e].Timing;
            vector[layout.TagOf[e]] = Tag.Carried + slot;
            return new RunningClock(timing.Law, layout.Events[e].Guard.Holds(at) ? Pace(vector, e, timing.Speed) : 0, layout.Events[e].Name);
        })]);
        return slots;
    }

    private double Pace(int[] vector, int e, Expr pace) =>
        pace.Evaluate(at) is var value && ModelFaults.IsUsable(value) ? value : throw layout.FaultsIn(vector).BadPace(layout.Events[e], value);

    private void FollowRate(int[] vector, int e, int copies)
    {
        var timing = (RateTiming)layout.Events[e].Timing;
        double weight = copies * Pace(vector, e, timing.Factor);
        Expr? profile = timing.Profile is { ReadsState: true } mixed
            ? mixed.Rewrite(node => node.ReadsState && !node.ReadsTime ? Build.Number(node.Evaluate(at)) : null)
            : timing.Profile;
        if (profile is Constant)
        {
            (weight, profile) = (weight * Pace(vector, e, profile), null);
        }

        if (weight > 0)
        {
            Follow(vector, e, profile is null ? TriggerKind.Rate : TriggerKind.Profile, profile is null ? 0 : NumberProfile(profile, vector, e), weight);
        }
    }

    private int NumberProfile(Expr rate, int[] vector, int e)
    {
        int number = profileNumbers.Number(rate);
        if (number == profiles.Count)
        {
            (var profile, int[] state) = (new TimeProfile(rate), vector.ToArray());
            profiles.Add(new(profile, () => layout.FaultsIn(state).BadProfile(layout.Events[e], profile)));
        }

        return profiles.Count <= 1_000 ? number : throw new DeclinedException("it has more than 1,000 different time-varying rates");
    }

    /// <summary>Any running clock may run out alone, and those with atoms may also run out together.</summary>
    private void FollowClocks(int[] vector, int[] slots)
    {
        RunningClock[] here = clocks[^1];
        int running = Mask(clock => clock.Speed > 0), atomic = running & Mask(clock => clock.Law.Atoms.Count > 0);
        isEveryArcPossible &= BitOperations.PopCount((uint)running) < 2 || (running & Mask(clock => double.IsFinite(clock.Law.Greatest))) == 0;
        if (BitOperations.PopCount((uint)atomic) > MostAtomicClocks)
        {
            throw new DeclinedException($"more than {MostAtomicClocks} fixed delays run at once, among them {here[0].Name}");
        }

        for (int due = 1; due <= running; due++)
        {
            if (BitOperations.IsPow2(due) ? (due & running) != 0 : (due & ~atomic) == 0)
            {
                int[] tagged = [.. vector];
                for (int slot = 0; slot < slots.Length; slot++)
                {
                    tagged[layout.TagOf[slots[slot]]] = (due >> slot & 1) != 0 ? Tag.Due : Tag.Carried + slot;
                }

                Follow(tagged, -1, TriggerKind.Clocks, due, 1);
            }
        }

        int Mask(Func<RunningClock, bool> holds) => here.Select((clock, slot) => holds(clock) ? 1 << slot : 0).Sum();
    }

    private int[] WithDue(int[] vector, ulong calendars)
    {
        int[] tagged = [.. vector];
        for (int e = 0; e < layout.Events.Length && calendars != 0; e++)
        {
            if (layout.Events[e].Timing is CalendarTiming calendar && (calendars >> timetable!.Calendars.ToList().IndexOf(calendar) & 1) != 0)
            {
                tagged[layout.TagOf[e]] = Tag.Due;
            }
        }

        return tagged;
    }

    private void Follow(int[] vector, int rateEvent, TriggerKind trigger, int index, double weight)
    {
        foreach (Outcome outcome in stepper.Step(vector, rateEvent))
        {
            int carried = outcome.IsAlive && clockEvents.Length > 0 ? UntagClocks(outcome.Vector) : 0;
            int counted = outcome.Counts.Length == 0 ? 0 : counts.Find(outcome.Counts) is >= 0 and var known ? known : counts.Number([.. outcome.Counts]);
            Add(outcome.IsAlive ? store.Number(outcome.Vector) : FailedForNow, new(trigger, index, weight * outcome.Probability, outcome.Cause, counted, carried));
        }

        if (stepper.Supply.Work > limits.Work)
        {
            throw TooLarge();
        }
    }

    private int UntagClocks(int[] vector)
    {
        carry.Clear();
        foreach (int e in clockEvents.Where(e => vector[layout.TagOf[e]] != Tag.None))
        {
            carry.Add(vector[layout.TagOf[e]] - Tag.Carried);
            vector[layout.TagOf[e]] = 1;
        }

        return carries.Number([.. carry]);
    }

    /// <summary>Arcs that differ only in weight are merged if they are found close together, as those of lumped copies are.</summary>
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

    private void Commit()
    {
        if (arcCount + found.Count > arcs.Length)
        {
            Array.Resize(ref arcs, (int)((arcCount + found.Count) * 1.5));
        }

        foreach ((int target, ArcKind kind) in found)
        {
            arcs[arcCount++] = new(target, kinds.Number(kind));
        }

        found.Clear();
    }
}
