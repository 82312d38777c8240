using System.Globalization;
using System.Text.RegularExpressions;

namespace HwSwSim.Formats.Data;

internal enum PeriodKind
{
    /// <summary>A plain number, perhaps after a word, as in Month 3.</summary>
    Number,

    /// <summary>A month's name with no year, counted from 0.</summary>
    MonthName,

    /// <summary>Counted from the year 0.</summary>
    Month,
    Quarter,

    /// <summary>Counted from 1970.</summary>
    Day,
}

/// <summary>The label of a row or a column of a warranty chart.</summary>
internal readonly partial record struct Period(PeriodKind Kind, double Number)
{
    /// <summary>Null if it is none. A date with the day or month first is read in the given order.</summary>
    public static Period? Parse(string text, DateOrder order)
    {
        if (text.Length > 40)
        {
            return null;
        }

        if (
            NamedMonth().Match(text) is { Success: true } named
            && MonthOf(named.Groups["month"].Value) is >= 0 and var month
        )
        {
            return named.Groups["year"].Success
                ? new(PeriodKind.Month, (12 * YearOf(named)) + month)
                : new(PeriodKind.MonthName, month);
        }

        if (NumberedPart().Match(text) is { Success: true } part)
        {
            bool isQuarter = part.Groups["quarter"].Success;
            return new(
                isQuarter ? PeriodKind.Quarter : PeriodKind.Month,
                ((isQuarter ? 4 : 12) * YearOf(part)) + Whole(part, "part") - 1
            );
        }

        return Dates.Parse(text, order) is { } moment ? new(PeriodKind.Day, Math.Floor(moment / TimeUnits.Day))
            : Counted().Match(text) is { Success: true } counted ? new(PeriodKind.Number, Whole(counted, "part"))
            : null;
    }

    public static bool IsOne(string text) =>
        (Parse(text, DateOrder.DayFirst) ?? Parse(text, DateOrder.MonthFirst)) is not null;

    /// <summary>The month of a day that is its first or its last, and otherwise null.</summary>
    public Period? AsMonth()
    {
        DateTime day = Kind == PeriodKind.Day ? Dates.Calendar(Number * TimeUnits.Day) : default;
        return Kind == PeriodKind.Month ? this
            : Kind == PeriodKind.Day && (day.Day == 1 || day.Day == DateTime.DaysInMonth(day.Year, day.Month))
                ? new(PeriodKind.Month, (12 * day.Year) + day.Month - 1)
            : null;
    }

    private static int MonthOf(string name) =>
        Array.FindIndex(CultureInfo.InvariantCulture.DateTimeFormat.MonthNames, month =>
            month.StartsWith(name, StringComparison.OrdinalIgnoreCase)
        );

    private static int Whole(Match match, string group) =>
        int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);

    private static int YearOf(Match match) => Whole(match, "year") is var year && year < 100 ? 2000 + year : year;

    [GeneratedRegex("^(?<month>[A-Za-z]{3,9})\\.?([ /'-]{0,2}(?<year>[0-9]{4}|[0-9]{2}))?$")]
    private static partial Regex NamedMonth();

    [GeneratedRegex(
        "^((?<quarter>Q)(?<part>[1-4])[ /-]?(?<year>[0-9]{4})|(?<year>[0-9]{4})[ /-]?(?<quarter>Q)(?<part>[1-4])"
            + "|(?<year>[0-9]{4})[M/-](?<part>0?[1-9]|1[0-2])|(?<part>0?[1-9]|1[0-2])[/.-](?<year>[0-9]{4}))$"
    )]
    private static partial Regex NumberedPart();

    [GeneratedRegex(@"^(\p{L}{1,10}[ _]?)?(?<part>[0-9]{1,6})( ?\p{L}{1,7})?$")]
    private static partial Regex Counted();
}
