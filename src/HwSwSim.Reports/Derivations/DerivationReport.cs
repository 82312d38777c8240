using HwSwSim.Reports.Runs;
using HwSwSim.Studies.Derivations;

namespace HwSwSim.Reports.Derivations;

/// <summary>
/// A derivation in the order of a paper: the states, the probabilities, the sojourns, and then the measures.
/// </summary>
internal static class DerivationReport
{
    private static readonly (DerivationSection Section, string Title, string Key)[] Sections =
    [
        (DerivationSection.Rates, "Total rates", ""),
        (DerivationSection.Transforms, "Differences of transforms", ""),
        (
            DerivationSection.Probabilities,
            "Transition probabilities",
            "p(i, j) is the probability that the next regeneration after one in state i is in state j. "
                + "F stands for the first failure."
        ),
        (
            DerivationSection.Sojourns,
            "Mean sojourn times",
            "m(i) is the mean time from a regeneration in state i to the next, and m(i, j) the part of it in state j."
        ),
        (
            DerivationSection.Visits,
            "Visits in a cycle",
            "A cycle runs from a regeneration in the first state to the next there. "
                + "v(j) counts those in state j, and n(j) those before a failure."
        ),
        (DerivationSection.Totals, "Numerators and denominators", ""),
    ];

    /// <param name="derivation">It has some formula.</param>
    /// <param name="claims">The text to paste into the scenario.</param>
    public static Report Of(Derivation derivation, string claims)
    {
        string title = $"{derivation.Name}: formulas";
        ReportBlock[] blocks = [.. Blocks(derivation)];
        return new(title, blocks)
        {
            Details = () =>
                [
                    new Heading("To use them"),
                    new Attachment("formulas.tex", LatexDocument.Of(title, blocks), "all this in LaTeX"),
                    new Attachment("claims.yaml", claims, "these lines, to paste into the scenario"),
                    new Listing(claims),
                ],
        };
    }

    public static IEnumerable<ReportBlock> Blocks(Derivation derivation) =>
        [
            .. States(derivation),
            .. Sections.SelectMany(section => Section(derivation, section.Section, section.Title, section.Key)),
            new Heading("Formulas"),
            .. derivation.Formulas.Select(formula => new Equations([
                new(
                    formula.Measure.Text,
                    null,
                    formula.Closed is { } closed && !closed.Equals(formula.Term)
                        ? [formula.Term, closed]
                        : [formula.Term]
                ),
            ])),
            new Table(
                ["measure", "at the file's values"],
                [
                    .. derivation.Formulas.Select(formula =>
                        new TableCell[]
                        {
                            formula.Measure.Text,
                            SignificantDigits.Marked(NumberFormat.Show(formula.Value, 10), formula.Doubt),
                        }
                    ),
                ]
            ),
            .. RunReport.Remarks(
                derivation.Formulas.Select(formula => (formula.Measure.Text, formula.Doubt)),
                Tone.Unsure
            ),
            .. derivation
                .Skipped.GroupBy(one => one.Reason, one => one.Measure.Text)
                .Select(alike => new Paragraph(
                    $"No formula for {string.Join(", ", alike)}: {alike.Key}.",
                    Tone.Unsure
                )),
            .. Notes(derivation),
        ];

    private static IEnumerable<ReportBlock> States(Derivation derivation) =>
        [
            new Heading("States"),
            new Table(
                ["state", "parts", "system", "regenerative", "delay under way"],
                [
                    .. derivation.States.Select(state =>
                        new TableCell[]
                        {
                            $"{state.Number}",
                            state.Description,
                            state.Works switch
                            {
                                true => "works",
                                false => "down",
                                null => "",
                            },
                            derivation.States.All(one => one.Regenerates) ? ""
                            : state.Regenerates ? "yes"
                            : "no",
                            state.Clock ?? "",
                        }
                    ),
                ]
            ),
            .. derivation.Laws.Select(law => new Paragraph($"{law.Name.Text} is the distribution {law.Text}.")),
        ];

    private static IEnumerable<ReportBlock> Section(
        Derivation derivation,
        DerivationSection section,
        string title,
        string key
    )
    {
        Equation[] lines =
        [
            .. derivation
                .Definitions.Where(one => one.Section == section)
                .Select(one => new Equation(one.Name.Text, one.Name, [one.Term])),
        ];
        return lines.Length == 0
            ? []
            :
            [
                new Heading(title),
                .. key.Length == 0 ? Array.Empty<ReportBlock>() : [new Paragraph(key, Tone.Faint)],
                new Equations(lines),
            ];
    }

    private static IEnumerable<ReportBlock> Notes(Derivation derivation)
    {
        if (derivation.Held.Count > 0)
        {
            string held = string.Join(", ", derivation.Held.Select(one => $"{one.Name} = {one.Value}"));
            yield return new Paragraph($"Held fixed, because they shape the states: {held}.", Tone.Unsure);
        }

        yield return new Paragraph(
            $"Each formula gave the solver's value at {NumberFormat.Count(derivation.Tests, "random choice")} "
                + "of the parameters and distributions.",
            Tone.Good
        );
        yield return new Paragraph(
            "Where a rate or a factor is 0, or a probability is 1, a formula may divide by 0. "
                + "Derive it again with --set for that case.",
            Tone.Faint
        );
        if (derivation.Definitions.Any(one => one.Name.Symbol?.Letter.Length > 1))
        {
            yield return new Paragraph(
                "A prime, or x in a name, marks a value that differs because the first failure ends the process.",
                Tone.Faint
            );
        }

        if (derivation.States.Any(state => state.Clock is not null))
        {
            yield return new Paragraph(
                "For a delay g, laplace(g, s) or g*(s) is the mean of exp(-s g), laplace(g, s, "
                    + "n) or g*(n)(s) is its n-th derivative, and E[g] is mean(g).",
                Tone.Faint
            );
        }
    }
}
