using HwSwSim.Reports;
using Spectre.Console;
using Paragraph = HwSwSim.Reports.Paragraph;
using Table = HwSwSim.Reports.Table;

namespace HwSwSim.Cli.Output;

/// <summary>Prints a report's summary. Spectre gets only <see cref="Text"/>, which it never reads as markup.</summary>
internal sealed class ScreenWriter
{
    private const int Gap = 2;

    private readonly Terminal terminal;
    private readonly System.Text.StringBuilder buffer = new();
    private readonly IAnsiConsole console;

    public ScreenWriter(Terminal terminal)
    {
        this.terminal = terminal;
        console = AnsiConsole.Create(
            new()
            {
                Ansi = terminal.HasColour ? AnsiSupport.Yes : AnsiSupport.No,
                ColorSystem = terminal.HasColour ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
                Interactive = InteractionSupport.No,
                Out = new AnsiConsoleOutput(new StringWriter(buffer)),
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = terminal.Width ?? 100_000;
    }

    public void Write(Report report)
    {
        Line(report.Title, new(decoration: Decoration.Bold));
        Block? previous = null;
        foreach (
            Block block in report.Summary.Where(block => block is Heading or Paragraph or Listing or Sketch or Table)
        )
        {
            if (previous is not Paragraph || block is not Paragraph)
            {
                console.WriteLine();
            }

            Write(previous = block);
        }

        foreach (string line in buffer.ToString().ReplaceLineEndings("\n").TrimEnd('\n').Split('\n'))
        {
            terminal.Out.WriteLine(line.TrimEnd(' '));
        }
    }

    private static Style StyleOf(Tone tone) =>
        tone switch
        {
            Tone.Good => new(Color.Green),
            Tone.Bad => new(Color.Red, decoration: Decoration.Bold),
            Tone.Unsure => new(Color.Olive),
            Tone.Faint => new(decoration: Decoration.Dim),
            _ => Style.Plain,
        };

    private static Text TextOf(Cell cell) => new(Terminal.Harmless(cell.Text), StyleOf(cell.Tone));

    private void Write(Block block)
    {
        switch (block)
        {
            case Heading heading:
                Line(heading.Text, new(decoration: Decoration.Bold));
                break;
            case Paragraph paragraph:
                Line(paragraph.Text, StyleOf(paragraph.Tone));
                break;
            case Listing listing:
                buffer.AppendLine(Terminal.Harmless(listing.Text.TrimEnd('\n')));
                break;
            case Sketch sketch:
                buffer.AppendLine(Terminal.Harmless(sketch.Draw(Math.Min(console.Profile.Width, 100))));
                break;
            case Table table:
                Write(table);
                break;
        }
    }

    private void Line(string text, Style style)
    {
        console.Write(new Text(Terminal.Harmless(text), style));
        console.WriteLine();
    }

    /// <summary>
    /// A number is never broken: a table that does not fit, even with its last column wrapped, becomes a list of
    /// records.
    /// </summary>
    private void Write(Table table)
    {
        int[] columns = table.UsedColumns;
        int[] widths =
        [
            .. columns.Select(c =>
                table.Rows.Select(row => row[c].Text).Append(table.Header[c]).Max(text => text.GetCellWidth()) + Gap
            ),
        ];
        bool fits = widths.Length > 0 && widths[..^1].Sum() + Math.Min(widths[^1] - Gap, 24) <= console.Profile.Width;
        var grid = new Grid();
        for (int c = 0; c < (fits ? columns.Length : 2); c++)
        {
            grid.AddColumn(
                new GridColumn
                {
                    NoWrap = c < (fits ? columns.Length - 1 : 1),
                    Padding = new(0, 0, c < (fits ? columns.Length - 1 : 1) ? Gap : 0, 0),
                }
            );
        }

        IEnumerable<Cell[]> rows = fits
            ? table
                .Rows.Select(row => columns.Select(c => row[c]).ToArray())
                .Prepend([.. columns.Select(c => new Cell(table.Header[c], Tone.Faint))])
            : table
                .Rows.SelectMany(row =>
                    columns
                        .Where(c => row[c].Text.Length > 0)
                        .Select(c => new[] { new Cell(table.Header[c], Tone.Faint), row[c] })
                        .Append(["", ""])
                )
                .SkipLast(1);
        foreach (Cell[] row in columns.Length > 0 ? rows : [])
        {
            grid.AddRow([.. row.Select(TextOf)]);
        }

        console.Write(grid);
    }
}
