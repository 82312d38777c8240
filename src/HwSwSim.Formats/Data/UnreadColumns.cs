using System.Text.RegularExpressions;
using HwSwSim.Inputs.Fitting;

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
            if (
                table.RoleOf(column) is { } role
                && weighty.Contains(role)
                && !(role.Name == "start" && column.HoldsDates)
            )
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

    /// <summary>The name of a system may stand under any heading, such as pump.</summary>
    public static void WarnOfGroups(DataTable table)
    {
        if (table.Strangers.FirstOrDefault(column => !column.HasValues && Repeats(column)) is { } names)
        {
            table.Warn(
                $"All rows are taken for one system's. If {names} names systems, give "
                    + $"{table.Options.ColumnHint("system", names.Name)}."
            );
        }

        bool Repeats(Column column) =>
            column.Texts.Distinct().Count() is > 1 and var different && 2 * different <= table.Rows.Count;
    }

    /// <summary>Stops at lives that are really histories of repaired systems: rising ages, and then an end.</summary>
    public static void RefuseHistories(DataTable table, List<LifeObservation> lives)
    {
        foreach (
            Column names in table.Strangers.Where(column =>
                Role.Of(column.Header, [SystemHistories.System]) is not null
            )
        )
        {
            LifeObservation[][] groups =
            [
                .. names.Texts.Zip(lives).GroupBy(row => row.First, row => row.Second).Select(own => own.ToArray()),
            ];
            if (groups.Count(own => own.Length > 1) > 1 && Array.TrueForAll(groups, IsHistory))
            {
                throw names.Wrong(
                    $"{names} repeats, and each ends after its failures, as a repaired system does. For those use "
                        + $"'fit growth'. If each row is a life from new, give {table.Options.IgnoreHint(names)}."
                );
            }
        }

        static bool IsHistory(LifeObservation[] own) =>
            own.Count(life => life.Censoring == Censoring.Right) == 1
            && own[^1].Censoring == Censoring.Right
            && own.Zip(own.Skip(1)).All(pair => pair.First.Lower <= pair.Second.Lower && pair.Second.Entry == 0);
    }

    [GeneratedRegex(
        @"trunc|entry|inspect|risk|cens|suspen|surviv|withdr|count(?!r|y|er)|freq|^time.?2$|^(lower|upper)"
            + "|^(w|wt|d|d_?[ij]|cases)$|^(number|no[.]?) of ",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Telling();

    [GeneratedRegex(@"cost|price|account|inspector|hz|\bid\b|_id|score", RegexOptions.IgnoreCase)]
    private static partial Regex AboutOtherThings();
}
