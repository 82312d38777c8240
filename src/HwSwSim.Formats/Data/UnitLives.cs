using HwSwSim.Inputs.Fitting;
using static HwSwSim.Formats.Data.LifeFile;
using static HwSwSim.Formats.Data.LifeRoles;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Reads a table with a row for each unit, or for each set of like units: as times, as bounds, or as the points at
/// which service began and ended.
/// </summary>
internal sealed class UnitLives(DataTable table)
{
    private readonly int rows = table.Rows.Count;

    /// <summary>Where the ages count from, if the columns hold points in time.</summary>
    private Func<Column, int, double> ageAt = (column, row) => column.Time(row);

    private Func<int, double>? entryByOption;
    private Column? count;

    private DataOptions Options => table.Options;

    public List<LifeObservation> Read()
    {
        Column? entry = table[Entry] is { IsEmpty: false } given ? given : null;
        if (entry is { HoldsDates: true } && table[Start] is null)
        {
            table.Assume(Start, entry);
            entry = null;
        }

        if (entry is not null)
        {
            table.UseTimes(entry, Entry.Meaning);
        }

        if (table[Count] is { } counts && (table.WasChosen(Count) || (counts.HasValues && !OnlyNumbersRows(counts))))
        {
            count = counts;
        }

        List<LifeObservation> lives = Lives();
        _ = count is null ? null : table.Use(count, Count.Meaning);
        string?[]? modes = LifeStatus.Modes(table, lives);
        for (int row = 0; row < rows; row++)
        {
            bool isNew = entry is null || IsOpen(entry[row]) || IsInfinite(entry[row]);
            double age = isNew ? entryByOption?.Invoke(row) ?? 0 : Math.Max(0, ageAt(entry!, row));
            LifeObservation life = lives[row];
            bool isTooLate = life.Censoring is Censoring.None or Censoring.Right ? age > life.Lower : age >= life.Upper;
            lives[row] = isTooLate
                ? throw (entry ?? table.Columns[0]).Wrong(
                    row,
                    "this unit's life ends before its observation begins. Correct one of them."
                )
                : life with
                {
                    Entry = age,
                    Count = count?.Count(row) ?? 1,
                    Mode = modes?[row],
                };
        }

        UnreadColumns.RefuseHistories(table, lives);
        return lives;
    }

    private bool IsEnd(Column column) =>
        table.RoleOf(column) == Status || (table.RoleOf(column) == End && Role.Of(column.Header, Roles)?.Rank == 0);

    private static bool OnlyNumbersRows(Column column) =>
        column.IsRowNumber && column.Header.ToLowerInvariant() is "n" or "number" or "units";

    private List<LifeObservation> Lives()
    {
        bool choseSpan = table.WasChosen(Start) || table.WasChosen(End);
        Column? time = choseSpan ? null : table[Time];
        Column? lower = table[Lower] is { IsEmpty: false } or { Header: "lower" } ? table[Lower] : null;
        if (!choseSpan && !table.WasChosen(Time) && lower is not null && table[Upper] is { } upper)
        {
            return Bounded(lower, upper, endsAtATime: false);
        }

        if (
            lower is { HoldsDates: false }
            && time is { HoldsDates: false }
            && (table.WasChosen(Lower) || Role.Of(lower.Header, Roles)?.Rank == 0)
        )
        {
            return Bounded(lower, time, endsAtATime: true);
        }

        if (
            time is null or { HoldsDates: true }
            && table[Start] is { } start
            && (table[End] ?? time ?? OtherDates(start)) is { } end
        )
        {
            return Spans(start, end, choseSpan);
        }

        if (table[Inspection] is { HoldsDates: false } inspection && (time is null || table.WasChosen(Inspection)))
        {
            table.Remark("A unit that was found failed had failed at some time before its inspection.");
            return
            [
                .. Timed(inspection, Inspection)
                    .Select(life => life.Censoring == Censoring.None ? life with { Lower = 0 } : life),
            ];
        }

        time ??=
            table[End] is { HoldsDates: true } dates
            && !table.Strangers.Any(column => column.HasValues && !column.IsRowNumber)
                ? dates
                : table.OnlyValues(Time, "time or hours");
        return time.HoldsDates ? Spans(null, time, isCertain: true) : Timed(time, Time);
    }

