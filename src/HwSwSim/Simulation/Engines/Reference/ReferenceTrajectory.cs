using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Engines.Reference;

/// <summary>
/// The rules of a trajectory, stated plainly. The general engine is tested against it event by event. It also runs
/// splitting, whose particles it can copy, and what format 1 of stored runs left to be drawn again.
/// </summary>
/// <remarks>For the last of those its use of random numbers is frozen, and stored samples test that.</remarks>
internal sealed class ReferenceTrajectory : ITrajectory
{
    private readonly CompiledModel model;
    private readonly ReferenceQueues queues;
    private readonly List<(int Variable, int Value)> assignments = [];
    private readonly List<Event> lateFirings = [];
    private readonly double[] integrals;
    private readonly double[] counts;
    private readonly long maxEvents;
    private readonly long patience;
    private CancellationToken cancellation;
    private long instant;
    private long eventsBeforeInstant;
    private long failures;
    private bool wasWorking;

    public ReferenceTrajectory(
        CompiledModel model,
        long maxEvents,
        double horizon = double.PositiveInfinity,
        RandomStream? random = null
    )
    {
        Draws = random ?? new();
        this.model = model;
        this.maxEvents = maxEvents;
        patience = 1_000_000 + (20L * model.Events.Length);
        State = new(model);
        Scheduler = new(model, State, Draws) { Horizon = Timing.EndOfInstant(horizon) };
        queues = new(model, State);
        integrals = new double[model.Rewards.Count];
        counts = new double[model.Model.Counters.Count];
    }

    public CompiledModel Model => model;

    public TrajectoryState State { get; }

    public NextReactionScheduler Scheduler { get; }

    public RandomStream Draws { get; }

    public double Now => State.Now;

    public double NextTime => Scheduler.NextTime;

    public bool SilencesDyingRates
    {
        set => Scheduler.SilencesDyingRates = value;
    }

    public long Events { get; private set; }

    public bool IsWorking { get; private set; }

    public int Cause { get; private set; }

    /// <summary>Called after each event with its number. Observing draws nothing.</summary>
    public Action<int>? Observer { get; set; }

    public int this[int variable] => State[variable];

    public void Start(StreamFamily streams, long index, CancellationToken token) => Start(streams.Key(index), token);

    /// <summary>
    /// Starts afresh and settles time 0, or goes on from where a parent stands, with a random stream of its own.
    /// </summary>
    public void Start(ulong key, CancellationToken token, ReferenceTrajectory? parent = null)
    {
        Draws.Reset(key);
        if (parent is not null)
        {
            State.CopyFrom(parent.State);
            queues.CopyFrom(parent.queues);
            Scheduler.BranchFrom(parent.Scheduler);
            cancellation = token;
            instant = parent.instant;
            Events = 0;
            Cause = parent.Cause;
            wasWorking = parent.IsWorking;
            IsWorking = parent.IsWorking;
            return;
        }

        State.Reset();
        Scheduler.Reset();
        queues.Reset();
        Array.Clear(integrals);
        Array.Clear(counts);
        cancellation = token;
        instant = 0;
        Events = 0;
        eventsBeforeInstant = 0;
        failures = 0;
        Cause = -1;
        wasWorking = State.Cells[model.WorkingCell] != 0;
        IsWorking = false;
        Settle();
    }

    public bool Step(double until)
    {
        Scheduler.RequireSoundPaces();
        double time = Scheduler.NextTime;
        if (time > Math.Min(Timing.EndOfInstant(until), Limits.EndOfTime))
        {
            if (double.IsInfinity(time))
            {
                queues.RequireNoDeadlock();
            }

            return false;
        }

        for (int r = 0; r < integrals.Length; r++)
        {
            integrals[r] += RateOf(r) * (time - State.Now);
        }

        State.Now = time;
        instant++;
        eventsBeforeInstant = Events;
        if (Scheduler.Open() is >= 0 and var only)
        {
            Fire(only);
        }

        Settle();
        return true;
    }

    public void RunUntil(double time)
    {
        while (Step(time)) { }
    }

    public void RunToFailure(double horizon)
    {
        while (IsWorking && Step(horizon)) { }
    }

    public double Uniform() => Draws.Uniform();

    public double RateOf(int reward) =>
        State.Cells[model.RewardCells[reward]] is var rate && double.IsFinite(rate)
            ? rate
            : throw State.Faults.Undefined(model.Rewards[reward].Position ?? new("the measure"), "this reward", rate);

