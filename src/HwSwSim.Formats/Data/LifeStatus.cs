using HwSwSim.Inputs.Fitting;
using HwSwSim.Inputs.Scenarios;
using static HwSwSim.Formats.Data.LifeRoles;

namespace HwSwSim.Formats.Data;

/// <summary>Finds which units failed, and how. A column that might say so is never passed over in silence.</summary>
internal static class LifeStatus
{
    /// <summary>Null if the table has no status.</summary>
    /// <param name="table">Its times have been given their roles.</param>
    /// <param name="isOpen">For bounds, which rows have no upper one.</param>
    public static Censoring[]? Of(DataTable table, bool[]? isOpen = null)
    {
        Column[] free = [.. table.Unused.Where(column => !column.HoldsDates)];
        Column? status = table.WasChosen(Censored) ? null : Usable(Status);
        Column? censored = table.WasChosen(Status) ? null : Usable(Censored);
        bool isChosen = table.WasChosen(Status) || table.WasChosen(Censored);
        Word? failed = table.Options["failed"];
        Column? holder = failed is null || isChosen ? null : Array.Find(free, Holds);
        Column? column = (status is not null && Holds(status) ? status : null)
            ?? holder
            ?? status
            ?? censored
            ?? free.FirstOrDefault(other => table.RoleOf(other) is null && StatusColumn.IsPlainly(other));
        if (column is not null)
        {
            if (failed is null && isOpen is not null && !StatusColumn.IsPlainly(column) && OnlyRepeats(column, isOpen))
            {
                table.Use(column, "a status that agrees with the bounds");
                return null;
            }

            Censoring[] statuses = StatusColumn.Read(table, column, marksCensored: column == censored, isChosen);
            if (column == holder && status is not null && status != column && StatusColumn.IsPlainly(status))
            {
                // The chosen modes say which failures count, and the status what is known of each.
                Censoring?[] kinds = StatusColumn.Certain(table.Use(status, Status.Meaning), marksCensored: false);
                return [.. statuses.Select((own, row) => own == Censoring.Right ? own : kinds[row] ?? own)];
            }

            RequireAgreement(table, column, statuses, isChosen || failed is not null ? [] : free, censored);
            return statuses;
        }

        table.Options.Forbid(
            "failed",
            $"no column has that value; choose the status with {table.Options.ColumnHint("status", "NAME")}"
        );
        if (table[Mode] is { } mode && StatusColumn.OfModes(table, mode) is { } byMode)
        {
            return byMode;
        }

        return
            isOpen?.Contains(true) != true
            && free.FirstOrDefault(other => table.RoleOf(other) != Count && StatusColumn.MayBe(other)) is { } suspect
            ? throw suspect.Wrong(
                $"{suspect} may say which units failed. "
                    + $"List its values that mean a failure with {table.Options.Hint("failed", "VALUE,VALUE")}; "
                    + $"or if it does not, give {table.Options.IgnoreHint(suspect)}."
            )
            : null;

        Column? Usable(Role role) =>
            table[role] is { } named && (table.WasChosen(role) || free.Contains(named)) ? named : null;

        bool Holds(Column other) =>
            failed is not null
            && (
                table.RoleOf(other) is null
                    ? !other.HasValues || StatusColumn.MayBe(other)
                    : table.RoleOf(other) != Count && table.RoleOf(other) != Time
            )
            && StatusColumn.Has(other, failed.Text.Split(',')[0]);
    }

    /// <summary>The mode of each row that failed. Null if there is no such column.</summary>
    public static string?[]? Modes(DataTable table, List<LifeObservation> lives)
    {
        if (table[Mode] is not { IsEmpty: false } column)
        {
            return null;
        }

        table.Use(column, Mode.Meaning);
        Dictionary<string, string> spellings = new(StringComparer.OrdinalIgnoreCase);
        string?[] modes = new string?[lives.Count];
        foreach (int row in Enumerable.Range(0, lives.Count).Where(row => lives[row].Censoring != Censoring.Right))
        {
            string name = LifeFile.IsOpen(column[row]) ? "unknown" : column[row];
            string letters = string.Concat(name.TrimEnd('.').Where(c => c is not (' ' or '\t' or '\n' or '_')));
            spellings.TryAdd(letters, name);
            modes[row] = spellings[letters];
        }

        foreach (
            string name in spellings.Count > CompetingModes.MaxModes
                ? []
                : spellings.Values.Where(one => one.Length > 3 && !one.Any(char.IsDigit))
        )
        {
            if (
                Spelling.Closest(name, spellings.Values.Where(other => string.CompareOrdinal(other, name) > 0)) is
                { } alike
            )
            {
                table.Warn(
                    $"{UserText.Quote(name)} and {UserText.Quote(alike)} are two modes. If they are one, "
                        + "spell them alike."
                );
            }
        }

        if (spellings.Count > 1 && spellings.ContainsKey("unknown"))
        {
            table.Warn("Failures of unknown mode are fitted as a mode of their own, so the others' rates are too low.");
        }

        return modes;
    }

    /// <summary>Whether no value stands both beside an upper bound and beside none.</summary>
    private static bool OnlyRepeats(Column column, bool[] isOpen)
    {
        HashSet<string> ofOpen = [.. column.Texts.Where((_, row) => isOpen[row])];
        return ofOpen.Count == 1 && !column.Texts.Where((_, row) => !isOpen[row]).Any(ofOpen.Contains);
    }

    private static void RequireAgreement(
        DataTable table,
        Column read,
        Censoring[] statuses,
        Column[] others,
        Column? censored
    )
    {
        foreach (Column other in others.Where(other => other != read))
        {
            Censoring?[] said = StatusColumn.Certain(other, marksCensored: other == censored);
            int row = Enumerable
                .Range(0, said.Length)
                .FirstOrDefault(one => said[one] is { } kind && kind != statuses[one], -1);
            if (row >= 0 && (other == censored || StatusColumn.IsPlainly(other)))
            {
                throw other.Wrong(
                    row,
                    $"{other} and {read} disagree on this unit. Correct it, or choose one with "
                        + $"{table.Options.ColumnHint("status", read.Name)}."
                );
            }
        }
    }
}
