using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Solvers;
using HwSwSim.Solvers.Grids;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Studies.Validation;

/// <summary>Where a refuted formula may have gone wrong.</summary>
/// <param name="HoldsIf">Simplifications of the model under which it is right, each in words.</param>
/// <param name="Lacks">The parameters that the true value depends on, and the formula does not.</param>
/// <param name="Needless">Those that only the formula depends on.</param>
internal sealed record Slip(IReadOnlyList<string> HoldsIf, IReadOnlyList<string> Lacks, IReadOnlyList<string> Needless)
{
    private const int MaxShown = 6;

    public string Note =>
        string.Join(
            ' ',
            new[]
            {
                HoldsIf.Count > 0 ? $"It would hold if {Some(HoldsIf, ", or if ")}." : null,
                Lacks.Count > 0 ? $"The true value depends on {Some(Lacks, ", ")}, which it lacks." : null,
                Needless.Count > 0 ? $"It depends on {Some(Needless, ", ")}, and the true value does not." : null,
            }.OfType<string>()
        );

    private static string Some(IReadOnlyList<string> all, string separator) =>
        string.Join(separator, all.Take(MaxShown)) + (all.Count > MaxShown ? $" ({all.Count - MaxShown} more)" : "");
}

/// <summary>
/// Solves small changes of a model beside the formulas that it refutes. A formula that comes right when a rate is 0
/// has slipped in a path that uses that rate.
/// </summary>
internal sealed class SlipFinder
{
    /// <summary>The changes that it may solve, for measures of the long run and for those at a time.</summary>
    private const int MaxChanges = 600;
    private const int MaxChangesAtATime = 60;
    private const int MaxTogether = 5;
    private const double MaxStateBits = 12;
    private const double MaxTolerance = 1e-3;

    private readonly ModelSource source;
    private readonly ClaimResult[] claims;
    private readonly CancellationToken cancellation;
    private readonly ParameterDraws parameters;
    private int changesLeft;

    private SlipFinder(ModelSource source, Problem problem, ClaimResult[] claims, CancellationToken cancellation)
    {
        this.source = source;
        this.claims = claims;
        this.cancellation = cancellation;
        parameters = new(source, problem);
        changesLeft = claims.Any(claim =>
            double.IsFinite(problem.Names.Measure(claim.Claim.Measure, claim.Time).Query.Until)
        )
            ? MaxChangesAtATime
            : MaxChanges;
    }

    /// <summary>
    /// For each of some claims that the solver refuted. It is null if the model is too large to solve often.
    /// </summary>
    public static Slip[]? Of(ModelSource source, Problem problem, ClaimResult[] claims, CancellationToken cancellation)
    {
        double bits = problem
            .Model.Variables.Where(variable => !variable.IsBookkeeping)
            .Sum(variable => Math.Log2(variable.Range.Width + 1));
        return source is ScenarioSource && bits <= MaxStateBits
            ? new SlipFinder(source, problem, claims, cancellation).Find()
            : null;
    }

    private static bool Differ(double a, double b, double error) => Math.Abs(a - b) > error + (1e-11 * Math.Abs(b));

    private static Change Joined(List<Change> changes) =>
        new(
            string.Join(" and ", changes.Select(change => change.Words)),
            [.. changes.SelectMany(change => change.Settings)]
        );

    private Slip[]? Find()
    {
        if (Solve(new("", [])) is not { } plain || changesLeft < parameters.Roots.Length + parameters.Laws.Length)
        {
            return null;
        }

        (string Name, ClaimReading[]? Readings)[] moved = [.. Dependences()];
        Change[] single = [.. Simplifications()];
        (Change Change, ClaimReading[]? Readings)[] simpler = [.. single.Select(change => (change, Solve(change)))];
        return
        [
            .. claims.Select(
                (_, c) =>
                    new Slip(
                        simpler.Where(one => Holds(one.Readings, c)).Select(one => one.Change.Words).ToArray()
                            is [_, ..] alone
                            ? alone
                            : Combined(simpler, c),
                        [
                            .. moved
                                .Where(one => Moves(one.Readings?[c], plain[c]) == (true, false))
                                .Select(one => one.Name),
                        ],
                        [
                            .. moved
                                .Where(one => Moves(one.Readings?[c], plain[c]) == (false, true))
                                .Select(one => one.Name),
                        ]
                    )
            ),
        ];
    }

    private static (bool Truth, bool Formula)? Moves(ClaimReading? changed, ClaimReading plain) =>
        changed is { Truth: { } truth } && plain.Truth is { } before && double.IsFinite(changed.Claimed + truth.Value)
            ? (
                Differ(truth.Value, before.Value, 3 * (truth.Error + before.Error)),
                Differ(changed.Claimed, plain.Claimed, 0)
            )
            : null;

    /// <summary>
    /// Infinity for a change that makes the measure 0, 1 or infinite, which would suit almost any formula.
    /// </summary>
    private static double MissOf(ClaimReading[]? readings, int claim) =>
        readings?[claim]
            is {
                Truth: { Value: not (0 or 1 or double.PositiveInfinity) } truth,
                Claimed: not double.NaN and var claimed
            }
            ? (Math.Abs(claimed - truth.Value) + truth.Error) / Math.Abs(truth.Value)
            : double.PositiveInfinity;

