using System.Numerics;
using HwSwSim.Laws;
using HwSwSim.Numerics;
using HwSwSim.Simulation.Random;
using HwSwSim.StateSpace;

namespace HwSwSim.Simulation.Lanes;

/// <summary>
/// Where a step leads: the mean time to the next constant-rate event there, or -1 if the lane has finished, and the
/// state's first cell.
/// </summary>
internal readonly record struct Landing(double MeanStay, long Row);

/// <summary>
/// An alias cell with both its landings. The threshold has 62 bits, so that it compares as a double does.
/// </summary>
internal readonly record struct AliasCell(ulong Threshold, double OwnStay, double AliasStay, int OwnRow, int AliasRow);

/// <summary>
/// A slot's time after a step: that of the slot <c>From</c>, or a fixed <c>Delay</c> from now, or a draw from a source
/// (0 is none).
/// </summary>
internal readonly record struct SlotPlan(double From, double Source, double Delay, double Unused = 0);

/// <summary>
/// What a step earns: the reward's rate in the state that was left, and an amount for the step. Like all that a lane
/// gathers, it is four cells wide.
/// </summary>
internal readonly record struct Earning(double Rate, double Amount, double Unused = 0, double AlsoUnused = 0);

/// <summary>
/// A state table laid out for the lanes. A state has one row of alias cells for its constant rates, and one for each
/// slot, which is a clock or a time-varying rate. A cell has two outcomes, and everything about a step is indexed by
/// its outcome.
/// </summary>
internal sealed class LaneTable
{
    public const double Survives = -2;

    private const int MostCells = 1 << 19;
    private const int MostSources = 64;

    private readonly StateTable table;
    private readonly Func<Arc, bool> ends;
    private readonly int vectorLanes;
    private readonly Interner<(object Origin, double Pace)> sources = new();
    private readonly (int Profile, double Factor)[][] profilesOf;
    private readonly double[] meanStays;
    private readonly ulong[] thresholds;
    private readonly Landing[] landings;

