using System.Globalization;
using System.Text.RegularExpressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Data;

/// <summary>
/// One column of a table. A cell that could be read in two ways is read as the others prove, or refused.
/// </summary>
internal sealed partial class Column(DataTable table, int index, string header)
{
    private const double MaxCount = 1e12;

    private readonly char? givenMark = table.Options.Choice(
        "decimal",
        ("point", '.'),
        ("comma", ','),
        (".", '.'),
        (",", ',')
    );
    private readonly DateOrder? givenOrder = table.Options.Choice(
        "dates",
        ("dmy", DateOrder.DayFirst),
        ("mdy", DateOrder.MonthFirst)
    );
    private readonly Dictionary<string, double> moments = [];
    private char? inferredMark;
    private DateOrder? inferredOrder;
    private bool? holdsDates;

    public int Index { get; } = index;

    public string Header { get; } = header;

    /// <summary>How an option would name it.</summary>
    public string Name => Header.Length > 0 ? Header : $"{Index + 1}";

    /// <summary>Set once it has been read as amounts, which a row of totals would add up.</summary>
    public bool MayBeSummed { get; set; }

    /// <summary>Set once it has been read as counts, which a merged cell must not repeat.</summary>
    public bool IsCounted { get; private set; }

    public bool NamesRows => table.RoleOf(this)?.NamesRows == true;

    /// <summary>Whether it holds whole numbers and nothing else, apart from empty cells.</summary>
    public bool HoldsCounts =>
        !IsEmpty
        && !HoldsDates
        && Texts.All(text =>
            text is "" or "-"
            || (Numerals.Parse(text, '.') ?? Numerals.Parse(text, ',')) is >= 0 and var number
                && double.IsInteger(number)
        );

    public IEnumerable<string> Texts => table.Rows.Select(row => row[Index]);

    public bool IsEmpty => Texts.All(text => text.Length == 0);

    public bool HasValues => Sample.Count(TableLayout.IsValue) * 2 > Sample.Count();

    public bool IsRowNumber =>
        table.Rows.Count > 2
        && Texts.Select((text, i) => Numerals.Parse(text, '.') - i).Distinct().ToArray() is [0 or 1];

    /// <summary>Dates as text, or a spreadsheet's day numbers under a header that says "date".</summary>
    public bool HoldsDates =>
        holdsDates ??=
            Sample.Any()
            && (
                Sample.Count(Dates.IsOne) * 2 > Sample.Count()
                || (
                    DateWord().IsMatch(Header)
                    && Sample.All(text =>
                        (Numerals.Parse(text, '.') ?? Numerals.Parse(text, ',')) is { } days
                        && OfSerial(days) is not null
                    )
                )
            );

    private IEnumerable<string> Sample => Texts.Where(text => text.Length > 0).Take(20);

    public string this[int row] => table.Rows[row][Index];

    public override string ToString() => Header.Length > 0 ? UserText.Quote(Header) : $"column {Index + 1}";

    public InputException Wrong(string problem) => table.WrongHeader(Index, problem);

    public InputException Wrong(int row, string problem) => table.Sheet.Wrong(table.Rows[row], Index, problem);

    public double Time(int row) => Time(row, this[row]);

    /// <summary>In the table's one unit. <paramref name="text"/> is the cell without any mark of censoring.</summary>
    public double Time(int row, string text) =>
        Measured(row, text) is var time && time is 0 or (>= 1e-100 and <= Limits.EndOfTime)
            ? time
            : throw Wrong(
                row,
                $"{UserText.Quote(this[row])} is "
                    + $"{(time < 0 ? "negative" : "outside the range 1e-100 to 1e100")}, and {this} holds times. "
                    + "Correct it, or remove the row."
            );

    /// <summary>
    /// A number that is not negative, from the cell's <paramref name="text"/> less any unit. 1:30 is 1.5.
    /// </summary>
    public double Amount(int row, string text)
    {
        double amount = SecondsIn(text) / 3_600 ?? Number(row, text);
        return amount >= 0
            ? amount
            : throw Wrong(row, $"{UserText.Quote(this[row])} in {this} is negative. Correct it.");
    }

    /// <summary>A count need not be whole where <paramref name="whole"/> is false.</summary>
    public double Count(int row, bool whole = true)
    {
        if (!IsCounted && Scaled().IsMatch(Header))
        {
            throw Wrong($"{this} is not in single units. Give the numbers themselves, and correct the heading.");
        }

        IsCounted = MayBeSummed = true;
        return Number(row, this[row]) is >= 0 and <= MaxCount and var count && (!whole || double.IsInteger(count))
            ? count
            : throw Wrong(
                row,
                $"{UserText.Quote(this[row])} is not a count. "
                    + $"{this} needs {(whole ? "whole " : "")}numbers from 0 to 1e12."
            );
    }

