using System.Net;
using HwSwSim.Foundation.Algebra;

namespace HwSwSim.Reports.Html;

/// <summary>Writes terms in MathML Core, which browsers typeset with no script and no font to fetch.</summary>
internal sealed class TermMathMl : Typesetter
{
    /// <summary>Each addend is an element of its own, so that a long sum wraps.</summary>
    public static string Of(Equation equation)
    {
        var writer = new TermMathMl();
        IEnumerable<string> pieces = equation.Sides.SelectMany(side =>
            writer
                .Pieces(side)
                .Select((piece, i) => i == 0 ? $"<mrow></mrow><mo>=</mo><mrow>{piece}</mrow>" : $"<mrow></mrow>{piece}")
        );
        string left = equation.Name is { } name
            ? writer.Write(name)
            : $"<mtext>{WebUtility.HtmlEncode(equation.Label)}</mtext>";
        return string.Concat(
            pieces.Select((piece, i) => $"<math displaystyle=\"true\">{(i == 0 ? left : "")}{piece}</math><wbr>")
        );
    }

    protected override string Word(string text) =>
        Greek.TryGetValue(text, out char letter)
            ? $"<mi>{letter}</mi>"
            : $"<mi{(text.Length > 1 ? " class=\"word\"" : "")}>{WebUtility.HtmlEncode(text)}</mi>";

    protected override string Roman(string text) => $"<mi mathvariant=\"normal\">{WebUtility.HtmlEncode(text)}</mi>";

    protected override string Operator(string sign) =>
        sign is "[" or "]" or "∗" or "′"
            ? $"<mo stretchy=\"false\" lspace=\"0\" rspace=\"0\">{sign}</mo>"
            : $"<mo>{sign}</mo>";

    protected override string Digits(string digits) => $"<mn>{digits}</mn>";

    protected override string Subscript(string basis, string subscript) =>
        $"<msub><mrow>{basis}</mrow>{subscript}</msub>";

    protected override string Root(string inner) => $"<msqrt>{inner}</msqrt>";

    protected override string Cases(string first, string firstCondition, string second, string secondCondition) =>
        "<mrow><mo>{</mo><mtable "
        + $"displaystyle=\"true\"><mtr><mtd>{first}</mtd><mtd><mtext>if&nbsp;</mtext>{firstCondition}</mtd></mtr>"
        + $"<mtr><mtd>{second}</mtd><mtd><mtext>if&nbsp;</mtext>{secondCondition}</mtd></mtr></mtable></mrow>";

    protected override string Times(IReadOnlyList<string> factors) =>
        string.Join("<mspace width=\"0.22em\"></mspace>", factors);

    protected override string Fraction(Side above, Side below) =>
        $"<mfrac><mrow>{above.Bare}</mrow><mrow>{below.Bare}</mrow></mfrac>";

    protected override string Raise(string basis, string exponent) =>
        $"<msup><mrow>{basis}</mrow><mrow>{exponent}</mrow></msup>";

    protected override string Bracket(string inner)
    {
        string size = inner.Contains("<mfrac>", StringComparison.Ordinal) ? "" : " stretchy=\"false\"";
        return $"<mrow><mo{size}>(</mo><mrow>{inner}</mrow><mo{size}>)</mo></mrow>";
    }
}