    /// <param name="table">What to lay out.</param>
    /// <param name="rewards">Each is accumulated in every lane.</param>
    /// <param name="ends">Whether an arc ends the trajectory.</param>
    /// <param name="horizon">No lane runs past this time.</param>
    /// <param name="vectorLanes">The vector width of the kernel.</param>
    /// <param name="startIn">A state in which to start with fresh clocks, instead of the table's own start.</param>
    public LaneTable(
        StateTable table,
        IReadOnlyList<TableReward> rewards,
        Func<Arc, bool> ends,
        double horizon,
        int vectorLanes,
        int? startIn = null
    )
    {
        (this.table, this.ends, this.vectorLanes, Horizon) = (table, ends, vectorLanes, horizon);
        RequireSupported(table, horizon);
        profilesOf =
        [
            .. Enumerable
                .Range(0, table.Count)
                .Select(state =>
                    ArcsBy(state, TriggerKind.Profile)
                        .GroupBy(arc => table.Kinds[arc.Kind].Index, (profile, arcs) => (profile, arcs.Sum(Weight)))
                        .ToArray()
                ),
        ];
        meanStays =
        [
            .. Enumerable.Range(0, table.Count).Select(state => 1 / ArcsBy(state, TriggerKind.Rate).Sum(Weight)),
        ];
        Slots = Enumerable
            .Range(0, table.Count)
            .Select(state => table.ClocksOf(state).Length + profilesOf[state].Length)
            .Append(0)
            .Max();
        Arc[][] rows =
        [
            .. Enumerable
                .Range(0, table.Count)
                .SelectMany(state => Enumerable.Range(-1, Slots + 1).Select(slot => ArcsOfSlot(state, slot))),
        ];
        ColumnBits = BitOperations.Log2(
            BitOperations.RoundUpToPowerOf2((uint)rows.Append(table.StartArcs).Max(row => Math.Max(2, row.Length)))
        );
        if ((rows.Length + 2L) << ColumnBits > MostCells)
        {
            throw new DeclinedException("its alias tables would be too large");
        }

        (StartRow, EndRow) = ((long)rows.Length << ColumnBits, (rows.Length + 1L) << ColumnBits);
        int cells = (rows.Length + 2) << ColumnBits;
        (thresholds, landings, Causes, Plans) = (
            new ulong[cells],
            new Landing[2 * cells],
            new double[2 * cells],
            [.. Enumerable.Range(0, Slots).Select(_ => new SlotPlan[2 * cells])]
        );
        Earnings = [.. rewards.Select(_ => new Earning[2 * cells])];
        StateRates = [.. rewards.Select(reward => reward.PerTime!)];
        Array.Fill(landings, new(-1, EndRow));
        Array.Fill(Causes, Survives);
        Array.ForEach(Plans, plans => Array.Fill(plans, new(Slots, 0, double.PositiveInfinity)));
        sources.Number((this, 0));
        foreach (
            (int row, Arc[] arcs) in rows.Append(startIn is null ? table.StartArcs : [])
                .Index()
                .Where(row => row.Item.Length > 0)
        )
        {
            FillRow(row, row == rows.Length ? -1 : row / (Slots + 1), arcs, rewards);
        }

        for (long outcome = 2 * StartRow; outcome < 2 * EndRow && startIn is { } state; outcome++)
        {
            Land((int)outcome, state, []);
        }

        Sources =
            sources.Count <= MostSources
                ? [null!, .. sources.Values.Skip(1).Select(CreateSource)]
                : throw new DeclinedException("it has too many different laws and speeds");
        bool isSure =
            startIn is not null || (table.StartArcs is [var only] && rewards.All(reward => reward.On(-1, only) == 0));
        Entry = isSure && Slots == 0 && landings[2 * StartRow].MeanStay > 0 ? landings[2 * StartRow] : new(0, StartRow);
        Cells =
        [
            .. thresholds.Select(
                (threshold, cell) =>
                    new AliasCell(
                        threshold >> 2,
                        landings[2 * cell].MeanStay,
                        landings[(2 * cell) + 1].MeanStay,
                        (int)landings[2 * cell].Row,
                        (int)landings[(2 * cell) + 1].Row
                    )
            ),
        ];
    }

    public int Slots { get; }

    /// <summary>A row has 2 to this power cells.</summary>
    public int ColumnBits { get; }

    public double Horizon { get; }

    public long StartRow { get; }

    /// <summary>Any step from this row finishes the lane and earns nothing.</summary>
    public long EndRow { get; }

    /// <summary>
    /// Where new lanes are put: in the first state if that is certain, and otherwise on the start row with no time to
    /// wait.
    /// </summary>
    public Landing Entry { get; }

    public AliasCell[] Cells { get; }

    /// <summary>
    /// For an outcome that is a failure, its cause or -1; <see cref="Survives"/> for one that ends the lane without a
    /// failure.
    /// </summary>
    public double[] Causes { get; }

    /// <summary>By slot and outcome.</summary>
    public SlotPlan[][] Plans { get; }

    public TimeSource[] Sources { get; }

    /// <summary>By reward and outcome.</summary>
    public Earning[][] Earnings { get; }

    /// <summary>By reward and state.</summary>
    public double[][] StateRates { get; }

    public static void RequireSupported(StateTable table, double horizon)
    {
        string? obstacle =
            table.Timetable is not null ? "it has calendar events"
            : table.Profiles.Any(profile =>
                profile.Profile.ValidUntil < double.PositiveInfinity && profile.Profile.ValidUntil <= horizon
            )
                ? "a time-varying rate in it turns negative or undefined"
            : table.Clocks.Any(clocks => clocks.Count(clock => clock.Law.Atoms.Count > 0) > 1)
                ? "two fixed delays in it can run out together"
            : Enumerable.Range(0, table.Clocks.Count).Any(state => ChangesSpeed(table, state))
                ? "a clock in it pauses or changes speed"
            : null;
        if (obstacle is not null)
        {
            throw new DeclinedException(obstacle);
        }
    }

