using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Reads one system's failures: as times or dates, as the times between them, or as counts for consecutive intervals.
/// </summary>
internal sealed class GrowthFile
{
    private const string Failures = "(failures?|faults?|bugs?|defects?|errors?|events?|incidents?)";
    private const string Running = "(cumulative|cumul|cum|total|running|elapsed|accumulated)";

    public static readonly Role Time = new(
        "time",
        "the time",
        $"{Running}(failure|test|execution|operating|cpu)?({Role.Time}|{Role.Units}"
            + $")|ft|(interval|period)end|end({Role.Time}|date|interval)?|upper",
        $"({Failures}|fail|test|execution|operating|cpu)({Role.Time}|{Role.Units}|date)|({Role.Time}|date)"
            + $"{Failures}|{Role.Time}"
            + "|t|date(time)?|timestamp|datum|日期|(date)?(reported|found|opened|created|detected|failed)(on|at"
            + "|date)?|weekending",
        $"{Role.Units}|period|interval|sprint|to|age|ttf|timetofailure|(week|day|month)(no|number)"
    );
    public static readonly Role Gap = new(
        "gap",
        "the time since the failure before",
        $"({Role.Time}|{Role.Units})(between|since(last|previous)?){Failures}"
            + $"?|tbf|inter(failure|arrival|event)({Role.Time}|{Role.Units})?|if|gaps?|intervallength|failureinterval",
        "duration|length|delta|dt|uptime"
    );
    public static readonly Role Count = new(
        "count",
        "the failures in each interval",
        $"counts?|fc|(new|number|num|no|n){Failures}|{Failures}(count|found|detected|per[a-z]+)|anzahl|失效数",
        "failures|faults?|bugs|defects|errors|events|incidents|n|frequency|quantity"
    );
    public static readonly Role Total = new(
        "cumulative",
        "the failures so far",
        $"{Running}(number|no)?({Failures}|count)(count|found)?|cfc|cumulative|{Failures}(cumulative|sofar|todate)"
    );
    public static readonly Role Start = new(
        "start",
        "the start of each interval",
        $"(interval|period)start|start({Role.Time}|date)?|lower|from|install(ed|date)"
    );

    private readonly DataTable table;
    private readonly int rows;

    private GrowthFile(DataTable table)
    {
        this.table = table;
        rows = table.Rows.Count;
    }

    public static IReadOnlyList<Role> Roles { get; } =
    [
        Time,
        Gap,
        Count,
        Total,
        Start,
        SystemHistories.System,
        SystemHistories.Status,
        SystemHistories.Censored,
        SystemHistories.Until,
    ];

    private DataOptions Options => table.Options;

    public static ParsedData<GrowthData> Read(DataTable table)
    {
        GrowthData data = SystemHistories.TryRead(table) ?? new GrowthFile(table).Data();
        if (data is { IsGrouped: false, HasSeveralSystems: false })
        {
            UnreadColumns.WarnOfGroups(table);
        }

        UnreadColumns.Refuse(table, [SystemHistories.Until]);
        return
            table.Unused.FirstOrDefault(column =>
                table.RoleOf(column) is null && column.HasValues && StatusColumn.MayBe(column)
            )
                is { } suspect
            ? throw suspect.Wrong(
                $"{suspect} may say which rows are failures. Give {table.Options.ColumnHint("status", suspect.Name)} "
                    + $"with {table.Options.Hint("failed", "VALUE")}, or {table.Options.IgnoreHint(suspect)}."
            )
            : table.Finish(data);
    }

    private static int FirstFall(double[] values) =>
        Enumerable.Range(1, values.Length - 1).FirstOrDefault(row => values[row] < values[row - 1]);

    private static bool IsRegular(double[] points) =>
        points.Length > 1
        && points[1] - points[0] is > 0 and var step
        && Enumerable
            .Range(1, points.Length - 1)
            .All(row => Math.Abs(points[row] - points[row - 1] - step) < 1e-9 * step);

    private double[] Points(Column time) =>
        [.. Enumerable.Range(0, rows).Select(row => time.HoldsDates ? time.Moment(row) : time.Time(row))];