    private bool Holds(ClaimReading[]? readings, int claim) =>
        MissOf(readings, claim) <= Math.Min(claims[claim].Tolerance, MaxTolerance);

    /// <summary>
    /// Adds the simplification that helps most until the formula holds, and then drops those that it can do without. A
    /// claim that was expected to fail is not worth that work.
    /// </summary>
    private string[] Combined((Change Change, ClaimReading[]? Readings)[] single, int claim)
    {
        List<Change> chosen = [];
        for (var tried = single; tried.Length > 0 && chosen.Count < MaxTogether && claims[claim].IsAgainstExpectation; )
        {
            (Change best, ClaimReading[]? readings) = tried.MinBy(one => MissOf(one.Readings, claim));
            chosen.Add(best);
            if (Holds(readings, claim))
            {
                foreach (Change change in chosen.SkipLast(1).ToArray())
                {
                    chosen =
                        chosen.FindAll(other => other != change) is var rest && Holds(Solve(Joined(rest)), claim)
                            ? rest
                            : chosen;
                }

                return [Joined(chosen).Words];
            }

            IEnumerable<Change> open = tried
                .Select(one => one.Change)
                .Where(change => !change.Settings.Any(one => best.Settings.Any(other => other.Name == one.Name)));
            tried =
            [
                .. open.Select(change => (change, Solve(Joined([.. chosen, change]))))
                    .Where(one => one.Item2 is not null),
            ];
        }

        return [];
    }

    private IEnumerable<(string, ClaimReading[]?)> Dependences()
    {
        foreach ((string name, double value) in parameters.Roots)
        {
            double[] others = [value == 0 ? 0.01 : 0.83 * value, value + 1];
            yield return (
                name,
                others
                    .Select(other => Solve(new("", [ParameterDraws.Setting(name, other)])))
                    .FirstOrDefault(readings => readings is not null)
            );
        }

        foreach ((string name, Distribution law) in parameters.Laws.Where(one => double.IsFinite(one.Law.Mean)))
        {
            ClaimReading[]? longer = Solve(
                new("", [ParameterDraws.Setting(name, "gamma", ("mean", 1.2 * law.Mean), ("cv", 0.55))])
            );
            yield return (name, longer);
            ClaimReading[]? reshaped = Solve(
                new("", [ParameterDraws.Setting(name, "gamma", ("mean", law.Mean), ("cv", 0.55))])
            );

            // Where the distribution is missing altogether, its shape need not be named.
            yield return (
                $"the shape of {name}",
                longer is null
                    ? null
                    : reshaped
                        ?.Select(
                            (reading, c) =>
                                Differ(longer[c].Claimed, reading.Claimed, 0) ? reading : reading with { Truth = null }
                        )
                        .ToArray()
            );
        }
    }

    private IEnumerable<Change> Simplifications()
    {
        Change[] exponential =
        [
            .. parameters
                .Laws.Where(one => one.Law is not ExponentialDistribution && double.IsFinite(one.Law.Mean))
                .Select(one => new Change(
                    $"{one.Name} were exponential",
                    [ParameterDraws.Setting(one.Name, "exponential", ("mean", one.Law.Mean))]
                )),
        ];
        return
        [
            .. exponential,
            .. exponential.Length > 1
                ? [new("every distribution were exponential", [.. exponential.SelectMany(one => one.Settings)])]
                : Array.Empty<Change>(),
            .. parameters
                .Roots.Where(root => root.Value != 0)
                .Select(root => new Change($"{root.Name} = 0", [ParameterDraws.Setting(root.Name, 0)])),
            .. parameters
                .Roots.Where(root => root.Value is >= 0.1 and < 1 or > 1 and <= 4)
                .Select(root => new Change($"{root.Name} = 1", [ParameterDraws.Setting(root.Name, 1)])),
        ];
    }

    /// <summary>Null if the model is then invalid, or needs a grid, or enough has been tried.</summary>
    private ClaimReading[]? Solve(Change change)
    {
        try
        {
            if (changesLeft-- <= 0)
            {
                return null;
            }

            Problem problem = source.With(change.Settings).Lower();
            Solution[] solved = Solver.Solve(
                problem.Model,
                [.. claims.Select(claim => problem.Names.Measure(claim.Claim.Measure, claim.Time).Query)],
                null,
                SolverEffort.NoGrid,
                cancellation
            );
            return solved.All(solution => solution.Exact is null)
                ? null
                :
                [
                    .. claims.Zip(solved, (claim, solution) =>
                        new ClaimReading(
                            ((Expr)problem.Names.Meaning(claim.Claim.Formula)).Evaluate(
                                new([]) { Time = claim.Time ?? 0 }
                            ),
                            solution.Exact
                        )
                    ),
                ];
        }
        catch (InputException)
        {
            return null;
        }
    }

    private sealed record Change(string Words, Entry<Value>[] Settings);

    private sealed record ClaimReading(double Claimed, SolvedValue? Truth);
}
