using HwSwSim.Foundation.Algebra;

namespace HwSwSim.Reports.Derivations;

/// <summary>A derivation's blocks as an article that pdflatex compiles with its standard packages alone.</summary>
internal static class LatexDocument
{
    /// <summary>About how many names and numbers fit a line.</summary>
    private const int SizeOfALine = 13;

    public static string Of(string title, IEnumerable<ReportBlock> blocks) =>
        $$"""
            \documentclass{article}
            \usepackage[margin=2cm]{geometry}
            \usepackage{amsmath,graphicx,longtable}
            \allowdisplaybreaks
            \setlength{\parindent}{0pt}
            \setlength{\parskip}{1ex}
            % Shrinks a formula that is wider than the page.
            \newcommand{\fit}[1]{\sbox0{$\displaystyle #1$}%
              \ifdim\wd0>0.72\linewidth\resizebox{0.72\linewidth}{!}{\usebox0}\else\usebox0\fi}
            \begin{document}
            \section*{{Braced(TermLatex.Escape(title))}}
            {{string.Join("\n\n", blocks.Select(Render))}}
            \end{document}

            """;

    private static string Braced(string text) => $"{{{text}}}";

    private static string Render(ReportBlock block) =>
        block switch
        {
            Heading heading => $"\\subsection*{Braced(TermLatex.Escape(heading.Text))}",
            Paragraph paragraph => TermLatex.Escape(paragraph.Text),
            Equations equations =>
                $"\\begin{{align*}}\n{string.Join(" \\\\\n", equations.Lines.SelectMany(Lines))}\n\\end{{align*}}",
            Table table => Render(table, table.UsedColumns),
            _ => "",
        };

    /// <summary>Columns with long texts share what the others leave.</summary>
    private static string Render(Table table, int[] columns)
    {
        bool[] isLong = Array.ConvertAll(columns, column => table.Rows.Any(row => row[column].Text.Length > 24));
        string width = NumberFormat.Show(0.5 / Math.Max(1, isLong.Count(one => one)), 2);
        IEnumerable<string> rows = table.Rows.Select(row => Row(column => row[column].Text));
        return $"\\begin{{longtable}}{{{string.Concat(isLong.Select(one => one ? $"p{{{width}\\linewidth}}" : "l"))}"
            + "}\n"
            + $"{Row(column => table.Header[column])} \\hline\n{string.Join('\n', rows)}\n\\end{{longtable}}";

        string Row(Func<int, string> cell) =>
            $"\\relax {string.Join(" & ", columns.Select(column => TermLatex.Escape(cell(column))))} \\\\";
    }

    private static IEnumerable<string> Lines(Equation equation)
    {
        string left = equation.Name is { } name
            ? TermLatex.Of(name)
            : $"\\text{Braced(TermLatex.Escape(equation.Label))}";
        foreach (Term side in equation.Sides)
        {
            string[] pieces = [.. new TermLatex().Pieces(side)];
            int inALine = Math.Max(1, SizeOfALine * pieces.Length / side.Size);
            foreach ((int line, string[] some) in pieces.Chunk(inALine).Index())
            {
                string text = string.Concat(some).Trim();
                text =
                    side.Size > SizeOfALine && inALine == 1 ? $"\\fit{Braced(line == 0 ? text : "{}" + text)}" : text;
                yield return $"{left} &{(line == 0 ? "=" : "\\quad")} {text}";
                left = "";
            }
        }
    }
}