    public int StateOf(long row) => (int)(row >> ColumnBits) / (Slots + 1);

    private static bool ChangesSpeed(StateTable table, int state) =>
        table
            .ArcsOf(state)
            .ToArray()
            .Any(arc =>
                table
                    .Carries[table.Kinds[arc.Kind].Carry]
                    .Where(
                        (from, slot) =>
                            from >= 0 && table.ClocksOf(arc.Target)[slot].Speed != table.ClocksOf(state)[from].Speed
                    )
                    .Any()
            );

    private double Weight(Arc arc) => table.Kinds[arc.Kind].Weight;

    private IEnumerable<Arc> ArcsBy(int state, TriggerKind trigger) =>
        table.ArcsOf(state).ToArray().Where(arc => table.Kinds[arc.Kind].Trigger == trigger);

    /// <summary>Slot -1 stands for the constant rates. The clocks come next, and then the time-varying rates.</summary>
    private Arc[] ArcsOfSlot(int state, int slot)
    {
        int profile = slot - table.ClocksOf(state).Length;
        return slot < 0 ? [.. ArcsBy(state, TriggerKind.Rate)]
            : profile < 0
                ? [.. ArcsBy(state, TriggerKind.Clocks).Where(arc => table.Kinds[arc.Kind].Index == 1 << slot)]
            : profile < profilesOf[state].Length
                ?
                [
                    .. ArcsBy(state, TriggerKind.Profile)
                        .Where(arc => table.Kinds[arc.Kind].Index == profilesOf[state][profile].Profile),
                ]
            : [];
    }

    private void FillRow(int row, int source, Arc[] arcs, IReadOnlyList<TableReward> rewards)
    {
        foreach (
            (int column, (ulong threshold, int own, int alias)) in AliasRow
                .Build([.. arcs.Select(Weight)], 1 << ColumnBits)
                .Index()
        )
        {
            int cell = (row << ColumnBits) + column;
            thresholds[cell] = threshold;
            for (int side = 0; side < 2; side++)
            {
                (Arc arc, int outcome) = (arcs[side == 0 ? own : alias], (2 * cell) + side);
                for (int r = 0; r < rewards.Count; r++)
                {
                    Earnings[r][outcome] = new(source < 0 ? 0 : rewards[r].In(source), rewards[r].On(source, arc));
                }

                if (ends(arc))
                {
                    Causes[outcome] = arc.Target == table.Failed ? table.Kinds[arc.Kind].Cause : Survives;
                }
                else
                {
                    Land(outcome, arc.Target, table.Carries[table.Kinds[arc.Kind].Carry]);
                }
            }
        }
    }

    private void Land(int outcome, int state, int[] carry)
    {
        landings[outcome] = new(meanStays[state], (long)(state * (Slots + 1)) << ColumnBits);
        RunningClock[] clocks = table.ClocksOf(state);
        for (int slot = 0; slot < clocks.Length + profilesOf[state].Length; slot++)
        {
            ref SlotPlan plan = ref Plans[slot][outcome];
            plan =
                slot < carry.Length && carry[slot] >= 0 ? plan with { From = carry[slot] }
                : slot >= clocks.Length
                    ? plan with
                    {
                        Source = sources.Number(
                            (
                                table.Profiles[profilesOf[state][slot - clocks.Length].Profile],
                                profilesOf[state][slot - clocks.Length].Factor
                            )
                        ),
                    }
                : clocks[slot].Law.Atoms is [{ Probability: 1 } fixedDelay]
                    ? plan with
                    {
                        Delay = fixedDelay.Value / clocks[slot].Speed,
                    }
                : plan with { Source = sources.Number((clocks[slot].Law, clocks[slot].Speed)) };
        }
    }

    private TimeSource CreateSource((object Origin, double Pace) source) =>
        source.Origin is Law law
            ? new(law.CreateSampler(vectorLanes), null, source.Pace)
            : new(null, Envelope.Of(((TabulatedProfile)source.Origin).Profile), source.Pace);
}
