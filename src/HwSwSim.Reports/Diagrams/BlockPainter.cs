using HwSwSim.Models.Events;
using HwSwSim.Reports.Html;
using static System.Globalization.CultureInfo;

namespace HwSwSim.Reports.Diagrams;

/// <summary>Draws a reliability block diagram as SVG: a series from left to right, and a vote as a stack.</summary>
/// <param name="shares">By path, the fraction of the downtime that colours a block. It may be empty.</param>
internal sealed class BlockPainter(IReadOnlyDictionary<string, double> shares)
{
    private const int MaxBlocks = 150;
    private const int MaxMembers = 40;
    private const int LongestCondition = 90;
    private const double PageWidth = 860;
    private const double Gap = 14;
    private const double LineHeight = 15;

    public string Svg(StructureBlock system)
    {
        BlockPicture whole = Draw(system, LevelsThatFit(system), PageWidth);
        return string.Create(
            InvariantCulture,
            $"<svg role=\"img\" aria-label=\"The block diagram\" width=\"{whole.Width + 2:F0}\" "
                + $"height=\"{whole.Height + 2:F0}\" viewBox=\"-1 -1 {whole.Width + 2:F0} {whole.Height + 2:F0}\" "
                + $"font-size=\"12\">{whole.Svg}</svg>"
        );
    }

    /// <summary>Deeper subsystems are drawn closed.</summary>
    private static int LevelsThatFit(StructureBlock system)
    {
        StructureBlock[] level = [system];
        int levels = 0;
        for (int drawn = 0; level.Length > 0; levels++)
        {
            level = [.. level.SelectMany(block => block.Members.Take(MaxMembers))];
            drawn += level.Length;
            if (drawn > MaxBlocks)
            {
                break;
            }
        }

        return levels;
    }

    private BlockPicture Draw(StructureBlock block, int levels, double width)
    {
        string name = DiagramPainter.Short(block.Name);
        string[] copies = (block.Copies, block.Needs) switch
        {
            (1, 1 or null) => [],
            (var count, null) => [$"{count} copies"],
            var (count, needs) => [$"{needs} of {count} copies needed"],
        };
        string[] share = shares.GetValueOrDefault(block.Path) is > 0 and var own
            ? [$"{PlainNumbers.Percent(own)} of downtime"]
            : [];
        if (block.Members.Count == 0 || levels == 0)
        {
            string[] closed = block.Members.Count == 0 ? [] : [NumberFormat.Count(block.Members.Count, "member")];
            return Box([name, .. copies, .. closed, .. share], FillOf(block));
        }

        double inside = Math.Max(200, width - (4 * Gap));
        int hidden = block.Members.Count - MaxMembers;
        BlockPicture[] members =
        [
            .. block.Members.Take(MaxMembers).Select(member => Draw(member, levels - 1, inside)),
            .. hidden > 0
                ? [Box([$"and {NumberFormat.Count(hidden)} more"], DiagramPainter.Grey)]
                : Array.Empty<BlockPicture>(),
        ];
        string title = string.Join(": ", [name, .. copies]) + string.Concat(share.Select(text => $" ({text})"));
        return block.Condition is { } condition
                ? Frame(
                    [title, DiagramPainter.Short(condition, LongestCondition)],
                    Rows(members, inside, areJoined: false),
                    isJoined: false
                )
            : block.Vote < block.Members.Count
                ? Frame([title, $"{block.Vote} of these {block.Members.Count} needed"], Stack(members), isJoined: true)
            : Frame([title], Rows(members, inside, areJoined: true), isJoined: true);
    }

    /// <summary>From near white to an orange on which black text is still easy to read.</summary>
    private string FillOf(StructureBlock block)
    {
        if (shares.Count == 0)
        {
            return DiagramPainter.Blue;
        }

        double depth = Math.Sqrt(shares.GetValueOrDefault(block.Path) / Math.Max(shares.Values.Max(), double.Epsilon));
        return $"#{Mix(0xfb, 0xf2):x2}{Mix(0xfa, 0x83):x2}{Mix(0xf6, 0x2c):x2}";

        int Mix(int light, int dark) => (int)double.Lerp(light, dark, depth);
    }

