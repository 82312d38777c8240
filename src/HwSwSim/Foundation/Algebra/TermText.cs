namespace HwSwSim.Foundation.Algebra;

/// <summary>Writes a term in the scenario language.</summary>
internal sealed class TermText : TermWriter
{
    public static string Of(Term term) => new TermText().Write(term);

    protected override string Number(double value) => double.IsInfinity(value) ? "inf" : NumberFormat.Show(value, 15);

    protected override string Name(NameTerm name) => name.Text;

    protected override string Sign(bool isMinus, bool isFirst) =>
        isFirst ? (isMinus ? "-" : "") : (isMinus ? " - " : " + ");

    protected override string Times(IReadOnlyList<string> factors) => string.Join(" * ", factors);

    protected override string Fraction(Side above, Side below) =>
        $"{above.Bracketed} / {(below.HasSeveralFactors ? Bracket(below.Bracketed) : below.Bracketed)}";

    protected override string Raise(string basis, string exponent) => $"{basis}^{exponent}";

    protected override string Bracket(string inner) => $"({inner})";

    /// <summary>Rates that differ only by rounding, as 0.1 + 0.2 and 0.3 do, count as equal.</summary>
    protected override string Apply(CallTerm call) =>
        call switch
        {
            { Function: CallTerm.Raised, Arguments: [var basis, var exponent] } => Bracket(
                Raise(AsABase(basis), AsABase(exponent))
            ),
            { Function: CallTerm.Cases, Arguments: [var a, var b, var apart, var equal] } => a.IsZero || b.IsZero
                ? $"if({Write(a + b)} > 0, {Write(apart)}, {Write(equal)})"
                : $"if(abs({Write(a - b)}) > {Write(1e-9 * a)}, {Write(apart)}, {Write(equal)})",
            _ => $"{call.Function}({string.Join(", ", call.Arguments.Select(Write))})",
        };
}
