using HwSwSim.Foundation.Algebra;
using HwSwSim.Reports.Charts;

namespace HwSwSim.Reports;

internal enum Tone
{
    Plain,
    Good,
    Bad,
    Unsure,
    Faint,
}

/// <summary>A piece of a report. All its strings are plain text, which each renderer escapes in its own way.</summary>
internal abstract record ReportBlock;

internal sealed record Heading(string Text) : ReportBlock;

internal sealed record Paragraph(string Text, Tone Tone = Tone.Plain) : ReportBlock
{
    /// <summary>If set, it takes the place of the text on a screen that would have to wrap that.</summary>
    public string? Brief { get; init; }
}

/// <summary>A few figures in large type, each over its label, for the page alone.</summary>
internal sealed record KeyFigures(IReadOnlyList<(string Value, string Label)> Figures) : ReportBlock;

/// <summary>Text to be copied as it is.</summary>
internal sealed record Listing(string Text) : ReportBlock;

/// <summary>A definition's name, or else a label, and the terms that it equals.</summary>
internal sealed record Equation(string Label, NameTerm? Name, IReadOnlyList<Term> Sides);

/// <summary>Typeset on the page, and in the scenario language on the screen.</summary>
internal sealed record Equations(IReadOnlyList<Equation> Lines) : ReportBlock
{
    public string Text =>
        string.Join('\n', Lines.Select(line => string.Join(" = ", line.Sides.Select(TermText.Of).Prepend(line.Label))));
}

/// <summary>A file that is saved beside the page, with what the page says of it.</summary>
internal sealed record Attachment(string Name, string Contents, string Purpose) : ReportBlock;

/// <summary>A picture made of characters, for the screen alone. It is drawn to fit a width.</summary>
internal sealed record TextPicture(Func<int, string> Draw) : ReportBlock;

internal readonly record struct TableCell(string Text, Tone Tone = Tone.Plain)
{
    public static implicit operator TableCell(string text) => new(text);
}

/// <summary>A table for people, with rounded numbers. A column that is empty throughout is left out.</summary>
internal sealed record Table(IReadOnlyList<string> Header, IReadOnlyList<TableCell[]> Rows) : ReportBlock
{
    /// <summary>If set, it takes this one's place on a screen that this does not fit.</summary>
    public Table? Narrower { get; init; }

    public int[] UsedColumns =>
        [.. Enumerable.Range(0, Header.Count).Where(column => Rows.Any(row => row[column].Text.Length > 0))];
}

/// <summary>A table for programs, saved as <c>Name</c>.csv. A cell is a number, a text or null.</summary>
internal sealed record DataFile(string Name, IReadOnlyList<string> Header, IReadOnlyList<object?[]> Rows) : ReportBlock;

/// <summary>A chart, saved under its name as PNG and SVG.</summary>
internal sealed record Figure(string Name, Chart Chart) : ReportBlock;

/// <summary>A drawing for the page alone. Its SVG is already escaped.</summary>
internal sealed record Drawing(string Caption, string Svg) : ReportBlock;

/// <summary>
/// What a command found. The screen shows the summary. The page has its opening, the summary, the details and an
/// appendix, which are worked out only for <c>--out</c>.
/// </summary>
internal sealed record Report(string Title, IReadOnlyList<ReportBlock> Summary)
{
    /// <summary>What a reader who goes no further should know.</summary>
    public Func<IEnumerable<ReportBlock>> Opening { get; init; } = () => [];

    /// <summary>The summary, less whatever the page says elsewhere.</summary>
    public IReadOnlyList<ReportBlock> SummaryOnPage
    {
        get => field ?? Summary;
        init;
    }

    public Func<IEnumerable<ReportBlock>> Details { get; init; } = () => [];

    /// <summary>Methods and diagnostics.</summary>
    public Func<IEnumerable<ReportBlock>> Appendix { get; init; } = () => [];

    /// <summary>This report with another as its further section.</summary>
    public Report Then(Report next) =>
        this with
        {
            Summary = [.. Summary, new Heading(next.Title), .. next.Summary],
            SummaryOnPage = SummaryOnPage,
            Details = () => [.. Details(), new Heading(next.Title), .. next.SummaryOnPage, .. next.Details()],
        };
}
