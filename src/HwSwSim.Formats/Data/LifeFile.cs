using HwSwSim.Inputs.Fitting;
using static HwSwSim.Formats.Data.LifeRoles;

namespace HwSwSim.Formats.Data;

/// <summary>Reads lifetimes. It finds a table's layout, and leaves the rows to the reader of that.</summary>
internal static class LifeFile
{
    public const string AllFailed = "There is no status column, so every row is a failure.";

    public static IReadOnlyList<Role> Roles => All;

    public static ParsedData<LifeData> Read(DataTable table)
    {
        AssumeKnownNames(table);
        List<LifeObservation> lives = WarrantyChart.TryRead(table)
            ?? LifeTable.TryRead(table)
            ?? TwoLists(table)
            ?? new UnitLives(table).Read();
        UnreadColumns.Refuse(
            table,
            [Count, Start, Lower, Upper, Entry, Failures, Cumulative, Withdrawn, AtRisk, Inspected, Shipped]
        );
        return table.Finish(new LifeData(lives));
    }

    public static bool IsOpen(string text) =>
        text.ToLowerInvariant() is "" or "-" or "*" or "." or "na" or "n/a" or "nan" or "null";

    public static bool IsInfinite(string text) =>
        text.ToLowerInvariant().TrimStart('+', '-') is "inf" or "infinity" or "∞";

    public static LifeObservation LifeOf(double time, Censoring censoring) =>
        new(censoring == Censoring.Left ? 0 : time, censoring == Censoring.Right ? double.PositiveInfinity : time);

    public static void RefuseOptionsForDates(DataOptions options)
    {
        options.Forbid("from", "it is the date on which all units began, and these lives are not dates");
        options.Forbid(
            "until",
            "it is the date to which units without an end were observed, and these lives are not dates"
        );
    }

    /// <summary>SurPyval's letters: x, or xl and xr; c for the status; and tl and tr for truncation.</summary>
    private static void AssumeKnownNames(DataTable table)
    {
        if (
            (table.Named("x") ?? table.Named("xl")) is null
            || (table.Named("c") ?? table.Named("tl") ?? table.Named("tr")) is null
        )
        {
            return;
        }

        table.Assume(Time, table.Named("x"));
        table.Assume(Status, table.Named("c"));
        table.Assume(Entry, table.Named("tl"));
        if (table.Named("tr") is { } right)
        {
            table.Use(right, "no limit on the lives that were seen");
            if (right.Texts.ToList().FindIndex(text => !IsOpen(text) && !IsInfinite(text)) is >= 0 and var row)
            {
                throw right.Wrong(
                    row,
                    "this is right truncation, which is not modelled. Add the units that were still running."
                );
            }
        }
    }

    private static List<LifeObservation>? TwoLists(DataTable table)
    {
        bool hasTimes = Array.Exists([Time, Lower, Upper, Start, Count], role => table[role] is not null);
        if (
            hasTimes
            || table.Strangers.Any(column => column.HasValues && !column.IsRowNumber)
            || table[Status] is not { HasValues: true, HoldsDates: false } failures
            || table[Censored] is not { HasValues: true } suspensions
            || StatusColumn.MayBe(failures)
        )
        {
            return null;
        }

        RefuseOptionsForDates(table.Options);
        table.UseTimes(failures, "the times of failures");
        table.UseTimes(suspensions, "the ages of units still running");
        return [.. Listed(failures, Censoring.None), .. Listed(suspensions, Censoring.Right)];

        static IEnumerable<LifeObservation> Listed(Column times, Censoring censoring) =>
            times
                .Texts.Index()
                .Where(cell => cell.Item.Length > 0)
                .Select(cell => LifeOf(times.Time(cell.Index), censoring));
    }
}
