using System.Diagnostics;
using System.Runtime.CompilerServices;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General.Compilation;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>
/// The general engine: one trajectory of any model, run from flat tables with no allocation per event. It lists no
/// states of the system and shares no code for that with the lanes or the solvers, so it is a witness for both.
/// </summary>
/// <remarks>The reference engine states the same rules plainly, and tests compare the two event by event.</remarks>
internal sealed unsafe class GeneralTrajectory : ITrajectory
{
    private const int EventsBetweenChecks = 1024;
    private const int FiringsThatNameALoop = 64;

    /// <summary>All that a trajectory changes, apart from the variables.</summary>
    private readonly PinnedArena state = new();
    private readonly PinnedArena constants = new();
    private readonly FlatModel model;
    private readonly FlatEvent[] events;
    private readonly NetworkState network;
    private readonly ClockScheduler clocks;
    private readonly EventList future;
    private readonly PoolQueues pools;
    private readonly EffectRunner effects;
    private readonly ScriptRunner scripts;
    private readonly Shortcuts? shortcuts;
    private readonly List<Event> lateFirings = [];
    private readonly Lookahead? lookahead;
    private readonly Bookkeeper? bookkeeper;
    private readonly OutageLatch? latch;
    private readonly int* working;
    private readonly int turnAtStart;
    private readonly long maxEvents;
    private readonly long maxEventsInAnInstant;
    private CancellationToken cancellation;

    private long failures;

    /// <summary>The bookkeeper, if this trajectory is being booked.</summary>
    private Bookkeeper? booking;

    /// <summary>The event that last took the system from working to down, or -1.</summary>
    private int stopper;

    /// <summary>1 if the system worked after the last event, settled or not.</summary>
    private int workedLast;

    /// <param name="model">What is run.</param>
    /// <param name="maxEvents">A trajectory with more events than this is cut short.</param>
    /// <param name="horizon">No trajectory is run past this time.</param>
    public GeneralTrajectory(FlatModel model, long maxEvents, double horizon = double.PositiveInfinity)
    {
        this.model = model;
        this.maxEvents = maxEvents;
        maxEventsInAnInstant = 1_000_000 + (20L * model.Events.Length);
        events = model.Events;
        network = new(model, state, constants);
        working = network.AddressOf(model.Working);
        clocks = new(model, network, state, constants);
        future = clocks.Future;
        pools = new(model, network, state, constants);
        effects = new(model, network, clocks, state);
        var compiler = new ScriptCompiler(model, network, effects, constants);
        compiler.Compile();
        scripts = new(compiler, network, clocks, pools, effects);
        shortcuts = new Shortcuts(model, network, clocks, constants) is { AreCommon: true } common ? common : null;
        lookahead =
            model.SlotCounts.Max() > Lookahead.MinLeaves / 2 ? new(clocks, network, shortcuts, constants) : null;
        clocks.Thinning.Horizon = Timing.EndOfInstant(horizon);
        turnAtStart = PrepareStart();
        latch = model.Model.Latch;
        bookkeeper = model.Bookkeeping is { } plan ? new(plan, network, pools) : null;
        network.Save();
        state.Save();
    }

    private enum StopCondition
    {
        AtTheTime,
        AtFailure,
        AfterOneInstant,
    }

    public double Now => network.Now;

    public double NextTime => future.Next->Time;

    public long Events { get; private set; }

    public bool IsWorking { get; private set; }

    public int Cause => stopper < 0 ? -1 : events[stopper].Cause;

    public IBookkeeper? Bookkeeper => bookkeeper;

    public bool SilencesDyingRates
    {
        set => clocks.Thinning.SilencesDyingRates = value;
    }

    /// <summary>Called after each event with its number. It changes nothing.</summary>
    public Action<int>? Observer { get; set; }

    public int this[int variable] => network[variable];

    public void Start(StreamFamily streams, long index, CancellationToken token)
    {
        cancellation = token;
        state.Restore();
        network.Restore();

        lateFirings.Clear();

        failures = 0;
        Events = 0;
        stopper = -1;
        booking = bookkeeper?.Book is null ? null : bookkeeper;
        booking?.Start();
        IsWorking = false;
        workedLast = *working;
        clocks.Turn = turnAtStart;
        clocks.StartTrajectory(streams, index);
        FinishInstant();
    }

    public bool Step(double until)
    {
        long before = Events;
        Run(LastTimeUpTo(until), StopCondition.AfterOneInstant);
        return Events > before;
    }

    public void RunUntil(double time) => Run(LastTimeUpTo(time), StopCondition.AtTheTime);

    public void RunToFailure(double horizon)
    {
        if (IsWorking)
        {
            Run(LastTimeUpTo(horizon), StopCondition.AtFailure);
        }
    }

    public double RateOf(int reward) => network.RateOf(reward);

    public double TotalOf(int reward, double time)
    {
        Reward rule = model.Rewards[reward];
        double total = network.IntegralOf(reward, time) + (rule.PerFailure * failures);
        for (int i = 0; i < rule.PerCount.Count; i++)
        {
            total += rule.PerCount[i].Amount * effects.Counts[rule.PerCount[i].Counter];
        }

        return total;
    }

    public double Uniform() => clocks.Draws.Uniform();

    private static double LastTimeUpTo(double time) => Math.Min(Timing.EndOfInstant(time), Limits.EndOfTime);

