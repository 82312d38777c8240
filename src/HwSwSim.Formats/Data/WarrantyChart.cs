using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Reads a Nevada chart: a row for each shipment, and a column for the returns of each later period, or of each period
/// in service. A return in a shipment's k-th period failed between the ages k - 1 and k.
/// </summary>
internal sealed class WarrantyChart(DataTable table, Column labels, Column shipped, Column[] returns)
{
    private readonly int rows = table.Rows.Count;

    /// <summary>Null if the table has another layout.</summary>
    public static List<LifeObservation>? TryRead(DataTable table)
    {
        if (table.Columns.LastOrDefault(column => table.RoleOf(column) == LifeRoles.Shipped) is not { } shipped)
        {
            return null;
        }

        Column[] returns =
        [
            .. table.Columns.Where(column => column.Index > shipped.Index && Period.IsOne(column.Header)),
        ];
        return returns.Length < 2 ? null
            : table.Columns.FirstOrDefault(column => column.Index < shipped.Index && column.Texts.All(Period.IsOne))
                is { } labels
                ? new WarrantyChart(table, labels, shipped, returns).Read()
            : throw shipped.Wrong(
                $"a warranty chart needs each row's period before {shipped}, as in 2024-06, Jun or 1. Add it."
            );
    }

    private static bool IsBlank(string cell) => cell is "" or "-";

    private List<LifeObservation> Read()
    {
        Array.ForEach(["failed", "from", "until"], key =>
            table.Options.Forbid(key, "a warranty chart gives its own periods")
        );
        table.Use(labels, "the period of each shipment");
        table.Use(shipped, LifeRoles.Shipped.Meaning);
        Array.ForEach(returns, column => table.Use(column, "the returns"));
        if (returns[^1].IsEmpty)
        {
            table.Warn($"{returns[^1]} is empty. If that period is yet to come, remove its column.");
        }

        Column? stray = table.Unused.FirstOrDefault(column =>
            column.Index > shipped.Index && column.HoldsCounts && !TotalRows.IsLabel(column.Header)
        );
        if (stray is not null)
        {
            throw stray.Wrong(
                $"{stray} is no period. Name it like the others, or give {table.Options.IgnoreHint(stray)}."
            );
        }

        (PeriodKind kind, double[] ships) = Numbered([.. labels.Texts], null);
        (PeriodKind columnKind, double[] periods) = Numbered([.. returns.Select(column => column.Header)], ships[0]);
        double step = periods[1] - periods[0];
        if (
            step <= 0
            || periods.Where((period, i) => period != periods[0] + (i * step)).Any()
            || (kind != columnKind && columnKind != PeriodKind.Number)
        )
        {
            throw returns[0]
                .Wrong(
                    "the periods of the returns must follow one another evenly, and be named like those of "
                        + "the shipments."
                );
        }

        // By age, later shipments have returns in the first column too.
        bool isByAge =
            kind != columnKind
            || (
                kind == PeriodKind.Number
                && rows > 1
                && !IsBlank(returns[0][rows - 1])
                && IsBlank(returns[^1][rows - 1])
            );
        bool hasOwnPeriod = Enumerable
            .Range(0, rows)
            .Any(row => returns.Where((column, i) => periods[i] == ships[row] && column.CountOrNone(row) > 0).Any());
        if (periods[0] > (isByAge ? step : ships.Min() + step))
        {
            throw returns[0].Wrong("the returns of the first periods are missing. Add their columns.");
        }

        LifeUnit? unit = TimeUnits.Named(
            kind switch
            {
                PeriodKind.Number => "",
                PeriodKind.Day => "days",
                _ => "months",
            }
        );
        double length =
            step
            * (columnKind == PeriodKind.Quarter || (isByAge && kind == PeriodKind.Quarter) ? 3 : 1)
            * table.Units.FactorOfPeriods(isByAge && kind == PeriodKind.Day ? null : unit, labels);
        table.Remark(
            $"A return in a shipment's k-th period failed between the ages k - 1 and k, counted from the "
                + $"{(isByAge ? "first column" : hasOwnPeriod ? "period of shipping" : "period after shipping")}. "
                + $"Time is in {table.Units.Unit?.Name ?? "periods"}."
        );
        return
        [
            .. Enumerable
                .Range(0, rows)
                .SelectMany(row =>
                    isByAge
                        ? Shipment(row, 0, 1 + Array.FindLastIndex(returns, column => !IsBlank(column[row])), length)
                        : Shipment(
                            row,
                            (int)Math.Round((ships[row] - periods[0]) / step) + (hasOwnPeriod ? 0 : 1),
                            returns.Length,
                            length
                        )
                ),
        ];
    }

    /// <summary>It is in service from the column <paramref name="first"/> up to <paramref name="end"/>.</summary>
    private List<LifeObservation> Shipment(int row, int first, int end, double length)
    {
        List<LifeObservation> lives = [];
        foreach ((int place, Column column) in returns.Index().Where(one => one.Item.CountOrNone(row) > 0))
        {
            lives.Add(
                place >= first
                    ? new((place - first) * length, (place - first + 1) * length, column.Count(row))
                    : throw column.Wrong(
                        row,
                        "these units came back before they were shipped. If the columns are ages, leave "
                            + "empty those not yet reached."
                    )
            );
        }

        double running = shipped.Count(row) - lives.Sum(life => life.Count);
        return running >= 0
            ? [.. lives, new(Math.Max(0, end - first) * length, double.PositiveInfinity, running)]
            : throw shipped.Wrong(
                row,
                "more units came back than were shipped. Give each period's own returns, not running totals."
            );
    }

    /// <summary>Names of months run on over the end of a year, from the earliest if that is given.</summary>
    private (PeriodKind Kind, double[] Numbers) Numbered(string[] texts, double? earliest)
    {
        DateOrder order = table.Options.Choice("dates", ("dmy", DateOrder.DayFirst), ("mdy", DateOrder.MonthFirst))
            ?? labels
                .Texts.Concat(returns.Select(column => column.Header))
                .Select(Dates.OrderShownBy)
                .FirstOrDefault(shown => shown is not null)
            ?? (
                Array.TrueForAll(texts, text =>
                    Period.Parse(text, DateOrder.DayFirst) == Period.Parse(text, DateOrder.MonthFirst)
                )
                    ? DateOrder.DayFirst
                    : throw labels.Wrong(
                        $"the dates may have the day or the month first. Give {table.Options.Hint("dates", "dmy")} "
                            + $"or {table.Options.Hint("dates", "mdy")}."
                    )
            );
        Period[] periods =
        [
            .. texts.Select(text =>
                Period.Parse(text, order) ?? throw labels.Wrong($"{UserText.Quote(text)} is no period. Correct it.")
            ),
        ];
        periods = Array.TrueForAll(periods, period => period.AsMonth() is not null)
            ? [.. periods.Select(period => period.AsMonth()!.Value)]
            : periods;
        if (periods.DistinctBy(period => period.Kind).Count() > 1)
        {
            throw labels.Wrong("the periods are named in different ways. Name them all like 2024-06.");
        }

        double[] numbers = Array.ConvertAll(periods, period => period.Number);
        for (int i = 0; periods[0].Kind == PeriodKind.MonthName && i < numbers.Length; i++)
        {
            numbers[i] += 12 * Math.Ceiling(((i > 0 ? numbers[i - 1] : earliest ?? numbers[0]) - numbers[i]) / 12);
        }

        return (periods[0].Kind, numbers);
    }
}