    /// <summary>A count for which an empty cell or a dash is 0.</summary>
    public double CountOrNone(int row) => this[row] is "" or "-" ? 0 : Count(row);

    /// <summary>The unit that a number format adds to a cell. In a merged range, that is the first cell's.</summary>
    public string? ShownUnit(int row) =>
        table.Sheet.Marks.ShownUnits is { Count: > 0 } units
            ? units.GetValueOrDefault((table.LineOfValue(row, Index), Index))
            : null;

    /// <summary>The unit that a cell has of its own. A clock time is in hours.</summary>
    public LifeUnit? UnitOf(int row) => Undressed(row, this[row].Trim('+', '<', '>', ' ')).Unit;

    /// <summary>In seconds.</summary>
    public double Moment(int row) =>
        moments.TryGetValue(this[row], out double known)
            ? known
            : moments[this[row]] = Date(this[row], problem => Wrong(row, problem))
                ?? (Numerals.IsOne(this[row]) ? OfSerial(Number(row, this[row])) : null)
                ?? throw Wrong(
                    row,
                    (this[row].Length == 0 ? $"{this} is empty here" : $"{UserText.Quote(this[row])} is not a date")
                        + ". Write a date such as 2024-01-31, or remove the row."
                );

    /// <summary>
    /// An option that is a point on this column's scale: a date if it holds dates, and otherwise a number.
    /// </summary>
    public double? Option(string key)
    {
        if (table.Options[key] is not { } word)
        {
            return null;
        }

        return (
            HoldsDates
                ? Date(word.Text, problem => new(word.Position, problem))
                : Plain(word) * table.Units.FactorIn(this)
        )
            ?? throw new InputException(
                word.Position,
                $"{UserText.Quote(word.Text)} must be "
                    + $"{(HoldsDates ? "a date such as 2024-01-31" : "a number without separators")}, "
                    + $"like the values of {this}."
            );
    }

    /// <summary>For a clock time such as 12:30, and otherwise null.</summary>
    private static double? SecondsIn(string text) =>
        text.Length < 40 && ClockTime().Match(text) is { Success: true } clock
            ? clock
                .Groups.Values.Skip(1)
                .Select(
                    (part, i) =>
                        part.Success ? double.Parse(part.Value, CultureInfo.InvariantCulture) * Math.Pow(60, 2 - i) : 0
                )
                .Sum()
            : null;