    private static BlockPicture Box(string[] lines, string fill)
    {
        double width = DiagramPainter.WidthOf(lines) + 16;
        double height = (lines.Length * LineHeight) + 12;
        return new(width, height, height / 2, height / 2, Rectangle(width, height, fill) + Text(lines));
    }

    private static BlockPicture Frame(string[] lines, BlockPicture inner, bool isJoined)
    {
        double top = (lines.Length * LineHeight) + 12;
        double width = Math.Max(inner.Width + (2 * Gap), DiagramPainter.WidthOf(lines) + 16);
        double height = top + inner.Height + Gap;
        double entry = top + inner.Entry;
        double exit = top + inner.Exit;
        string leads = isJoined ? Wire((0, entry), (Gap, entry)) + Wire((Gap + inner.Width, exit), (width, exit)) : "";
        return new(
            width,
            height,
            entry,
            exit,
            Rectangle(width, height, "#0000000a") + Text(lines) + leads + At(Gap, top, inner)
        );
    }

    /// <summary>Left to right, and on to a new row when the page is full.</summary>
    private static BlockPicture Rows(BlockPicture[] members, double maxWidth, bool areJoined)
    {
        var svg = new System.Text.StringBuilder();
        double width = 0;
        double top = 0;
        double bottom = 0;
        (double X, double Y) end = (0, members[0].Entry);
        foreach (BlockPicture member in members)
        {
            bool wraps = end.X > 0 && end.X + Gap + member.Width > maxWidth;
            double left = wraps ? Gap : end.X + Gap;
            top = wraps ? bottom + Gap : top;
            double entry = top + member.Entry;
            double turn = end.X + (Gap / 2);
            double between = top - (Gap / 2);
            svg.Append(
                !areJoined ? ""
                : wraps ? Wire(end, (turn, end.Y), (turn, between), (Gap / 2, between), (Gap / 2, entry), (left, entry))
                : Wire(end, (turn, end.Y), (turn, entry), (left, entry))
            );
            svg.Append(At(left, top, member));
            end = (left + member.Width, top + member.Exit);
            width = Math.Max(width, end.X + Gap);
            bottom = Math.Max(bottom, top + member.Height);
        }

        svg.Append(areJoined ? Wire(end, (width, end.Y)) : "");
        return new(width, bottom, members[0].Entry, end.Y, svg.ToString());
    }

    private static BlockPicture Stack(BlockPicture[] members)
    {
        var svg = new System.Text.StringBuilder();
        double width = members.Max(member => member.Width) + (2 * Gap);
        double top = 0;
        foreach (BlockPicture member in members)
        {
            double entry = top + member.Entry;
            double exit = top + member.Exit;
            svg.Append(Wire((0, members[0].Entry), (0, entry), (Gap, entry)));
            svg.Append(Wire((Gap + member.Width, exit), (width, exit), (width, members[0].Exit)));
            svg.Append(At(Gap, top, member));
            top += member.Height + (Gap / 2);
        }

        return new(width, top - (Gap / 2), members[0].Entry, members[0].Exit, svg.ToString());
    }

    private static string At(double x, double y, BlockPicture picture) =>
        string.Create(InvariantCulture, $"<g transform=\"translate({x:F1} {y:F1})\">{picture.Svg}</g>");

    private static string Rectangle(double width, double height, string fill) =>
        string.Create(
            InvariantCulture,
            $"<rect width=\"{width:F1}\" height=\"{height:F1}\" rx=\"4\" fill=\"{fill}\" stroke=\"#777\"/>"
        );

    private static string Wire(params (double X, double Y)[] points)
    {
        string list = string.Join(
            ' ',
            points.Select(point => string.Create(InvariantCulture, $"{point.X:F1},{point.Y:F1}"))
        );
        return $"<polyline points=\"{list}\" fill=\"none\" stroke=\"#222\" stroke-width=\"1.5\"/>";
    }

    private static string Text(string[] lines) =>
        string.Concat(
            lines.Select(
                (line, i) =>
                    string.Create(
                        InvariantCulture,
                        $"<text x=\"8\" y=\"{17 + (i * LineHeight):F1}\">{HtmlPage.Escape(line)}</text>"
                    )
            )
        );

    /// <summary>
    /// A drawing with its size, and the heights at which a line enters on the left and leaves on the right.
    /// </summary>
    private sealed record BlockPicture(double Width, double Height, double Entry, double Exit, string Svg);
}