    private GrowthData Data()
    {
        Options.Forbid("failed", "there is no status column");
        Column? time = table.WasChosen(Gap) ? null : table[Time];
        Column? gap = table.WasChosen(Time) ? null : table[Gap];
        time =
            time is { HasValues: false, IsEmpty: false } && !table.WasChosen(Time) && table.Columns.Count > 1
                ? null
                : time;
        double[]? counts = Counts(hasTimes: (time ?? gap) is not null);

        // Lengths are more exact than a date or a week's number. But a mere "duration" beside the time of one failure
        // is that of its outage.
        if (
            gap is not null
            && (
                time is null
                || time.IsRowNumber
                || (
                    Role.Of(time.Header, Roles)?.Rank != 0
                    && (counts is not null || Role.Of(gap.Header, Roles)?.Rank == 0)
                )
            )
        )
        {
            Options.Forbid("from", "times between failures start from 0");
            table.UseTimes(gap, counts is null ? Gap.Meaning : "the length of each interval");
            double sum = 0;
            return Assemble(
                [.. Enumerable.Range(0, rows).Select(row => sum += gap.Time(row))],
                counts,
                gap,
                gap.Option("until")
            );
        }

        if (
            time is null
            && counts is not null
            && !table.Strangers.Any(column => column.HasValues && !column.IsRowNumber)
        )
        {
            Options.Forbid("from", "there is no column of times");
            table.Remark("There is no column of times, so each row is one unit of time.");
            double length = table.Units.FactorOfPeriods(null, table.Columns[0]);
            return Assemble(
                [.. Enumerable.Range(1, rows).Select(row => row * length)],
                counts,
                table.Columns[0],
                (table[Count] ?? table[Total])!.Option("until")
            );
        }

        return OnTimeline(time ?? table.OnlyValues(Time, "time, or time_between_failures"), counts);
    }

    /// <summary>Null if each row is one failure.</summary>
    private double[]? Counts(bool hasTimes)
    {
        Column? each = table.WasChosen(Total) ? null : table[Count];
        Column? column = each ?? table[Total];

        // Failures do not come at even steps, so such times are the ends of intervals.
        bool isPeriodic =
            !table.WasChosen(Gap)
            && table[Gap] is null
            && table[Time] is { HasValues: true } time
            && rows > 2
            && IsRegular(Points(time));
        if (column is null)
        {
            return
                isPeriodic
                && !table.WasChosen(Time)
                && table.Strangers.FirstOrDefault(other => other.HasValues && !other.IsRowNumber) is { } suspect
                ? throw suspect.Wrong(
                    $"{suspect} may hold the failures. Give {Options.ColumnHint("count", suspect.Name)} for "
                        + $"counts, or {Options.ColumnHint("time", suspect.Name)} for their times."
                )
                : null;
        }

        double[] counts = [.. Enumerable.Range(0, rows).Select(row => column.Count(row))];
        if (
            !table.WasChosen(Count)
            && !table.WasChosen(Total)
            && hasTimes
            && !isPeriodic
            && rows > 2
            && counts.Index().All(count => count.Item == count.Index + 1)
        )
        {
            table.Remark($"{column} only numbers the failures.");
            return null;
        }

        if (
            each is not null
            && !table.WasChosen(Count)
            && table[Total] is null
            && rows >= 6
            && FirstFall(counts) == 0
            && counts.Distinct().Count() > rows / 2
        )
        {
            throw column.Wrong(
                $"{column} never falls, so it may be a running total. Give "
                    + $"{Options.ColumnHint("cumulative", column.Name)} if it is, "
                    + $"or {Options.ColumnHint("count", column.Name)} if it is not."
            );
        }

        table.Use(column, each is null ? Total.Meaning : Count.Meaning);
        return each is not null ? counts
            : FirstFall(counts) is > 0 and var fall
                ? throw column.Wrong(
                    fall,
                    "a running total cannot fall. Put the rows in order of time, "
                        + $"or give {Options.ColumnHint("count", column.Name)}."
                )
            : [.. counts.Select((total, row) => total - (row > 0 ? counts[row - 1] : 0))];
    }

    private GrowthData OnTimeline(Column time, double[]? counts)
    {
        table.UseTimes(time, counts is null ? "the time of each failure" : "the end of each interval");
        double[] points = Points(time);
        double? from = time.Option("from");
        if (counts is null)
        {
            RequireTimesNotGaps(time, points);
            if (from is null && time.HoldsDates)
            {
                from = points.Min();
                points = [.. points.Order().Skip(1)];
                table.Remark(
                    "The first failure starts the clock, and is not counted. "
                        + $"If observation began earlier, give {Options.Hint("from", "DATE")}."
                );
            }
        }
        else if (table[Start] is { } start)
        {
            from ??= GivenStart(table.UseTimes(start, Start.Meaning), points);
        }
        else
        {
            from ??= StartOfIntervals(time, points, counts);
        }

        (string unit, double size) = time.HoldsDates ? table.Units.ForDates() : ("", 1);
        double origin = from ?? 0;
        if (time.HoldsDates || origin != 0)
        {
            table.Remark(
                time.HoldsDates
                    ? $"Time is in {unit} from {Dates.Show(origin)}."
                    : $"Time is counted from {NumberFormat.Show(origin)}."
            );
        }

        return Array.FindIndex(points, point => point < origin) is >= 0 and var early
            ? throw time.Wrong(early, "this is before the start of observation. Correct it, or 'from'.")
            : Assemble(
                [.. points.Select(point => (point - origin) / size)],
                counts,
                time,
                (time.Option("until") - origin) / size
            );
    }

