namespace HwSwSim.Formats.Data;

/// <summary>
/// Finds the header of a warranty chart, whose periods would pass for a row of data. They follow the column of the
/// units shipped, on its row or on the next.
/// </summary>
internal static class PeriodHeader
{
    private const int MaxRowsAbove = 20;

    /// <summary>The place of the header's last row, and the header as one row. Null if there is none.</summary>
    public static (int Index, SheetRow Header)? Find(List<SheetRow> rows, IReadOnlyList<Role> roles)
    {
        for (int i = 0; roles.Any(role => role.HeadsPeriods) && i < Math.Min(rows.Count - 1, MaxRowsAbove); i++)
        {
            SheetRow row = rows[i];
            int shipped = Array.FindLastIndex(row.Cells, cell =>
                !Period.IsOne(cell) && Role.HeadsPeriodsIn(cell, roles)
            );
            if (shipped < 0 || row.Cells.Take(shipped).Any(TableLayout.IsValue))
            {
                continue;
            }

            if (ArePeriods(row, shipped))
            {
                return (i, row);
            }

            SheetRow below = rows[i + 1];
            if (below.Cells.Take(shipped + 1).All(cell => cell.Length == 0) && ArePeriods(below, shipped))
            {
                return (
                    i + 1,
                    below with
                    {
                        Cells = [.. below.Cells.Select((cell, at) => at <= shipped ? row[at] : cell)],
                    }
                );
            }
        }

        return null;
    }

    /// <summary>A total or a remark may follow them.</summary>
    private static bool ArePeriods(SheetRow row, int shipped) =>
        row.Cells.Skip(shipped + 1).TakeWhile(Period.IsOne).Count() > 1;
}