    private static double? Plain(Word word) =>
        double.TryParse(word.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && Math.Abs(number) <= Limits.EndOfTime
            ? number
            : null;

    private static T? Agreed<T>(IEnumerable<T?> evidence)
        where T : struct => evidence.OfType<T>().Distinct().Take(2).ToArray() is [var only] ? only : null;

    [GeneratedRegex(@"%|percent|thousand|million|[x×] ?1,?000|\((k|'?1?,?000s?)\)", RegexOptions.IgnoreCase)]
    private static partial Regex Scaled();

    [GeneratedRegex("date|datum|fecha|timestamp|日期|дата", RegexOptions.IgnoreCase)]
    private static partial Regex DateWord();

    [GeneratedRegex(@"^([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?$")]
    private static partial Regex ClockTime();

    [GeneratedRegex(@"^(.*[0-9]) ?(\p{L}+)\.?$")]
    private static partial Regex WithUnit();

    private double Number(int row, string text)
    {
        if (!text.AsSpan().ContainsAny('.', ',') || givenMark is not null)
        {
            return Numerals.Parse(text, givenMark ?? '.') ?? throw NotANumber(row, text);
        }

        double? byPoint = Numerals.Parse(text, '.');
        double? byComma =
            text.Contains(',', StringComparison.Ordinal) || text is [.., '.', _, _, _]
                ? Numerals.Parse(text, ',')
                : null;
        char mark =
            byComma is null ? '.'
            : byPoint is null ? ','
            : inferredMark ??= InferMark(row, text);
        if (mark == ',')
        {
            table.Remark("The comma is the decimal mark.");
        }

        return (mark == '.' ? byPoint : byComma) ?? throw NotANumber(row, text);
    }

    private double? OfSerial(double days) => Dates.OfSerial(days + table.Sheet.Marks.DayOffset);

    private double Measured(int row, string text)
    {
        MayBeSummed = true;
        (string number, LifeUnit? unit) = Undressed(row, text);
        if (unit is not null && SecondsIn(text) is { } seconds)
        {
            table.Remark("Times such as 12:30 are hours and minutes.");
            return table.Units.Convert(this, row, seconds / 3_600, unit);
        }

        return table.Units.Convert(this, row, Number(row, number), unit);
    }

    /// <summary>A capital S after a time is more often a suspension than a second.</summary>
    private (string Number, LifeUnit? Unit) Undressed(int row, string text) =>
        text.Contains(':', StringComparison.Ordinal) && SecondsIn(text) is not null ? (text, TimeUnits.Hours)
        : text is [.., > '9' or '.'] and { Length: < 60 }
        && WithUnit().Match(text) is { Success: true, Groups: [_, var number, { Value: not "S" } word] }
        && TimeUnits.Named(word.Value) is { } unit
            ? (number.Value, unit)
        : (text, ShownUnit(row) is { } shown ? TimeUnits.In($"({shown})") : null);

    private InputException NotANumber(int row, string text) =>
        Wrong(
            row,
            text.Length == 0 ? $"{this} is empty here. Fill it in, or remove the row."
                : Numerals.IsOne(text)
                    ? $"{UserText.Quote(text)} is not a number with the decimal mark '{givenMark}'. "
                        + "Correct it, or the option 'decimal'."
                : $"{UserText.Quote(text)} in {this} is not a number. Correct it, or remove the row."
        );

    /// <summary>
    /// For a cell such as 1,234: what this column proves, else what the table proves, else what is usual for such a
    /// file.
    /// </summary>
    private char InferMark(int row, string text)
    {
        static char? Shown(string cell) => Numerals.MarkShownBy(cell.Trim('+', '<', '>', ' '));
        bool hasEvidence = Texts.Any(cell => Shown(cell) is not null);
        bool hasPoint = text.Contains('.', StringComparison.Ordinal);
        if (Agreed((hasEvidence ? Texts : table.Rows.SelectMany(other => other.Cells)).Select(Shown)) is { } proved)
        {
            return proved;
        }

        // A thousands separator would not have been left out of 1234.
        char own = hasPoint ? '.' : ',';
        if (!hasEvidence && Texts.Any(cell => cell.Length > 3 && cell.All(char.IsAsciiDigit)))
        {
            return own;
        }

        if (
            !hasEvidence
            && (
                table.Sheet.Separator == ','
                || (
                    hasPoint
                    && table.Sheet.Separator != ';'
                    && Texts.All(cell => cell.Length == 0 || cell.Contains('.', StringComparison.Ordinal))
                )
            )
        )
        {
            if (!hasPoint || table.Sheet.Separator != ',')
            {
                table.Warn(
                    $"{UserText.Quote(text)} was read as "
                        + $"{NumberFormat.Show(Numerals.Parse(text, '.')!.Value, 15)}. "
                        + (
                            hasPoint
                                ? "If the point sets off thousands, give "
                                : "If the comma is your decimal mark, give "
                        )
                        + $"{table.Options.Hint("decimal", "comma")}."
                );
            }

            return '.';
        }

        throw Wrong(
            row,
            $"{UserText.Quote(text)} is ambiguous: the '{own}' may be a decimal mark or a thousands separator. "
                + $"Give {table.Options.Hint("decimal", "point")} or {table.Options.Hint("decimal", "comma")}."
        );
    }

    private double? Date(string text, Func<string, InputException> wrong)
    {
        if (inferredOrder is not null || text is [_, _, _, _, '-', _, _, '-', ..])
        {
            return Dates.Parse(text, inferredOrder ?? DateOrder.DayFirst);
        }

        double? dayFirst = Dates.Parse(text, DateOrder.DayFirst);
        double? monthFirst = Dates.Parse(text, DateOrder.MonthFirst);
        if (dayFirst == monthFirst)
        {
            return dayFirst;
        }

        // A hundred proofs are enough: a later date that contradicts them is refused as no date.
        if (
            (
                inferredOrder = givenOrder
                    ?? Agreed(
                        table
                            .Rows.SelectMany(row => row.Cells)
                            .Append(text)
                            .Select(Dates.OrderShownBy)
                            .Where(shown => shown is not null)
                            .Take(100)
                    )
            )
            is not { } order
        )
        {
            throw wrong(
                $"the dates do not settle whether {UserText.Quote(text)} has the day or the month first. "
                    + $"Give {table.Options.Hint("dates", "dmy")} or {table.Options.Hint("dates", "mdy")}."
            );
        }

        table.Remark($"Dates have the {(order == DateOrder.DayFirst ? "day" : "month")} first.");
        return order == DateOrder.DayFirst ? dayFirst : monthFirst;
    }
}
