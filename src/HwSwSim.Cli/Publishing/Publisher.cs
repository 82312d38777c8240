using System.Text.Json.Nodes;
using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Formats;
using HwSwSim.Formats.Files;
using HwSwSim.Formats.Results;
using HwSwSim.Reports;
using HwSwSim.Reports.Charts;
using HwSwSim.Reports.Html;

namespace HwSwSim.Cli.Publishing;

/// <summary>
/// Delivers what a command found: to the screen or as JSON, and with <c>--out</c> as files. Create it before the work,
/// so that a bad folder is refused first.
/// </summary>
internal sealed class Publisher
{
    private const string PageName = "report.html";
    private const string ResultName = "result.json";

    private readonly Invocation call;
    private readonly OutputFolder? folder;

    public Publisher(Invocation call, string? defaultFolder = null)
    {
        this.call = call;
        folder = (call.Text(Out) ?? defaultFolder) is { } path
            ? new(path, [PageName, ResultName], call.Has(Force))
            : null;
    }

    public static Flag AsJson { get; } = new("--json", null, "Print the result as JSON.");

    public static Flag Out { get; } =
        new("--out", "DIR", "Also write an HTML report, the JSON, CSV tables and charts to this folder.");

    public static Flag Force { get; } = new("--force", null, "Overwrite files that hwswsim did not write.");

    public static IReadOnlyList<Flag> Flags { get; } = [AsJson, Out, Force];

    public void Publish(Report report, Func<JsonObject> json, params ModelFile[] inputs) =>
        Publish(report, json, inputs, () => new ScreenWriter(call.Terminal).Write(report));

    /// <summary>For a result that is itself a file: it is printed bare, and saved under a name.</summary>
    public void PublishText(string name, string text, Report report, Func<JsonObject> json, params ModelFile[] inputs)
    {
        folder?.Write(name, text);
        Publish(report, json, inputs, () => call.Terminal.Out.Write(text));
    }

    /// <summary>
    /// The result is printed and saved before any detail is worked out, so that nothing later can lose it.
    /// </summary>
    private void Publish(Report report, Func<JsonObject> json, ModelFile[] inputs, Action print)
    {
        if (call.Has(AsJson))
        {
            call.Terminal.Out.Write(Json.Text(json()));
        }
        else
        {
            print();
        }

        call.Terminal.Out.Flush();
        if (folder is not null)
        {
            using var progress = new ProgressLine(call.Terminal, "making the report");
            folder.Write(ResultName, Json.Text(json()));
            ReportBlock[] blocks = [.. Page(report), .. HowToRepeat(inputs)];
            blocks = [.. blocks.Select(block => Save(folder, block))];
            folder.Write(PageName, HtmlPage.Of(report.Title, blocks, SaveCharts(folder, blocks)));
            call.Terminal.Remark(
                $"Wrote {Path.Join(folder.Path, folder.Files[^1])} and "
                    + $"{NumberFormat.Count(folder.Files.Count - 1, "more file")}."
            );
        }
    }

    /// <summary>
    /// Returns a table or an attachment under the name that it got, which differs if a file of the user's had its own.
    /// </summary>
    private static ReportBlock Save(OutputFolder target, ReportBlock block) =>
        block switch
        {
            DataFile data => data with
            {
                Name = Path.GetFileNameWithoutExtension(
                    target.Write($"{data.Name}.csv", Csv.Text(data.Header, data.Rows))
                ),
            },
            Attachment file => file with { Name = target.Write(file.Name, file.Contents) },
            _ => block,
        };

    /// <summary>
    /// The curves may reach states or times that the measures did not, and a fault there must not cost the report.
    /// </summary>
    private ReportBlock[] Page(Report report)
    {
        try
        {
            return call.Cancellation.IsCancellationRequested
                ? [.. report.Summary]
                : [.. report.Opening(), .. report.SummaryOnPage, .. report.Details(), .. report.Appendix()];
        }
        catch (InputException fault)
        {
            call.Terminal.Remark($"The charts were left out: {fault.Message}");
            return [.. report.Summary, new Paragraph($"The charts were left out: {fault.Message}", Tone.Unsure)];
        }
    }

    private Func<Figure, string> SaveCharts(OutputFolder target, ReportBlock[] blocks)
    {
        var drawings = new Dictionary<Figure, string>();
        var undrawable = new List<string>();
        foreach (Figure figure in blocks.OfType<Figure>())
        {
            (byte[] png, IReadOnlyList<string> lost) = ChartPainter.Png(figure.Chart);
            target.Write($"{figure.Name}.png", png);
            target.Write($"{figure.Name}.svg", drawings[figure] = ChartPainter.Svg(figure.Chart));
            undrawable.AddRange(lost);
        }

        if (drawings.Count > 0 && (!FontFallback.HasAnyFont || undrawable.Count > 0))
        {
            call.Terminal.Remark(
                FontFallback.HasAnyFont
                    ? $"No installed font has all the characters of {UserText.Quote(undrawable[0])}, "
                        + "so the PNG charts lack them. The page and the SVG files have them."
                    : "No font is installed, so the charts have no labels, and the page gives them as captions. "
                        + "Install one, such as fonts-dejavu-core, with fontconfig."
            );
        }

        return figure => drawings[figure];
    }

    private IEnumerable<ReportBlock> HowToRepeat(ModelFile[] inputs) =>
        [
            new Heading("To repeat this"),
            new Paragraph(
                "With hwswsim "
                    + $"{Release.Version}"
                    + (
                        call.Command.Flags.Contains(SamplingFlags.Seed)
                            ? $" and the seed {call.Text(SamplingFlags.Seed) ?? "1"}"
                            : ""
                    )
                    + ":"
            ),
            new Listing(string.Join(' ', ["hwswsim", call.Command.Name, .. call.Words.Select(ShellWord.Quote)])),
            .. inputs
                .DistinctBy(input => input.Path)
                .SelectMany(input =>
                    new ReportBlock[] { new Paragraph(input.Path, Tone.Faint), new Listing(input.Text) }
                ),
        ];
}