    /// <summary>The end of service under a name that does not say so.</summary>
    private Column? OtherDates(Column start) =>
        table[Status] is { HoldsDates: true } failed ? failed
        : start.HoldsDates && table.Strangers.Where(column => column.HoldsDates).ToArray() is [var only] ? only
        : null;

    private List<LifeObservation> Timed(Column time, Role role)
    {
        RefuseOptionsForDates(Options);
        table.UseTimes(time, role.Meaning);
        Censoring[]? statuses = LifeStatus.Of(table);
        List<LifeObservation> lives =
        [
            .. time.Texts.Select(
                (text, row) =>
                    text switch
                    {
                        _ when statuses?[row] == Censoring.Interval => throw time.Wrong(
                            row,
                            "this unit failed in an interval, but has just one time. Give the columns "
                                + "'lower' and 'upper'."
                        ),
                        [_, .., '+'] => Marked(row, text[..^1], Censoring.Right),
                        ['>', _, ..] => Marked(row, text[1..], Censoring.Right),
                        ['<', _, ..] => Marked(row, text[1..], Censoring.Left),
                        _ => LifeOf(time.Time(row), statuses?[row] ?? Censoring.None),
                    }
            ),
        ];
        if (statuses is null)
        {
            table.Remark(
                lives.All(life => life.Censoring == Censoring.None)
                    ? AllFailed
                    : "A time with + or > is a unit still running, and one with < failed earlier."
            );
        }

        return lives;

        LifeObservation Marked(int row, string number, Censoring censoring) =>
            statuses is null
            || statuses[row] == censoring
            || (censoring == Censoring.Left && statuses[row] == Censoring.None)
                ? LifeOf(time.Time(row, number.Trim()), censoring)
                : throw time.Wrong(
                    row,
                    $"the mark on {UserText.Quote(time[row])} contradicts the row's status. Correct one of them."
                );
    }

    /// <summary>With <paramref name="endsAtATime"/>, the upper column is the age at which any row ends.</summary>
    private List<LifeObservation> Bounded(Column lower, Column upper, bool endsAtATime)
    {
        if (lower.HoldsDates || upper.HoldsDates)
        {
            throw lower.Wrong(
                $"{lower} and {upper} hold dates. If they are the start and end of service, "
                    + $"give {Options.ColumnHint("start", lower.Name)} and {Options.ColumnHint("end", upper.Name)}; "
                    + "give bounds on a life as ages."
            );
        }

        RefuseOptionsForDates(Options);
        table.UseTimes(lower, $"the age at which a unit still worked{(endsAtATime ? "" : " (missing: 0)")}");
        table.UseTimes(
            upper,
            $"the age by which it had failed{(endsAtATime ? ", or was last seen" : " (missing: still running)")}"
        );
        bool[] isOpen = [.. upper.Texts.Select(text => IsOpen(text) || IsInfinite(text))];
        Censoring[]? statuses = LifeStatus.Of(table, isOpen);
        return [.. Enumerable.Range(0, rows).Select(Life)];

        LifeObservation Life(int row)
        {
            bool hasLower = !IsOpen(lower[row]) && !(lower[row][0] == '-' && IsInfinite(lower[row]));
            double low = hasLower ? lower.Time(row) : 0;
            double high = isOpen[row] ? double.PositiveInfinity : upper.Time(row);
            return statuses?[row] switch
            {
                _ when !hasLower && isOpen[row] => throw lower.Wrong(
                    row,
                    "this row has neither bound. Give one, or remove the row."
                ),
                _ when low > high => throw upper.Wrong(
                    row,
                    $"the upper bound {upper[row]} is below the lower bound {lower[row]}. "
                        + "Correct it; for a unit still running, leave it empty."
                ),
                Censoring.Right => LifeOf(isOpen[row] ? low : high, Censoring.Right),
                Censoring.Left when isOpen[row] || low == high => LifeOf(low, Censoring.Left),
                Censoring.Interval when isOpen[row] || low == high => throw upper.Wrong(
                    row,
                    "this unit failed in an interval, but its bounds are none. Correct them, or its status."
                ),
                Censoring.None or null when endsAtATime && !hasLower => throw lower.Wrong(
                    row,
                    $"{lower} is empty here. Give 0 if the unit was never inspected, or its time if the "
                        + "failure was seen."
                ),
                Censoring.None when isOpen[row] => new(low, low),
                _ => new(low, high),
            };
        }
    }

