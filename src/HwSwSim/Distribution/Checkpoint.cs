using HwSwSim.Simulation;

namespace HwSwSim.Distribution;

/// <summary>The settings that decide where an experiment stops, apart from the number of trajectories.</summary>
internal sealed record StoppingRule(double? Target, double Confidence, long EventCap, long MostEventsInATrajectory)
{
    public static StoppingRule Of(SimulationOptions options) =>
        new(options.Target, options.Confidence, options.EventCap, options.MostEventsInATrajectory);

    /// <summary>Whether this rule goes on wherever the other did.</summary>
    public bool Outlasts(StoppingRule other) =>
        EventCap >= other.EventCap
        && MostEventsInATrajectory >= other.MostEventsInATrajectory
        && (Target is null || (Target <= other.Target && Confidence >= other.Confidence));
}

/// <summary>How far an experiment got, and the rule that let it get there.</summary>
internal sealed record SavedLedger(Slot Slot, string Plan, StoppingRule Rule, LedgerState State);

/// <summary>
/// Carries experiments on from their saved states, and saves them as they advance. A state past the point where this
/// run might have stopped would change its result, so that one is kept for later and not used.
/// </summary>
internal sealed class Checkpoint(IEnumerable<SavedLedger> saved, Pace pace, Action<IReadOnlyList<SavedLedger>> write)
    : Driver(saved.Select(ledger => (ledger.Slot, ledger.Plan)))
{
    private readonly Dictionary<Slot, List<SavedLedger>> resting = saved
        .GroupBy(ledger => ledger.Slot)
        .ToDictionary(same => same.Key, same => same.ToList());
    private Func<IEnumerable<SavedLedger>> running = () => [];

    /// <summary>The trajectories that did not have to be run again.</summary>
    public long Reused { get; private set; }

    /// <summary>The experiments that started afresh although something was saved of them.</summary>
    public int Restarted { get; private set; }

    public void Save() => write([.. resting.Values.SelectMany(same => same), .. running()]);

    protected override bool CarriesOn => true;

    protected override void Advance(
        IReadOnlyList<Ledger> round,
        SimulationOptions options,
        Action merged,
        CancellationToken cancellation
    )
    {
        var rule = StoppingRule.Of(options);
        foreach (Ledger ledger in round)
        {
            Resume(ledger, rule);
            ledger.StopIfSealed();
        }

        running = () =>
            round
                .Select(ledger => new SavedLedger(SlotOf(ledger), PlanOf(ledger.Experiment), rule, ledger.State()))
                .Where(ledger => ledger.State.AllTrajectories > 0);
        try
        {
            BlockRunner.Run(
                round,
                options.Threads,
                () =>
                {
                    merged();
                    pace.IfDue(Save);
                },
                cancellation
            );
        }
        finally
        {
            running().ToList().ForEach(ledger => resting[ledger.Slot].Add(ledger));
            running = () => [];
        }
    }

    private void Resume(Ledger ledger, StoppingRule rule)
    {
        List<SavedLedger> known = resting[SlotOf(ledger)] = resting.GetValueOrDefault(SlotOf(ledger), []);
        if (known.Where(IsUsable).MaxBy(one => one.State.AllTrajectories) is { State: var furthest })
        {
            ledger.Restore(furthest);
            known.RemoveAll(IsUsable);
            Reused += ledger.Trajectories;
        }
        else if (known.Count > 0)
        {
            Restarted++;
        }

        bool IsUsable(SavedLedger one) =>
            StoredPlan.AreSame(one.Plan, PlanOf(ledger.Experiment))
            && rule.Outlasts(one.Rule)
            && one.State.AllTrajectories <= ledger.MostTrajectories;
    }
}
