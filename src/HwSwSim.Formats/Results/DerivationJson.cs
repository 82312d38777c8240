using System.Text.Json.Nodes;
using HwSwSim.Foundation.Algebra;
using HwSwSim.Studies.Derivations;

namespace HwSwSim.Formats.Results;

internal static class DerivationJson
{
    public static JsonObject Of(Derivation derivation) =>
        StudyJson.Document(
            derivation.Name,
            (
                "states",
                Json.Array(derivation.States, state =>
                    Json.Map([
                        ("number", state.Number),
                        ("parts", state.Description),
                        ("works", state.Works),
                        ("regenerative", state.Regenerates),
                        ("delay", state.Clock),
                    ])
                )
            ),
            (
                "distributions",
                Json.Array(derivation.Laws, law => Json.Map([("name", law.Name.Text), ("is", law.Text)]))
            ),
            (
                "definitions",
                Json.Array(derivation.Definitions, one =>
                    Json.Map([
                        ("name", one.Name.Text),
                        ("equals", TermText.Of(one.Term)),
                        ("latex", $"{TermLatex.Of(one.Name)} = {TermLatex.Of(one.Term)}"),
                    ])
                )
            ),
            ("formulas", Json.Array(derivation.Formulas, Of)),
            ("held_fixed", Json.Array(derivation.Held, one => one.Name)),
            (
                "skipped",
                Json.Array(derivation.Skipped, one =>
                    Json.Map([("measure", one.Measure.Text), ("note", $"No formula: {one.Reason}.")])
                )
            ),
            ("tests", derivation.Tests)
        );

    /// <summary>The formulas as claims, with the definitions that they read, in YAML.</summary>
    public static string Claims(Derivation derivation)
    {
        string[] parameters =
        [
            .. derivation.Laws.Select(law => $"  {law.Name.Text}: {law.Text}\n"),
            .. derivation
                .DefinitionsOf(derivation.Formulas.Select(formula => formula.Shortest))
                .Select(one => $"  {one.Name.Text}: {NamedLaw.Quoted(TermText.Of(one.Term))}\n"),
        ];
        IEnumerable<string> claims = derivation.Formulas.Select(formula =>
            $"  - {{measure: {NamedLaw.Quoted(formula.Measure.Text)}, equals: "
            + $"{NamedLaw.Quoted(TermText.Of(formula.Shortest))}, source: derived}}\n"
        );
        return "# Add each list to the scenario's own of that name.\n"
            + (parameters.Length > 0 ? "parameters:\n" : "")
            + $"{string.Concat(parameters)}claims:\n{string.Concat(claims)}";
    }

    private static JsonObject Of(DerivedFormula formula) =>
        Json.Map([
                ("measure", formula.Measure.Text),
                ("equals", TermText.Of(formula.Shortest)),
                ("latex", TermLatex.Of(formula.Shortest)),
                ("value", Json.Number(formula.Value)),
            ])
            .Optional("doubt", formula.Doubt);
}
