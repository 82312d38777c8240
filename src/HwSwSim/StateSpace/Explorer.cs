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
internal sealed class Explorer(Expander expander, TableLimits limits)
{
    private const int MostClocks = 8;
    private const int StatesBeforeProbe = 100_000;

    private readonly Interner<ArcKind> kinds = new();

    /// <summary>
    /// The kind last seen at each place in a state's list of arcs, which is usually right for the next state too.
    /// </summary>
    private readonly int[] recentKinds = new int[256];
    private Arc[] arcs = new Arc[16];
    private int arcCount;

    /// <summary>With a condition <paramref name="alive"/>, the table stops where that first fails.</summary>
    /// <exception cref="DeclinedException">The part is past the limits, or its states cannot be listed.</exception>
    public static StateTable Tabulate(Part part, Expr? alive, TableLimits limits, CancellationToken cancellation)
    {
        while (true)
        {
            var expander = new Expander(part, alive, MostClocks);
            try
            {
                return new Explorer(expander, limits).Explore(cancellation);
            }
            catch (NotLumpableException order)
            {
                part = new(part.Model, part.Variables, part.Events, part.Pools)
                {
                    Groups = [.. part.Groups.Where(group => !ReferenceEquals(group, order.Group))],
                };
            }
            catch (StateFaultException fault) when (!expander.IsEveryArcPossible)
            {
                throw new DeclinedException(
                    $"it has a fault in a state that its timing may or may not allow ({fault.Message.TrimEnd('.')})"
                );
            }
        }
    }

    private StateTable Explore(CancellationToken cancellation)
    {
        Keep(expander.Start());
        (Arc[] start, arcCount, StateStore store) = (arcs[..arcCount], 0, expander.Store);
        (List<int> firstArc, List<RunningClock[]> clocks, bool probed) = ([0], [], false);
        for (int state = 0; state < store.Count; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            Keep(expander.Expand(state));
            firstArc.Add(arcCount);
            if (expander.HasClockEvents)
            {
                clocks.Add(expander.Clocks);
            }

            double workPerState = ((double)expander.Stepper.Supply.Work / (state + 1)) + expander.Layout.Events.Length;
            if (
                store.Count > limits.States
                || arcCount > limits.Arcs
                || workPerState * store.Count > limits.Work
                || store.Bytes > 400_000_000
                || (!probed && (probed = store.Count > StatesBeforeProbe) && expander.IsHopeless())
            )
            {
                throw new DeclinedException(
                    $"the state space is past the limit of {Figures.Count(limits.States)} states and {Figures.Count(limits.Arcs)} transitions (fewer when states are very wide)"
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
            Counters = expander.Stepper.Counters,
            Carries = expander.Carries.Values,
            Clocks = clocks,
            Profiles = expander.Profiles,
            Timetable = expander.Timetable,
            IsEveryArcPossible = expander.IsEveryArcPossible,
            IsLumped = expander.Stepper.Symmetry.Lumps,
        };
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
