using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General.Compilation;
using HwSwSim.Simulation.Random;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>
/// Starts, stops and rescales the clocks of one trajectory: the next-reaction method, for any timing. A clock has an
/// amount of work to do, which for a rate is a standard exponential, and does it at a speed that may read the state.
/// </summary>
/// <remarks>
/// When the speed changes from a to b, the time left is multiplied by a / b. Gibson and Bruck (2000).
/// </remarks>
internal sealed unsafe class ClockScheduler
{
    private readonly FlatModel model;
    private readonly NetworkState network;
    private readonly EventList future;
    private readonly DelayStreams draws;
    private readonly Clock* clocks;

    private readonly ClockPlan[] plans;
    private readonly FlatPace[] paces;

    /// <summary>By clock. The plans have the same, but are scattered over the heap.</summary>
    private readonly EventPace[] clockPaces;

    /// <summary>The clocks that are rescheduled one by one, pace by pace.</summary>
    private readonly int[] followers;
    private readonly Thinning thinning;
    private readonly ClockWork work;
    private readonly DueClocks due;

    private readonly WorkList suspectPaces;

    private int[] drawnAtStart = [];
    private int[] startedAtStart = [];

    public ClockScheduler(FlatModel model, NetworkState network, PinnedArena state, PinnedArena constants)
    {
        this.model = model;
        this.network = network;
        plans = [.. model.Clocks];
        paces = FlatPace.Of(model.Paces);
        clockPaces = Array.ConvertAll(plans, plan => new EventPace(plan.Weight, plan.Pace));
        followers = [.. model.Paces.SelectMany(pace => pace.Individual)];
        Debug.Assert(
            sizeof(Clock) == 64 && sizeof(GuardGroup) == 64 && sizeof(Member) == 64,
            "Each record is one cache line."
        );
        clocks = state.Allocate<Clock>(plans.Length);
        future = new(model, state);
        draws = new(model, clocks, constants);
        due = new(clocks, plans.Length, network, state);
        suspectPaces = new(paces.Length);
        thinning = new(model, network, draws);

        for (int t = 0; t < model.Tables.Count; t++)
        {
            (_, int first, int count) = model.Tables[t];
            network.Groups[t].Clocks = clocks + first;
            for (int bit = 0; bit < count; bit++)
            {
                clocks[first + bit] = Describe(plans[first + bit], network.Groups + t, bit);
                clocks[first + bit].NextDraw = draws.BufferOf(first + bit);
            }
        }

        work = new(model, network, this, due, clocks, state, constants);
    }

    public EventList Future => future;

    public ClockWork Work => work;

    public Clock* First => clocks;

    public DelayStreams Draws => draws;

    public Thinning Thinning => thinning;

    /// <summary>The highest event that has had its turn in this instant.</summary>
    public int Turn { get; set; }

    public bool MayHaveDue => due.MayHaveAny;

    /// <inheritdoc cref="DueClocks.Take"/>
    public Clock* TakeDue() => due.Take();

    /// <inheritdoc cref="ClockWork.Rejuvenate"/>
    public void Rejuvenate(Clock* clock, Renewal renewal) => work.Rejuvenate(clock, renewal);

