using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;

namespace HwSwSim.Models.StateSpace;

/// <summary>How large a table its user will take. Work counts vector entries touched.</summary>
internal sealed record TableLimits(int States, int Arcs, long Work)
{
    public static TableLimits Solver { get; } =
        new(4_000_000, 64_000_000, 12_000_000_000) { NeedsRegeneration = true, ListsClocksOnCalendars = true };

    /// <summary>Whether a table is of no use if its clocks leave it without regeneration points.</summary>
    public bool NeedsRegeneration { get; init; }

    /// <summary>See <see cref="TriggerKind.ClocksOnCalendar"/>.</summary>
    public bool ListsClocksOnCalendars { get; init; }

    /// <summary>If set, arcs with different formulas for their weights stay apart.</summary>
    public IWeightTracer? Tracer { get; init; }
}

/// <summary>Tabulates the reachable states of a part, breadth first.</summary>
internal sealed class Explorer(Expander expander, TableLimits limits)
{
    public const int MaxClocks = 8;
    private const double MaxNestedWidth = 1e8;

    /// <summary>The sizes at which the quick and the close <see cref="SizeProbe"/> run.</summary>
    private static readonly int[] StatesBeforeProbes = [25_000, 200_000];

    /// <summary>A smaller table is finished even if it is of no use, since it may show a fault in the model.</summary>
    private const int StatesBeforeGivingUp = 5_000;

    private readonly Interner<ArcKind> kinds = new();

    /// <summary>
    /// The kind last seen at each place in a state's list of arcs, which is usually right for the next state too.
    /// </summary>
    private readonly int[] recentKinds = new int[256];
    private Arc[] arcs = new Arc[16];
    private int arcCount;
    private string? obstacle;
    private long probeWork;
    private int probesRun;

    /// <summary>With a condition <paramref name="alive"/>, the table stops where that first fails.</summary>
    /// <exception cref="UnsupportedException">The part is past the limits, or its states cannot be listed.</exception>
    public static StateTable Tabulate(Part part, Expr? alive, TableLimits limits, CancellationToken cancellation)
    {
        // Copies of a subsystem each have their own arcs, and every arc touches the whole state.
        if (part.SubsystemGroups.Length > 0 && (double)part.DistinctEvents * part.Variables.Length > MaxNestedWidth)
        {
            throw new UnsupportedException("its states are too wide to list");
        }

        while (true)
        {
            var expander = new Expander(part, alive, MaxClocks, limits.Tracer)
            {
                ListsClocksOnCalendars = limits.ListsClocksOnCalendars,
            };
            try
            {
                return new Explorer(expander, limits).Explore(cancellation);
            }
            catch (NotLumpableException order)
            {
                part = new(part.Model, part.Variables, part.Events, part.Pools)
                {
                    Groups = [.. part.Groups.Where(group => !ReferenceEquals(group, order.Group))],
                    SubsystemGroups = [.. part.SubsystemGroups.Where(group => !ReferenceEquals(group, order.Group))],
                };
            }
            catch (StateFaultException fault) when (!expander.IsEveryArcPossible)
            {
                throw new UnsupportedException(
                    $"it has a fault in a state that its timing may or may not allow ({fault.Message.TrimEnd('.')})"
                );
            }
        }
    }

