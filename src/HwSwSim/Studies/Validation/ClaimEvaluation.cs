using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Studies.Validation;

/// <summary>One time at which a claim is tested, or its only point if it reads no time.</summary>
internal sealed record ClaimPoint(Measure Measure, double Claimed, double? Time);

/// <summary>
/// Checks claims up front, then gets the answers that they need. Claims with the same settings share one model and one
/// run.
/// </summary>
internal sealed class ClaimEvaluation
{
    private const double DefaultTolerance = 1e-6;
    private const int EvenTimes = 40;

    /// <summary>Beside a solver's verdict the simulation is only a cross-check, and gets fewer events.</summary>
    private const long EventsBesideSolver = 30_000_000;

    private static readonly double[] EarlyFractions = [0.001, 0.01];

    private readonly ModelSource source;
    private readonly List<(Claim Claim, Problem Problem, double Tolerance, ClaimPoint[] Points)> cases = [];

    public ClaimEvaluation(IEnumerable<Claim> claims, ModelSource source, Problem plain)
    {
        this.source = source;
        foreach (Claim claim in claims)
        {
            Problem problem = claim.Settings.Count == 0 ? plain : source.With(claim.Settings).Lower();
            double tolerance =
                claim.Tolerance is null ? DefaultTolerance
                : problem.Names.Meaning(claim.Tolerance) is Constant { Value: >= 1e-14 and < 1 } given ? given.Value
                : throw new InputException(
                    claim.Tolerance.Position,
                    "'tolerance' is relative, and must be a number from 1e-14 to below 1, as in 0.01 for 1%."
                );
            cases.Add((claim, problem, tolerance, PointsOf(claim, problem)));
        }
    }

    public int Points => cases.Sum(one => one.Points.Length);

    public (ClaimResult[] Results, RunStatistics[] Runs) Hold(Analysis analysis, AgreementTest agreement)
    {
        var results = new ClaimResult[cases.Count];
        var runs = new List<RunStatistics>();
        foreach (IGrouping<Problem, int> group in Enumerable.Range(0, cases.Count).GroupBy(c => cases[c].Problem))
        {
            Measure[] measures = [.. group.SelectMany(c => cases[c].Points).Select(point => point.Measure)];
            MeasureResult[] answers = (analysis with { Sides = analysis.Sides & Sides.Solve })
                .Answer(group.Key.Model, measures, agreement)
                .Results;
            if (analysis.Sides.HasFlag(Sides.Simulate))
            {
                SimulationOptions options = Effort(
                    analysis.Options,
                    answers.All(answer => answer.Best is not null),
                    group.Min(c => cases[c].Tolerance)
                );
                (MeasureResult[] simulated, RunStatistics statistics) = (
                    analysis with
                    {
                        Sides = Sides.Simulate,
                        Options = options,
                    }
                ).Answer(group.Key.Model, measures, agreement);
                answers = [.. answers.Zip(simulated, (solved, run) => solved with { Simulated = run.Simulated })];
                runs.Add(statistics);
            }

            int first = 0;
            foreach (int c in group)
            {
                results[c] = new ClaimTest(cases[c].Claim, cases[c].Tolerance, agreement).Decide(
                    cases[c].Points,
                    answers[first..(first += cases[c].Points.Length)]
                );
            }

            foreach (int c in group.Where(c => results[c].Time is null))
            {
                results[c] = UnlessRounded(results[c], group.Key);
            }

            LookForSlips(
                [.. group.Where(c => results[c].BySolver == ClaimVerdict.Refuted)],
                results,
                analysis.Cancellation
            );
        }

        return (results, [.. runs]);
    }

    /// <summary>
    /// Unless the user set a stopping rule, a simulation that is the only judge aims at the tolerance.
    /// </summary>
    private static SimulationOptions Effort(SimulationOptions options, bool isSolved, double tolerance) =>
        options.Precision is not null || options.Trajectories is not null
            ? options
            : options with
            {
                Precision = Math.Min(SimulationOptions.DefaultPrecision, tolerance / 5),
                MaxEvents = options.MaxEvents ?? (isSolved ? EventsBesideSolver : options.EventCap),
            };

    /// <summary>A formula is not refuted by a difference that its own rounding may have made.</summary>
    private ClaimResult UnlessRounded(ClaimResult result, Problem problem)
    {
        if (
            (result.BySolver is not ClaimVerdict.Refuted && result.BySimulation is not ClaimVerdict.Refuted)
            || new RoundingBound(source.With(result.Claim.Settings).Parameters, problem.Names).Of(result.Claim.Formula)
                is var rounding
                && !(Math.Abs(result.Claimed - result.Found!.Value) <= rounding)
        )
        {
            return result;
        }

        return result with
        {
            BySolver = result.BySolver is null ? null : ClaimVerdict.Inconclusive,
            BySimulation = result.BySimulation is null ? null : ClaimVerdict.Inconclusive,
            Note =
                "The formula loses too many digits to rounding at these values. Judge it where failures are less rare.",
        };
    }

    private void LookForSlips(int[] refuted, ClaimResult[] results, CancellationToken cancellation)
    {
        Slip[]? slips = refuted is [var first, ..]
            ? SlipFinder.Of(
                source.With(cases[first].Claim.Settings),
                cases[first].Problem,
                Array.ConvertAll(refuted, c => results[c]),
                cancellation
            )
            : null;
        foreach ((int c, Slip slip) in refuted.Zip(cancellation.IsCancellationRequested ? [] : slips ?? []))
        {
            results[c] = results[c] with
            {
                Slip = slip,
                Note = $"{results[c].Note} {slip.Note}".Trim() is { Length: > 0 } note ? note : null,
            };
        }
    }

    private static ClaimPoint[] PointsOf(Claim claim, Problem problem)
    {
        if (problem.Names.Meaning(claim.Formula) is not Expr { ReadsState: false } formula)
        {
            throw new InputException(
                claim.Formula.Position,
                "a claim's formula must be a number made of parameters and t. "
                    + "It cannot be a distribution or read the state."
            );
        }

        bool readsTime =
            problem.Names.Measure(claim.Measure, problem.Horizon).Query.Until
            != problem.Names.Measure(claim.Measure, problem.Horizon / 2).Query.Until;
        if (formula.ReadsTime && !readsTime)
        {
            throw new InputException(
                claim.Formula.Position,
                $"the formula reads t, but the measure {UserText.Quote(claim.Measure.Text)} does not. "
                    + "Give it t as its time, as in reliability(t)."
            );
        }

        IEnumerable<double?> times = readsTime
            ? EarlyFractions
                .Concat(Enumerable.Range(1, EvenTimes).Select(k => (double)k / EvenTimes))
                .Select(fraction => (double?)(fraction * problem.Horizon))
            : [null];
        return
        [
            .. times.Select(time => new ClaimPoint(
                problem.Names.Measure(claim.Measure, time),
                formula.Evaluate(new([]) { Time = time ?? 0 }),
                time
            )),
        ];
    }
}
