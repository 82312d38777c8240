using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Solvers.Grids;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers;

/// <summary>How long the solver may work on a grid of ages.</summary>
internal enum SolverEffort
{
    /// <summary>Beside a simulation, or at one of many points.</summary>
    Brief,

    Full,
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

    /// <summary>A full effort goes on to its whole budget for three ages, or while the error is above this.</summary>
    private const double UsefulError = 1e-3;
    private const int MaxSubdivisions = 512;

    private const double BriefWork = 0.8e9;
    private const double WorkForTwoAges = 1.2e9;
    private const double FullWork = 14e9;

    private double spent;

    private double WantedError => effort == SolverEffort.Brief ? 1e-4 : 1e-8;

    /// <summary>Queries that share no work are refined apart, each kind with an equal share of what is left.</summary>
    public Solution[] Solve(Query[] queries)
    {
        var solutions = new Solution[queries.Length];
        int[][] kinds = [.. Enumerable.Range(0, queries.Length).GroupBy(q => KindOf(queries[q])).OrderBy(kind => kind.Key).Select(kind => kind.ToArray())];
        foreach ((int number, int[] kind) in kinds.Index())
        {
            Progress[] all = Array.ConvertAll(kind, q => new Progress(queries[q]));
            Refine(all, kinds.Length - number);
            foreach ((int q, Progress progress) in kind.Zip(all))
            {
                solutions[q] = Conclude(progress);
            }
        }

        return solutions;
    }

    private static (bool IsTransient, bool IsLife) KindOf(Query query) =>
        query is DerivedQuery derived ? KindOf(derived.Inner) : (double.IsFinite(query.Until) || query is LifeQuantile, query is LifeQuery);

    /// <summary>1, 2, 3, 4, 6, 8, 12 and so on.</summary>
    private static int After(int subdivisions) =>
        subdivisions == 1 ? 2 : int.IsPow2(subdivisions) ? subdivisions / 2 * 3 : subdivisions / 3 * 4;

    private void Refine(Progress[] all, int kindsLeft)
    {
        double before = spent;
        double lastWork = 0;
        double growth = 0;
        int ages = 0;
        for (int subdivisions = 1, last = 1; subdivisions <= MaxSubdivisions; (last, subdivisions) = (subdivisions, After(subdivisions)))
        {
            Progress[] open = Array.FindAll(all, one => one.Refusal is null && !(one.RelativeError <= WantedError));
            bool isUseful = Array.TrueForAll(open, one => one.RelativeError <= UsefulError);
            double budget =
                effort == SolverEffort.Brief ? BriefWork
                : ages < GridResolution.MaxAges && isUseful ? WorkForTwoAges
                : FullWork;
            double left = ((budget - before) / kindsLeft) - (spent - before);
            if (open.Length == 0 || lastWork * Math.Pow((double)subdivisions / last, growth) > left)
            {
                return;
            }

            var resolution = new GridResolution(subdivisions, 1.3 * left);
            foreach ((Progress progress, Solution solution) in open.Zip(solve([.. open.Select(one => one.Query)], resolution)))
            {
                progress.Add(subdivisions, solution, resolution.IsExhausted);
            }

            if (Environment.GetEnvironmentVariable("GRIDLOG") is not null) { Console.Error.WriteLine($"n={subdivisions} work={resolution.Work/1e6:F0} t={Environment.TickCount64%1000000} " + string.Join(" | ", open.Take(4).Select(o => o.Log))); } //DEBUG
            spent += resolution.Work;
            ages = Math.Max(ages, resolution.Ages);
            growth = subdivisions == 1 ? 1 : Math.Max(1, Math.Log(resolution.Work / lastWork) / Math.Log((double)subdivisions / last));
            lastWork = resolution.Work;
            if (resolution.IsExhausted)
            {
                return;
            }
        }
    }

    private Solution Conclude(Progress progress)
    {
        if (progress.Refusal is not { WasInterrupted: true } && progress.RelativeError <= MaxError)
        {
            return new(progress.Best);
        }

        string remedy = effort == SolverEffort.Brief ? " that it has beside a simulation or a study. Solving the model alone allows more" : "";
        return progress.Refusal
            ?? new(null, $"Not solved: its clocks overlap, and a grid of their ages does not reach {NumberFormat.Percent(MaxError)} within the work limit{remedy}.");
    }

    /// <summary>One query's values so far.</summary>
    private sealed class Progress(Query query)
    {
        private readonly List<(int Subdivisions, double Value)> values = [];

        public Query Query { get; } = query;

        public string Log => $"{values.LastOrDefault().Value:G10} -> {Best?.Value:G10} {RelativeError:G2} {Refusal?.Note}"; //DEBUG
        public Solution? Refusal { get; private set; }

        public SolvedValue? Best { get; private set; }

        /// <summary>A probability near 1 is judged by its complement.</summary>
        public double RelativeError { get; private set; } = double.PositiveInfinity;

        public void Add(int subdivisions, Solution solution, bool wasExhausted)
        {
            if (solution.Exact is not { } exact)
            {
                Refusal = wasExhausted ? null : solution;
                return;
            }

            values.Add((subdivisions, exact.Value));
            if (Extrapolation.Of(values) is var (value, error) && !double.IsNaN(value + error))
            {
                Interval range = Query.Range;
                double size = range == Interval.Unit ? Math.Min(Math.Abs(value), Math.Abs(1 - value)) : Math.Abs(value);
                RelativeError = error == 0 ? 0 : error / (size + (1e-12 * Math.Abs(value)));
                Best = new(Math.Clamp(value, range.Low, range.High), error + (3 * exact.Error) + (double.IsFinite(value) ? 1e-12 * Math.Abs(value) : 0), $"{exact.Method}, extrapolated");
            }
        }
    }
}
