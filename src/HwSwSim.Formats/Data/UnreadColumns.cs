using System.Text.RegularExpressions;

namespace HwSwSim.Formats.Data;

/// <summary>Stops at a column of failure data that was not read, but looks as if it could change the fit.</summary>
internal static partial class UnreadColumns
{
    /// <param name="table">It has been read.</param>
    /// <param name="weighty">The roles that always matter.</param>
    public static void Refuse(DataTable table, Role[] weighty)
    {
        foreach (
            Column empty in table.Columns.Where(column =>
                column.IsEmpty && table.RoleOf(column)?.Name is "status" or "entry"
            )
        )
        {
            table.Warn($"{empty} is empty in every row.");
        }

        foreach (Column column in table.Unused.Where(column => column.HasValues && !column.IsRowNumber))
        {
            string ignore = $"leave it out with {table.Options.IgnoreHint(column)}";
            if (table.RoleOf(column) is { } role && weighty.Contains(role))
            {
                throw column.Wrong(
                    $"{column} seems to be {role.Meaning}, which does not go with the columns that were read. "
                        + $"Choose the columns as in {table.Options.ColumnHint(role.Name, column.Name)}, or {ignore}."
                );
            }

            if (
                table.RoleOf(column) is null
                && Telling().IsMatch(column.Header)
                && !AboutOtherThings().IsMatch(column.Header)
            )
            {
                throw column.Wrong(
                    $"{column} could change the fit, but its meaning is not clear. "
                        + $"Give it its role with {table.Options.ColumnHint("ROLE", column.Name)}, or {ignore}."
                );
            }
        }
    }

    [GeneratedRegex(
        @"trunc|entry|inspect|risk|cens|suspen|surviv|withdr|count(?!r|y|er)|freq|^time.?2$|^(lower|upper)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Telling();

    [GeneratedRegex(@"cost|price|account|inspector|hz|\bid\b|_id|score", RegexOptions.IgnoreCase)]
    private static partial Regex AboutOtherThings();
}
