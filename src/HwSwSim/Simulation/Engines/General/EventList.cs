using System.Runtime.CompilerServices;
using HwSwSim.Simulation.Engines.General.Compilation;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>
/// The deadlines of the running clocks. Many clocks that share a pace have a timeline of their own, which measures
/// the work done at that pace, and has one leaf in the tree of real time. So a change of pace moves one leaf, however
/// many clocks it speeds up or stops.
/// </summary>
internal sealed unsafe class EventList
{
    /// <summary>How much coarser than real time a timeline's rounding may get before its origin is moved.</summary>
    private const double MaxCoarseness = 256;

    /// <summary>The same in lengths of its shortest clock, for work that is drawn while the pace is 0.</summary>
    private const double MaxLengths = 1 << 20;

    private readonly WinnerTree tree;
    private readonly Timeline* timelines;
    private readonly int timelineCount;

    /// <summary>
    /// A leaf of real time that is empty but has not been replayed, or 0. The event that empties a leaf usually fills
    /// it again, and then one replay does for both.
    /// </summary>
    private int vacated;

    public EventList(FlatModel model, PinnedArena state)
    {
        tree = new(state, model.SlotCounts[0]);
        timelineCount = model.SlotCounts.Count;
        timelines = state.Allocate<Timeline>(timelineCount);
        timelines[0].Tree = tree;
        for (int number = 1; number < timelineCount; number++)
        {
            timelines[number].Tree = new(state, model.SlotCounts[number]);
            timelines[number].Leaf = tree.LeafOf(number - 1);
            timelines[number].ShortestClock = double.PositiveInfinity;
        }

        foreach (ClockPlan clock in model.Clocks.Where(clock => clock.Timeline > 0))
        {
            Timeline* timeline = timelines + clock.Timeline;
            timeline->ShortestClock = Math.Min(timeline->ShortestClock, clock.Distribution!.Mean / clock.Weight);
        }
    }

    /// <summary>The earliest deadline, in real time. It is valid after <see cref="Flush"/>.</summary>
    public Deadline* Next => tree.Root;

    public WinnerTree RealTime => tree;

    public int LeafOf(ClockPlan clock) => timelines[clock.Timeline].Tree.LeafOf(clock.Slot);

    /// <summary>The deadline of a running clock, on its own timeline.</summary>
    public Deadline* DeadlineOf(Clock* clock) => timelines[clock->Timeline].Tree.At(clock->Leaf);

    /// <summary>Makes the trees right after deadlines were written directly at time 0.</summary>
    public void Rebuild()
    {
        vacated = 0;
        tree.Rebuild();
        for (int number = 1; number < timelineCount; number++)
        {
            timelines[number].Tree.Rebuild();
            Publish(timelines + number, 0);
        }
    }

    /// <summary>What a clock's timeline reads at a real time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Reading(Clock* clock, double now) =>
        clock->Timeline == 0 ? now : timelines[clock->Timeline].ReadingAt(now);

    /// <summary>For a clock in real time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Clock* clock, double time) => Set(clock->Leaf, time, clock);

    /// <summary>For a clock in real time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(Clock* clock)
    {
        if (vacated == 0)
        {
            vacated = clock->Leaf;
        }
        else
        {
            Empty(clock->Leaf);
        }
    }

    /// <summary>For a clock on any timeline, with a deadline on that timeline.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(Clock* clock, double deadline, double now)
    {
        if (clock->Timeline == 0)
        {
            Set(clock, deadline);
            return;
        }

        Timeline* timeline = timelines + clock->Timeline;
        double earliest = timeline->Tree.Root->Time;
        timeline->Tree.Set(clock->Leaf, deadline, clock);
        if (timeline->Tree.Root->Time != earliest || tree.At(timeline->Leaf)->Clock != timeline->Tree.Root->Clock)
        {
            Publish(timeline, now);
        }
    }

    /// <summary>For a clock on any timeline.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(Clock* clock, double now)
    {
        if (clock->Timeline == 0)
        {
            Remove(clock);
        }
        else
        {
            Set(clock, double.PositiveInfinity, now);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Flush()
    {
        if (vacated != 0)
        {
            Empty(vacated);
            vacated = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WinnerTree TreeOf(Clock* clock) => timelines[clock->Timeline].Tree;

    /// <summary>Whether it is certain that no clock but the next runs out by a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAloneUntil(double time) =>
        Next->Clock->Timeline == 0 && tree.EarliestApartFrom(Next->Clock->Leaf) > time;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetPace(int number, double pace, double now)
    {
        Timeline* timeline = timelines + number;
        if (pace == timeline->Pace)
        {
            return;
        }

        double reading = timeline->ReadingAt(now);
        if ((pace > 0 && reading > MaxCoarseness * pace * now) || reading > MaxLengths * timeline->ShortestClock)
        {
            timeline->Tree.Shift(reading);
            reading = 0;
        }

        timeline->Reading = reading;
        timeline->Since = now;
        timeline->Pace = pace;
        Publish(timeline, now);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(int leaf, double time, Clock* clock)
    {
        // Another leaf may be vacated. The matches that it still spoils are all on its own way up.
        vacated &= Unsafe.BitCast<bool, byte>(leaf == vacated) - 1;
        tree.Set(leaf, time, clock);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Empty(int leaf) => tree.Set(leaf, double.PositiveInfinity, null);

    /// <summary>Gives a timeline's leaf the real time of its earliest clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Publish(Timeline* timeline, double now)
    {
        Deadline* earliest = timeline->Tree.Root;
        double time =
            timeline->Pace > 0
                ? Math.Max(now, timeline->Since + ((earliest->Time - timeline->Reading) / timeline->Pace))
                : double.PositiveInfinity;
        Set(timeline->Leaf, time, earliest->Clock);
    }

    private struct Timeline
    {
        public WinnerTree Tree;
        public double Pace;

        /// <summary>What it read when its pace last changed, at the real time <see cref="Since"/>.</summary>
        public double Reading;
        public double Since;
        public double ShortestClock;
        public int Leaf;

        public readonly double ReadingAt(double now) => Reading + (Pace * (now - Since));
    }
}
