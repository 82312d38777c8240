namespace HwSwSim.Formats.Data;

/// <summary>
/// Brings all the times of a table to one unit: the scenario's, or else that of the option <c>unit</c>, or else the
/// first that the table names. A number's own unit is that of its cell, or else of its row, or else of its column.
/// </summary>
internal sealed class TableUnits(DataTable table)
{
    private readonly List<Column> columns = [];
    private readonly Dictionary<Column, LifeUnit?> unitsOfBareNumbers = [];
    private readonly Dictionary<LifeUnit, double> factors = [];
    private LifeUnit? target;
    private bool hasDates;
    private bool hasLookedForUnits;
    private Column? unitsByRow;

    /// <summary>The unit of every time that was read, if anything shows it.</summary>
    public LifeUnit? Unit => target ?? Asked;

    private LifeUnit? Given => table.Options["unit"] is { } word ? TimeUnits.Chosen(word) : null;

    private LifeUnit? Asked =>
        TimeUnits.Named(table.Options.ModelUnit?.Symbol.Replace("w", "wk", StringComparison.Ordinal) ?? "") ?? Given;

    /// <summary>To be told of every column of times before any is read.</summary>
    public void Add(Column column) => columns.Add(column);

    /// <summary>The unit into which dates are turned, and its length.</summary>
    public (string Name, double Seconds) ForDates()
    {
        hasDates = true;
        target ??= Asked ?? columns.Select(Stated).FirstOrDefault(unit => unit?.Seconds is not null) ?? TimeUnits.Days;
        return (target.Name, target.Seconds!.Value);
    }

    /// <param name="column">Where the number stands.</param>
    /// <param name="row">Likewise.</param>
    /// <param name="number">As written.</param>
    /// <param name="own">The unit that its cell has, if any.</param>
    public double Convert(Column column, int row, double number, LifeUnit? own) =>
        number == 0 ? 0 : number * FactorOf(own ?? UnitOfRow(row) ?? UnitOfBareNumbers(column, row), column, row);

    /// <summary>What a number with no unit of its own is multiplied by, were it in a column.</summary>
    public double FactorIn(Column column) =>
        FactorOf(unitsOfBareNumbers.GetValueOrDefault(column) ?? Stated(column) ?? Given ?? target, column, 0);

    /// <summary>What a number of periods is multiplied by. Their length is null if it is not known.</summary>
    public double FactorOfPeriods(LifeUnit? period, Column column) => FactorOf(period ?? Declared(), column, 0);

    private LifeUnit? Stated(Column column)
    {
        if (column.HoldsDates)
        {
            return null;
        }

        LifeUnit? inHeading = TimeUnits.In(column.Header);
        LifeUnit? below = table.UnitsRow?[column.Index] is { Length: > 0 } cell
            ? TimeUnits.In($"({cell.Trim('(', ')', '[', ']')})")
            : null;
        return inHeading is null || below is null || inHeading.IsSameAs(below)
            ? below ?? inHeading
            : throw column.Wrong(
                $"{column} is in {inHeading.Name}, but the row under it says {below.Name}. Correct one of them."
            );
    }

    private LifeUnit? UnitOfRow(int row)
    {
        if (!hasLookedForUnits)
        {
            hasLookedForUnits = true;
            unitsByRow = table.Unused.FirstOrDefault(HoldsUnits);
            _ = unitsByRow is null ? null : table.Use(unitsByRow, "the unit of time");
        }

        return unitsByRow is null
            ? null
            : TimeUnits.Named(unitsByRow[row])
                ?? throw unitsByRow.Wrong(
                    row,
                    $"{UserText.Quote(unitsByRow[row])} is not a unit. Write one such as hours or days."
                );

        static bool HoldsUnits(Column column) =>
            column.Texts.Take(20).Count(TimeUnits.IsUnit) * 2 > column.Texts.Take(20).Count()
            && (
                column.Texts.Take(20).Any(text => text.Length > 1 && TimeUnits.IsUnit(text))
                || column.Texts.Contains("h")
            );
    }

    private LifeUnit? UnitOfBareNumbers(Column column, int row) =>
        unitsOfBareNumbers.TryGetValue(column, out LifeUnit? known)
            ? known
            : unitsOfBareNumbers[column] = Infer(column, row);

    private LifeUnit? Infer(Column column, int row)
    {
        int[] dressed = [.. Enumerable.Range(0, table.Rows.Count).Where(other => column.UnitOf(other) is not null)];
        int clock = Array.FindIndex(dressed, other => column[other].Contains(':', StringComparison.Ordinal));
        if (clock >= 0 && table.Sheet.Name is not null)
        {
            throw column.Wrong(
                row,
                $"this is a plain number, but line {table.Rows[dressed[clock]].Line} of {column} has the format of a "
                    + "duration, which counts in days. Give the whole column one format, and check it."
            );
        }

        if (Stated(column) is { } stated)
        {
            return stated;
        }

        LifeUnit[] beside =
        [
            .. (dressed.Length > 0 ? dressed.Select(column.UnitOf) : columns.Select(Stated))
                .OfType<LifeUnit>()
                .Distinct(),
        ];
        if (beside.Length == 0 && (!hasDates || Given is not null))
        {
            return Declared();
        }

        // A unit that stands first is often meant for all below it. One that stands later marks an exception.
        if (beside is [var only] && (dressed.Length == 0 || dressed[0] < row || clock >= 0))
        {
            table.Warn($"Numbers with no unit in {column} are taken to be in {only.Name}, like the others.");
            return only;
        }

        string others = beside.Length == 0 ? "dates" : $"in {string.Join(" and ", beside.Select(unit => unit.Name))}";
        throw column.Wrong(
            row,
            $"{UserText.Quote(column[row])} has no unit, and other times are {others}. "
                + $"Put its unit in the heading, as in '{(column.Header.Length > 0 ? column.Header : "time")} (hours)'."
        );
    }

    private LifeUnit? Declared()
    {
        if (Given is { } given)
        {
            table.Remark($"The file names no unit, so its times are taken to be in {given.Name}.");
        }

        return Given;
    }

    private double FactorOf(LifeUnit? unit, Column column, int row)
    {
        if (unit is null)
        {
            return 1;
        }

        if (factors.TryGetValue(unit, out double known))
        {
            return known;
        }

        if (target is null && unit.Seconds is null && table.Options.ModelUnit is { } model && Given is null)
        {
            table.Warn($"The times are in {unit.Name}, and the scenario takes each for 1 {model.Symbol}.");
            target = unit;
        }

        target ??= Asked ?? columns.Select(Stated).FirstOrDefault(stated => stated is not null) ?? unit;
        if (unit.IsSameAs(target))
        {
            return factors[unit] = 1;
        }

        table.Remark($"Times in {unit.Name} were turned into {target.Name}.");
        return factors[unit] =
            unit.Seconds / target.Seconds
            ?? throw column.Wrong(
                row,
                $"this is in {unit.Name}, which cannot be turned into {target.Name}. "
                    + (
                        Given is null
                            ? "Give all times in one unit."
                            : $"Remove {table.Options.Hint("unit", table.Options["unit"]!.Text)}."
                    )
            );
    }
}
