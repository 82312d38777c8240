using System.Text.RegularExpressions;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Tells a sheet's header and data from the titles, units, totals and notes around them. Every row left out is named.
/// </summary>
internal sealed partial record TableLayout(
    Sheet Sheet,
    SheetRow? Header,
    List<SheetRow> Body,
    IReadOnlyList<string> Skipped,
    int Recognised
)
{
    private const int MaxRowsAbove = 60;
    private const int MaxValuesAbove = 8;

    /// <summary>The row under the header, if that was left out as one of units.</summary>
    public SheetRow? Units { get; private init; }

    public static TableLayout Of(Sheet sheet, IReadOnlyList<Role> roles)
    {
        (int at, int recognised) = FindHeader(sheet.Rows, roles);
        SheetRow? header = at < 0 ? null : sheet.Rows[at];
        if (PeriodHeader.Find(sheet.Rows, roles) is { } periods)
        {
            (at, header) = periods;
            recognised = Math.Max(1, recognised);
        }

        var totals = new TotalRows(sheet, header, namesRows: roles.Any(role => role.NamesRows));
        int lastData = sheet.Rows.FindLastIndex(row => row.Cells.Any(IsValue) && !totals.IsAtTheFoot(row));
        List<SheetRow> body = new(sheet.Rows.Count);
        List<(string Kind, int Line)> skipped = [.. sheet.Rows.Take(at).Select(row => ("above the header", row.Line))];
        SheetRow? units =
            header is { } names && at + 1 < sheet.Rows.Count && GivesUnits(sheet.Rows[at + 1], names, roles)
                ? sheet.Rows[at + 1]
                : null;
        for (int i = at + 1; i < sheet.Rows.Count; i++)
        {
            SheetRow row = sheet.Rows[i];
            string? kind =
                i == at + 1 && units is not null ? "units"
                : (i > lastData ? totals.IsAtTheFoot(row) : totals.IsAmong(body, row)) ? "totals"
                : header is { } top && row.Cells.AsSpan().SequenceEqual(top.Cells) ? "the header again"
                : row.Cells[0] is "#" or ['#', ' ', ..] && !row.Cells.Skip(1).Any(IsValue) ? "a comment"
                : i > lastData
                && lastData > at
                && row.Filled == 1
                && row.Line - sheet.Rows[lastData].Line > i - lastData
                && row.Cells[^1].Count(char.IsLetter) > 5
                    ? "a note"
                : null;
            if (kind is null)
            {
                body.Add(row);
            }
            else
            {
                skipped.Add((kind, row.Line));
            }
        }

        return new(
            sheet,
            header,
            body,
            [.. skipped.GroupBy(row => row.Kind, row => row.Line).Select(Describe)],
            recognised
        )
        {
            Units = units,
        };
    }

    public static bool IsValue(string cell) =>
        Numerals.StartsLikeOne(cell)
            ? cell.Count(char.IsLetter) < 2
                || Dates.IsOne(cell)
                || TimeUnits.IsUnit(cell[(cell.AsSpan().LastIndexOfAnyInRange(' ', '9') + 1)..])
            : cell is [.., >= '0' and <= '9'] && cell.Length < 20 && Dates.IsOne(cell);

    /// <summary>
    /// The row without values that names the most roles, and among equals the widest and then the last. Export details
    /// such as "Rows, 31" may stand above it. Rows that look like data may too, but only a few, and only above a row
    /// that names two roles.
    /// </summary>
    private static (int Index, int Recognised) FindHeader(List<SheetRow> rows, IReadOnlyList<Role> roles)
    {
        int index = -1;
        int recognised = 0;
        int width = 0;
        bool passedValues = false;
        int passedData = 0;
        for (int i = 0; i < Math.Min(rows.Count, MaxRowsAbove) && passedData <= MaxValuesAbove; i++)
        {
            SheetRow row = rows[i];
            if (row.Cells.Any(IsValue))
            {
                bool isDateline = row.Filled == 1 && recognised == 0 && Dates.IsOne(row.Cells[^1]);
                passedData +=
                    row.Filled > 2 || (IsValue(row.Cells.First(cell => cell.Length > 0)) && !isDateline) ? 1 : 0;
                passedValues = true;
            }
            else if (
                row.Cells.Take(200).Select(cell => Role.Of(cell, roles)?.Role).OfType<Role>().Distinct().Count()
                    is var named
                && Outranks(row, named)
            )
            {
                index = i;
                recognised = named;
                width = row.Filled;
                passedValues = false;
                passedData = 0;
            }
        }

        return (index, recognised);

        bool Outranks(SheetRow row, int named)
        {
            if (passedData > 0)
            {
                return named >= 2 && (recognised == 0 || width == 1);
            }

            if (index < 0)
            {
                return named > 0 || !row.Cells.Any(cell => NoValue().IsMatch(cell));
            }

            bool isComment = rows[index].Cells[0] is ['#', ' ', ..];
            bool isJustBelow = rows[index].Line + 1 == row.Line && !isComment;
            if (named > recognised)
            {
                return !(isJustBelow && ((recognised > 0 && IsUnits(row)) || (width > 1 && row.Filled == 1)));
            }

            bool couldBeData =
                row.Cells.Any(cell => NoValue().IsMatch(cell) || EndsInNumber().IsMatch(cell))
                || (isJustBelow && IsUnits(row));
            return !couldBeData
                && (
                    named == recognised
                        ? row.Filled > width || (row.Filled == width && !passedValues) || isComment
                        : width == 1 && row.Filled > 1 && !passedValues
                );
        }
    }

    private static bool IsUnits(SheetRow row) =>
        !row.Cells.Any(cell => cell.Any(char.IsDigit) && cell is not (['(', ..] or ['[', ..] or "0/1" or "1/0"))
        && row.Cells.Any(cell =>
            cell is "-" or ['(', .., ')'] or ['[', .., ']'] || (TimeUnits.IsUnit(cell) && cell != "S")
        );

    /// <summary>Where a column names each row, a row of units is one without such a name.</summary>
    private static bool GivesUnits(SheetRow row, SheetRow header, IReadOnlyList<Role> roles)
    {
        int names = Array.FindIndex(header.Cells, cell => Role.Of(cell, roles)?.Role.NamesRows == true);
        if (names < 0)
        {
            return IsUnits(row);
        }

        bool isUnnamed = row[names] is "" or "-";
        bool isLabelled = row[names].Trim('(', ')', '[', ']').ToLowerInvariant() is "unit" or "units";
        return !row.Cells.Any(Numerals.IsOne)
            && (isUnnamed || (isLabelled && row.Cells.Any(cell => HeadingUnit.Parse(cell) is not null)));
    }

    private static string Describe(IGrouping<string, int> lines) =>
        lines.Count() == 1
            ? $"line {lines.First()} ({lines.Key})"
            : $"{NumberFormat.Count(lines.Count(), "line")} from line {lines.First()} ({lines.Key})";

    [GeneratedRegex(@"^(n/?a|nan|null|none|[+-]?inf(inity)?|\?+|#[A-Z/0_]+[!?]?)$", RegexOptions.IgnoreCase)]
    private static partial Regex NoValue();

    [GeneratedRegex(@"^\S* ?[0-9][0-9.,]*$")]
    private static partial Regex EndsInNumber();
}