    /// <summary>
    /// Intervals of dates often name their first and last days, and then each runs to the end of its last.
    /// </summary>
    private double GivenStart(Column start, double[] ends)
    {
        double[] starts = Points(start);
        double slack = start.HoldsDates && rows > 1 && starts[1] - ends[0] == TimeUnits.Day ? TimeUnits.Day : 0;
        for (int row = 0; row < rows; row++)
        {
            ends[row] +=
                row == 0 || starts[row] == ends[row - 1]
                    ? slack
                    : throw start.Wrong(
                        row,
                        "this interval does not start where the one before it ends. "
                            + "Give consecutive intervals, in time under observation."
                    );
        }

        return starts[0];
    }

    private void RequireTimesNotGaps(Column time, double[] points)
    {
        if (
            FirstFall(points) is > 0 and var fall
            && !time.HoldsDates
            && !table.WasChosen(Time)
            && Role.Of(time.Header, Roles)?.Rank != 0
        )
        {
            throw time.Wrong(
                fall,
                $"{time} falls here, so it is ambiguous. For times between failures give "
                    + $"{Options.ColumnHint("gap", time.Name)}; for failure times out of order, "
                    + $"{Options.ColumnHint("time", time.Name)}."
            );
        }
    }

    /// <summary>
    /// Where the first interval starts. Calendar months are named by their first days, so their points are moved to
    /// their ends.
    /// </summary>
    private double StartOfIntervals(Column time, double[] points, double[] counts)
    {
        if (FirstFall(points) is > 0 and var fall)
        {
            throw time.Wrong(
                fall,
                $"{time} falls here. Put the rows in order of time, "
                    + $"or if these are the intervals' lengths give {Options.ColumnHint("gap", time.Name)}."
            );
        }

        double step = rows > 1 ? points[1] - points[0] : 0;
        bool isRegular = IsRegular(points);
        if (!time.HoldsDates)
        {
            double earlier = (points[0] - (step > 0 ? step : 1)) / table.Units.FactorIn(time);
            return !(isRegular && rows > 2 && points[0] > 1.5 * step) && !(points[0] == 0 && counts[0] > 0)
                ? 0
                : throw time.Wrong(
                    0,
                    $"it is not clear where the first interval, which ends at {time[0]}, starts. "
                        + $"Give {Options.Hint("from", NumberFormat.Show(earlier, 15))} if "
                        + $"it is as long as the next{(points[0] > 0 ? $", or {Options.Hint("from", "0")}" : "")}."
                );
        }

        DateTime first = Dates.Calendar(points[0]);
        DateTime monthStart = first.AddDays(1 - first.Day);
        bool IsMonthly(int shift) =>
            rows > 1
            && first.Year < 9000
            && points
                .Index()
                .All(point => Dates.Calendar(point.Item) == monthStart.AddMonths(point.Index + shift).AddDays(-shift));
        if (IsMonthly(0) || IsMonthly(1))
        {
            table.Remark("Each row is the whole calendar month of its date.");
            double[] ends =
            [
                .. points.Select((_, row) => (monthStart.AddMonths(row + 1) - DateTime.UnixEpoch).TotalSeconds),
            ];
            ends.CopyTo(points, 0);
            return (monthStart - DateTime.UnixEpoch).TotalSeconds;
        }

        return isRegular
            ? points[0] - step
            : throw time.Wrong(
                0,
                "the dates are not evenly spaced, so it is not clear where the first interval starts. "
                    + $"Give {Options.Hint("from", "DATE")}."
            );
    }

    private GrowthData Assemble(double[] times, double[]? counts, Column column, double? until)
    {
        if (until < times.DefaultIfEmpty().Max())
        {
            throw new InputException(
                Options["until"]!.Position,
                $"{UserText.Quote(Options["until"]!.Text)} is before the last row of the data. "
                    + "Observation cannot end earlier: correct it, or remove the later rows."
            );
        }

        if (counts is null)
        {
            return GrowthData.OfTimes(times, until);
        }

        var intervals = new List<FailureCount>();
        foreach ((int row, double end) in times.Index())
        {
            double before = row > 0 ? times[row - 1] : 0;
            intervals.AddRange(
                end > before ? [new(end, counts[row])]
                : end == before && counts[row] == 0 ? []
                : throw column.Wrong(
                    row,
                    "this interval does not end after the one before it. Give each interval once, in order of time."
                )
            );
        }

        return intervals.Count > 0
            ? GrowthData.OfIntervals([.. intervals], until)
            : throw column.Wrong(0, "no interval has any length. Give the time at which each ends.");
    }
}
