using HwSwSim.Reports.Charts;
using HwSwSim.Reports.Html;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using static System.Globalization.CultureInfo;

namespace HwSwSim.Reports.Diagrams;

/// <summary>A box in a diagram.</summary>
internal sealed record DiagramNode(string[] Lines, string Fill, bool IsMarked = false);

/// <summary>A line between two boxes, with text beside it.</summary>
internal sealed record Link(int From, int To, string[] Lines)
{
    public bool HasArrow { get; init; } = true;

    public bool IsDashed { get; init; }
}

/// <summary>
/// Lays a graph out with Msagl and writes it as SVG. The browser sets the text, so it needs no font here.
/// </summary>
internal static class DiagramPainter
{
    public const string Blue = "#cfe8f8";
    public const string Grey = "#eee";

    private const double LetterWidth = 7.4;
    private const double LineHeight = 15;
    private const double Margin = 6;
    private const int LongestName = 40;
    private const int PointsOnACurve = 48;

    public static string Svg(string title, DiagramNode[] boxes, Link[] links, bool runsAcross)
    {
        string[][] names = Array.ConvertAll(boxes, box => box.Lines);
        Node[] nodes =
        [
            .. names.Select(lines => new Node(
                CurveFactory.CreateRectangleWithRoundedCorners(
                    WidthOf(lines) + 24,
                    (lines.Length * LineHeight) + 14,
                    8,
                    8,
                    new()
                )
            )),
        ];
        Edge[] edges = [.. links.Select(link => EdgeOf(nodes[link.From], nodes[link.To], link))];
        var graph = new GeometryGraph();
        Array.ForEach(nodes, graph.Nodes.Add);
        Array.ForEach(edges, graph.Edges.Add);
        var settings = new SugiyamaLayoutSettings { NodeSeparation = 18, LayerSeparation = 30 };
        if (runsAcross)
        {
            settings.Transformation = PlaneTransformation.Rotation(Math.PI / 2);
        }

        new LayeredLayout(graph, settings).Run();
        graph.UpdateBoundingBox();

        // Msagl's y axis points up and SVG's down, so every y below is negated.
        double width = graph.Width + (2 * Margin);
        double height = graph.Height + (2 * Margin);
        return string.Create(
                InvariantCulture,
                $"<svg role=\"img\" aria-label=\"{HtmlPage.Escape(title)}\" "
                    + $"width=\"{width:F0}\" height=\"{height:F0}\" "
            )
            + string.Create(
                InvariantCulture,
                $"viewBox=\"{graph.Left - Margin:F1} {-graph.Top - Margin:F1} {width:F1} {height:F1}\" "
                    + $"font-size=\"12\" text-anchor=\"middle\">"
            )
            + string.Concat(edges.Zip(links, Line))
            + string.Concat(nodes.Select((node, i) => Box(node, boxes[i]) + Text(node.Center, names[i], "")))
            + string.Concat(
                edges.Zip(links, (edge, link) =>
                    Text(
                        edge.Label?.Center ?? default,
                        link.Lines,
                        " stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\""
                    )
                )
            )
            + "</svg>";
    }

    /// <summary>A user's text, cut to fit a box.</summary>
    public static string Short(string text, int longest = LongestName) =>
        text.Length > longest ? string.Concat(text.EnumerateRunes().Take(longest - 3)) + "..." : text;

    public static double WidthOf(params string[] lines) =>
        lines.Select(FontFallback.Columns).Append(0).Max() * LetterWidth;

    private static Edge EdgeOf(Node from, Node to, Link link)
    {
        var edge = new Edge(from, to)
        {
            EdgeGeometry = { TargetArrowhead = link.HasArrow ? new() { Length = 9 } : null },
        };
        edge.Label =
            link.Lines.Length == 0
                ? null
                : new(WidthOf(link.Lines) + Margin, (link.Lines.Length * LineHeight) + Margin, edge);
        return edge;
    }

    private static string Box(Node node, DiagramNode box) =>
        string.Create(
            InvariantCulture,
            $"<rect x=\"{node.BoundingBox.Left:F1}\" y=\"{-node.BoundingBox.Top:F1}\" "
                + $"width=\"{node.Width:F1}\" height=\"{node.Height:F1}\" "
                + $"rx=\"8\" stroke=\"#333\" stroke-width=\"{(box.IsMarked ? 3 : 1)}\" fill=\"{box.Fill}\"/>"
        );

    private static string Line(Edge edge, Link link)
    {
        ICurve curve = edge.Curve;
        IEnumerable<Point> points = Enumerable
            .Range(0, PointsOnACurve + 1)
            .Select(i => curve[double.Lerp(curve.ParStart, curve.ParEnd, (double)i / PointsOnACurve)]);
        string dashes = link.IsDashed ? " stroke-dasharray=\"4 3\"" : "";
        string line = $"<polyline points=\"{List(points)}\" fill=\"none\" stroke=\"#555\"{dashes}/>";
        if (!link.HasArrow)
        {
            return line;
        }

        Point tip = edge.EdgeGeometry.TargetArrowhead.TipPosition;
        Point wing = (tip - curve.End).Rotate90Ccw() * 0.4;
        return $"{line}<polygon points=\"{List([tip, curve.End + wing, curve.End - wing])}\" fill=\"#555\"/>";
    }

    private static string List(IEnumerable<Point> points) =>
        string.Join(' ', points.Select(point => string.Create(InvariantCulture, $"{point.X:F1},{-point.Y:F1}")));

    private static string Text(Point centre, string[] lines, string attributes) =>
        string.Concat(
            lines.Select(
                (line, i) =>
                    string.Create(
                        InvariantCulture,
                        $"<text x=\"{centre.X:F1}\" "
                            + $"y=\"{-centre.Y + 4 + ((i - ((lines.Length - 1) / 2.0)) * LineHeight):F1}\""
                            + $"{attributes}>{HtmlPage.Escape(line)}</text>"
                    )
            )
        );
}
