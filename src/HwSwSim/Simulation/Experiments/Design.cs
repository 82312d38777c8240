using System.Globalization;

namespace HwSwSim.Simulation.Experiments;

internal enum DesignKind
{
    /// <summary>Trajectories to the first failure, or to the last time that its queries ask about.</summary>
    Life,

    /// <summary>The same for a quantile. Its settings are the horizon and the two ends of the fine histogram.</summary>
    Quantile,

    /// <summary>Trajectories through the times of its queries.</summary>
    Path,
    Cycles,

    /// <summary>Its setting is the warm-up.</summary>
    Replications,
    Total,
    Importance,
    Splitting,

    /// <summary>
    /// As a path, with quantiles among its queries. Its settings are the two ends of a bracket for each.
    /// </summary>
    Spread,
}

/// <summary>
/// What the tallies of an experiment mean: all that pilots chose, and nothing of the engine. Any release can build an
/// experiment from it whose blocks may be pooled with stored ones.
/// </summary>
/// <param name="Kind">The kind of trajectory and of estimator.</param>
/// <param name="Queries">Those that it answers, in the order of their tallies.</param>
/// <param name="Settings">As the kind says.</param>
internal sealed record Design(DesignKind Kind, int[] Queries, params double[] Settings)
{
    /// <summary>Stored files spell the kinds so. Add to the list, and never change it.</summary>
    private static readonly (DesignKind Kind, string Word, int Settings)[] Spellings =
    [
        (DesignKind.Life, "life", 0),
        (DesignKind.Quantile, "quantile", 3),
        (DesignKind.Path, "path", 0),
        (DesignKind.Cycles, "cycles", 0),
        (DesignKind.Replications, "replications", 1),
        (DesignKind.Total, "total", 0),
        (DesignKind.Importance, "importance", 0),
        (DesignKind.Splitting, "splitting", 0),
        (DesignKind.Spread, "spread", 2),
    ];

    /// <summary>The trajectories in a block, or 0 until a pilot has sized it.</summary>
    public int BlockSize { get; init; }

    /// <summary>
    /// As in <c>replications; 0 1; 384; 2000</c>: the kind, the queries, the block size and the settings.
    /// </summary>
    public string Text =>
        string.Join(
            "; ",
            Array.Find(Spellings, spelling => spelling.Kind == Kind).Word,
            string.Join(' ', Queries.Select(query => query.ToString(CultureInfo.InvariantCulture))),
            BlockSize.ToString(CultureInfo.InvariantCulture),
            string.Join(' ', Settings.Select(setting => setting.ToString("R", CultureInfo.InvariantCulture)))
        );

    /// <summary>
    /// The design that a <see cref="Text"/> stands for, or null if this release knows no such design.
    /// </summary>
    public static Design? Parse(string text)
    {
        if (text.Split("; ") is not [var word, var queries, var blockSize, var settings])
        {
            return null;
        }

        (DesignKind kind, string? known, int count) = Array.Find(Spellings, spelling => spelling.Word == word);
        int[] indices = [.. queries.Split(' ').Select(Whole)];
        double[] numbers = [.. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Real)];
        bool hasItsSettings =
            kind == DesignKind.Spread
                ? numbers.Length % count == 0 && numbers.All(double.IsFinite)
                : numbers.Length == count && numbers.All(x => x >= 0);
        bool isSound = indices.Min() >= 0 && Whole(blockSize) > 0 && hasItsSettings;
        return known is not null && isSound ? new(kind, indices, numbers) { BlockSize = Whole(blockSize) } : null;

        static int Whole(string number) =>
            int.TryParse(number, CultureInfo.InvariantCulture, out int value) ? value : -1;

        static double Real(string number) =>
            double.TryParse(number, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }
}
