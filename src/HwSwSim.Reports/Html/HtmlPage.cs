using System.Net;
using System.Text;
using HwSwSim.Reports.Charts;

namespace HwSwSim.Reports.Html;

/// <summary>
/// One self-contained page: no script, and nothing that it would have to fetch. Its own policy forbids both, whatever a
/// name contains.
/// </summary>
internal static class HtmlPage
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff;
          max-width: 64rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
        h1 { font-size: 1.7rem; line-height: 1.2; margin: .6rem 0; }
        h2 { font-size: 1.2rem; margin: 2rem 0 .5rem; border-bottom: 1px solid #ccc; break-after: avoid; }
        p { margin: .5rem 0; }
        .scroll { overflow-x: auto; margin: .8rem 0; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .95rem;
          overflow-wrap: normal; }
        th, td { text-align: left; vertical-align: top; padding: .25rem 1.1rem .25rem 0;
          border-bottom: 1px solid #e3e3e3; }
        th { border-bottom: 2px solid #999; }
        table.wide { font-size: .85rem; }
        td.faint { font-size: inherit; }
        .paper { display: none; }
        td.short { white-space: nowrap; }
        figure { margin: 1.2rem 0; break-inside: avoid; }
        figure img, figure svg { max-width: 100%; height: auto; }
        figcaption, .faint { color: #595959; font-size: .9rem; }
        .figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); gap: .6rem;
          margin: 1rem 0; break-inside: avoid; }
        .figures div { background: #f1f5f8; border-radius: .4rem; padding: .6rem .8rem; font-size: .9rem; color: #444; }
        .figures strong { display: block; font-size: 1.45rem; line-height: 1.3; color: #1b1b1b; }
        pre { background: #f5f5f5; padding: .8rem; white-space: pre-wrap; font-size: .85rem; }
        .equations { display: flex; flex-wrap: wrap; align-items: center; gap: .5rem 2.5rem; margin: .8rem 0; }
        .equations > div { max-width: 100%; overflow: auto hidden; padding: .2rem 0; break-inside: avoid; }
        math { font-size: 1.1rem; margin: .15rem 0; }
        mi.word { font-style: italic; }
        mtd { text-align: left; }
        .good { color: #00664b; font-weight: 600; }
        .bad { color: #b03a00; font-weight: 700; }
        .unsure { color: #7a5c00; font-weight: 600; }
        @media screen and (max-width: 34rem) {
          .figures strong { font-size: 1.15rem; }
          .drawing { overflow-x: auto; }
          .drawing svg { max-width: 40rem; }
        }
        @media print {
          body { max-width: none; font-size: 10.5pt; padding: 0; }
          .scroll { overflow: visible; }
          math { font-size: 9pt; }
          table { font-size: 9pt; overflow-wrap: anywhere; }
          table.wide { font-size: 7.5pt; }
          .screen { display: none; }
          .paper { display: block; }
          th, td { padding-right: .6em; }
          td.short { white-space: normal; }
          td.short, th.short { overflow-wrap: normal; }
          tr { break-inside: avoid; }
        }
        """;

    /// <summary><paramref name="svgOf"/> gives each figure's drawing, which is also saved beside the page.</summary>
    public static string Of(string title, IEnumerable<ReportBlock> blocks, Func<Figure, string> svgOf) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{Escape(title)}</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            {string.Join("\n", blocks.Where(block => block is not TextPicture).Select(block => Render(block, svgOf)))}
            </body>
            </html>

            """;

    public static string Escape(string text) =>
        WebUtility.HtmlEncode(
            string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '\uFFFD' : c))
        );

    private static string Render(ReportBlock block, Func<Figure, string> svgOf) =>
        block switch
        {
            Heading heading => $"<h2>{Escape(heading.Text)}</h2>",
            Paragraph paragraph => $"<p class=\"{Class(paragraph.Tone)}\">{Escape(paragraph.Text)}</p>",
            Listing listing => $"<pre>{Escape(listing.Text)}</pre>",
            KeyFigures key => Render(key),
            Equations equations => "<div "
                + "class=\"equations\">"
                + $"{string.Concat(equations.Lines.Select(line => $"<div>{TermMathMl.Of(line)}</div>\n"))}</div>",
            Attachment file => $"<p class=\"faint\">{Escape(file.Name)} has {Escape(file.Purpose)}.</p>",
            Table table => Render(table),
            DataFile data => $"<p class=\"faint\">The numbers are in {Escape(data.Name)}.csv.</p>",
            Drawing drawing => "<figure><div "
                + $"class=\"drawing\">{drawing.Svg}</div><figcaption>{Escape(drawing.Caption)}"
                + "</figcaption></figure>",
            _ => Render((Figure)block, svgOf((Figure)block)),
        };

    private static string Render(KeyFigures key)
    {
        IEnumerable<string> tiles = key.Figures.Select(one =>
            $"<div><strong>{Escape(one.Value)}</strong> {Escape(one.Label)}</div>"
        );
        return $"<div class=\"figures\">{string.Concat(tiles)}</div>";
    }

    /// <summary>
    /// As an image, each chart keeps its clip paths' names to itself. Without a font it has no labels, and the caption
    /// gives them.
    /// </summary>
    private static string Render(Figure figure, string svg)
    {
        Chart chart = figure.Chart;
        string[] names =
        [
            .. chart.Series.Select(series => series.Label).Concat(chart.Categories).Where(name => name.Length > 0),
        ];
        string words = Escape(
            $"{chart.Title}. "
                + $"{string.Join(" against ", new[] { chart.YLabel, chart.XLabel }.Where(label => label.Length > 0))}"
                + $"{(names.Length > 0 ? ": " : "")}{string.Join("; ", names)}."
        );
        string narrow = ChartPainter.Svg(chart, isNarrow: true);
        return $"<figure><picture><source media=\"screen and (max-width: 34rem)\" srcset=\"{DataAddress(narrow)}\">"
            + $"<img alt=\"{words}\" src=\"{DataAddress(svg)}\"></picture>"
            + (FontFallback.HasAnyFont ? "" : $"<figcaption>{words}</figcaption>")
            + "</figure>";
    }

    /// <summary>
    /// Paper cannot scroll, so there a table with many columns is cut into several, each of which repeats the first
    /// two.
    /// </summary>
    private static string Render(Table table) =>
        table.UsedColumns is { Length: > 8 } all
            ? $"<div class=\"screen\">{Render(table, all)}</div><div "
                + "class=\"paper\">"
                + $"{string.Concat(all[2..].Chunk(5).Select(some => Render(table, [.. all[..2], .. some])))}</div>"
            : Render(table, table.UsedColumns);

    private static string Render(Table table, int[] columns)
    {
        IEnumerable<string> rows = table.Rows.Select(row =>
            string.Concat(
                columns.Select(c =>
                    "<td "
                    + $"class=\"{Class(row[c].Tone)}{(row[c].Text.Length <= 32 ? " short" : "")}\">"
                    + $"{Escape(row[c].Text)}</td>"
                )
            )
        );
        IEnumerable<string> header = columns.Select(c =>
            $"<th{(table.Header[c].Length <= 16 ? " class=\"short\"" : "")}>{Escape(table.Header[c])}</th>"
        );
        string size = columns.Length > 5 ? "wide" : "plain";
        return $"<div class=\"scroll\"><table class=\"{size}\">\n<tr>{string.Concat(header)}</tr>\n"
            + $"{string.Concat(rows.Select(row => $"<tr>{row}</tr>\n"))}</table></div>";
    }

    private static string DataAddress(string svg) =>
        $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}";

    private static string Class(Tone tone) => tone.ToString().ToLowerInvariant();
}
