using HwSwSim.Models.Events;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Grids;

/// <summary>How long the solver may work on a grid of ages.</summary>
internal enum SolverEffort
{
    /// <summary>Beside a simulation, or at one of many points.</summary>
    Brief,

    Full,

    /// <summary>What needs a grid is left unsolved.</summary>
    NoGrid,
}

/// <summary>
/// Solves some queries on finer and finer grids, and extrapolates each final answer. So the error is measured on what
/// was asked, however many parts, integrals and ratios lie between.
/// </summary>
/// <param name="solve">Answers queries at a resolution.</param>
/// <param name="effort">How long it may work.</param>
internal sealed class GridRefinement(Func<Query[], GridResolution, Solution[]> solve, SolverEffort effort)
{
    /// <summary>A value with a greater relative error is not given.</summary>
    private const double MaxError = 0.02;
    private const int MaxSubdivisions = 512;

    private const double BriefWork = 0.5e9;
    private const double UsualWork = 0.8e9;
    private const double FullWork = 11e9;

    private double spent;

    public Solution[] Solve(Query[] queries)
    {
        GridAnswer[] answers = Array.ConvertAll(queries, query => new GridAnswer(query));
        Batch[] batches =
        [
            .. answers
                .GroupBy(answer => (KindOf(answer.Query), SpanOf(answer.Query.Until)))
                .Select(alike => new Batch([.. alike])),
        ];
        while (batches.Where(IsWorthRefining).MinBy(batch => (-ErrorOf(batch), batch.WorkToGoOn)) is { } worst)
        {
            Refine(worst);
        }

        return Array.ConvertAll(answers, Conclude);

        // Times far apart share no grid, and a hard one must not cost the others.
        double SpanOf(double time) =>
            Math.Floor(
                Math.Log(
                    time / queries.Select(query => query.Until).Where(until => until > 0).DefaultIfEmpty(1).Min(),
                    150
                )
            );
    }

    /// <summary>Queries of one kind share their work.</summary>
    private static (bool IsTransient, bool IsLife) KindOf(Query query) =>
        query is DerivedQuery derived ? KindOf(derived.Inner) : (GridAnswer.IsTransient(query), query is LifeQuery);

    private GridAnswer[] OpenIn(Batch batch) =>
        Array.FindAll(batch.Answers, answer =>
            answer.Refusal is null && answer.RelativeError > (effort == SolverEffort.Brief ? 1e-4 : 1e-8)
        );

    private double ErrorOf(Batch batch) => OpenIn(batch).Select(answer => answer.RelativeError).DefaultIfEmpty(0).Max();

    /// <summary>
    /// A full effort takes long only for an error that is still large, which with three ages is usual.
    /// </summary>
    private double WorkLeftFor(Batch batch) =>
        (
            effort == SolverEffort.Brief ? BriefWork
            : ErrorOf(batch) > (batch.Ages < GridResolution.MaxAges ? 1e-2 : 3e-4) ? FullWork
            : UsualWork
        ) - spent;

    private bool IsWorthRefining(Batch batch) =>
        !batch.IsExhausted
        && batch.Next <= MaxSubdivisions
        && ErrorOf(batch) > 0
        && batch.WorkToGoOn < WorkLeftFor(batch);

    private void Refine(Batch batch)
    {
        GridAnswer[] open = OpenIn(batch);
        var resolution = new GridResolution(batch.Next, 1.2 * WorkLeftFor(batch));
        foreach (
            (GridAnswer answer, Solution solution) in open.Zip(solve([.. open.Select(one => one.Query)], resolution))
        )
        {
            answer.Add(resolution, solution);
        }

        spent += resolution.Work;
        batch.Note(resolution);
    }

    private Solution Conclude(GridAnswer answer)
    {
        if (answer.Refusal is not { WasInterrupted: true } && answer.RelativeError <= MaxError)
        {
            return new(answer.Best);
        }

        string limit =
            effort == SolverEffort.Brief ? "a moment's work. Solving the model alone allows more" : "the work limit";
        return answer.Refusal
            ?? new(null, $"Not solved: its clocks overlap, and a grid of their ages does not converge within {limit}.");
    }

    /// <summary>The queries of one kind, and what their grids have cost.</summary>
    private sealed class Batch(GridAnswer[] answers)
    {
        private int last;
        private double lastWork;

        /// <summary>The power of the subdivisions by which the work has grown.</summary>
        private double growth = 1;

        public GridAnswer[] Answers { get; } = answers;

        public int Ages { get; private set; }

        public bool IsExhausted { get; private set; }

        /// <summary>The subdivisions of the next grid: 1, 2, 3, 4, 6, 8, 12 and so on.</summary>
        public int Next =>
            last < 4 ? last + 1
            : int.IsPow2(last) ? last / 2 * 3
            : last / 3 * 4;

        /// <summary>For the next grid, and for any more that a first answer needs.</summary>
        public double WorkToGoOn =>
            last == 0
                ? 0
                : Enumerable
                    .Range(Next, Math.Max(1, Extrapolation.MinGrids - last))
                    .Sum(n => lastWork * Math.Pow((double)n / last, growth));

        public void Note(GridResolution resolution)
        {
            growth = last == 0 ? 1 : Math.Max(1, Math.Log(resolution.Work / lastWork) / Math.Log((double)Next / last));
            last = Next;
            lastWork = resolution.Work;
            Ages = Math.Max(Ages, resolution.Ages);
            IsExhausted = resolution.IsExhausted;
        }
    }
}
