using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;

namespace HwSwSim.Models.StateSpace;

/// <summary>Follows one instant through every way it can go, until each has settled.</summary>
/// <remarks>This removes the vanishing states of Ajmone Marsan, Conte and Balbo (1984), as they are met.</remarks>
internal sealed class VanishingStateEliminator
{
    private const double Negligible = 1e-40;
    private const int MaxRounds = 200_000;

    private readonly StateLayout layout;
    private readonly Expr? alive;
    private readonly FiringRules firing;
    private readonly LatchRules? latch;
    private readonly int[] instantEvents;
    private readonly int[] clockEvents;
    private readonly Valuation at = new([]);
    private readonly List<Outcome> settled = [];
    private readonly Dictionary<int[], List<Outcome>> seen = new(ArrayComparer<int>.Instance);
    private readonly List<Event> lateFirings = [];
    private readonly int patience;
    private List<Outcome> live = [];
    private List<Outcome> later = [];
    private int firingsSinceProgress;

    /// <summary>
    /// With a condition <paramref name="alive"/>, outcomes record whether it holds and what made it false.
    /// </summary>
    public VanishingStateEliminator(StateLayout layout, Expr? alive, IWeightTracer? tracer = null)
    {
        this.layout = layout;
        this.alive = alive is null ? null : layout.Localise(alive);
        latch = LatchRules.Of(layout);
        Counters =
        [
            .. latch?.Counters ?? [],
            .. layout
                .Events.SelectMany(e => e.Effects)
                .SelectMany(effect => effect.Increments)
                .Select(tally => tally.Counter)
                .Distinct(),
        ];
        Symmetry = new(layout);
        Queues = new(layout, Symmetry);
        Supply = new(layout.Length, Counters.Length);
        firing = new(layout, Symmetry, Supply, Counters) { Tracer = tracer };
        instantEvents =
        [
            .. Enumerable.Range(0, layout.Events.Length).Where(e => layout.Events[e].Timing is not RateTiming),
        ];
        clockEvents = [.. instantEvents.Where(e => layout.Events[e].Timing is ClockTiming)];
        patience = 1_000 + (20 * layout.Events.Length);
    }

    /// <summary>The model's numbers for the counters that outcomes list.</summary>
    public int[] Counters { get; }

    public Symmetry Symmetry { get; }

    public QueueRules Queues { get; }

    public OutcomeSupply Supply { get; }

    /// <summary>
    /// The settled outcomes, valid until the next call, of firing a rate event (or none, if negative) and then all
    /// that is due. In the vector, clocks are tagged with their slots or as due.
    /// </summary>
    public List<Outcome> Step(int[] vector, int rateEvent)
    {
        settled.ForEach(Supply.Return);
        settled.Clear();
        later.Clear();
        lateFirings.Clear();
        firingsSinceProgress = 0;
        Outcome start = Supply.Take(vector);
        if (rateEvent >= 0)
        {
            later.AddRange(Fire(start, rateEvent));
        }
        else
        {
            start.IsAlive = alive?.Holds(layout.Look(at, vector)) ?? true;
            later.Add(start);
        }

        double unsettled = 1;
        for (int round = 0; later.Count > 0; round++)
        {
            (live, later) = (later, live);
            later.Clear();
            foreach (Outcome outcome in live)
            {
                Advance(outcome);
            }

            if (later.Count > 0)
            {
                unsettled = MergeAndJudge(unsettled, round);
            }
        }

        return settled;
    }

    /// <summary>Runs one outcome on until it settles or forks.</summary>
    private void Advance(Outcome outcome)
    {
        int[] vector = outcome.Vector;
        int firings = firingsSinceProgress;
        while (instantEvents.Length + layout.Pools.Length > 0)
        {
            Queues.Refresh(vector);
            RefreshClocks(vector);
            int due = NextDue(vector);
            if (due >= 0)
            {
                CountFiring(++firings, due, vector);
                List<Outcome> results = Fire(outcome, due);
                if (results.Count != 1)
                {
                    later.AddRange(results);
                    return;
                }

                vector = (outcome = results[0]).Vector;
            }
            else if (!Queues.Grant(vector))
            {
                Queues.CloseRanks(vector);
                ForgetClocksThatNeverRan(vector);
                break;
            }
        }

        latch?.Close(outcome);
        Symmetry.Sort(vector);
        settled.Add(outcome);
    }

    private List<Outcome> Fire(Outcome outcome, int index)
    {
        Event e = layout.Events[index];
        if (layout.TagOf[index] > 0)
        {
            outcome.Vector[layout.TagOf[index]] = ClockTag.None;
        }

        bool hasWorked = latch?.Works(outcome) == true;
        List<Outcome> results = firing.Fire(outcome, e);
        foreach (Outcome result in results)
        {
            if (hasWorked && !latch!.Works(result))
            {
                result.OutageCause = e.Cause;
            }

            if (alive is null)
            {
                result.Cause =
                    result.Cause == Outcome.NoCause || result.Cause == e.Cause ? e.Cause : Outcome.SeveralCauses;
                continue;
            }

            bool wasAlive = result.IsAlive;
            result.IsAlive = alive.Holds(layout.Look(at, result.Vector));
            result.Cause =
                result.IsAlive ? Outcome.NoCause
                : wasAlive ? e.Cause
                : result.Cause;
        }

        return results;
    }

