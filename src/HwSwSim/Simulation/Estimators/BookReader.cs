using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Trajectories;
using MathNet.Numerics.Distributions;

namespace HwSwSim.Simulation.Estimators;

/// <summary>Turns the sums in an <see cref="AccountBook"/> into a <see cref="Breakdown"/>.</summary>
/// <remarks>
/// Errors are those of <see cref="RatioEstimator"/>. Many entries rest on a few events, so intervals are symmetric in
/// the logarithm of the value, or for a fraction in its log-odds.
/// </remarks>
internal sealed class BookReader(AccountBook layout, double[] book, long histories, double confidence)
{
    private readonly double critical =
        histories > 10_000
            ? -StandardNormal.Quantile((1 - confidence) / 2)
            : -StudentT.InvCDF(0, 1, histories - 1, (1 - confidence) / 2);

    /// <summary>The most occurrences that are to be expected of something that was never seen.</summary>
    private readonly double unseen = -Math.Log((1 - confidence) / 2);

    private Inventory Inventory => layout.Inventory;

    private EntrySums SystemDownTime => Sums(layout.System, ItemEntry.OutageTime);

    public Breakdown Read(bool isOfTheMainRun, string? doubt) =>
        new()
        {
            Until = layout.IsLongRun ? double.PositiveInfinity : layout.Length,
            Trajectories = histories,
            IsOfTheMainRun = isOfTheMainRun,
            Doubt = doubt,
            Unavailability = FractionOfTime(SystemDownTime, 1),
            Outages = Count(Sums(layout.System, ItemEntry.Outages)),
            OutagesSeen = Sums(layout.System, ItemEntry.Outages).X,
            Items =
            [
                .. Inventory
                    .Items.Select(ReadItem)
                    .Where(item => item.Item.Kind != ItemKind.Other || item.Downtime.Value > 0)
                    .Order(Comparer<ItemBreakdown>.Create(ByDowntime)),
            ],
            Crews = [.. Inventory.Crews.Select(ReadCrew)],
            Shelves = [.. Inventory.Shelves.Select((shelf, s) => ReadShelf(shelf, Inventory.Crews.Count + s))],
        };

    private static int ByDowntime(ItemBreakdown a, ItemBreakdown b) =>
        b.Downtime.Value.CompareTo(a.Downtime.Value) is not 0 and var order
            ? order
            : (b.OwnDowntime?.Value ?? 0).CompareTo(a.OwnDowntime?.Value ?? 0);

    private ItemBreakdown ReadItem(InventoryItem item, int number) =>
        new(
            item,
            item.IsDown.Length == 0 ? null : Count(Sums(number, ItemEntry.Failures)),
            item.IsDown.Length == 0 ? null : FractionOfTime(Sums(number, ItemEntry.DownTime), item.IsDown.Length),
            Count(Sums(number, ItemEntry.Outages)),
            FractionOfTime(Sums(number, ItemEntry.OutageTime), 1),
            ShareOf(Sums(number, ItemEntry.OutageTime))
        );

    private CrewBreakdown ReadCrew(InventoryQueue crew, int queue) =>
        new(
            crew.Path,
            crew.Size == 0 ? null : FractionOfTime(Sums(queue, QueueEntry.HoldingTime), crew.Size),
            Count(Sums(queue, QueueEntry.Grants)),
            MeanWait(queue)
        );

    private ShelfBreakdown ReadShelf(InventoryQueue shelf, int queue) =>
        new(
            shelf.Path,
            Count(Sums(queue, QueueEntry.Arrivals)),
            Count(Sums(queue, QueueEntry.Delays)),
            MeanWait(queue)
        );

    private EntrySums Sums(int item, ItemEntry entry) => AccountBook.SumsOf(book, AccountBook.EntryOf(item, entry));

    private EntrySums Sums(int queue, QueueEntry entry) => AccountBook.SumsOf(book, layout.EntryOf(queue, entry));

    private BookedValue Count(EntrySums x)
    {
        double per = histories * (layout.IsLongRun ? layout.Length : 1);
        return x.X <= 0 ? new(0, new(0, unseen / per)) : Positive(x.X / per, ErrorOfSum(x) / per);
    }

    private BookedValue FractionOfTime(EntrySums x, int copies)
    {
        double per = histories * layout.Length * copies;
        return Fraction(x.X / per, ErrorOfSum(x) / per, unseen / histories);
    }

    /// <summary>An outage that was never seen is taken to be no longer than the worst history that was.</summary>
    private BookedValue? ShareOf(EntrySums x)
    {
        EntrySums all = SystemDownTime;
        double hidden = unseen * all.Greatest / all.X;
        return all.X > 0
            ? Fraction(x.X / all.X, ErrorOfRatio(x, all, Math.Min(x.Greatest, all.X - x.X)), hidden)
            : null;
    }

    private BookedValue? MeanWait(int queue)
    {
        EntrySums waits = Sums(queue, QueueEntry.WaitingTime);
        EntrySums ended = Sums(queue, QueueEntry.Departures);
        return ended.X <= 0 ? null
            : waits.X <= 0 ? new(0, new(0, unseen * layout.Length / ended.X))
            : Positive(waits.X / ended.X, ErrorOfRatio(waits, ended, waits.Greatest - (waits.X / histories)));
    }

    private double ErrorOfSum(EntrySums x) => Error(x.XX - (x.X * x.X / histories), x.Greatest - (x.X / histories));

    private double ErrorOfRatio(EntrySums x, EntrySums y, double extreme)
    {
        double ratio = x.X / y.X;
        return Error(x.XX - (2 * ratio * x.XY) + (ratio * ratio * y.XX), extreme) / y.X;
    }

    private double Error(double squares, double extreme) =>
        Math.Sqrt((Math.Max(0, squares) * histories / (histories - 1)) + (2 * extreme * extreme));

    private BookedValue Positive(double value, double error)
    {
        double factor = Math.Exp(critical * error / value);
        return new(value, new(value / factor, value * factor));
    }

    /// <summary>At either end, <paramref name="hidden"/> is how far from it the truth may be.</summary>
    private BookedValue Fraction(double value, double error, double hidden)
    {
        if (value is <= 0 or >= 1 - 1e-12)
        {
            return value <= 0 ? new(0, new(0, Math.Min(1, hidden))) : new(1, new(Math.Max(0, 1 - hidden), 1));
        }

        Interval odds = Positive(value / (1 - value), error / ((1 - value) * (1 - value))).Interval;
        return new(value, odds.Map(x => 1 / (1 + (1 / x))));
    }
}
