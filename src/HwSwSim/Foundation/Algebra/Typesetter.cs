using System.Text.RegularExpressions;

namespace HwSwSim.Foundation.Algebra;

/// <summary>What typeset notations share: Greek letters, subscripts, and the signs for means and transforms.</summary>
internal abstract partial class Typesetter : TermWriter
{
    /// <summary>The names of the Greek letters that differ from Latin ones, with those letters.</summary>
    protected static readonly Dictionary<string, char> Greek = (
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
        + "phi chi psi omega "
        + "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
    )
        .Split(' ')
        .Zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ")
        .ToDictionary();

    /// <summary>A name as a letter or a word.</summary>
    protected abstract string Word(string text);

    /// <summary>Upright, as the name of a function is.</summary>
    protected abstract string Roman(string text);

    protected abstract string Operator(string sign);

    protected abstract string Digits(string digits);

    protected abstract string Subscript(string basis, string subscript);

    protected abstract string Root(string inner);

    /// <summary>Two rows, each of a value and its condition.</summary>
    protected abstract string Cases(string first, string firstCondition, string second, string secondCondition);

    protected override string Number(double value) =>
        double.IsInfinity(value) ? Operator("∞")
        : NumberFormat.Show(value, 15).Split('e') is [var digits, var exponent]
            ? (digits == "1" ? "" : Digits(digits) + Operator("×")) + Raise(Digits("10"), Digits(exponent))
        : Digits(NumberFormat.Show(value, 15));

    /// <summary>
    /// Digits at the end of a name are its subscript, and so is what follows a Greek letter and an underscore.
    /// </summary>
    protected override string Name(NameTerm name)
    {
        if (name.Symbol is var (letter, subscript))
        {
            string primes = letter[1..].Length == 0 ? "" : string.Concat(letter[1..].Select(_ => Operator("′")));
            return Subscript(primes.Length == 0 ? Word(letter) : Raise(Word(letter[..1]), primes), Digits(subscript));
        }

        string text = name.Text.Replace("`", "", StringComparison.Ordinal);
        return text.Split('_') is [var head, { Length: > 0 } tail]
            && (head.Length == 1 || Greek.ContainsKey(head))
            && !tail.All(char.IsAsciiDigit)
                ? Subscript(Word(head), Roman(tail))
            : Numbered().Match(text) is { Success: true } match
                ? Subscript(Word(match.Groups[1].Value), Digits(match.Groups[2].Value))
            : Word(text);
    }

    protected override string Sign(bool isMinus, bool isFirst) =>
        isMinus ? Operator("−")
        : isFirst ? ""
        : Operator("+");

    protected override string Apply(CallTerm call) =>
        call switch
        {
            { Function: "mean", Arguments: [var law] } => Roman("E") + Operator("[") + Write(law) + Operator("]"),
            { Function: "laplace", Arguments: [var law, var s] } => Raise(Write(law), Operator("∗"))
                + Bracket(Write(s)),
            { Function: "laplace", Arguments: [var law, var s, var n] } => Raise(
                Write(law),
                Operator("∗") + Bracket(Write(n))
            ) + Bracket(Write(s)),
            { Function: "exp", Arguments: [var x] } => Raise(Roman("e"), Write(x)),
            { Function: "sqrt", Arguments: [var x] } => Root(Write(x)),
            { Function: CallTerm.Raised, Arguments: [var basis, var exponent] } => Raise(
                AsABase(basis),
                Write(exponent)
            ),
            { Function: CallTerm.Cases, Arguments: [var a, var b, var apart, var equal] } => Cases(
                Write(apart),
                Write(b) + Operator("≠") + Write(a),
                Write(equal),
                Write(b) + Operator("=") + Write(a)
            ),
            _ => Roman(call.Function) + Bracket(string.Join(Operator(","), call.Arguments.Select(Write))),
        };

    [GeneratedRegex(@"^(\p{L}+)([0-9]+)$")]
    private static partial Regex Numbered();
}
