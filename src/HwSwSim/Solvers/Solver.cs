using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Grids;
using HwSwSim.Solvers.Lives;
using HwSwSim.Solvers.Parts;
using HwSwSim.Solvers.Processes;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers;

/// <summary>
/// The solved side: for each query a value with its method and error, or the reason why there is none.
/// </summary>
/// <remarks>
/// <see cref="LifeSolver"/> and <see cref="StateSolver"/> split the model into parts and join their results.
/// <see cref="ProcessMethods"/> chooses the method for each part. What overlapping clocks leave unsolved then goes to
/// <see cref="GridRefinement"/>.
/// </remarks>
internal sealed class Solver
{
    private readonly EventModel model;
    private readonly IReadOnlyList<Query> queries;
    private readonly SolverMemory? memory;
    private readonly CancellationToken cancellation;
    private readonly GridResolution grid;
    private readonly int[] causes;

    /// <summary>The first positive time that is asked about.</summary>
    private readonly double earliest = double.PositiveInfinity;

    private Solver(
        EventModel model,
        IReadOnlyList<Query> queries,
        SolverMemory? memory,
        GridResolution grid,
        CancellationToken cancellation
    )
    {
        this.grid = grid;
        this.queries = queries;
        this.memory = memory;
        this.cancellation = cancellation;
        causes = [.. queries.OfType<CauseProbability>().Select(query => query.Cause).Distinct()];
        foreach (Query query in queries.Where(query => query.Until > 0))
        {
            earliest = Math.Min(earliest, query.Until);
        }

        // Causes that nobody asks about become one, which lets their arcs merge.
        int other = model.Causes.Count;
        this.model = model.Latch is not null
            ? model
            : model with
            {
                Events = [.. model.Events.Select(e => causes.Contains(e.Cause) ? e : e with { Cause = other })],
            };
    }

    private LifeSolver Lives => field ??= new(new(model.WhileWorking(), earliest, memory, grid, cancellation), causes);

    private StateSolver States =>
        field ??= new(
            new(model, earliest, memory, grid, cancellation),
            [
                .. queries
                    .Where(query => query.Rewards.Count > 0 && query is not (TotalReward or SpreadQuery))
                    .Select(query => Complement(query) ?? query),
            ]
        );

    /// <summary>If cancelled, it returns what it has.</summary>
    public static Solution[] Solve(
        EventModel model,
        IReadOnlyList<Query> queries,
        CancellationToken cancellation = default
    ) => Solve(model, queries, null, SolverEffort.Brief, cancellation);

    /// <summary>The same with a memory, which it fills until that is closed, and draws on afterwards.</summary>
    public static Solution[] Solve(
        EventModel model,
        IReadOnlyList<Query> queries,
        SolverMemory? memory,
        SolverEffort effort,
        CancellationToken cancellation
    )
    {
        var none = new GridResolution(0, 0);
        Solution[] solutions = SolveOnce(model, queries, memory, none, cancellation);
        int[] open =
            none.IsWanted && effort != SolverEffort.NoGrid
                ?
                [
                    .. Enumerable
                        .Range(0, queries.Count)
                        .Where(q => solutions[q] is { Exact: null, LacksATable: false, WasInterrupted: false }),
                ]
                : [];
        if (open.Length > 0)
        {
            var refinement = new GridRefinement(
                (some, grid) => SolveOnce(model, some, null, grid, cancellation),
                effort
            );
            Place(refinement.Solve(Array.ConvertAll(open, q => queries[q])), open, solutions);
        }

        return solutions;
    }

    private static Solution[] SolveOnce(
        EventModel model,
        IReadOnlyList<Query> queries,
        SolverMemory? memory,
        GridResolution grid,
        CancellationToken cancellation
    )
    {
        SolvedValue?[] apart = [.. queries.Select(query => OutageCounts.TrySolve(model, query, cancellation))];
        Query[] rest = [.. queries.Where((_, q) => apart[q] is null)];
        IReadOnlyList<Query> routed = QueryRouting.Route(model, rest, sharesTrajectories: false);
        var others = new Queue<Solution>(new Solver(model, routed, memory, grid, cancellation).SolveAll());
        return Array.ConvertAll(apart, value => value is null ? others.Dequeue() : new(value));
    }

