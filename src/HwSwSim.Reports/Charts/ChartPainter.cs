using ScottPlot;
using ScottPlot.TickGenerators;

namespace HwSwSim.Reports.Charts;

/// <summary>Draws a chart with ScottPlot.</summary>
internal sealed class ChartPainter
{
    private const int Width = 880;
    private const int WidthOnAPhone = 420;

    /// <summary>
    /// Okabe and Ito's colours, which colour-blind readers can tell apart. After a round of them, lines are dashed.
    /// </summary>
    private static readonly Color[] Colours =
    [
        .. new[] { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000" }.Select(Color.FromHex),
    ];

    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond,
    ];

    private readonly Chart chart;
    private readonly FontFallback lettering;
    private readonly Plot plot;
    private readonly bool isNarrow;

    private ChartPainter(Chart chart, FontFallback lettering, Plot plot, bool isNarrow = false)
    {
        this.chart = chart;
        this.lettering = lettering;
        this.plot = plot;
        this.isNarrow = isNarrow;
        plot.Title(lettering.Of(chart.Title, isNarrow ? 44 : 80), isNarrow ? 13 : null);
        plot.XLabel(lettering.Of(chart.XLabel));
        plot.YLabel(lettering.Of(chart.YLabel, 50));
        plot.Axes.Bottom.Label.Bold = plot.Axes.Left.Label.Bold = false;
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = 13;
        foreach (double height in chart.Guides)
        {
            plot.Add.HorizontalLine(Y(height), 1, Color.FromHex("#777777"));
        }

        foreach (Series series in chart.Series)
        {
            Draw(series);
        }

        SetAxes();
        plot.HideLegend();
        if (HasLegend)
        {
            plot.ShowLegend(Edge.Bottom);
            plot.Legend.FontSize = 13;
            plot.Legend.OutlineWidth = 0;
            plot.Legend.ShadowColor = Colors.Transparent;
        }

        plot.Axes.Right.MinimumSize = isNarrow ? 24 : 40;
        plot.Axes.Left.MinimumSize = 72;
        plot.Axes.Left.Label.OffsetX = 3;
        plot.Font.Set(lettering.Family);
    }

    private int Height =>
        (
            chart.Categories.Count > 0 ? 150 + (30 * chart.Categories.Count) + (HasLegend ? 50 : 0)
            : isNarrow ? 380
            : 480
        )
        + (
            22
            * (
                chart.Series.Sum(series => series.Label.Length == 0 ? 0 : Math.Min(50, series.Label.Length) + 10)
                / (isNarrow ? 45 : 100)
            )
        );

    private bool HasLegend => chart.Series.Any(series => series.Label.Length > 0);

    public static (byte[] Png, IReadOnlyList<string> Undrawable) Png(Chart chart)
    {
        using var plot = new Plot();
        var painter = new ChartPainter(
            chart,
            new(
                forSvg: false,
                FontFallback.FontFor(
                    string.Concat([
                        chart.Title,
                        chart.XLabel,
                        chart.YLabel,
                        .. chart.Categories,
                        .. chart.Series.Select(series => series.Label),
                    ])
                )
            ),
            plot
        );
        return (plot.GetImageBytes(Width, painter.Height, ImageFormat.Png), painter.lettering.Undrawable);
    }

    public static string Svg(Chart chart, bool isNarrow = false)
    {
        using var plot = new Plot();
        var painter = new ChartPainter(chart, new(forSvg: true, FontFallback.FontFor("a")), plot, isNarrow);
        int width = isNarrow ? WidthOnAPhone : Width;
        string size = $"width=\"{width}\" height=\"{painter.Height}\"";
        string svg = painter.lettering.Restore(plot.GetSvgXml(width, painter.Height));
        int at = svg.IndexOf(size, StringComparison.Ordinal);
        return at < 0 ? svg : svg.Insert(at, $"viewBox=\"0 0 {width} {painter.Height}\" ");
    }

