namespace HwSwSim.Foundation.Algebra;

/// <summary>Writes a term in LaTeX, with nothing beyond amsmath and nothing but ASCII.</summary>
internal sealed class TermLatex : Typesetter
{
    public static string Of(Term term) => new TermLatex().Write(term);

    /// <summary>Any text, for text mode. A character that plain LaTeX lacks is given by its code.</summary>
    public static string Escape(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    rune.Value switch
                    {
                        '#' or '$' or '%' or '&' or '_' or '{' or '}' => $"\\{rune}",
                        '\\' => @"\textbackslash{}",
                        '~' => @"\textasciitilde{}",
                        '^' => @"\textasciicircum{}",
                        '<' or '>' or '|' => $"\\ensuremath{{{rune}}}",
                        '[' or ']' or '`' => $"{{{rune}}}",
                        < ' ' or 127 => " ",
                        < 127 => $"{rune}",
                        _ when Greek.FirstOrDefault(pair => pair.Value == rune.Value).Key is { } letter =>
                            $"\\ensuremath{{\\{letter}}}",
                        _ => $"(U+{rune.Value:X4})",
                    }
                )
        );

    protected override string Word(string text) =>
        Greek.ContainsKey(text) ? $"\\{text} "
        : text is [var letter] && char.IsAsciiLetter(letter) ? text
        : $"\\textit{{{Escape(text)}}}";

    protected override string Roman(string text) => $"\\textrm{{{Escape(text)}}}";

    protected override string Operator(string sign) =>
        sign switch
        {
            "−" or "+" or "=" => $" {sign.Replace('−', '-')} ",
            "∞" => @"\infty ",
            "×" => @"\times ",
            "∗" => "*",
            "′" => @"\prime ",
            "≠" => @" \ne ",
            _ => sign,
        };

    protected override string Digits(string digits) => digits;

    protected override string Subscript(string basis, string subscript) => $"{{{basis}}}_{{{subscript}}}";

    protected override string Root(string inner) => $"\\sqrt{{{inner}}}";

    protected override string Cases(string first, string firstCondition, string second, string secondCondition) =>
        $"\\begin{{cases}} \\displaystyle {first}, & {firstCondition} \\\\[2ex] \\displaystyle {second}, "
        + $"& {secondCondition} \\end{{cases}}";

    protected override string Times(IReadOnlyList<string> factors) => string.Join(@"\,", factors);

    protected override string Fraction(Side above, Side below) => $"\\frac{{{above.Bare}}}{{{below.Bare}}}";

    protected override string Raise(string basis, string exponent) => $"{{{basis}}}^{{{exponent}}}";

    protected override string Bracket(string inner) =>
        inner.Contains("\\frac", StringComparison.Ordinal) ? $"\\left({inner}\\right)" : $"({inner})";
}
