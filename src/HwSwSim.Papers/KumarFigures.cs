using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Reports;
using HwSwSim.Reports.Charts;
using HwSwSim.Reports.Derivations;
using HwSwSim.Reports.Runs;
using HwSwSim.Studies.Derivations;
using HwSwSim.Studies.Parametric;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Papers;

/// <summary>
/// Figures 3 to 10 of Kumar and Kumar: Model 1 less Model 2, as solved and as the printed formulas give it.
/// </summary>
internal sealed class KumarFigures
{
    private static readonly double[] Coverages = [0.3, 0.6, 0.9];

    /// <summary>
    /// The text names what each figure varies, but its ranges are our choice. <c>Printed</c> holds the paper's
    /// break-even points.
    /// </summary>
    private static readonly Plan[] Plans =
    [
        new(3, "mtsf", "T0 - T1", "lh1", new(0.005, 0.05), "Cdh", Coverages),
        new(4, "mtsf", "T0 - T1", "ls2", new(0.001, 0.02), "Cds", Coverages),
        new(5, "probability(system.up)", "A0 - A1", "lh1", new(0.005, 0.05), "Cdh", Coverages),
        new(6, "probability(system.up)", "A0 - A1", "ls2", new(0.001, 0.02), "Cds", Coverages),
        new(7, "probability(system.up)", "A0 - A1", "beta1", new(0.05, 0.5), "Cdh", Coverages),
        new(
            8,
            "probability(system.degraded)",
            "D0 - D1",
            "Cdh",
            new(0, 1),
            "lh1",
            [0.005, 0.02, 0.035],
            [0.192, 0.298, 0.354]
        ),
        new(9, "reward(profit)", "P0 - P1", "C0", new(0, 4000), "Cdh", Coverages, [2360.5, 2780.5, 3230.5]),
        new(10, "reward(profit)", "P0 - P1", "C1", new(0, 35000), "Cds", Coverages, [29995, 30550, 31450]),
    ];

    private readonly ModelSource first;
    private readonly ModelSource second;
    private readonly Findings[] runs;
    private readonly Derivation[] corrected;
    private readonly Dictionary<Plan, BreakEven[]> scans = [];

    /// <summary>runs both models, and solves them along each figure's axis.</summary>
    public KumarFigures(ModelSource first, ModelSource second, Analysis analysis)
    {
        this.first = first;
        this.second = second;
        runs = [analysis.Run(first.Lower(), first), analysis.Run(second.Lower(), second)];
        corrected =
        [
            .. new[] { first, second }.Select(source =>
                Deriver.Derive(source, [.. source.Claims.Select(claim => claim.Measure)], analysis.Cancellation)
            ),
        ];
        Analysis solver = analysis with { Sides = Sides.Solve };
        foreach (Plan plan in Plans)
        {
            scans[plan] = [.. plan.Levels.Select(level => Scan(plan, level))];
        }

        BreakEven Scan(Plan plan, double level) =>
            BreakEven.Find(
                plan.Along,
                plan.Range,
                value => (At(first, plan, level, value), At(second, plan, level, value)),
                solver
            );
    }

    public bool HasDisagreement => runs.Any(run => run.HasAlarm);

    public IEnumerable<ReportBlock> Summary =>
        [
            .. runs.SelectMany(run => RunReport.Claims(run.Claims).Prepend(new Heading(run.Problem.Name))),
            .. corrected.SelectMany(derivation =>
                DerivationReport
                    .Blocks(derivation)
                    .Select(block =>
                        block is Heading heading
                            ? new Heading($"{derivation.Name}, corrected: {heading.Text.ToLowerInvariant()}")
                            : block
                    )
            ),
            new Heading("Kumar and Kumar's break-even points"),
            new Table(
                ["figure", "difference", "with", "printed", "true"],
                [
                    .. Plans
                        .Where(plan => plan.Printed is not null)
                        .SelectMany(plan =>
                            plan.Levels.Select(
                                (level, i) =>
                                    new TableCell[]
                                    {
                                        NumberFormat.Count(plan.Number),
                                        plan.Symbol,
                                        $"{plan.Family} = {NumberFormat.Show(level)}",
                                        $"{plan.Along} = {NumberFormat.Show(plan.Printed![i])}",
                                        scans[plan][i].Crossings is [var crossing, ..]
                                            ? $"{plan.Along} = {NumberFormat.Show(crossing.Value)}"
                                            : $"no change of sign from {NumberFormat.Show(plan.Range.Low)} to "
                                                + $"{NumberFormat.Show(plan.Range.High)}",
                                    }
                            )
                        ),
                ]
            ),
            new Paragraph(
                "The paper gives no values for Clh, Cls, gh4, gs4, C6 and CI. "
                    + "The scenarios state what we assume, and nothing was tuned to match the paper.",
                Tone.Faint
            ),
        ];

    public IEnumerable<ReportBlock> Details => Plans.SelectMany(Draw).Prepend(new Heading("Kumar and Kumar's figures"));

    private static StudyModel At(ModelSource source, Plan plan, double level, double value) =>
        new StudyModel(source, [new Word(plan.Measure, new("reproduce"))])
            .With(plan.Family, level)
            .With(plan.Along, value);

    private static double Printed(StudyModel subject) =>
        (
            (Constant)
                subject
                    .Source.Lower()
                    .Names.Meaning(
                        subject.Source.Claims.First(claim => claim.Measure.Text == subject.Measures[0].Text).Formula
                    )
        ).Value;

    private IEnumerable<ReportBlock> Draw(Plan plan)
    {
        (double Level, double[] X, double[] True, double[] Printed)[] curves =
        [
            .. plan.Levels.Zip(scans[plan], (level, scan) =>
                (
                    level,
                    scan.Scan.Select(point => point.Value).ToArray(),
                    scan.Scan.Select(point => point.Difference.Change.Best ?? double.NaN).ToArray(),
                    scan.Scan.Select(point =>
                            Printed(At(first, plan, level, point.Value)) - Printed(At(second, plan, level, point.Value))
                        )
                        .ToArray()
                )
            ),
        ];
        yield return new Figure(
            $"kumar-{plan.Number:00}",
            new(
                $"Kumar and Kumar, figure {plan.Number} (dashed: by the printed formulas)",
                plan.Along,
                plan.Symbol,
                [
                    .. curves.SelectMany(
                        (curve, c) =>
                            new Series[]
                            {
                                new(
                                    $"{plan.Family} = {NumberFormat.Show(curve.Level)}",
                                    Mark.Line,
                                    curve.X,
                                    curve.True,
                                    c
                                ),
                                new("", Mark.Dashes, curve.X, curve.Printed, c),
                                new(
                                    "",
                                    Mark.Points,
                                    [.. scans[plan][c].Crossings.Select(crossing => crossing.Value)],
                                    new double[scans[plan][c].Crossings.Count],
                                    c
                                ),
                            }
                    ),
                ]
            )
            {
                Guides = plan.Printed is null ? [] : [0],
            }
        );
        yield return new DataFile(
            $"kumar-{plan.Number:00}",
            [plan.Family, plan.Along, "true", "by_printed_formulas"],
            [
                .. curves.SelectMany(curve =>
                    curve.X.Select((x, i) => new object?[] { curve.Level, x, curve.True[i], curve.Printed[i] })
                ),
            ]
        );
    }

    private sealed record Plan(
        int Number,
        string Measure,
        string Symbol,
        string Along,
        Interval Range,
        string Family,
        double[] Levels,
        double[]? Printed = null
    );
}