    private StateTable Explore(CancellationToken cancellation)
    {
        Keep(expander.Start());
        Arc[] start = arcs[..arcCount];
        arcCount = 0;
        StateStore store = expander.Store;
        List<int> firstArc = [0];
        List<RunningClock[]> clocks = [];
        for (int state = 0; state < store.Count; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            List<(int Target, ArcKind Kind)> found = expander.Expand(state);
            Keep(found);
            firstArc.Add(arcCount);
            if (expander.HasClockEvents)
            {
                clocks.Add(expander.Clocks);
                obstacle ??= limits.NeedsRegeneration ? ObstacleToRegeneration(found) : null;
            }

            if (obstacle is not null && store.Count > StatesBeforeGivingUp)
            {
                throw new UnsupportedException(obstacle);
            }

            double workPerState =
                ((double)(expander.Eliminator.Supply.Work - probeWork) / (state + 1)) + expander.Layout.Events.Length;
            if (
                store.Count > limits.States
                || arcCount > limits.Arcs
                || workPerState * store.Count > limits.Work
                || store.Bytes > 400_000_000
                || IsHopeless(arcsPerState: (double)arcCount / (state + 1), workPerState, cancellation)
            )
            {
                throw new UnsupportedException(
                    $"the state space is past the limit of {NumberFormat.Count(limits.States)} states and "
                        + $"{NumberFormat.Count(limits.Arcs)} transitions (fewer when states are very wide)"
                );
            }
        }

        return new()
        {
            Layout = expander.Layout,
            Store = store,
            FirstArc = [.. firstArc, arcCount],
            Arcs = NameFailure(arcs, arcCount),
            StartArcs = NameFailure(start, start.Length),
            Kinds = [.. kinds.Values],
            Counts = expander.Counts.Values,
            Counters = expander.Eliminator.Counters,
            Carries = expander.Carries.Values,
            Clocks = clocks,
            Profiles = expander.Profiles,
            Timetable = expander.Timetable,
            IsEveryArcPossible = expander.IsEveryArcPossible,
            IsLumped = expander.Eliminator.Symmetry.Lumps,
        };
    }

    /// <summary>
    /// What the state that was expanded last shows: its clocks must all go on alone, or all start afresh.
    /// </summary>
    private string? ObstacleToRegeneration(List<(int Target, ArcKind Kind)> found)
    {
        if (expander.Clocks is not [var clock, ..])
        {
            return null;
        }

        if (expander.Timetable is not null || expander.Profiles.Count > 0)
        {
            string other = expander.Timetable is not null ? "a calendar" : "a time-varying rate";
            return $"the non-exponential clock of {clock.Name} runs beside {other} that it depends on";
        }

        return found.TrueForAll(arc => Regenerates(arc.Kind) || CarriesAllOn(arc.Kind))
            ? null
            : $"non-exponential clocks overlap without starting together ({clock.Name} and others), "
                + "so it has no regeneration points";

        bool Regenerates(ArcKind kind) => Array.TrueForAll(expander.Carries.Values[kind.Carry], slot => slot < 0);

        bool CarriesAllOn(ArcKind kind) =>
            kind.Trigger == TriggerKind.Rate
            && expander.Carries.Values[kind.Carry].SequenceEqual(Enumerable.Range(0, expander.Clocks.Length));
    }

    /// <summary>Each probe runs once, and its steps do not count as the table's.</summary>
    private bool IsHopeless(double arcsPerState, double workPerState, CancellationToken cancellation)
    {
        if (probesRun == StatesBeforeProbes.Length || expander.Store.Count <= StatesBeforeProbes[probesRun])
        {
            return false;
        }

        long before = expander.Eliminator.Supply.Work;
        double maxStates = Math.Min(limits.States, Math.Min(limits.Arcs / arcsPerState, limits.Work / workPerState));
        bool isHopeless =
            probesRun++ == 0
                ? SizeProbe.IsFarLarger(expander, TableLimits.Solver.States, cancellation)
                : SizeProbe.IsLarger(expander, maxStates, cancellation);
        probeWork += expander.Eliminator.Supply.Work - before;
        return isHopeless;
    }

    private Arc[] NameFailure(Arc[] all, int count)
    {
        for (int i = 0; i < count; i++)
        {
            all[i] = all[i].Target == Expander.Failed ? all[i] with { Target = expander.Store.Count } : all[i];
        }

        return all;
    }

    private void Keep(List<(int Target, ArcKind Kind)> found)
    {
        if (arcCount + found.Count > arcs.Length)
        {
            Array.Resize(ref arcs, (int)((arcCount + found.Count) * 1.5));
        }

        for (int i = 0; i < found.Count; i++)
        {
            ref int kind = ref recentKinds[i % recentKinds.Length];
            kind = kind < kinds.Count && kinds.Values[kind] == found[i].Kind ? kind : kinds.Number(found[i].Kind);
            arcs[arcCount++] = new(found[i].Target, kind);
        }
    }
}
