using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Reads a fleet's deployments beside its failure totals. A row may hold either pair of cells, or both.
/// </summary>
internal static class FleetFile
{
    private static readonly Role Start = new(
        "start",
        "the time at which a group entered service",
        $"(start(ed)?|deploy(ed|ment)|install(ed|ation)|commissioned)({Role.Time}|date|on|at)?|s"
    );
    private static readonly Role Units = new(
        "units",
        "the size of that group",
        "(number|new|n)?(units|servers|systems|machines|devices)(started|deployed|installed|added)?"
            + "|(group)?size|quantity|qty",
        "n|count"
    );
    private static readonly Role Time = new(
        "time",
        "the time of an observation",
        $"(observ(ed|ation)|end)({Role.Time}|date|on|at)?|{Role.Time}|t",
        $"date|{Role.Units}"
    );
    private static readonly Role Total = new(
        "cumulative",
        "the fleet's failures so far",
        "(cumulative|cum|total)(failures|count)?|failures(sofar|todate)|q"
    );
    private static readonly Role Count = new(
        "count",
        "the fleet's failures since the observation before",
        "(new|number|hardware)?failures"
    );

    public static IReadOnlyList<Role> Roles { get; } = [Start, Units, Time, Total, Count];

    public static ParsedData<Fleet> Read(DataTable table)
    {
        Array.ForEach(["failed", "from", "until"], key =>
            table.Options.Forbid(key, "a fleet's table gives its own times and counts")
        );
        if (table.Rows.Count > Fleet.MaxRows)
        {
            throw table.Sheet.Wrong(
                table.Rows[Fleet.MaxRows],
                0,
                $"a fleet is limited to {NumberFormat.Count(Fleet.MaxRows)} rows. Group the units by week or month."
            );
        }

        bool isCumulative =
            table.WasChosen(Total)
            || (!table.WasChosen(Count) && table[Count] is null)
            || (!table.WasChosen(Count) && table[Total] is not null);
        Column start = table.Required(Start);
        Column units = table.Required(Units);
        Column time = table.Required(Time);
        Column failures = table.Required(isCumulative ? Total : Count);
        int[] RowsOf(Column one, Column other) =>
            [.. Enumerable.Range(0, table.Rows.Count).Where(row => one[row].Length + other[row].Length > 0)];
        double Point(Column column, int row) => start.HoldsDates ? column.Moment(row) : column.Time(row);
        (string unit, double size) = start.HoldsDates ? table.Units.ForDates() : ("", 1);
        Deployment[] groups =
        [
            .. RowsOf(start, units)
                .Select(row => new Deployment(Point(start, row), units.Count(row)))
                .Where(group => group.Units > 0),
        ];
        double origin =
            groups.Length > 0
                ? groups.Min(group => group.Start)
                : throw units.Wrong($"no unit ever enters service. Give each group's size in {units}.");
        if (start.HoldsDates)
        {
            table.Remark($"Time is in {unit} from {Dates.Show(origin)}.");
        }

        var totals = new List<FailureCount>();
        foreach (int row in RowsOf(time, failures).OrderBy(row => Point(time, row)))
        {
            FailureCount before = totals.LastOrDefault();
            FailureCount next = new(
                (Point(time, row) - origin) / size,
                failures.Count(row) + (isCumulative ? 0 : before.Count)
            );
            totals.AddRange(
                next is { Time: <= 0, Count: 0 } ? []
                : next.Time <= before.Time
                    ? throw time.Wrong(
                        row,
                        "this observation is repeated, or has failures before any unit was in service. "
                            + "Correct its time."
                    )
                : next.Count < before.Count
                    ? throw failures.Wrong(
                        row,
                        "a running total cannot fall. For the failures of each period give "
                            + $"{table.Options.ColumnHint("count", failures.Name)}."
                    )
                : [next]
            );
        }

        if (
            !isCumulative
            && !table.WasChosen(Count)
            && totals.Count > 3
            && RowsOf(time, failures).Select(row => failures.Count(row)).ToArray() is var counts
            && counts.SequenceEqual(counts.Order())
            && counts[0] < counts[^1]
        )
        {
            throw failures.Wrong(
                $"{failures} never falls, so it may be a running total. "
                    + $"Give {table.Options.ColumnHint("cumulative", failures.Name)} if it is, "
                    + $"or {table.Options.ColumnHint("count", failures.Name)} if it is not."
            );
        }

        return totals.Count > 0
            ? table.Finish(
                new Fleet([.. groups.Select(group => group with { Start = (group.Start - origin) / size })], totals)
            )
            : throw time.Wrong($"there is no observation after the first deployment. Give its time in {time}.");
    }
}
