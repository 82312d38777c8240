using System.Text.Encodings.Web;
using System.Text.Json;
using HwSwSim.Foundation.Algebra;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Studies.Derivations;

/// <summary>
/// The parts of a derivation, in the order in which they are written. Each reads only earlier ones and itself.
/// </summary>
internal enum DerivationSection
{
    Rates,
    Transforms,
    Probabilities,
    Sojourns,
    Visits,
    Totals,
}

/// <summary>A name for a term.</summary>
internal sealed record NamedTerm(NameTerm Name, Term Term, DerivationSection Section);

/// <summary>A name for a distribution that the file wrote in place.</summary>
internal sealed record NamedLaw(NameTerm Name, Definition Written)
{
    public string Text => TextOf(Written);

    private static string TextOf(Value value) =>
        value switch
        {
            Formula { Text: var text } => text.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' or ' ')
                ? text
                : Quoted(text),
            ValueList list => $"[{string.Join(", ", list.Items.Select(TextOf))}]",
            Definition law =>
                $"{{law: {law.Family}{string.Concat(law.Keys.Select(key => $", {key.Name}: {TextOf(key.Value)}"))}}}",
            _ => throw Exhaustive.Failed(value),
        };

    /// <summary>A text as a string of YAML, which takes those of JSON.</summary>
    public static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}

/// <param name="Number">As in the subscripts.</param>
/// <param name="Description">The state of each copy.</param>
/// <param name="Works">Whether the system does, or null if that depends on other parts.</param>
/// <param name="Clock">The delay that runs in it, if one does.</param>
/// <param name="Regenerates">Whether it can be entered with no delay under way.</param>
internal sealed record DerivedState(int Number, string Description, bool? Works, string? Clock, bool Regenerates);

/// <summary>A measure in terms of the definitions.</summary>
internal sealed record DerivedFormula(Measure Measure, Term Term)
{
    /// <summary>The same in the parameters alone, if that is short.</summary>
    public Term? Closed { get; init; }

    public Term Shortest => Closed ?? Term;

    /// <summary>At the file's own values. It is NaN if the formula has none there.</summary>
    public double Value { get; init; }

    /// <summary>Set if it does not give the solver's value there.</summary>
    public string? Doubt { get; init; }
}

/// <summary>Formulas for some measures of a model, by the regenerative point technique.</summary>
internal sealed record Derivation(
    string Name,
    IReadOnlyList<DerivedState> States,
    IReadOnlyList<NamedLaw> Laws,
    IReadOnlyList<NamedTerm> Definitions,
    IReadOnlyList<DerivedFormula> Formulas
)
{
    /// <summary>The parameters that shape the states, with their values.</summary>
    public IReadOnlyList<(string Name, string Value)> Held { get; init; } = [];

    /// <summary>The measures that have no formula, and why.</summary>
    public IReadOnlyList<(Measure Measure, string Reason)> Skipped { get; init; } = [];

    /// <summary>At how many random values of the parameters each formula gave what the solver does.</summary>
    public int Tests { get; init; }

    /// <summary>Those that some terms read, directly or not, in their order.</summary>
    public NamedTerm[] DefinitionsOf(IEnumerable<Term> terms)
    {
        HashSet<NameTerm> read = [.. terms.SelectMany(term => term.Names())];
        foreach (NamedTerm definition in Definitions.Reverse().Where(definition => read.Contains(definition.Name)))
        {
            read.UnionWith(definition.Term.Names());
        }

        return [.. Definitions.Where(definition => read.Contains(definition.Name))];
    }
}
