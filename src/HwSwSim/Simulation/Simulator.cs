using System.Diagnostics;
using HwSwSim.Events;
using HwSwSim.Simulation.Estimators;
using HwSwSim.Simulation.Planning;

namespace HwSwSim.Simulation;

/// <summary>
/// A simulated answer to one query, or the reason why there is none. A note beside an estimate qualifies it.
/// </summary>
internal sealed record Simulated(Estimate? Estimate, string Method = "", long Trajectories = 0, string? Note = null)
{
    /// <summary>What its experiment counted towards the cap on events.</summary>
    public long Work { get; init; }

    /// <summary>The estimate as the run went on.</summary>
    public IReadOnlyList<(long Trajectories, double Value, double Error)> History { get; init; } = [];
}

/// <summary>
/// What a run did. <c>Trajectories</c> is that of its longest experiment, and <c>Events</c> is over all of them.
/// </summary>
internal sealed record RunFacts(ulong Seed, long Trajectories, long Events, double Seconds, int Threads, string Engine)
{
    public IReadOnlyList<SeenCurves> Curves { get; init; } = [];
}

/// <summary>Notes on curves that an experiment took, with the number of its trajectories that count.</summary>
internal sealed record SeenCurves(CurveSamples Samples, int Trajectories);

internal sealed record SimulationResult(Simulated[] Answers, RunFacts Facts);

/// <summary>How far a run has got. <c>Share</c> is a rough guess from 0 to 1.</summary>
internal readonly record struct SimulationProgress(double Share, long Trajectories, long Events);

/// <summary>Brings some ledgers to their stop, and calls <paramref name="merged"/> as they advance.</summary>
internal delegate void RoundRunner(IReadOnlyList<Ledger> round, Action merged);

/// <summary>The simulated side: plans experiments for the queries, runs them, and reads off the estimates.</summary>
internal sealed class Simulator
{
    private readonly SimulationOptions options;
    private readonly CancellationToken cancellation;
    private readonly Simulated[] answers;
    private readonly IReadOnlyList<(Design Design, int Lengthenings)> stored;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<Ledger> finished = [];
    private readonly Dictionary<Ledger, Commission> commissions = [];

    /// <summary>Plans the experiments, with their pilot runs.</summary>
    /// <param name="planner">Has the model and the options.</param>
    /// <param name="queries">What is asked.</param>
    /// <param name="stored">Designs that must be kept, each with how often drift had lengthened it.</param>
    public Simulator(
        Planner planner,
        IReadOnlyList<Query> queries,
        IReadOnlyList<(Design Design, int Lengthenings)>? stored = null
    )
    {
        this.stored = stored ?? [];
        (options, cancellation) = (planner.Options, planner.Cancellation);
        answers = [.. queries.Select(_ => new Simulated(null, Note: "Not simulated: interrupted."))];
        try
        {
            foreach (
                Commission commission in planner
                    .Assign(queries, [.. this.stored.Where(one => one.Lengthenings == 0).Select(one => one.Design)])
                    .Where(commission => commission.Queries.Length > 0)
            )
            {
                Open(commission, 0);
            }
        }
        catch (OperationCanceledException)
        {
            // The answers already say so.
        }
    }

    /// <summary>The experiments that still have to be run or read.</summary>
    public List<Ledger> Ledgers { get; } = [];

    /// <summary>If cancelled, it returns what it has.</summary>
    public static SimulationResult Simulate(
        EventModel model,
        IReadOnlyList<Query> queries,
        SimulationOptions options,
        Action<SimulationProgress>? progress = null,
        CancellationToken cancellation = default
    ) => new Simulator(new(model, options, cancellation), queries).Run(progress);

    public SimulationResult Run(Action<SimulationProgress>? progress, RoundRunner? runner = null)
    {
        runner ??= (round, merged) => BlockRunner.Run(round, options.Threads, merged, cancellation);
        while (Ledgers.Count > 0)
        {
            runner(Ledgers, () => progress?.Invoke(Progress()));
            CloseRound();
        }

        return new(answers, Facts());
    }

    private static Simulated Endless(InfiniteException evidence) =>
        evidence.Trajectories > 0
            ? new(Estimate.Certain(double.PositiveInfinity), evidence.Message, evidence.Trajectories)
            : new(
                Estimate.Certain(double.PositiveInfinity) with
                {
                    IsDeduced = true,
                    IsSolid = false,
                },
                evidence.Message,
                Note: "No trajectory showed this. It was read from the state graph, which the solver uses too."
            );

    private RunFacts Facts()
    {
        string[] used = Array.FindAll(["lanes", "general", "steered", "reference"], name =>
            finished.Exists(ledger => ledger.Experiment.EngineName == name)
        );
        string engines = used.Length == 0 ? "none" : string.Join('+', used);
        var facts = new RunFacts(options.Seed, 0, 0, clock.Elapsed.TotalSeconds, options.Threads, engines);
        foreach (Ledger ledger in finished)
        {
            facts = facts with
            {
                Trajectories = Math.Max(facts.Trajectories, ledger.Trajectories),
                Events = facts.Events + ledger.Events,
            };
            if (ledger.Experiment.Curves is { } curves)
            {
                facts = facts with
                {
                    Curves = [.. facts.Curves, new(curves, (int)Math.Min(ledger.Trajectories, CurveSamples.Capacity))],
                };
            }
        }

        return facts;
    }

