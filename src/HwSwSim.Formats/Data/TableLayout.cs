using System.Text.RegularExpressions;

namespace HwSwSim.Formats.Data;

/// <summary>Tells a sheet's header and data from the titles, units, totals and notes around them. Every row left out is named.</summary>
internal sealed partial record TableLayout(Sheet Sheet, Row? Header, List<Row> Body, IReadOnlyList<string> Skipped, int Recognised)
{
    private const int MostRowsAbove = 60;

    public static TableLayout Of(Sheet sheet, IReadOnlyList<Role> roles)
    {
        (int at, int recognised) = FindHeader(sheet.Rows, roles);
        Row? header = at < 0 ? null : sheet.Rows[at];
        int lastData = sheet.Rows.FindLastIndex(row => row.Cells.Any(IsValue) && !IsTotal(row));
        (List<Row> body, List<(string Kind, int Line)> skipped) = (new(sheet.Rows.Count), [.. sheet.Rows.Take(at).Select(row => ("above the header", row.Line))]);
        for (int i = at + 1; i < sheet.Rows.Count; i++)
        {
            Row row = sheet.Rows[i];
            string? kind = i == at + 1 && header is not null && IsUnits(row) ? "units"
                : i > lastData && IsTotal(row) ? "totals"
                : header is { } top && row.Cells.AsSpan().SequenceEqual(top.Cells) ? "the header again"
                : row.Cells[0] is "#" or ['#', ' ', ..] && !row.Cells.Skip(1).Any(IsValue) ? "a comment"
                : i > lastData && lastData > at && row.Filled == 1 && sheet.Rows[lastData + 1].Line > sheet.Rows[lastData].Line + 1 && row.Cells[^1].Count(char.IsLetter) > 5 ? "a note"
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

        return new(sheet, header, body, [.. skipped.GroupBy(row => row.Kind, row => row.Line).Select(Describe)], recognised);
    }

    public static bool IsValue(string cell) => Numerals.StartsLikeOne(cell) ? cell.Count(char.IsLetter) < 2 || Dates.IsOne(cell) || TimeUnits.IsUnit(cell.Split(' ')[^1]) : cell is [.., >= '0' and <= '9'] && cell.Length < 20 && Dates.IsOne(cell);

    /// <summary>
    /// The row of names that names the most roles, and among equals the widest and then the last before any data. Only export
    /// details, such as "Rows, 31", may have values above it: any other row of values is data, and ends the search.
    /// </summary>
    private static (int Index, int Recognised) FindHeader(List<Row> rows, IReadOnlyList<Role> roles)
    {
        (int index, int recognised, int width, bool passedValues) = (-1, 0, 0, false);
        foreach ((int i, Row row) in rows.Take(MostRowsAbove).Index())
        {
            if (row.Cells.Any(IsValue))
            {
                if (row.Filled > 2 || (IsValue(row.Cells.First(cell => cell.Length > 0)) && !(row.Filled == 1 && recognised == 0 && Dates.IsOne(row.Cells[^1]))))
                {
                    break;
                }

                passedValues = true;
                continue;
            }

            int named = row.Cells.Take(200).Select(cell => Role.Of(cell, roles)?.Role).OfType<Role>().Distinct().Count();
            bool couldBeData = row.Cells.Any(cell => NoValue().IsMatch(cell)) || (index >= 0 && (row.Cells.Any(cell => EndsInNumber().IsMatch(cell)) || IsUnits(row)));
            bool isBetter = named > recognised ? !(recognised > 0 && IsUnits(row)) && !(width > 1 && row.Filled == 1 && !passedValues && rows[index].Line + 1 == row.Line && rows[index].Cells[0] is not ['#', ..])
                : !couldBeData && (named == recognised ? row.Filled > width || (row.Filled == width && !passedValues) || rows[index].Cells[0] is ['#', ' ', ..] : width == 1 && row.Filled > 1 && !passedValues);
            (index, recognised, width, passedValues) = isBetter ? (i, named, row.Filled, false) : (index, recognised, width, passedValues);
        }

        return (index, recognised);
    }

    private static bool IsUnits(Row row) => !row.Cells.Any(cell => cell.Any(char.IsDigit) && cell is not (['(', ..] or ['[', ..] or "0/1" or "1/0"))
        && row.Cells.Any(cell => cell is "-" or ['(', .., ')'] or ['[', .., ']'] || (TimeUnits.IsUnit(cell) && cell != "S"));

    private static bool IsTotal(Row row) => row.Cells.Any(cell => TotalLabel().IsMatch(cell));

    private static string Describe(IGrouping<string, int> lines) => lines.Count() == 1 ? $"line {lines.First()} ({lines.Key})" : $"{Figures.Count(lines.Count(), "line")} from line {lines.First()} ({lines.Key})";

    [GeneratedRegex(@"^((grand |sub ?)?totals?|sum|summe|gesamt|somme|totale|mean|average|median|总计|合计|合計|итого)( [a-z]+)?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalLabel();

    [GeneratedRegex(@"^(n/?a|nan|null|none|[+-]?inf(inity)?|\?+|#[A-Z/0_]+[!?]?)$", RegexOptions.IgnoreCase)]
    private static partial Regex NoValue();

    [GeneratedRegex(@"^\S* ?[0-9][0-9.,]*$")]
    private static partial Regex EndsInNumber();
}
