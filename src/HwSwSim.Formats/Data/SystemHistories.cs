using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Formats.Data;

/// <summary>Reads the failures of repaired systems, each with its own end of observation.</summary>
internal sealed class SystemHistories(DataTable table, Column? system, Column? status)
{
    public static readonly Role System = new(
        "system",
        "the system",
        "(system|sys|unit|machine|asset|vehicle|engine|equipment|serial)(id|no|number|name)?",
        "id"
    );

    public static readonly Role Status = new(
        "status",
        "the status",
        "status|event(type|flag|indicator)?|failed|failure|delta|state|fs|fe"
    );

    public static readonly Role Censored = new(
        "censored",
        "the mark of an end",
        "(is)?censored|cens(or|oring)?|suspended"
    );

    public static readonly Role Until = new(
        "until",
        "the end of each system's observation",
        $"(observed)?until|endobservation|observationend|censor(ing)?{Role.Time}"
    );

    private readonly int rows = table.Rows.Count;

    /// <summary>Null if the table has neither several systems nor a status.</summary>
    public static GrowthData? TryRead(DataTable table)
    {
        Column? status = table[Status] ?? table[Censored] ?? table.Strangers.FirstOrDefault(StatusColumn.IsPlainly);
        status = status is { HoldsDates: true } or { IsEmpty: true } ? null : status;
        Column? system = table[System];
        int systems = system?.Texts.Distinct().Count() ?? 0;

        // A list of bugs has a name for each row.
        system = table.WasChosen(System) || (systems > 1 && systems < table.Rows.Count) ? system : null;
        Column[] times = [.. table.Unused.Where(column => table.RoleOf(column) == GrowthFile.Time)];
        if (
            times.Length > 1
            && (system is not null || Array.Exists(times, column => column.Texts.Distinct().Count() == 1))
        )
        {
            table.Assume(
                Until,
                Array.Find(times, column => column.Header.StartsWith("end", StringComparison.OrdinalIgnoreCase))
            );
        }

        return (system ?? status ?? table[Until]) is null ? null : new SystemHistories(table, system, status).Read();
    }

    private GrowthData Read()
    {
        if ((table[GrowthFile.Count] ?? table[GrowthFile.Total]) is { } counts)
        {
            Column other = (system ?? status ?? table[Until])!;
            throw other.Wrong(
                $"{other} is read only with a row for each failure, but {counts} gives counts. Give such rows, or "
                    + $"leave it out with {table.Options.IgnoreHint(other)}."
            );
        }

        _ = system is null ? null : table.Use(system, System.Meaning);
        Column? gap =
            table.WasChosen(GrowthFile.Time) || (table[GrowthFile.Time] is not null && !table.WasChosen(GrowthFile.Gap))
                ? null
                : table[GrowthFile.Gap];
        Column time = gap ?? table[GrowthFile.Time] ?? table.OnlyValues(GrowthFile.Time, "time");
        table.UseTimes(time, gap is null ? "the time of each row" : GrowthFile.Gap.Meaning);
        Column? start = table[GrowthFile.Start] is { } first ? table.UseTimes(first, "the start of observation") : null;
        Column? end = table[Until] is { } last ? table.UseTimes(last, Until.Meaning) : null;
        bool[] failed = Failed();
        (string unit, double size) = time.HoldsDates ? table.Units.ForDates() : ("", 1);
        double? from = time.Option("from");
        double? until = time.Option("until");
        if (time.HoldsDates)
        {
            table.Remark(
                (start is not null || from is not null)
                    ? $"Time is in {unit} from each system's start."
                    : throw time.Wrong(
                        $"these dates need a start. Add a column 'start', or give {table.Options.Hint("from", "DATE")}."
                    )
            );
        }

        return GrowthData.OfSystems([
            .. Enumerable.Range(0, rows).GroupBy(row => system?[row]).Select(own => History([.. own])),
        ]);

        double Point(Column column, int row) => time.HoldsDates ? column.Moment(row) : column.Time(row);

        SystemHistory History(int[] own)
        {
            double sum = 0;
            double[] points = [.. own.Select(row => gap is null ? Point(time, row) : sum += gap.Time(row))];
            double[] failures = [.. points.Where((_, i) => failed[own[i]]).Order()];
            double[] starts = start is null ? [] : [.. own.Select(row => Point(start, row)).Distinct().Order()];
            double? stated = end is null ? null : own.Max(row => Point(end, row));
            bool hasEndRow = Array.Exists(own, row => !failed[row]);
            double ended = stated ?? (hasEndRow ? points.Max() : until ?? points.Max());
            double begun = starts.Length > 0 ? starts[0] : from ?? 0;
            bool mayGoOn = table.Options["failed"] is not null || starts.Length > 1;
            string? fault =
                starts.Length > 1 && !starts.Skip(1).SequenceEqual(points.Order().SkipLast(1))
                    ? "has gaps in its observation"
                : points.Min() < begun ? "has a row before its start"
                : points.Max() > ended || ended > until ? "has a row after the end of observation"
                : !mayGoOn
                && hasEndRow
                && (own.Count(row => !failed[row]) > 1 || points[Array.FindIndex(own, row => !failed[row])] < ended)
                    ? "goes on after a row that ends it"
                : null;
            if (fault is not null)
            {
                throw time.Wrong(
                    own[^1],
                    $"this system {fault}. Correct it, and give each system its own name in a column 'system'. For "
                        + $"times between failures, give {table.Options.ColumnHint("gap", time.Name)}."
                );
            }

            if (system is not null && !hasEndRow && stated is null && until is null)
            {
                table.Warn(
                    "Some systems have no end, so theirs is their last failure. If they ran on, the rate is too high."
                );
            }

            // A start that is a number is an age, at which the system was already in service.
            double origin = time.HoldsDates || starts.Length == 0 ? begun : 0;
            return new(
                (begun - origin) / size,
                [.. failures.Select(point => (point - origin) / size)],
                (ended - origin) / size
            );
        }
    }

    private bool[] Failed()
    {
        if (status is null)
        {
            table.Options.Forbid("failed", "there is no status column");
            return [.. Enumerable.Repeat(true, rows)];
        }

        if (
            table.Options["failed"] is null
            && StatusColumn.Has(status, "E")
            && status.Texts.All(text => text is "F" or "E")
        )
        {
            return [.. table.Use(status, "the status (F = failed, E = end)").Texts.Select(text => text == "F")];
        }

        if (
            table.Options["failed"] is null
            && !status.HasValues
            && !StatusColumn.IsPlainly(status)
            && !StatusColumn.MayBe(status)
        )
        {
            throw status.Wrong(
                $"{status} may say which rows are failures. List those values with "
                    + $"{table.Options.Hint("failed", "VALUE,VALUE")}; or if all are, give "
                    + $"{table.Options.IgnoreHint(status)}."
            );
        }

        bool isChosen = table.WasChosen(Status) || table.WasChosen(Censored);
        Censoring[] statuses = StatusColumn.Read(table, status, marksCensored: status == table[Censored], isChosen);
        return Array.FindIndex(statuses, kind => kind is Censoring.Left or Censoring.Interval) is >= 0 and var vague
            ? throw status.Wrong(
                vague,
                "a repaired system needs the time of each failure. Give it, or give counts for intervals."
            )
            : Array.ConvertAll(statuses, kind => kind == Censoring.None);
    }
}