    public double TotalOf(int reward, double time)
    {
        Reward rule = model.Rewards[reward];
        double total = integrals[reward] + (RateOf(reward) * (time - State.Now)) + (rule.PerFailure * failures);
        for (int i = 0; i < rule.PerCount.Count; i++)
        {
            total += rule.PerCount[i].Amount * counts[rule.PerCount[i].Counter];
        }

        return total;
    }

    /// <summary>Guards and clocks follow every event, and places are granted when nothing more is due.</summary>
    private void Settle()
    {
        while (true)
        {
            queues.Refresh(instant);
            Scheduler.Refresh();
            if (Scheduler.TryTakeDue(out int e))
            {
                Fire(e);
            }
            else if (queues.Grant())
            {
                Scheduler.Turn = int.MaxValue;
            }
            else
            {
                break;
            }
        }

        failures += IsWorking && !wasWorking ? 1 : 0;
        IsWorking = wasWorking;
        if (model.Model.Latch is { } latch)
        {
            Follow(latch);
        }
    }

    private void Follow(OutageLatch latch)
    {
        if (IsWorking)
        {
            State.Set(latch.Variable, 0);
        }
        else if (State[latch.Variable] == 0 && Cause < 0)
        {
            State.Set(latch.Variable, 1 + latch.CauseAtStart);
        }
        else if (State[latch.Variable] == 0)
        {
            State.Set(latch.Variable, 1 + Cause);
            counts[latch.FirstCounter + Cause]++;
        }
    }

    private void Fire(int e)
    {
        if ((++Events & 1023) == 0 || Events - eventsBeforeInstant > patience)
        {
            CheckLimits(e);
        }

        Scheduler.Spend(e);
        ref EventCode code = ref model.Codes[e];
        if (code.Variable >= 0)
        {
            State.Set(code.Variable, code.Value);
        }
        else
        {
            ApplyEffects(model.Events[e]);
        }

        bool isWorking = State.Cells[model.WorkingCell] != 0;
        Cause = wasWorking && !isWorking ? code.Cause : Cause;
        wasWorking = isWorking;
        Observer?.Invoke(e);
    }

    private void CheckLimits(int e)
    {
        cancellation.ThrowIfCancellationRequested();
        if (Events - eventsBeforeInstant > patience)
        {
            lateFirings.Add(model.Events[e]);
            if (lateFirings.Count > 64)
            {
                throw State.Faults.EndlessInstant(lateFirings);
            }
        }
        else if (eventsBeforeInstant > maxEvents)
        {
            throw new EventLimitException();
        }
    }

    /// <summary>
    /// Assignments are held back until all are known, because every effect reads the state before the event.
    /// </summary>
    private void ApplyEffects(Event e)
    {
        assignments.Clear();
        for (int i = 0, picks = e.Picks; i < e.Effects.Length; i++)
        {
            bool picked = e.Picks == 0 || Draws.Uniform() * (e.Effects.Length - i) < picks;
            picks -= picked ? 1 : 0;
            if (picked && e.Effects[i].Condition.Holds(State.At))
            {
                Apply(e, e.Effects[i]);
            }
        }

        foreach ((int variable, int value) in assignments)
        {
            State.Set(variable, value);
        }
    }

    private void Apply(Event e, Effect effect)
    {
        foreach ((int variable, Expr expression) in Choose(e, effect.Branches).Assignments)
        {
            double value = expression.Evaluate(State.At);
            Variable declared = model.Model.Variables[variable];
            assignments.Add(
                declared.Range.Contains(value) && value == (int)value
                    ? (variable, (int)value)
                    : throw State.Faults.OutOfRange(e, declared, value)
            );
        }

        foreach ((int counter, Expr amount) in effect.Increments)
        {
            counts[counter] += amount.Evaluate(State.At);
        }

        foreach (Renewal renewal in effect.Renewals)
        {
            Scheduler.Renew(renewal);
        }
    }

    private Branch Choose(Event e, Branch[] branches)
    {
        if (branches is [{ Probability: Constant } only])
        {
            return only;
        }

        double u = Draws.Uniform();
        double total = 0;
        Branch chosen = branches[0];
        foreach (Branch branch in branches)
        {
            double probability = ModelFaults.ForgiveRounding(branch.Probability.Evaluate(State.At));
            chosen = u >= total && probability > 0 ? branch : chosen;
            total += probability >= 0 ? probability : double.NaN;
        }

        return ModelFaults.SumsToOne(total) ? chosen : throw BadProbabilities(e, branches);
    }

    private StateFaultException BadProbabilities(Event e, Branch[] branches) =>
        State.Faults.BadProbabilities(e, branches.Select(branch => branch.Probability.Evaluate(State.At)));
}