    private static double Scaled(double value, bool log) => log ? Math.Log10(value) : value;

    /// <summary>
    /// A curve that is flat but for rounding must look flat, and a log axis needs room for some ticks.
    /// </summary>
    private static (double Low, double High) Widened(double low, double high, bool log)
    {
        double middle = (low + high) / 2;
        double min =
            log ? 0.6
            : high - low < 1e-11 * Math.Abs(middle) ? 0.1 * Math.Abs(middle)
            : 0;
        return high - low < min ? (middle - (min / 2), middle + (min / 2)) : (low, high);
    }

    /// <summary>The line in pieces with gaps between, because Skia drops dash patterns from SVG.</summary>
    private static double[] Dashed(double[] values) =>
        [
            .. Enumerable
                .Range(0, 200)
                .Select(step =>
                {
                    double place = step / 198.0 * (values.Length - 1);
                    int before = Math.Min((int)place, values.Length - 2);
                    return step % 4 == 3 ? double.NaN : double.Lerp(values[before], values[before + 1], place - before);
                }),
        ];

    private double X(double value) => Scaled(value, chart.LogX);

    private double Y(double value) => chart.Categories.Count > 0 ? -value : Scaled(value, chart.LogY);

    private void SetAxes()
    {
        plot.Axes.Margins(
            chart.Series.Any(series => series.Mark is Mark.Points or Mark.Bars or Mark.Highlight) ? 0.04 : 0,
            0.06
        );
        plot.Axes.AutoScale();
        AxisLimits limits = plot.Axes.GetLimits();
        (double left, double right) = Widened(limits.Left, limits.Right, chart.LogX);
        (double bottom, double top) =
            chart.Categories.Count > 0
                ? (0.35 - chart.Categories.Count, 0.65)
                : Widened(limits.Bottom, limits.Top, chart.LogY);
        plot.Axes.SetLimits(left, right, bottom, top);
        plot.Axes.Bottom.TickGenerator = chart.LogX
            ? Ticks.Logarithmic(left, right, isNarrow ? 4 : Ticks.MaxLabels)
            : Ticks.Linear(left, right, isNarrow ? 4 : Ticks.MaxLabels);
        plot.Axes.Left.TickGenerator =
            chart.Categories.Count > 0
                ? new NumericManual(
                    [.. chart.Categories.Select((_, i) => Y(i))],
                    [.. chart.Categories.Select(name => lettering.Of(name, isNarrow ? 18 : 36))]
                )
            : chart.LogY ? Ticks.Logarithmic(bottom, top)
            : Ticks.Linear(bottom, top);
        if (
            chart.Series is [{ Mark: Mark.Bars } bars, ..]
            && chart.Series.Count(series => series.Mark == Mark.Bars) == 1
        )
        {
            // A bar may be too short to see, so each has its value beside it.
            plot.Axes.Right.Range.Set(bottom, top);
            plot.Axes.Right.TickGenerator = new NumericManual(
                [.. bars.Y.Select(Y)],
                [
                    .. bars.X.Select(value =>
                        double.IsNaN(value)
                            ? "none"
                            : NumberFormat.Show(value, Math.Abs(value) is >= 1e3 and < 1e4 ? 4 : 3)
                    ),
                ]
            );
            plot.Axes.Right.TickLabelStyle.FontSize = 13;
        }
    }

