using System.Globalization;
using HwSwSim.Foundation.Algebra;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Studies.Derivations;

/// <summary>The states and the definitions of a derivation, as they are found.</summary>
/// <param name="parameters">The file's names, which no definition may have.</param>
internal sealed class Worksheet(IReadOnlySet<string> parameters)
{
    public const int MaxDefinitions = 2_000;

    /// <summary>A term with more names and numbers than this gets a name before it is used again.</summary>
    private const int MaxUnnamedSize = 4;

    private readonly OrderedDictionary<NameTerm, NamedTerm> definitions = [];
    private readonly Dictionary<(string Letter, Term Term), NameTerm> numbered = [];
    private readonly Dictionary<string, int> counts = [];
    private readonly Interner<int[]> stateNumbers = new(ArrayComparer<int>.Instance);

    public List<DerivedState> States { get; } = [];

    public List<NamedLaw> Laws { get; } = [];

    public IEnumerable<NamedTerm> Definitions =>
        definitions.Values.OrderBy(definition => definition.Section).ThenBy(RowOf);

    public Term? MeaningOf(NameTerm name) => definitions.GetValueOrDefault(name)?.Term;

    /// <summary>A state keeps its number in every table of its part.</summary>
    public int Number(int[] key, Func<int, DerivedState> describe)
    {
        int number = stateNumbers.Number(key);
        if (number == States.Count)
        {
            States.Add(describe(number));
        }

        return number;
    }

    /// <summary>Writes a definition down. A second one of the same name gets a prime.</summary>
    /// <returns>Its name, or the term itself if that is no longer.</returns>
    public Term Define(DerivationSection section, string letter, string subscript, Term term)
    {
        NameTerm name = NameOf(letter, subscript, 0);
        for (int primes = 1; MeaningOf(name)?.Equals(term) == false; primes++)
        {
            name = NameOf(letter, subscript, primes);
        }

        if (definitions.TryAdd(name, new(name, term, section)) && definitions.Count > MaxDefinitions)
        {
            throw new UnsupportedException(
                $"its formulas would need more than the limit of {NumberFormat.Count(MaxDefinitions)} definitions"
            );
        }

        return IsPlain(term) ? term : name;
    }

    /// <summary>
    /// Gives a term the letter's next number, unless it has one already or is just a name or a number.
    /// </summary>
    public Term Name(DerivationSection section, string letter, Term term)
    {
        if (IsPlain(term))
        {
            return term;
        }

        if (!numbered.TryGetValue((letter, term), out NameTerm? name))
        {
            counts[letter] = counts.GetValueOrDefault(letter) + 1;
            name = numbered[(letter, term)] = (NameTerm)Define(section, letter, $"{counts[letter]}", term);
        }

        return name;
    }

    public Term NameIfLong(DerivationSection section, string letter, Term term) =>
        term.Size > MaxUnnamedSize ? Name(section, letter, term) : term;

    public NameTerm NameOf(Definition law)
    {
        var named = new NamedLaw(NameOf("g", $"{Laws.Count + 1}", 0), law);
        if (Laws.Find(known => ReferenceEquals(known.Written, law)) is { } same)
        {
            return same.Name;
        }

        Laws.Add(named);
        return named.Name;
    }

    /// <summary>Probabilities and sojourns read none of their own kind, and so can be listed by state.</summary>
    private static int RowOf(NamedTerm definition) =>
        definition.Name.Symbol is (['p' or 'm', ..], var subscript)
            ? int.Parse(subscript.Split(',')[0], CultureInfo.InvariantCulture)
            : 0;

    private static bool IsPlain(Term term) => term is NameTerm || (term is NumberTerm && term.Key.Length <= 4);

    private NameTerm NameOf(string letter, string subscript, int primes)
    {
        string text = $"{letter}{new string('x', primes)}_{subscript.Replace(',', '_')}";
        while (parameters.Contains(text))
        {
            text += "_";
        }

        return new(text) { Symbol = (letter + new string('\'', primes), subscript) };
    }
}
