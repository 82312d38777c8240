namespace HwSwSim.Formats.Data;

/// <summary>
/// Gives every row of a range that is merged down a column the value that it shows, and refuses the merges that could
/// be read in two ways.
/// </summary>
internal sealed class MergedCells
{
    private readonly List<SheetRow> rows;
    private readonly Dictionary<(int Line, int Cell), int> firstLines = [];
    private readonly List<(int Row, MergedRange Range)> ranges = [];

    /// <param name="sheet">Has the ranges.</param>
    /// <param name="rows">Its rows of data, which are filled in.</param>
    public MergedCells(Sheet sheet, List<SheetRow> rows)
    {
        this.rows = rows;
        Dictionary<int, int> rowOfLine =
            sheet.Marks.Merged.Count == 0 ? [] : rows.Index().ToDictionary(row => row.Item.Line, row => row.Index);
        foreach (MergedRange range in sheet.Marks.Merged.Where(range => rowOfLine.ContainsKey(range.FirstLine)))
        {
            int first = rowOfLine[range.FirstLine];
            int cell = range.FirstCell;
            ranges.Add((first, range));
            for (int row = first + 1; row < rows.Count && rows[row].Line <= range.LastLine; row++)
            {
                string[] cells =
                [
                    .. Enumerable.Range(0, Math.Max(cell + 1, rows[row].Cells.Length)).Select(i => rows[row][i]),
                ];
                cells[cell] = rows[first][cell];
                rows[row] = SheetRow.Of(rows[row].Line, cells);
                firstLines[(rows[row].Line, cell)] = range.FirstLine;
            }
        }
    }

    public int FirstLineOf(int line, int cell) => firstLines.GetValueOrDefault((line, cell), line);

    /// <summary>To be called once the columns have been read.</summary>
    public void Check(DataTable table, Column[] read)
    {
        foreach ((int row, MergedRange range) in ranges)
        {
            if (Array.Find(read, column => column.Index == range.FirstCell) is not { } owner || owner[row].Length == 0)
            {
                continue;
            }

            if (
                TableLayout.IsValue(owner[row])
                && Array.Find(read, other => other.Index > owner.Index && other.Index <= range.LastCell) is { } covered
            )
            {
                throw owner.Wrong(
                    row,
                    $"this cell is merged across {owner} and {covered}. Unmerge it, and fill in each."
                );
            }

            if (row + 1 == rows.Count || !firstLines.ContainsKey((rows[row + 1].Line, owner.Index)))
            {
                continue;
            }

            if (
                owner.IsCounted
                || Array.TrueForAll(read, column => firstLines.ContainsKey((rows[row + 1].Line, column.Index)))
            )
            {
                throw owner.Wrong(
                    row,
                    "this cell is merged over several rows, so it may count once, or once for each. "
                        + "Unmerge it, and fill in or remove the other rows."
                );
            }

            table.Remark($"A merged cell of {owner} stands for each of its rows.");
        }
    }
}