    private void Draw(Series series)
    {
        Color colour = Colours[series.Colour % Colours.Length];
        string label = lettering.Of(series.Label, 50);
        int[] shown =
        [
            .. Enumerable
                .Range(0, series.X.Length)
                .Where(i => double.IsFinite(X(series.X[i])) && double.IsFinite(Y(series.Y[i]))),
        ];
        double[] xs = [.. shown.Select(i => X(series.X[i]))];
        double[] ys = [.. shown.Select(i => Y(series.Y[i]))];
        if (shown.Length == 0)
        {
            return;
        }

        if (series.Mark == Mark.Band)
        {
            var band = plot.Add.FillY(
                xs,
                [.. shown.Select(i => End(series.Low![i], series.Y[i]))],
                [.. shown.Select(i => End(series.High![i], series.Y[i]))]
            );
            band.FillColor = colour.WithAlpha(0.35);
            band.LineColor = colour.WithAlpha(0.35);
            band.LineWidth = 1;
            band.LegendText = label;
        }
        else if (series.Mark == Mark.Bars)
        {
            var bars = plot.Add.Bars(
                xs.Zip(ys, (x, y) => new Bar
                        {
                            Position = y,
                            Value = x,
                            ValueBase = chart.LogX ? Math.Floor(xs.Min() - 0.3) : 0,
                            Size = 0.7,
                            LineWidth = 0,
                            FillColor = x < 0 && !chart.LogX ? Colours[1] : colour,
                        })
                    .ToList()
            );
            bars.Horizontal = true;
            bars.LegendText = label;
        }
        else if (series.Mark == Mark.Columns)
        {
            plot.Add.Bars(
                shown
                    .Select(i => new Bar
                    {
                        Position = (series.X[i] + series.High![i]) / 2,
                        Size = 0.94 * (series.High[i] - series.X[i]),
                        Value = series.Y[i],
                        LineWidth = 0,
                        FillColor = colour.Lighten(0.3),
                    })
                    .ToList()
            );
        }
        else if (series.Mark == Mark.Highlight)
        {
            var mark = plot.Add.Marker(xs[0], ys[0], MarkerShape.OpenCircle, 20, Colors.Black);
            mark.MarkerLineWidth = 2.5f;
            mark.LegendText = label;
        }
        else if (series.Mark == Mark.Spans)
        {
            DrawSpans(series, colour).LegendText = label;
        }
        else
        {
            DrawPoints(series, shown, xs, ys, colour).LegendText = label;
        }
    }

    /// <summary>
    /// The outline keeps a stretch visible however short it is. After a round of the colours, they are paler.
    /// </summary>
    private ScottPlot.Plottables.BarPlot DrawSpans(Series series, Color colour)
    {
        Color fill = series.Colour < Colours.Length ? colour : colour.Lighten(0.6);
        var spans = plot.Add.Bars(
            series
                .X.Select(
                    (from, i) =>
                        new Bar
                        {
                            Position = Y(series.Y[i]),
                            ValueBase = from,
                            Value = series.High![i],
                            Size = 0.7,
                            FillColor = fill,
                            LineColor = fill,
                            LineWidth = 1.5f,
                        }
                )
                .ToList()
        );
        spans.Horizontal = true;
        return spans;
    }

    private ScottPlot.Plottables.Scatter DrawPoints(Series series, int[] shown, double[] xs, double[] ys, Color colour)
    {
        foreach (int i in series.Low is null ? [] : shown)
        {
            var whisker = plot.Add.Line(
                X(series.X[i]),
                End(series.Low![i], series.Y[i]),
                X(series.X[i]),
                End(series.High![i], series.Y[i])
            );
            whisker.Color = colour;
            whisker.LineWidth = 1.5f;
        }

        bool isLine = series.Mark != Mark.Points && xs.Length > 1;
        bool isDashed = isLine && (series.Mark == Mark.Dashes || series.Colour >= Colours.Length);
        var points = plot.Add.Scatter(isDashed ? Dashed(xs) : xs, isDashed ? Dashed(ys) : ys, colour);
        points.LineWidth = isLine ? 2 : 0;
        points.MarkerSize =
            isLine ? 0
            : xs.Length > 60 ? 5
            : 8;
        points.MarkerShape = Shapes[series.Colour % Shapes.Length];
        return points;
    }

    /// <summary>An interval that reaches 0 on a log axis, or infinity, is drawn a decade or not at all.</summary>
    private double End(double bound, double value) =>
        double.IsFinite(Y(bound)) ? Y(bound) : Y(value) - (chart.LogY && bound < value ? 1 : 0);
}
