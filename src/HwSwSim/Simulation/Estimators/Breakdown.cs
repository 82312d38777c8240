using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Simulation.Estimators;

/// <summary>A value of a breakdown, with its interval.</summary>
internal sealed record BookedValue(double Value, Interval Interval);

/// <summary>
/// A part, a subsystem or another origin of outages. Counts are per unit time in the long run, and otherwise over the
/// period. What does not apply is null.
/// </summary>
/// <param name="Item">What it is.</param>
/// <param name="Failures">Of all its copies. Planned stops are none.</param>
/// <param name="OwnDowntime">The fraction of time for which a copy is down.</param>
/// <param name="Outages">Those of the system that it began.</param>
/// <param name="Downtime">The fraction of time that the system spends in those.</param>
/// <param name="Share">That over the system's unavailability.</param>
internal sealed record ItemBreakdown(
    InventoryItem Item,
    BookedValue? Failures,
    BookedValue? OwnDowntime,
    BookedValue Outages,
    BookedValue Downtime,
    BookedValue? Share
);

/// <summary>A member is in use while it holds a job. The wait is the mean of those that ended.</summary>
internal sealed record CrewBreakdown(string Name, BookedValue? Utilisation, BookedValue Jobs, BookedValue? MeanWait);

/// <summary>A stock-out is a demand that found no free spare.</summary>
internal sealed record ShelfBreakdown(string Name, BookedValue Demands, BookedValue StockOuts, BookedValue? MeanWait);

/// <summary>Who causes a system's downtime, and how its crews and shelves fare.</summary>
internal sealed record Breakdown
{
    /// <summary>With fewer outages than this behind it, a ranking is mostly chance.</summary>
    private const double EnoughOutages = 30;

    /// <summary>The end of its period, or infinity for the long run.</summary>
    public required double Until { get; init; }

    public required long Trajectories { get; init; }

    /// <summary>Whether those are the first trajectories of the run itself, and not of one made for it.</summary>
    public required bool IsOfTheMainRun { get; init; }

    public required string? Doubt { get; init; }

    /// <summary>The downtime of all items but the subsystems sums to this.</summary>
    public required BookedValue Unavailability { get; init; }

    public required BookedValue Outages { get; init; }

    public required double OutagesSeen { get; init; }

    /// <summary>By downtime, and then by their own downtime, from the most.</summary>
    public required IReadOnlyList<ItemBreakdown> Items { get; init; }

    public required IReadOnlyList<CrewBreakdown> Crews { get; init; }

    public required IReadOnlyList<ShelfBreakdown> Shelves { get; init; }

    public bool IsLongRun => double.IsInfinity(Until);

    public bool CanRank => OutagesSeen >= EnoughOutages;

    /// <summary>The items that began outages and hold no others, so that their shares sum to 1.</summary>
    public IEnumerable<ItemBreakdown> Causes =>
        Items.Where(item => item.Item.Kind != ItemKind.Subsystem && item.Downtime.Value > 0);
}