    private List<LifeObservation> Spans(Column? start, Column end, bool isCertain)
    {
        Column scale = start ?? end;
        Column? rival = table.Unused.FirstOrDefault(other => other != end && other.HoldsDates && IsEnd(other));
        if (rival is not null)
        {
            throw rival.Wrong(
                $"both {end} and {rival} give dates on which service ended. Put them in one column with a status "
                    + $"beside it, or give {Options.IgnoreHint(rival)}."
            );
        }

        if (!isCertain && !scale.HoldsDates && start!.Header.Contains("start", StringComparison.OrdinalIgnoreCase))
        {
            throw start.Wrong(
                $"{start} and {end} are ambiguous. "
                    + $"If a life is their difference, give {Options.ColumnHint("start", start.Name)}; "
                    + $"if it lies between them, give {Options.ColumnHint("lower", start.Name)} and "
                    + $"{Options.ColumnHint("upper", end.Name)}; if they are the ages at which observation began and "
                    + $"ended, give {Options.ColumnHint("entry", start.Name)} and "
                    + $"{Options.ColumnHint("time", end.Name)}."
            );
        }

        _ = start is null ? null : table.UseTimes(start, Start.Meaning);
        table.UseTimes(end, End.Meaning);
        Column? lastSeen = table[Lower] is { HoldsDates: true } dates
            ? table.UseTimes(dates, "the last date on which it worked")
            : null;
        (string unit, double size) = scale.HoldsDates ? table.Units.ForDates() : ("the same unit", 1);
        double? from = scale.Option("from");
        double? until = scale.Option("until");
        if (start is null && from is null)
        {
            throw end.Wrong(
                $"{end} holds dates, and a life needs its start too. Name that column 'installed', "
                    + $"or give the date on which all units began with {Options.Hint("from", "2024-01-31")}."
            );
        }

        table.Remark($"A life is the time from start to end, in {unit}.");
        ageAt = (column, row) => column.HoldsDates ? (column.Moment(row) - Begun(row)) / size : column.Time(row);
        if (from is not null && start?.Texts.Any(IsOpen) == false)
        {
            table.Remark("A unit that started before observation began counts from its age then.");
            entryByOption = row => Math.Max(0, (from.Value - Begun(row)) / size);
        }

        Censoring[]? statuses = LifeStatus.Of(table);
        if (statuses is null)
        {
            table.Remark("There is no status column, so every row with an end is a failure.");
        }

        return [.. Enumerable.Range(0, rows).Select(Life)];

        double Point(Column column, int row) => scale.HoldsDates ? column.Moment(row) : column.Time(row);

        double Begun(int row) =>
            start is null || (from is not null && IsOpen(start[row])) ? from!.Value : Point(start, row);

        double Ended(int row) =>
            !IsOpen(end[row]) ? Point(end, row)
            : statuses?[row] is not (null or Censoring.Right)
                ? throw end.Wrong(row, "this unit failed, but has no end. Fill it in, or remove the row.")
            : until
                ?? (lastSeen is not null && !IsOpen(lastSeen[row]) ? lastSeen.Moment(row) : (double?)null)
                ?? throw end.Wrong(
                    row,
                    "this unit has no end, so it is still running. Say when observation ended "
                        + $"with {Options.Hint("until", scale.HoldsDates ? "2024-12-31" : "TIME")}."
                );

        LifeObservation Life(int row)
        {
            double begun = Begun(row);
            double ended = Ended(row);
            if (ended < begun || ended > until)
            {
                throw end.Wrong(
                    row,
                    ended < begun
                        ? "this unit's service ends before it starts. Correct the start or the end."
                        : "this is after the end of observation. Correct it, or 'until'."
                );
            }

            Censoring status = IsOpen(end[row]) ? Censoring.Right : statuses?[row] ?? Censoring.None;
            LifeObservation life = LifeOf((ended - begun) / size, status);
            if (status == Censoring.Right || (lastSeen is null && status != Censoring.Interval))
            {
                return life;
            }

            double seen =
                lastSeen is null ? double.NaN
                : IsOpen(lastSeen[row]) ? 0
                : ageAt(lastSeen, row);
            return seen >= 0 && seen <= life.Upper
                ? life with
                {
                    Lower = seen,
                }
                : throw (lastSeen ?? end).Wrong(
                    row,
                    "this unit needs a 'last inspected' date within its service. Correct it."
                );
        }
    }
}