    /// <summary>Whether a clock that a group's row enables could be due at time 0.</summary>
    public bool MayBeDueAtOnce(GuardGroup* group)
    {
        for (ulong enabled = group->Row->Enabled; enabled != 0; enabled &= enabled - 1)
        {
            Timing timing = plans[group->Clocks + BitOperations.TrailingZeroCount(enabled) - clocks].Timing;
            bool mayBeDue = timing switch
            {
                CalendarTiming calendar => calendar.Offset == 0,
                ClockTiming clock => clock.InitialAge is not null || clock.Distribution.Cdf(0) > 0,
                ImmediateTiming => true,
                RateTiming => false,
                _ => throw Exhaustive.Failed(timing),
            };
            if (mayBeDue)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Notes which clocks run at time 0, as part of the state that every trajectory starts from.</summary>
    public void PrepareStart()
    {
        int[] enabled = [.. Enumerable.Range(0, plans.Length).Where(IsEnabled)];
        drawnAtStart = [.. enabled.Where(number => clocks[number].Kind == ClockKind.Plain)];
        startedAtStart = [.. enabled.Where(number => clocks[number].Kind > ClockKind.Fixed)];
        foreach (int number in enabled)
        {
            Clock* clock = clocks + number;
            clock->Group->Active |= 1UL << clock->Bit;
            if (clock->Kind <= ClockKind.Fixed)
            {
                clock->Drawn = 1;
                clock->Status = ClockStatus.Running;
                *future.DeadlineOf(clock) = new() { Time = clock->Stretch, Clock = clock };
            }
        }

        for (int pace = 0; pace < paces.Length; pace++)
        {
            if (paces[pace].Timeline > 0)
            {
                future.SetPace(paces[pace].Timeline, UsableValueOf(pace), 0);
            }
        }
    }

    /// <summary>Draws the clocks of time 0. The state must be as <see cref="PrepareStart"/> left it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StartTrajectory(StreamFamily streams, long index)
    {
        draws.Start(streams, index);
        foreach (int number in drawnAtStart)
        {
            future.DeadlineOf(clocks + number)->Time *= draws.First(number);
        }

        future.Rebuild();
        foreach (int number in startedAtStart)
        {
            Start(clocks + number);
        }
    }

    /// <summary>
    /// Stops the clocks of a group that its row no longer enables, and starts those that it newly does.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refresh(GuardGroup* group)
    {
        ulong enabled = group->Row->Enabled;
        ulong active = group->Active;
        group->Active = enabled;
        for (ulong stopped = active & ~enabled; stopped != 0; stopped &= stopped - 1)
        {
            Stop(group->Clocks + BitOperations.TrailingZeroCount(stopped));
        }

        for (ulong started = enabled & ~active; started != 0; started &= started - 1)
        {
            Start(group->Clocks + BitOperations.TrailingZeroCount(started));
        }
    }

    /// <summary>Rescales the clocks whose pace has changed. Every group must have been refreshed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RefreshPaces()
    {
        while (network.StalePaces.TryTake(out int stale))
        {
            ref FlatPace pace = ref paces[stale];
            double value = UsableValueOf(stale);
            if (pace.Timeline > 0)
            {
                future.SetPace(pace.Timeline, value, network.Now);
            }

            foreach (int number in followers.AsSpan(pace.FirstFollower, pace.Followers))
            {
                Clock* clock = clocks + number;
                if (IsActive(clock) && clock->Status != ClockStatus.Due)
                {
                    work.Run(clock, clockPaces[number].Weight * value);
                }
            }
        }
    }

    /// <summary>A bad pace counts as 0 within an instant, and is a fault only if time would pass under it.</summary>
    public void RequireSoundPaces()
    {
        while (suspectPaces.TryTake(out int suspect))
        {
            double value = paces[suspect].Value.Evaluate(network.At);
            foreach (int number in model.Paces[suspect].Clocks)
            {
                ClockPlan plan = plans[number];
                if (IsActive(clocks + number) && !ModelFaults.IsUsable(plan.Weight * value))
                {
                    double fraction = plan.Cumulative is [var first, ..] ? first : 1;
                    throw network.Faults.BadPace(model.Model.Events[plan.Events[0]], fraction * plan.Weight * value);
                }
            }
        }
    }

    /// <summary>
    /// Opens the instant of the first clock. If that is its only one, it is used up and returned. If not, all of them
    /// are made due, and null is returned.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Clock* Open(Clock* first)
    {
        Debug.Assert(first != null, "An instant is opened only for a running clock.");
        Turn = -1;
        if (first->Kind == ClockKind.Plain)
        {
            first->Status = ClockStatus.Idle;
            future.Remove(first);
            return first;
        }

        if (first->CanCoincide && !future.IsAloneUntil(Timing.EndOfInstant(network.Now)))
        {
            OpenCoincidence(first);
            return null;
        }

        future.Remove(first, network.Now);
        Spend(first);
        return first;
    }

    /// <summary>Uses up a clock that has run out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(Clock* clock)
    {
        clock->Status = ClockStatus.Idle;
        if (clock->Ages)
        {
            work.Finish(clock);
        }
        else if (clock->Kind == ClockKind.TimeVarying)
        {
            thinning.RequireValid(NumberOf(clock));
        }
    }

    /// <summary>The event that a clock fires, which for a race is drawn.</summary>
    public int EventOf(Clock* clock) => clock->IsRace ? WinnerOf(plans[NumberOf(clock)]) : clock->Event;

    /// <summary>Marks a clock as over, so that it starts afresh if it is still enabled after this event.</summary>
    public void Deactivate(Clock* clock)
    {
        clock->Group->Active &= ~(1UL << clock->Bit);
        network.MarkStale(clock->Group);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Renew(Renewal renewal)
    {
        if (model.ClockOf[renewal.Event] < 0)
        {
            return;
        }

        Clock* clock = clocks + model.ClockOf[renewal.Event];
        if (!renewal.OnlyIfEnded && (IsActive(clock) || clock->Status == ClockStatus.Kept))
        {
            work.Drop(clock);
            Deactivate(clock);
        }

        if (clock->Ages)
        {
            Rejuvenate(clock, renewal);
        }
    }

    /// <summary>For a clock that is active, or that resumes and so may be kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DropIfStarted(Clock* clock)
    {
        if (clock->Kind == ClockKind.Plain || clock->Status != ClockStatus.Idle)
        {
            work.Drop(clock);
        }
    }

    /// <summary>Starts a clock that has become enabled, or carries it on if it was kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(Clock* clock)
    {
        switch (clock->Kind)
        {
            case ClockKind.Plain:
                future.Set(clock, (draws.Next(clock) * clock->Stretch) + network.Now);
                break;
            case ClockKind.Fixed:
                StartFixed(clock);
                break;
            case ClockKind.Immediate:
                due.Add(clock);
                break;
            case ClockKind.Calendar:
                StartCalendar(clock);
                break;
            default:
                // A timeline has the pace itself. It is still read here, so that a bad one is noticed.
                EventPace plan = clockPaces[NumberOf(clock)];
                double pace = plan.Pace < 0 ? 1 : UsableValueOf(plan.Pace);
                work.Run(clock, clock->Timeline > 0 ? plan.Weight : plan.Weight * pace);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StartFixed(Clock* clock)
    {
        clock->Status = ClockStatus.Running;
        future.Set(clock, network.Now + clock->Stretch);
    }

    /// <summary>Stops an active clock that is no longer enabled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Stop(Clock* clock)
    {
        if (clock->Resumes)
        {
            work.Pause(clock);
        }
        else
        {
            work.Drop(clock);
        }
    }

    private static bool IsActive(Clock* clock) => (clock->Group->Active >> clock->Bit & 1) != 0;

    private static ClockKind KindOf(ClockPlan plan) =>
        plan.Timing switch
        {
            ImmediateTiming => ClockKind.Immediate,
            CalendarTiming => ClockKind.Calendar,
            RateTiming { Profile: not null } => ClockKind.TimeVarying,
            RateTiming or ClockTiming when plan.Pace >= 0 => ClockKind.Paced,
            ClockTiming { Resumes: true } or ClockTiming { InitialAge: not null } => ClockKind.Paced,
            ClockTiming { Distribution.FixedValue: > 0 } => ClockKind.Fixed,
            RateTiming or ClockTiming => plan.Timing.CanCoincide ? ClockKind.Paced : ClockKind.Plain,
            _ => throw Exhaustive.Failed(plan.Timing),
        };

    private Clock Describe(ClockPlan plan, GuardGroup* group, int bit)
    {
        ClockKind kind = KindOf(plan);

        return new()
        {
            Kind = kind,
            Group = group,
            Bit = (byte)bit,
            Timeline = plan.Timeline,
            Leaf = future.LeafOf(plan),
            Stretch = (kind == ClockKind.Fixed ? plan.Distribution!.Greatest : 1) / plan.Weight,
            Event = plan.Events[0],
            IsRace = plan.Events.Length > 1,
            CanCoincide = plan.Timing.CanCoincide,
            Resumes = plan.Timing is ClockTiming { Resumes: true },
            Ages = plan.Timing is ClockTiming { InitialAge: not null },
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NumberOf(Clock* clock) => (int)((nuint)((byte*)clock - (byte*)clocks) / (nuint)sizeof(Clock));

    private bool IsEnabled(int number) => (clocks[number].Group->Row->Enabled >> clocks[number].Bit & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int WinnerOf(ClockPlan race)
    {
        double uniform = draws.Uniform();
        double[] cumulative = race.Cumulative;
        int passed = 0;
        for (int i = 0; i < cumulative.Length - 1; i++)
        {
            passed += Unsafe.BitCast<bool, byte>(uniform >= cumulative[i]);
        }

        return race.Events[passed];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OpenCoincidence(Clock* first)
    {
        double end = Timing.EndOfInstant(network.Now);
        Clock* clock = first;
        do
        {
            future.Remove(clock, network.Now);
            future.Flush();
            due.Add(clock);
            clock = future.Next->Clock;
        } while (future.Next->Time <= end && clock->CanCoincide);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double UsableValueOf(int number)
    {
        ref FlatPace pace = ref paces[number];
        double value = pace.Value.Evaluate(network.At);
        if (ModelFaults.IsUsable(value * pace.MaxWeight))
        {
            return value;
        }

        suspectPaces.Add(number);
        network.IsSuspect = true;
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartCalendar(Clock* clock)
    {
        var calendar = (CalendarTiming)plans[NumberOf(clock)].Timing;
        double now = network.Now;
        double periods = Math.Ceiling(((now * (1 - Timing.InstantTolerance)) - calendar.Offset) / calendar.Period);
        periods = Math.Max(0, periods);
        if (calendar.Offset + (periods * calendar.Period) <= Timing.EndOfInstant(now))
        {
            if (clock->Event > Turn)
            {
                due.Add(clock);
                return;
            }

            periods++;
        }

        clock->Status = ClockStatus.Running;
        future.Set(clock, Math.Max(now, calendar.Offset + (periods * calendar.Period)));
    }
}