    /// <summary>
    /// Does once what time 0 does before its first draw: members queue, and get the places that are free.
    /// </summary>
    /// <returns>The turn that time 0 has then reached.</returns>
    private int PrepareStart()
    {
        for (int group = 0; group < model.Tables.Count; group++)
        {
            network.MarkStale(network.Groups + group);
        }

        int turn = -1;
        bool mayBeDue = false;
        RefreshClaims();
        while (pools.MayGrant && !mayBeDue)
        {
            for (PoolState* pool = pools.TakeCandidate(); pool->CanGrant; turn = int.MaxValue)
            {
                pools.RaiseFlag(pools.ServeNext(pool));
            }
            RefreshClaims();
        }

        clocks.PrepareStart();
        return turn;

        void RefreshClaims()
        {
            for (GuardGroup* group; (group = network.TakeStaleGroup()) != null; group->IsStale = false)
            {
                pools.Refresh(group);
                mayBeDue |= clocks.MayBeDueAtOnce(group);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(double lastTime, StopCondition stop)
    {
        NetworkState present = network;
        Deadline* next = future.Next;
        while ((next->Time <= lastTime && !present.IsSuspect) || MayGoOn(next->Time, lastTime))
        {
            present.Now = next->Time;
            present.Instant = Events + 1;
            Clock* only = next->Clock;
            int e = shortcuts?.TryFire(only, next->Time) ?? -1;
            if (e >= 0)
            {
                CountEvent();
                Follow(e);
            }
            else if ((only = clocks.Open(only)) != null)
            {
                Fire(only);
            }

            if (present.IsDisturbed)
            {
                FinishInstant();
                stop = stop == StopCondition.AtFailure && !IsWorking ? StopCondition.AfterOneInstant : stop;
            }

            Debug.Assert(!(present.IsUnsettled || clocks.MayHaveDue || pools.MayGrant), "Nothing is left pending.");
            future.Flush();
            if (lookahead is not null && only != null)
            {
                lookahead.After(only);
            }

            if (stop == StopCondition.AfterOneInstant)
            {
                return;
            }
        }
    }

    /// <summary>Looks for the faults that show only once an instant has settled.</summary>
    private bool MayGoOn(double time, double lastTime)
    {
        clocks.RequireSoundPaces();
        if (time > lastTime)
        {
            if (double.IsInfinity(time))
            {
                pools.RequireNoDeadlock();
            }

            return false;
        }

        for (int reward = 0; reward < model.RewardRates.Length; reward++)
        {
            _ = network.RateOf(reward);
        }

        network.IsSuspect = false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fire(Clock* clock)
    {
        CountEvent();
        Lookahead.FetchDraws(clock->Group);
        Script* script = Script.For(clock->Scripts, clock->Group->Row);
        int e;
        if (script != null)
        {
            script = scripts.Resolve(script);
            e = scripts.Event = clock->Event + script->Event;
            clocks.Turn = Math.Max(clocks.Turn, e);
            scripts.Run(script, clock->Group);
        }
        else
        {
            e = FireStepByStep(clock);
        }

        Follow(e);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(int e)
    {
        NoteWorking(e);
        booking?.AfterEvent(e);
        Observer?.Invoke(e);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FireStepByStep(Clock* clock)
    {
        int e = clocks.EventOf(clock);
        clocks.Turn = Math.Max(clocks.Turn, e);
        clocks.Deactivate(clock);
        effects.Run(e, events[e].Effects, events[e].Picks);
        return e;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FireDue()
    {
        Clock* clock = clocks.TakeDue();
        if (clock == null)
        {
            return;
        }

        if (Events - network.Instant > maxEventsInAnInstant)
        {
            NoteEndlessInstant(clock->Event);
        }

        clocks.Spend(clock);
        Fire(clock);
    }

    /// <summary>Guards and clocks follow every event, and places are granted when nothing more is due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Settle()
    {
        while (true)
        {
            for (GuardGroup* group; (group = network.TakeStaleGroup()) != null; group->IsStale = false)
            {
                pools.Refresh(group);
                clocks.Refresh(group);
            }

            if (network.HasStalePaces)
            {
                network.HasStalePaces = false;
                clocks.RefreshPaces();
            }

            if (clocks.MayHaveDue)
            {
                FireDue();
            }
            else if (pools.MayGrant)
            {
                scripts.Grant();
            }
            else
            {
                return;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FinishInstant()
    {
        Settle();
        future.Flush();
        failures += Unsafe.BitCast<bool, byte>(IsWorking) & ~workedLast;
        IsWorking = workedLast != 0;
        booking?.AfterInstant(IsWorking, stopper);
        if (latch is not null && IsWorking != (network[latch.Variable] == 0))
        {
            Flip(latch);
        }

        network.IsDisturbed = false;
    }

    private void Flip(OutageLatch outage)
    {
        network.Set(outage.Variable, IsWorking ? 0 : 1 + (stopper < 0 ? outage.CauseAtStart : Cause));
        if (!IsWorking && stopper >= 0)
        {
            effects.Counts[outage.FirstCounter + Cause]++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountEvent()
    {
        if ((++Events & (EventsBetweenChecks - 1)) == 0)
        {
            CheckLimits();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteWorking(int e)
    {
        if (*working != workedLast)
        {
            workedLast ^= 1;
            network.IsDisturbed = true;
            stopper = workedLast == 0 ? e : stopper;
        }
    }

    private void CheckLimits()
    {
        cancellation.ThrowIfCancellationRequested();
        if (network.Instant > maxEvents)
        {
            throw new EventLimitException();
        }
    }

    private void NoteEndlessInstant(int e)
    {
        lateFirings.Add(model.Model.Events[e]);
        if (lateFirings.Count > FiringsThatNameALoop)
        {
            throw network.Faults.EndlessInstant(lateFirings);
        }
    }
}
