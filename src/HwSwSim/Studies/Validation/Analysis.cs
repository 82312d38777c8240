using System.Diagnostics;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Tracing;
using HwSwSim.Simulation.Trajectories;
using HwSwSim.Solvers;
using HwSwSim.Solvers.Grids;
using HwSwSim.Solvers.Parts;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Studies.Validation;

[Flags]
internal enum Sides
{
    Simulate = 1,
    Solve = 2,
    Both = Simulate | Solve,
}

/// <summary>Runs the simulated side of some queries. Checkpoints and clusters stand in for the plain way.</summary>
internal delegate SimulationResult SimulationRun(
    EventModel model,
    IReadOnlyList<Query> queries,
    SimulationOptions options
);

/// <summary>Asks a model questions on one side or both, and has the answers judged.</summary>
internal sealed record Analysis(Sides Sides, SimulationOptions Options, CancellationToken Cancellation = default)
{
    public SimulationRun? Simulation { get; init; }

    /// <summary>
    /// Is told of a stage that may take long, as in "solving". Its result is disposed of when that is over.
    /// </summary>
    public Func<string, IDisposable>? Announce { get; init; }

    private SolverMemory? Memory { get; init; }

    private SolverEffort Effort { get; init; }

    /// <summary>For a study of many points. If it may simulate, that is quicker at each than a grid of ages.</summary>
    public Analysis ForManyPoints() => Sides == Sides.Both ? this with { Effort = SolverEffort.NoGrid } : this;

    /// <summary>An analysis that has solved a model, and in similar ones solves only the parts that differ.</summary>
    public Analysis Remembering(EventModel model, IReadOnlyList<Query> queries)
    {
        if (!Sides.HasFlag(Sides.Solve))
        {
            return this;
        }

        var memory = new SolverMemory();
        Analysis remembering = this with { Memory = memory };
        remembering.Solve(model, queries);
        memory.Close();
        return remembering;
    }

    /// <summary>
    /// The main job: the problem's measures, and the claims of its source unless others are given. With
    /// <paramref name="notesCurves"/> the facts of the run hold what it saw of R(t) and A(t).
    /// With <paramref name="breaksDown"/> they hold a breakdown, if some measure follows the system over time.
    /// </summary>
    public Findings Run(
        Problem problem,
        ModelSource source,
        IReadOnlyList<Claim>? claims = null,
        bool notesCurves = false,
        bool breaksDown = false
    )
    {
        var clock = Stopwatch.StartNew();
        Analysis main = this with
        {
            Effort = Sides == Sides.Solve ? SolverEffort.Full : SolverEffort.Brief,
            Options = Options with
            {
                CurveTimes = notesCurves ? Curves.TimesOf(problem) : null,
                BreakdownUntil = breaksDown ? PeriodOf(problem.Measures) : null,
            },
        };
        var trial = new ClaimEvaluation(claims ?? source.Claims, source, problem);
        var agreement = new AgreementTest(problem.Measures.Count + trial.Points);
        (MeasureResult[] results, RunStatistics statistics) = main.Answer(problem.Model, problem.Measures, agreement);
        (ClaimResult[] verdicts, RunStatistics[] runs) = trial.Hold(this, agreement);
        statistics = runs.Aggregate(statistics, (all, one) =>
            (all.Engine == EngineUsed.None ? one : all) with
            {
                Events = all.Events + one.Events,
            }
        );
        return new(
            problem,
            results,
            verdicts,
            statistics with
            {
                Seconds = clock.Elapsed.TotalSeconds,
            },
            Options.Confidence
        );
    }

    public (MeasureResult[] Results, RunStatistics Facts) Answer(
        EventModel model,
        IReadOnlyList<Measure> measures,
        AgreementTest agreement
    )
    {
        Query[] queries = [.. measures.Select(measure => measure.Query)];
        Solution[]? solutions = Sides.HasFlag(Sides.Solve) ? WithTimeOfFault(model, () => Solve(model, queries)) : null;
        SimulationResult? simulation = !Sides.HasFlag(Sides.Simulate)
            ? null
            : WithTimeOfFault(model, () =>
                Simulation is null
                    ? Simulator.Simulate(model, queries, Options, null, Cancellation)
                    : Simulation(model, queries, Options)
            );
        return (
            [
                .. measures.Select(
                    (measure, i) =>
                        new MeasureResult(measure, simulation?.Answers[i], solutions?[i], Options.Confidence)
                        {
                            Verdict =
                                simulation?.Answers[i].Estimate is { } estimate && solutions?[i].Exact is { } exact
                                    ? agreement.Compare(estimate, exact)
                                    : null,
                        }
                ),
            ],
            simulation?.Statistics ?? new(Options.Seed, 0, 0, 0, 1, EngineUsed.None)
        );
    }

    /// <summary>
    /// For side questions: the exact value where there is one, and otherwise a quick simulation, if that side is in
    /// use. An estimate that is in doubt counts as none.
    /// </summary>
    public double?[] BestEffort(EventModel model, IReadOnlyList<Query> queries, long maxEvents = 30_000_000)
    {
        double?[] values = Sides.HasFlag(Sides.Solve)
            ? [.. Solve(model, queries).Select(solution => solution.Exact?.Value)]
            : new double?[queries.Count];
        if (values.Contains(null) && Sides.HasFlag(Sides.Simulate))
        {
            SimulationOptions quick = Options with { Precision = 0.02, Trajectories = null, MaxEvents = maxEvents };
            values =
            [
                .. values.Zip(
                    Simulator.Simulate(model, queries, quick, null, Cancellation).Answers,
                    (exact, simulated) => exact ?? (simulated.Estimate is { Doubt: null } sound ? sound.Value : null)
                ),
            ];
        }

        return values;
    }

    /// <summary>The long run if any measure is about it, and else the longest period that one is about.</summary>
    private static double? PeriodOf(IReadOnlyList<Measure> measures)
    {
        Query[] totals =
        [
            .. measures.Select(one => one.Query).Where(query => query is SteadyState || query.Total() is not null),
        ];
        Query[] overTime = totals.Length > 0 ? totals : [.. measures.Select(one => one.Query).OfType<ValueAt>()];
        return overTime.MaxBy(query => query.Until) is { Until: > 0 } longest ? longest.Until : null;
    }

    private Solution[] Solve(EventModel model, IReadOnlyList<Query> queries)
    {
        using IDisposable? stage = Announce?.Invoke("solving");
        return Solver.Solve(model, queries, Memory, Effort, Cancellation);
    }

    /// <summary>
    /// Listing states finds a fault without a time. A short run of the general engine usually meets it too, and can say
    /// when.
    /// </summary>
    private T WithTimeOfFault<T>(EventModel model, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (StateFaultException fault) when (!fault.HasTime)
        {
            throw ModelErrorLocator.Find(model, fault.Position, Options.Seed, Cancellation) ?? fault;
        }
    }
}
