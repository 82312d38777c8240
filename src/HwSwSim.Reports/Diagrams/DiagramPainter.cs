using HwSwSim.Foundation.Numerics;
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
        var graph = new GeometryGraph();
        Array.ForEach(nodes, graph.Nodes.Add);
        int[] order = OrderFromTheStart(boxes, links);
        LaidLink[] laid =
        [
            .. links.Select(link => Lay(graph, nodes, link, isBackwards: order[link.From] > order[link.To])),
        ];
        var settings = new SugiyamaLayoutSettings { NodeSeparation = 18, LayerSeparation = 22 };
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
            + string.Concat(laid.SelectMany(one => one.Edges, (one, edge) => Line(edge, one.Link)))
            + string.Concat(nodes.Select((node, i) => Box(node, boxes[i]) + Text(node.Center, names[i])))
            + string.Concat(laid.Select(one => Text(one.Label?.Center ?? default, one.Link.Lines)))
            + "</svg>";
    }

    /// <summary>A user's text, cut to fit a box.</summary>
    public static string Short(string text, int longest = LongestName) =>
        text.Length > longest ? string.Concat(text.EnumerateRunes().Take(longest - 3)) + "..." : text;

    public static double WidthOf(params string[] lines) =>
        lines.Select(FontFallback.Columns).Append(0).Max() * LetterWidth;

    /// <summary>For each box, its place in a breadth-first walk from the first marked one.</summary>
    private static int[] OrderFromTheStart(DiagramNode[] boxes, Link[] links)
    {
        var met = new Interner<int>();
        int visited = 0;
        foreach (int start in Enumerable.Range(0, boxes.Length).OrderByDescending(box => boxes[box].IsMarked))
        {
            for (met.Number(start); visited < met.Count; visited++)
            {
                Array.ForEach(Array.FindAll(links, link => link.From == met.Values[visited]), link =>
                    met.Number(link.To)
                );
            }
        }

        return [.. Enumerable.Range(0, boxes.Length).Select(met.Find)];
    }

    /// <summary>
    /// A label is a node of its own in the middle of its line, since no line is routed through a node. Such a line is
    /// laid away from the start whichever way it points, so that a move and its return lie side by side.
    /// </summary>
    private static LaidLink Lay(GeometryGraph graph, Node[] nodes, Link link, bool isBackwards)
    {
        if (link.Lines.Length == 0)
        {
            return new(link, null, [Join(nodes[link.From], nodes[link.To], link.HasArrow, isReversed: false)]);
        }

        var label = new Node(
            CurveFactory.CreateRectangle(WidthOf(link.Lines), (link.Lines.Length * LineHeight) + 2, new())
        );
        graph.Nodes.Add(label);
        return new(
            link,
            label,
            [Join(nodes[link.From], label, false, isBackwards), Join(label, nodes[link.To], link.HasArrow, isBackwards)]
        );

        Edge Join(Node from, Node to, bool hasArrow, bool isReversed)
        {
            Arrowhead? head = hasArrow ? new() { Length = 9 } : null;
            Edge edge = isReversed
                ? new(to, from) { EdgeGeometry = { SourceArrowhead = head } }
                : new(from, to) { EdgeGeometry = { TargetArrowhead = head } };
            graph.Edges.Add(edge);
            return edge;
        }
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
        if ((edge.EdgeGeometry.TargetArrowhead ?? edge.EdgeGeometry.SourceArrowhead) is not { TipPosition: var tip })
        {
            return line;
        }

        Point end = edge.EdgeGeometry.TargetArrowhead is null ? curve.Start : curve.End;
        Point wing = (tip - end).Rotate90Ccw() * 0.4;
        return $"{line}<polygon points=\"{List([tip, end + wing, end - wing])}\" fill=\"#555\"/>";
    }

    private static string List(IEnumerable<Point> points) =>
        string.Join(' ', points.Select(point => string.Create(InvariantCulture, $"{point.X:F1},{-point.Y:F1}")));

    private static string Text(Point centre, string[] lines) =>
        string.Concat(
            lines.Select(
                (line, i) =>
                    string.Create(
                        InvariantCulture,
                        $"<text x=\"{centre.X:F1}\" "
                            + $"y=\"{-centre.Y + 4 + ((i - ((lines.Length - 1) / 2.0)) * LineHeight):F1}\""
                            + $">{HtmlPage.Escape(line)}</text>"
                    )
            )
        );

    private sealed record LaidLink(Link Link, Node? Label, Edge[] Edges);
}
