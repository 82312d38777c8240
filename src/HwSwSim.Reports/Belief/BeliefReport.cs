using HwSwSim.Belief;
using HwSwSim.Reports.Charts;

namespace HwSwSim.Reports.Belief;

/// <summary>The report of <c>belief</c>.</summary>
internal static class BeliefReport
{
    public static Report Of(Assessment belief)
    {
        Lever[] levers = belief.Levers();
        return new(
            belief.Name,
            [.. Result(belief), .. Fmea(belief), .. Test(belief.Evaluation), .. Levers(belief, levers)]
        )
        {
            Details = () => Details(belief.Evaluation, levers),
        };
    }

    private static IEnumerable<Block> Result(Assessment belief)
    {
        static Cell[] Row(string name, double value, double? error = null) =>
            [
                name,
                error > 0 ? Digits.Within(value, error.Value) : Figures.Show(value, 7),
                error > 0 ? Figures.Show(error.Value, 2) : "",
            ];
        MarginSample? sample = belief.Margin.Sample;
        yield return new Table(
            ["quantity", "value", "standard error"],
            [
                Row("belief reliability", belief.Reliability, belief.StandardError),
                ["without epistemic uncertainty", Figures.Show(belief.WithoutEpistemic, sample is null ? 7 : 4), ""],
                Row("design margin", belief.Margin.Mean, sample?.MeanError),
                Row("aleatory factor", belief.Margin.AleatoryFactor, sample?.FactorError),
                Row("epistemic factor", belief.EpistemicFactor),
            ]
        );
        if (sample is not null)
        {
            yield return new Paragraph(
                $"The margin was simulated with {Figures.Count(sample.Draws, "draw")} (seed {sample.Seed}), of which {Figures.Percent(sample.NegativeShare)} were negative.",
                Tone.Faint
            );
        }

        if (belief.Rounds)
        {
            yield return new Paragraph("Each expert's E and every mean score were rounded to two places.", Tone.Faint);
        }
    }

    private static Block[] Fmea(Assessment belief) =>
        [
            new Heading($"FMEA: E = {Figures.Show(belief.FmeaEffect)}"),
            new Table(
                ["expert", .. FmeaRubric.Factors, "E"],
                [
                    .. belief.Fmea.Sheets.Select(sheet =>
                        (Cell[])
                            [
                                sheet.Expert,
                                .. FmeaRubric.Factors.Select((_, factor) => Figures.Show(sheet.Factor(factor), 4)),
                                Figures.Show(belief.EffectOf(sheet), 4),
                            ]
                    ),
                ]
            ),
        ];

    private static IEnumerable<Block> Test(TestEvaluation test)
    {
        static Cell[] Row(string name, string mean, IEnumerable<double> memberships) =>
            [name, mean, .. memberships.Select(membership => Figures.Show(Math.Round(membership, 4)))];
        yield return new Heading($"Test: {test.Level.Name}, so T = {Figures.Show(test.Level.Effect)}");
        yield return new Table(
            ["criterion", "mean score", .. TestEvaluation.Levels.Select(level => level.Name)],
            [
                .. TestEvaluation.Criteria.Select((name, i) => Row(name, Figures.Show(test.Means[i], 4), test.Rows[i])),
                Row("weighted", "", test.Memberships),
            ]
        );
        if (test.Leaders.Length > 1)
        {
            yield return new Paragraph(
                $"The levels {string.Join(" and ", test.Leaders.Select(level => level.Name))} tie, and the worse counts.",
                Tone.Unsure
            );
        }
    }

    private static IEnumerable<Block> Levers(Assessment belief, Lever[] levers)
    {
        yield return new Heading("What would raise it most");
        if (belief.Margin.Mean < 0)
        {
            yield return new Paragraph(
                "The margin is negative, so better scores only make failure more certain. Change the design.",
                Tone.Unsure
            );
        }
        else if (levers.Any(lever => lever.Gain < 0))
        {
            yield return new Paragraph(
                "A loss is a quirk of the method: raising that criterion alone splits the memberships, and a worse level then has the most.",
                Tone.Faint
            );
        }

        yield return levers.Length == 0
            ? new Paragraph("Every score is at its best.")
            : new Table(
                ["score", "now", "raised to", "belief reliability", "gain", "subject"],
                [
                    .. levers.Select(lever =>
                        new Cell[]
                        {
                            lever.Score,
                            Figures.Show(lever.Mean, 3),
                            Figures.Show(lever.Best),
                            Figures.Show(lever.Reliability),
                            (lever.Gain > 0 ? "+" : "") + Figures.Show(lever.Gain, 3),
                            new(lever.Subject, Tone.Faint),
                        }
                    ),
                ]
            );
    }

    private static IEnumerable<Block> Details(TestEvaluation test, Lever[] levers)
    {
        if (levers.Length > 0)
        {
            yield return new Figure(
                "levers",
                Chart.Bars(
                    "The gain from raising one score",
                    "gain in belief reliability",
                    [.. levers.Select(lever => (lever.Score, lever.Gain))]
                )
            );
        }

        yield return new Figure(
            "test-level",
            Chart.Bars(
                "The test's membership of each level",
                "membership",
                [.. TestEvaluation.Levels.Zip(test.Memberships, (level, membership) => (level.Name, membership))]
            )
        );
        yield return new DataFile(
            "levers",
            ["score", "mean", "raised_to", "belief_reliability", "gain"],
            [
                .. levers.Select(lever =>
                    new object?[] { lever.Score, lever.Mean, lever.Best, lever.Reliability, lever.Gain }
                ),
            ]
        );
    }
}