    private void CountFiring(int firings, int e, int[] vector)
    {
        if (firings > patience - 64)
        {
            lateFirings.Add(layout.Events[e]);
        }

        if (firings > patience)
        {
            throw layout.FaultsIn(vector).EndlessInstant(lateFirings);
        }
    }

    private void RefreshClocks(int[] vector)
    {
        layout.Look(at, vector);
        foreach (int e in clockEvents)
        {
            ref int tag = ref vector[layout.TagOf[e]];
            if (layout.Events[e].Guard.Holds(at))
            {
                tag = tag == ClockTag.None ? ClockTag.Fresh : tag;
            }
            else if (!((ClockTiming)layout.Events[e].Timing).Resumes)
            {
                tag = ClockTag.None;
            }
        }
    }

    /// <summary>A clock that was drawn and has not run is as good as one that is drawn later.</summary>
    private void ForgetClocksThatNeverRan(int[] vector)
    {
        layout.Look(at, vector);
        foreach (int e in clockEvents)
        {
            ref int tag = ref vector[layout.TagOf[e]];
            if (
                tag == ClockTag.Fresh
                && (!layout.Events[e].Guard.Holds(at) || ((ClockTiming)layout.Events[e].Timing).Speed.Evaluate(at) == 0)
            )
            {
                tag = ClockTag.None;
            }
            else if (tag == ClockTag.Due)
            {
                throw new UnsupportedException(
                    $"the clock of {layout.Events[e].Name} can be stopped just as it runs out"
                );
            }
        }
    }

    /// <summary>
    /// The first event in file order that is due and enabled. A calendar event that is passed over has missed its turn.
    /// </summary>
    private int NextDue(int[] vector)
    {
        for (int i = 0; i < instantEvents.Length; i++)
        {
            int e = instantEvents[i];
            if (IsPending(vector, e))
            {
                RequireOrderNotToMatter(vector, i);
                RequireNoRaceOfSubsystems(vector, i);
                if (layout.Events[e].Guard.Holds(at))
                {
                    return e;
                }

                if (layout.Events[e].Timing is CalendarTiming)
                {
                    vector[layout.TagOf[e]] = ClockTag.None;
                }
            }
        }

        return -1;
    }

    private bool IsPending(int[] vector, int e) =>
        layout.TagOf[e] > 0 ? vector[layout.TagOf[e]] == ClockTag.Due : layout.Events[e].Guard.Holds(at);

    private void RequireNoRaceOfSubsystems(int[] vector, int position)
    {
        for (int i = position + 1; Symmetry.LumpsSubsystems && i < instantEvents.Length; i++)
        {
            if (IsPending(vector, instantEvents[i]))
            {
                Symmetry.RequireNoRaceOfEvents(instantEvents[position], instantEvents[i]);
            }
        }
    }

    private void RequireOrderNotToMatter(int[] vector, int position)
    {
        if (
            Symmetry.SeatOfEvent(instantEvents[position]) is not { } seat
            || !(seat.Group.IsWatched || alive is not null || latch is not null)
        )
        {
            return;
        }

        for (
            int i = position + 1;
            i < instantEvents.Length
                && Symmetry.SeatOfEvent(instantEvents[i]) is { } other
                && seat.SharesGroupWith(other);
            i++
        )
        {
            bool observable =
                seat.Group.IsWatched
                || layout.Events[instantEvents[i]].Cause != layout.Events[instantEvents[position]].Cause;
            if (
                observable
                && other.Index != seat.Index
                && IsPending(vector, instantEvents[i])
                && !seat.IsLike(vector, other.Index)
            )
            {
                throw new NotLumpableException(seat.Group);
            }
        }
    }

    /// <summary>
    /// Merges forks that met again. A loop that is left with some probability is followed until the rest is negligible.
    /// </summary>
    private double MergeAndJudge(double unsettledBefore, int round)
    {
        seen.Clear();
        double unsettled = later.Sum(outcome => outcome.Probability);
        later.RemoveAll(outcome =>
        {
            Symmetry.Sort(outcome.Vector);
            List<Outcome> alike = seen.TryGetValue(outcome.Vector, out List<Outcome>? known)
                ? known
                : seen[outcome.Vector] = [];
            Outcome? twin = alike.Find(other =>
                other.Cause == outcome.Cause
                && other.OutageCause == outcome.OutageCause
                && other.Branches == outcome.Branches
            );
            if (twin is null && (round < layout.Events.Length || unsettled > Negligible))
            {
                alike.Add(outcome);
                return false;
            }

            twin?.Absorb(outcome);
            Supply.Return(outcome);
            return true;
        });
        if (round > MaxRounds)
        {
            throw new UnsupportedException(
                "a loop of immediate transitions is left too seldom to follow it to its end"
            );
        }

        if (unsettled < unsettledBefore * (1 - 1e-12))
        {
            firingsSinceProgress = 0;
            lateFirings.Clear();
        }
        else
        {
            firingsSinceProgress++;
        }

        return unsettled;
    }
}
