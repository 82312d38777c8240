namespace HwSwSim.Reports.Charts;

internal enum Mark
{
    Line,
    Dashes,
    Points,
    Band,

    /// <summary>Horizontal bars: X is the value, and Y the index of the category.</summary>
    Bars,

    /// <summary>Stretches from X to <c>High</c>, in the row of the category Y.</summary>
    Spans,

    /// <summary>Upright bars of height Y, from X to <c>High</c>.</summary>
    Columns,

    /// <summary>One large point that stands out from the rest.</summary>
    Highlight,
}

/// <summary>
/// One set of points. A band, and points or bars with whiskers, also have <c>Low</c> and <c>High</c>. NaN marks a gap.
/// </summary>
internal sealed record Series(string Label, Mark Mark, double[] X, double[] Y, int Colour = 0)
{
    public double[]? Low { get; init; }

    public double[]? High { get; init; }
}

/// <summary>What to draw, with no word on how.</summary>
internal sealed record Chart(string Title, string XLabel, string YLabel, IReadOnlyList<Series> Series)
{
    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>The names along the vertical axis of a bar chart, from the top.</summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>Heights at which to rule a faint line.</summary>
    public IReadOnlyList<double> Guides { get; init; } = [];

    public static Chart Bars(string title, string valueLabel, IReadOnlyList<(string Name, double Value)> bars) =>
        new(
            title,
            valueLabel,
            "",
            [new("", Mark.Bars, [.. bars.Select(bar => bar.Value)], [.. bars.Select((_, i) => (double)i)])]
        )
        {
            Categories = [.. bars.Select(bar => bar.Name)],
        };

    /// <summary>Whether positive values span so many decades that a linear axis would hide the small ones.</summary>
    public static bool SpansDecades(IEnumerable<double> values) =>
        values.Where(double.IsFinite).ToArray() is { Length: > 1 } finite
        && finite.Min() > 0
        && finite.Max() > 300 * finite.Min();
}
