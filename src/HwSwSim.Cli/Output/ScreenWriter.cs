using System.Text;
using HwSwSim.Reports;

namespace HwSwSim.Cli.Output;

/// <summary>Prints a report's summary, wrapped and coloured if it goes to a screen.</summary>
internal sealed class ScreenWriter(Terminal terminal)
{
    private const int Gap = 2;

    /// <summary>A table's last column may be wrapped down to this width.</summary>
    private const int MinLastColumn = 24;

    private const int MaxSketchWidth = 100;

    /// <summary>Styles are the parameters of ECMA-48's "select graphic rendition".</summary>
    private const string Bold = "1";

    private readonly StringBuilder buffer = new();
    private readonly int width = terminal.Width ?? int.MaxValue;

    public void Write(Report report)
    {
        WriteLines(report.Title, Bold);
        ReportBlock? previous = null;
        foreach (ReportBlock block in report.Summary)
        {
            if (block is Heading or Paragraph or Listing or Equations or TextPicture or Table)
            {
                buffer.Append(previous is Paragraph && block is Paragraph ? "" : "\n");
                Write(block);
                previous = block;
            }
        }

        foreach (string line in buffer.ToString().TrimEnd('\n').Split('\n'))
        {
            terminal.Out.WriteLine(line.TrimEnd(' '));
        }
    }

    private static string StyleOf(Tone tone) =>
        tone switch
        {
            Tone.Good => "32",
            Tone.Bad => "1;31",
            Tone.Unsure => "33",
            Tone.Faint => "2",
            Tone.Plain => "",
        };

    private static int[] WidthsOf(List<TableCell[]> rows)
    {
        int[] widths = new int[rows[0].Length];
        foreach (TableCell[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                widths[column] = Math.Max(widths[column], ScreenText.WidthOf(Terminal.Harmless(row[column].Text)));
            }
        }

        return widths;
    }

    private void Write(ReportBlock block)
    {
        switch (block)
        {
            case Heading heading:
                WriteLines(heading.Text, Bold);
                break;
            case Paragraph { Brief: { } brief } paragraph when ScreenText.WidthOf(paragraph.Text) > width:
                WriteLines(brief, StyleOf(paragraph.Tone));
                break;
            case Paragraph paragraph:
                WriteLines(paragraph.Text, StyleOf(paragraph.Tone));
                break;
            case Listing listing:
                buffer.Append(Terminal.Harmless(listing.Text.TrimEnd('\n'))).Append('\n');
                break;
            case Equations equations:
                Write(new Listing(equations.Text));
                break;
            case TextPicture sketch:
                buffer.Append(Terminal.Harmless(sketch.Draw(Math.Min(width, MaxSketchWidth)))).Append('\n');
                break;
            case Table { UsedColumns: [_, ..] columns } table:
                Write(table, columns);
                break;
        }
    }

    private void WriteLines(string text, string style)
    {
        foreach (string line in ScreenText.Wrap(Terminal.Harmless(text), width))
        {
            buffer.Append(Styled(line, style)).Append('\n');
        }
    }

    /// <summary>
    /// A number is never broken: a table that does not fit, even with its last column wrapped, becomes a list of
    /// records.
    /// </summary>
    private void Write(Table table, int[] columns)
    {
        List<TableCell[]> rows = [Array.ConvertAll(columns, column => new TableCell(table.Header[column], Tone.Faint))];
        rows.AddRange(table.Rows.Select(row => Array.ConvertAll(columns, column => row[column])));
        int[] widths = WidthsOf(rows);
        int roomForLast = width;
        for (int column = 0; column < widths.Length - 1; column++)
        {
            roomForLast -= widths[column] + Gap;
        }

        if (roomForLast >= Math.Min(widths[^1], MinLastColumn))
        {
            widths[^1] = roomForLast;
            rows.ForEach(row => WriteRow(row, widths));
        }
        else if (table.Narrower is { } narrower)
        {
            Write(narrower, narrower.UsedColumns);
        }
        else
        {
            WriteRecords(rows[0], rows[1..]);
        }
    }

    private void WriteRecords(TableCell[] header, List<TableCell[]> rows)
    {
        int labelWidth = Math.Min(width / 2, WidthsOf([header]).Max());
        for (int row = 0; row < rows.Count; row++)
        {
            buffer.Append(row > 0 ? "\n" : "");
            foreach (
                (TableCell label, TableCell cell) in header.Zip(rows[row]).Where(pair => pair.Second.Text.Length > 0)
            )
            {
                WriteRow([label, cell], [labelWidth, width - labelWidth - Gap]);
            }
        }
    }

    private void WriteRow(TableCell[] row, int[] widths)
    {
        var wrapped = new List<string>[row.Length];
        int height = 0;
        for (int column = 0; column < row.Length; column++)
        {
            wrapped[column] = ScreenText.Wrap(Terminal.Harmless(row[column].Text), widths[column]);
            height = Math.Max(height, wrapped[column].Count);
        }

        for (int line = 0; line < height; line++)
        {
            for (int column = 0; column < row.Length; column++)
            {
                string text = line < wrapped[column].Count ? wrapped[column][line] : "";
                int padding = column == row.Length - 1 ? 0 : widths[column] + Gap - ScreenText.WidthOf(text);
                buffer.Append(Styled(text, StyleOf(row[column].Tone))).Append(' ', padding);
            }

            buffer.Append('\n');
        }
    }

    private string Styled(string text, string style) =>
        terminal.HasColour && style.Length > 0 && text.Length > 0 ? $"\e[{style}m{text}\e[0m" : text;
}