    private SimulationProgress Progress()
    {
        var all = new SimulationProgress(0, 0, 0);
        foreach (Ledger ledger in Ledgers)
        {
            double share = ledger.Stopped == StopReason.NotYet ? ledger.Share : 1;
            all = new(all.Share + share, Math.Max(all.Trajectories, ledger.Trajectories), all.Events + ledger.Events);
        }

        return all with
        {
            Share = all.Share / Ledgers.Count,
        };
    }

    private void Open(Commission commission, int lengthenings)
    {
        try
        {
            Experiment experiment = commission.Plan();
            Design? kept = stored
                .FirstOrDefault(one =>
                    one.Lengthenings == lengthenings && one.Design.Queries[0] == commission.Queries[0]
                )
                .Design;
            experiment = kept is null
                ? experiment.Pilot(options, cancellation)
                : experiment.WithBlockSize(kept.BlockSize);
            Ledgers.Add(new(experiment, options) { Place = (commission.Queries[0], lengthenings) });

            commissions[Ledgers[^1]] = commission;
        }
        catch (InfiniteException infinite)
        {
            Array.ForEach(commission.Queries, q => answers[q] = Endless(infinite));
        }
        catch (CutShortException obstacle) when (commission.WithoutLatest?.Invoke() is { } earlier)
        {
            Refuse(commission, obstacle);
            Open(earlier, lengthenings);
        }
        catch (Exception obstacle) when (obstacle is DeclinedException or CutShortException)
        {
            Refuse(commission, obstacle);
        }
    }

    private void Refuse(Commission commission, Exception obstacle)
    {
        string reason =
            obstacle is CutShortException
                ? $"a trajectory had not ended after {Figures.Count(options.MostEventsInATrajectory)} events. {commission.IfCutShort}A higher --max-events allows longer ones"
                : obstacle.Message;
        Array.ForEach(commission.Queries, q => answers[q] = new(null, Note: $"Not simulated: {reason}."));
    }

    /// <summary>Reads the ledgers, and opens a longer experiment for any that drifted.</summary>
    private void CloseRound()
    {
        Ledger[] round = [.. Ledgers];
        Ledgers.Clear();
        finished.AddRange(round);
        foreach (Ledger ledger in round)
        {
            if (
                ledger.Stopped == StopReason.Drift
                && ledger.Experiment.Longer is { } longer
                && !cancellation.IsCancellationRequested
            )
            {
                Open(commissions[ledger] with { Plan = longer }, ledger.Place.Lengthenings + 1);
            }
            else if (ledger.Stopped is StopReason.Drift or StopReason.Failure)
            {
                Refuse(
                    commissions[ledger],
                    ledger.Failure
                        ?? new DeclinedException(
                            "its averages still drift after the longest warm-up. Ask about a time instead"
                        )
                );
            }
            else if (ledger.Trajectories > 0)
            {
                ReadAll(ledger);
            }
            else if (ledger.Stopped == StopReason.Sealed)
            {
                Refuse(
                    commissions[ledger],
                    new DeclinedException($"the file has no samples for it. {ledger.Experiment.Doubt!.TrimEnd('.')}")
                );
            }
        }
    }

    private void ReadAll(Ledger ledger)
    {
        for (int index = 0; index < ledger.Experiment.Observers.Count; index++)
        {
            if (ledger.Experiment.Observers[index] is { IsWatch: false } observer)
            {
                answers[observer.Query] = Read(ledger, index);
            }
        }
    }

    private Simulated Read(Ledger ledger, int observer)
    {
        Experiment experiment = ledger.Experiment;
        try
        {
            Estimate estimate = experiment
                .Observers[observer]
                .Estimator.Finish(experiment.Slice(ledger.Tally, observer))
                .Doubting(experiment.Doubt);
            string? note =
                estimate.IsEmpty
                    ? $"Never seen in {Figures.Count(ledger.Trajectories)} trajectories, so the interval is an upper bound."
                : ledger.Stopped == StopReason.NotYet ? "Interrupted: this is the estimate so far."
                : ledger.Stopped == StopReason.EventCap && ledger.Shortfall(estimate) > 1
                    ? $"The precision of {Figures.Percent(options.Target!.Value)} was not reached within the cap of {Figures.Show(options.EventCap)} events. Raise it with --max-events."
                : ledger.Stopped == StopReason.EventCap && options.Target is null
                    ? $"Stopped at the cap of {Figures.Show(options.EventCap)} events, short of the trajectories asked for. Raise it with --max-events."
                : null;
            note = estimate.Allowance is null ? note : $"{estimate.Allowance} {note}".TrimEnd();
            return new(estimate, $"{experiment.EngineName} engine, {experiment.Method}", ledger.Trajectories, note)
            {
                History = ledger.HistoryOf(observer),
                Work = ledger.Work,
            };
        }
        catch (DeclinedException reason)
        {
            string cap =
                ledger.Stopped == StopReason.EventCap
                    ? " The cap on events was reached: raise it with --max-events."
                    : "";
            return new(null, Note: $"Not simulated: {reason.Message}.{cap}");
        }
    }
}
