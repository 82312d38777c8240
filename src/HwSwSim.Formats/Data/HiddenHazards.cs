namespace HwSwSim.Formats.Data;

/// <summary>The last look at any table, for what would change a result unseen.</summary>
internal static class HiddenHazards
{
    /// <param name="table">It has been read.</param>
    /// <param name="read">The columns that were used.</param>
    /// <param name="isChosen">Whether the user named a column, and so has looked at it.</param>
    public static void Check(DataTable table, Column[] read, Predicate<Column> isChosen)
    {
        RefuseUnreadableCells(table, read);
        RefuseColumnWithoutHeading(table);
        if (TotalRows.Unlabelled(read, table.Rows.Count) is { } summed)
        {
            string doubt = $"the last row of {summed} is the sum of those above it, so it may be a total";
            table.Warn(
                isChosen(summed)
                    ? $"It was read as data, but {doubt}."
                    : throw summed.Wrong(
                        table.Rows.Count - 1,
                        $"{doubt}. If so, remove it. If not, give "
                            + $"{table.Options.ColumnHint(table.RoleOf(summed)?.Name ?? "time", summed.Name)}."
                    )
            );
        }

        SheetMarks marks = table.Sheet.Marks;
        if (table.Rows.Where(row => marks.HiddenLines.Contains(row.Line)).ToArray() is [var first, ..] hidden)
        {
            table.Warn(
                $"{NumberFormat.Count(hidden.Length, "hidden or filtered row")} "
                    + $"{(hidden.Length == 1 ? "was read too, on" : "were read too, from")} line {first.Line}. "
                    + "To leave rows out, delete them."
            );
        }

        foreach (Column column in read.Where(column => marks.HiddenCells.Contains(column.Index)))
        {
            table.Warn($"{column} is hidden, and was read all the same.");
        }
    }

    private static void RefuseUnreadableCells(DataTable table, Column[] read)
    {
        if (table.Sheet.Marks.Unreadable.Count == 0)
        {
            return;
        }

        // A column of such cells shows no values, so it may have been passed over.
        IEnumerable<Column> passedOver = table.Unused.Where(column =>
            table.RoleOf(column) is not null && !column.HasValues
        );
        foreach (Column column in read.Concat(passedOver))
        {
            int row = table.Rows.FindIndex(one => table.Sheet.Marks.Unreadable.ContainsKey((one.Line, column.Index)));
            if (row >= 0)
            {
                throw column.Wrong(row, "this cell cannot be read.");
            }
        }
    }

    /// <summary>Free text needs no heading, and nor do the row names that R and pandas write first.</summary>
    private static void RefuseColumnWithoutHeading(DataTable table)
    {
        foreach (Column column in table.Unused.Where(column => table.HasHeader && column.Header.Length == 0))
        {
            bool namesRows =
                column.Index < table.Columns.Where(other => other.Header.Length > 0).Min(other => (int?)other.Index)
                && column.Texts.Distinct().Count() == table.Rows.Count;
            bool isMostlyFilled = column.Texts.Count(text => text.Length > 0) * 2 > table.Rows.Count;
            if (!namesRows && ((column.HasValues && isMostlyFilled) || StatusColumn.MayBe(column)))
            {
                throw column.Wrong(
                    $"{column} has no heading, and could change the result. "
                        + $"Give it one, or leave it out with {table.Options.IgnoreHint(column)}."
                );
            }
        }
    }
}
