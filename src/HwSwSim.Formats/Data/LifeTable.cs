using HwSwSim.Inputs.Fitting;
using static HwSwSim.Formats.Data.LifeFile;
using static HwSwSim.Formats.Data.LifeRoles;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Reads rows that give, for an age or an interval, how many units failed: life tables, the readouts of a test, and
/// counts of failed and inspected.
/// </summary>
internal sealed class LifeTable
{
    private readonly DataTable table;
    private readonly int rows;
    private readonly Column time;
    private readonly Column? lower;
    private readonly bool isInspected;

    private LifeTable(DataTable table)
    {
        this.table = table;
        rows = table.Rows.Count;
        RefuseOptionsForDates(table.Options);
        lower = table[Lower] ?? (table[Start] is { HoldsDates: false } start && table[End] is not null ? start : null);
        time = (lower is null ? table[Inspection] : table[Upper] ?? table[End])
            ?? table[Time]
            ?? table.OnlyValues(Time, "time or hours");
        isInspected = time == table[Inspection];
        _ = lower is null ? null : table.UseTimes(lower, "the start of each interval");
        table.UseTimes(
            time,
            lower is not null ? "its end"
                : isInspected ? Inspection.Meaning
                : "the age"
        );
    }

    /// <summary>Null if the table has another layout.</summary>
    public static List<LifeObservation>? TryRead(DataTable table)
    {
        Column? withdrawn =
            table[Withdrawn] is { HoldsCounts: true } own ? own
            : table[Censored] is { HoldsCounts: true } other ? other
            : null;
        Column? failed = table[Failures] ?? table[Cumulative];
        bool hasTotals = table[AtRisk] is { HoldsCounts: true } || table[Inspected] is { HoldsCounts: true };
        bool hasTimes =
            Array.Exists([Time, Lower, Inspection], role => table[role] is { HoldsDates: false })
            || (table[Start] is null && table.Strangers.Any(column => column.HasValues && !column.IsRowNumber));
        if (
            failed is null
            && table.Options["failed"] is null
            && !table.WasChosen(Status)
            && table[Status] is { HoldsCounts: true } status
        )
        {
            bool isPlural =
                status.Header.ToLowerInvariant() is var name
                && (name.Contains("failures", StringComparison.Ordinal) || name is "events");
            bool isNamed = isPlural || name.Contains("fail", StringComparison.Ordinal);
            bool exceedsOne = status.Texts.Any(text => Numerals.Parse(text, '.') > 1);
            bool isTally =
                hasTotals
                || (isNamed && withdrawn is not null && table[Count] is null)
                || ((isPlural || withdrawn is not null) && exceedsOne)
                || (isNamed && exceedsOne && table[Count] is not null);
            failed = isTally ? status : null;
        }

        return failed is null || !hasTimes ? null : new LifeTable(table).Lives(failed, withdrawn);
    }

    private List<LifeObservation> Lives(Column failedColumn, Column? withdrawnColumn)
    {
        bool isCumulative = failedColumn == table[Cumulative];
        table.Use(failedColumn, isCumulative ? Cumulative.Meaning : "the number that failed then");
        double[] failed = CountsIn(failedColumn);
        for (int row = rows - 1; isCumulative && row > 0; row--)
        {
            failed[row] -=
                failed[row] >= failed[row - 1]
                    ? failed[row - 1]
                    : throw failedColumn.Wrong(row, "a running total cannot fall. Correct it.");
        }

        if (
            table[Count] is { HoldsCounts: true, IsRowNumber: false } total
            && table[AtRisk] is null
            && table[Inspected] is null
        )
        {
            throw Ambiguous(total);
        }

        Column? atRisk = table[AtRisk];
        if (atRisk is null && table[Inspected] is { } inspected)
        {
            double[] sizes = CountsIn(inspected);
            bool mayBeOneGroup =
                rows > 2 && Enumerable.Range(1, rows - 1).All(row => sizes[row] <= sizes[row - 1] - failed[row - 1]);
            return
                (mayBeOneGroup && !table.WasChosen(Inspected))
                || lower is not null
                || isCumulative
                || withdrawnColumn is not null
                ? throw Ambiguous(inspected)
                : InspectedOnce(failedColumn, failed, table.Use(inspected, Inspected.Meaning));
        }

        double[]? withdrawn = withdrawnColumn is null ? null : CountsIn(withdrawnColumn);
        if (
            withdrawn is not null
            && atRisk is null
            && rows > 2
            && withdrawn[^1] > 0
            && Enumerable.Range(1, rows - 1).All(row => withdrawn[row] == withdrawn[row - 1] - failed[row])
            && failed.Skip(1).Sum() > 1
        )
        {
            table.Use(withdrawnColumn!, "the number still working then");
            withdrawn = [.. new double[rows - 1], withdrawn[^1]];
        }
        else if (withdrawnColumn is not null)
        {
            table.Use(withdrawnColumn, "the number withdrawn then");
        }

        withdrawn = atRisk is null ? withdrawn : Leaving(table.Use(atRisk, AtRisk.Meaning), failed, withdrawn);
        if (withdrawn is null)
        {
            table.Warn(
                "No column gives survivors, so every unit is taken to have failed. If some did not, add a "
                    + "column 'at risk'."
            );
        }

        if (isInspected)
        {
            RequireAscending();
            table.Remark("A failure lies between the inspection that found it and the one before.");
        }

        return [.. Enumerable.Range(0, rows).SelectMany(row => Row(row, failed[row], withdrawn?[row] ?? 0))];
    }

