using System.Text.RegularExpressions;

namespace HwSwSim.Formats.Data;

/// <summary>Knows the rows that sum up others, which would pass for one more unit or part.</summary>
/// <param name="sheet">Its formulas show some.</param>
/// <param name="header">Null if there is none.</param>
/// <param name="namesRows">Whether rows have names, so that a label among them is judged as a name.</param>
internal sealed partial class TotalRows(Sheet sheet, SheetRow? header, bool namesRows)
{
    /// <summary>With fewer rows above it, a sum is too often chance.</summary>
    private const int MinSummands = 3;

    /// <summary>Where the rows begin that the next subtotal would sum.</summary>
    private int firstOfGroup;

    /// <summary>
    /// A last row that has no label, but in some column is the sum of all above, and in no other says anything else.
    /// </summary>
    public static Column? Unlabelled(IReadOnlyList<Column> used, int rows)
    {
        Column[] filled = [.. used.Where(column => column[rows - 1].Length > 0)];
        return
            rows > MinSummands
            && Array.Exists(filled, column => column.MayBeSummed)
            && Array.TrueForAll(filled, column => column.NamesRows || IsSum(column[rows - 1], column.Texts.SkipLast(1)))
            ? Array.Find(filled, column => column.MayBeSummed)
            : null;
    }

    /// <summary>For a row after which no data come. Late in a full row, "total" only describes it.</summary>
    public bool IsAtTheFoot(SheetRow row) =>
        sheet.Marks.TotalLines.Contains(row.Line)
        || (
            LabelIn(row) is >= 0 and var label
            && (
                !row.Cells.Take(label).Any(TableLayout.IsValue)
                || header is not { } names
                || row.Filled < names.Filled
                || names.Filled <= label
            )
        );

    /// <summary>For a row with data after it. A label is not enough there: it must be the sum of its group.</summary>
    public bool IsAmong(List<SheetRow> body, SheetRow row)
    {
        bool isTotal =
            sheet.Marks.TotalLines.Contains(row.Line)
            || (
                !namesRows
                && LabelIn(row) >= 0
                && (
                    row.Cells[LabelIn(row)].StartsWith("sub", StringComparison.OrdinalIgnoreCase)
                    || row.Cells.Where((cell, i) => IsSum(cell, body.Skip(firstOfGroup).Select(above => above[i])))
                        .Any()
                )
            );
        firstOfGroup = isTotal || LabelIn(row) >= 0 ? body.Count : firstOfGroup;
        return isTotal;
    }

    public static bool IsLabel(string cell) =>
        cell.Length is > 1 and < 40 && !char.IsAsciiDigit(cell[0]) && Label().IsMatch(cell);

    /// <summary>A spreadsheet's subtotals are named for their groups, as in North Total.</summary>
    private int LabelIn(SheetRow row) =>
        Array.FindIndex(row.Cells, cell =>
            IsLabel(cell) || (!namesRows && cell.EndsWith(" total", StringComparison.OrdinalIgnoreCase))
        );

    private static bool IsSum(string cell, IEnumerable<string> above) =>
        Array.Exists(['.', ','], mark =>
            Numerals.Parse(cell, mark) is > 0 and var total
            && above.Count(text => Numerals.Parse(text, mark) > 0) > 1
            && Math.Abs(total - above.Sum(text => Numerals.Parse(text, mark) ?? 0)) <= 1e-9 * total
        );

    [GeneratedRegex(
        @"^((grand |sub[ -]?)?totals?|sum|summe|gesamt|somme|totale|mean"
            + "|average|median|总计|合计|合計|итого)( [a-z]+)?:?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Label();
}