    /// <summary>Equal for queries that ask the same of a process, at whatever time.</summary>
    private static (bool IsCause, Reward? Reward) ColumnOf(Query query) =>
        (query is CauseProbability, query is LifeQuery ? null : query.Rewards[0]);

    private SolvedValue Solve(Query query) =>
        query switch
        {
            LifeQuery life => Lives.Solve(life),
            ValueAt or AccumulatedReward or SteadyState => ByComplement(query) ?? States.Solve(query),
            TotalReward or SpreadQuery => States.Solve(query),
            DerivedQuery => throw new ArgumentException("It is solved on its own model.", nameof(query)),
            _ => throw Exhaustive.Failed(query),
        };

    private Solution[] SolveAll()
    {
        var solutions = new Solution[queries.Count];
        foreach (IGrouping<EventModel, int> same in DerivedQuery.ByModel(queries))
        {
            Query[] inner = [.. same.Select(q => ((DerivedQuery)queries[q]).Inner)];
            Place(SolveOnce(same.Key, inner, memory, grid, cancellation), [.. same], solutions);
        }

        // In rising order of time, each answer starts from the one before.
        var unsolved = new List<int>();
        IEnumerable<int> own = Enumerable.Range(0, queries.Count).Where(q => queries[q] is not DerivedQuery);
        foreach (int index in own.OrderBy(q => queries[q].Until))
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                SolvedValue solved = Solve(queries[index]);
                Interval range = queries[index].Range;

                // Adding 0 turns -0 into 0.
                solutions[index] = new(solved with { Value = Math.Clamp(solved.Value, range.Low, range.High) + 0.0 });
            }
            catch (UnsupportedException reason)
            {
                solutions[index] = new(null, $"Not solved: {reason.Message}.")
                {
                    LacksATable = reason is NoTableException,
                };
                unsolved.AddRange(reason is NoTableException ? [] : [index]);
            }
            catch (OperationCanceledException)
            {
                solutions[index] = new(null, "Not solved: interrupted.") { WasInterrupted = true };
            }
        }

        if (unsolved.Count > 0 && grid.Subdivisions == 0)
        {
            RetryAlone(unsolved, solutions);
        }

        return solutions;
    }

    /// <summary>
    /// Queries share one process, with a column for every cause or reward. A hard column must not cost the others.
    /// </summary>
    private void RetryAlone(List<int> unsolved, Solution[] solutions)
    {
        foreach (var alike in unsolved.GroupBy(q => ColumnOf(queries[q])))
        {
            bool isLife = queries[alike.First()] is LifeQuery;
            bool hadCompany = queries.Any(other =>
                other is not DerivedQuery && other is LifeQuery == isLife && !ColumnOf(other).Equals(alike.Key)
            );
            if (hadCompany)
            {
                Place(
                    SolveOnce(model, [.. alike.Select(q => queries[q])], null, grid, cancellation),
                    [.. alike],
                    solutions
                );
            }
        }
    }

    private static void Place(Solution[] found, int[] places, Solution[] solutions)
    {
        for (int i = 0; i < places.Length; i++)
        {
            solutions[places[i]] = found[i];
        }
    }

    /// <summary>
    /// A probability such as availability is likely to be near 1, where only its complement has digits to spare.
    /// </summary>
    private SolvedValue? ByComplement(Query query) =>
        Complement(query) is { } opposite && States.Solve(opposite) is { Value: < 0.5 } small
            ? small with
            {
                Value = 1 - small.Value,
                Error = small.Error + 1e-16,
            }
            : null;

    /// <summary>For the probability of a condition that holds at the start, the query for 1 less that.</summary>
    private Query? Complement(Query query)
    {
        if (
            query.Rewards is not [{ HasImpulses: false, PerTime: { IsBoolean: true } condition }]
            || !condition.Holds(new(model.InitialState()))
        )
        {
            return null;
        }

        Expr opposite = Build.Not(condition);
        return query switch
        {
            ValueAt at => at with { Value = opposite },
            AccumulatedReward mean when mean.IsTimeAverage => mean with { Reward = Reward.While(opposite) },
            SteadyState => new SteadyState(Reward.While(opposite), Reward.Time),
            _ => null,
        };
    }
}