    private LifeObservation[] Row(int row, double failed, double withdrawn)
    {
        double to =
            lower is not null && (IsOpen(time[row]) || IsInfinite(time[row]))
                ? double.PositiveInfinity
                : time.Time(row);
        double from = lower?.Time(row)
            ?? (
                !isInspected ? to
                : row == 0 ? 0
                : time.Time(row - 1)
            );
        return from > to
            ? throw time.Wrong(row, "this interval ends before it starts. Correct it.")
            : [new(from, to, failed), new(double.IsFinite(to) ? to : from, double.PositiveInfinity, withdrawn)];
    }

    private double[] CountsIn(Column column) => [.. Enumerable.Range(0, rows).Select(column.CountOrNone)];

    private InputException Ambiguous(Column total) =>
        total.Wrong(
            $"{total} is ambiguous. If each row is other units, each inspected once at one age, give "
                + $"{table.Options.ColumnHint(Inspected.Name, total.Name)}. If it is what is left of one group, give "
                + $"{table.Options.ColumnHint(AtRisk.Name, total.Name)}."
        );

    private List<LifeObservation> InspectedOnce(Column failedColumn, double[] failed, Column inspected)
    {
        table.Remark(
            "Each row is other units, each inspected once. Those found failed had failed at some time before."
        );
        List<LifeObservation> lives = [];
        for (int row = 0; row < rows; row++)
        {
            double working = inspected.CountOrNone(row) - failed[row];
            lives.Add(new(0, time.Time(row), failed[row]));
            lives.Add(
                working >= 0
                    ? new(time.Time(row), double.PositiveInfinity, working)
                    : throw failedColumn.Wrong(
                        row,
                        "more units failed here than were inspected. Correct one of the two."
                    )
            );
        }

        return lives;
    }

    /// <summary>Those that neither fail in a row nor are at risk in the next. In the last, all that are left.</summary>
    private double[] Leaving(Column atRisk, double[] failed, double[]? withdrawn)
    {
        RequireAscending();
        table.Remark("Units that leave the table without failing were last seen working at the end of their row.");
        double[] sizes = CountsIn(atRisk);
        double[] leaving = [.. sizes.Select((size, row) => size - failed[row] - (row + 1 < rows ? sizes[row + 1] : 0))];
        for (int row = 0; row < rows; row++)
        {
            if (leaving[row] < (withdrawn?[row] ?? 0) || (row + 1 < rows && leaving[row] > withdrawn?[row]))
            {
                throw atRisk.Wrong(
                    Math.Min(row + 1, rows - 1),
                    $"the number at risk does not follow from the counts on line {table.Rows[row].Line}. Correct them. "
                        + "If units joined late, give a row for each, with its 'entry'."
                );
            }
        }

        return leaving;
    }

    private void RequireAscending()
    {
        Column ages = lower ?? time;
        if (
            Enumerable.Range(1, rows - 1).FirstOrDefault(row => ages.Time(row) <= ages.Time(row - 1))
            is > 0
                and var fall
        )
        {
            throw ages.Wrong(fall, $"{ages} does not rise here. Give one group of units, in order of age.");
        }
    }
}
