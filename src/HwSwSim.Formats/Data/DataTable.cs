using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Data;

/// <summary>
/// A user's table, with its columns matched to roles. It gathers the sentences that say how it was read.
/// </summary>
internal sealed class DataTable
{
    private readonly TableLayout layout;
    private readonly IReadOnlyList<Role> roles;
    private readonly Dictionary<Role, Column> chosen = [];
    private readonly List<(Column Column, string Meaning)> used = [];
    private readonly Dictionary<Role, Column> assumed = [];
    private readonly List<string> remarks = [];
    private readonly List<string> warnings = [];
    private readonly MergedCells merged;
    private readonly Column[] ignored;

    public DataTable(IReadOnlyList<Sheet> sheets, IReadOnlyList<Role> roles, DataOptions options)
    {
        this.roles = roles;
        Options = options;
        layout = Choose(sheets, roles, options);
        if (Rows.Count == 0)
        {
            throw Sheet.Wrong(
                layout.Header is null
                    ? "this file is empty. Export the data again."
                    : "this file has no rows of data under its header. Export the data again."
            );
        }

        int width = layout.Header?.Cells.Length ?? Rows.Max(row => row.Cells.Length);
        RequireNoSplitCells(width);
        merged = new(Sheet, Rows);
        Units = new(this);

        // In a workbook, cells may lie beyond the last heading.
        width = Math.Max(width, Rows.Max(row => row.Cells.Length));
        Columns =
        [
            .. Enumerable
                .Range(0, width)
                .Select(index => new Column(this, index, layout.Header?[index] ?? ""))
                .Where(column => column.Header.Length > 0 || column.Texts.Any(text => text.Length > 0)),
        ];
        ignored = options["ignore"] is { } names ? FindAll(names) : [];
        Columns = [.. Columns.Except(ignored)];
        if (Columns.Count == 0)
        {
            throw new InputException(options["ignore"]!.Position, "this leaves no column to read. Ignore fewer.");
        }

        if (
            sheets.Where(sheet => sheet.Marks.IsHidden && sheet != Sheet).ToArray() is [_, ..] hidden
            && options["sheet"] is null
        )
        {
            Remark(
                $"Hidden sheets were not read: {string.Join(", ", hidden.Take(10).Select(sheet => $"'{sheet.Name}'"))}."
            );
        }

        foreach ((Word name, Word column) in options.Columns)
        {
            Role role = roles.FirstOrDefault(known => known.Name == name.Text)
                ?? throw new InputException(
                    name.Position,
                    $"{UserText.Quote(name.Text)} is not a role of a column here. "
                        + $"{Spelling.Remedy(name.Text, roles.Select(known => known.Name))}"
                );
            chosen[role] = Find(column);
        }
    }

    public Sheet Sheet => layout.Sheet;

    public List<SheetRow> Rows => layout.Body;

    /// <summary>The row under the header, if that gives units.</summary>
    public SheetRow? UnitsRow => layout.Units;

    /// <summary>The row just above the header, if there is one.</summary>
    public SheetRow? RowAbove =>
        Sheet.Rows.FindIndex(row => row.Line + 1 == layout.Header?.Line) is >= 0 and var at ? Sheet.Rows[at] : null;

    /// <summary>Titles and notes: the rows before the header and after the data.</summary>
    public IEnumerable<SheetRow> RowsAround =>
        Sheet.Rows.Where(row => row.Line < layout.Header?.Line || row.Line > Rows[^1].Line);

    public DataOptions Options { get; }

    /// <summary>Those that the user has not ruled out.</summary>
    public IReadOnlyList<Column> Columns { get; }

    public TableUnits Units { get; }

    /// <summary>Columns with something in them that have not been used so far.</summary>
    public IEnumerable<Column> Unused =>
        Columns.Where(column =>
            used.All(use => use.Column != column) && !chosen.ContainsValue(column) && !column.IsEmpty
        );

    public bool HasHeader => layout.Header is not null;

    /// <summary>Columns with something in them that have no role so far, by choice, name or use.</summary>
    public IEnumerable<Column> Strangers => Unused.Where(column => RoleOf(column) is null);

    /// <summary>The column that the user gave this role, or else the one whose name says so.</summary>
    public Column? this[Role role]
    {
        get
        {
            if ((chosen.GetValueOrDefault(role) ?? assumed.GetValueOrDefault(role)) is { } given)
            {
                return given;
            }

            Column[] best =
            [
                .. Columns
                    .Except(chosen.Values)
                    .Except(assumed.Values)
                    .Select(column => (column, match: Role.Of(column.Header, roles)))
                    .Where(pair => pair.match?.Role == role)
                    .GroupBy(pair => pair.match!.Value.Rank, pair => pair.column)
                    .MinBy(rank => rank.Key)
                    ?.AsEnumerable()
                    ?? [],
            ];
            return best.Length < 2
                ? best.FirstOrDefault()
                : throw best[1]
                    .Wrong(
                        $"both {best[0]} and {best[1]} could be {role.Meaning}. "
                            + "Choose with "
                            + Options.ColumnHint(
                                role.Name,
                                best[0].Header == best[1].Header ? $"{best[0].Index + 1}" : best[0].Name
                            )
                            + "."
                    );
        }
    }

    public static DataTable Open(
        string path,
        IReadOnlyList<Role> roles,
        DataOptions options,
        Action<string>? remark,
        SourcePosition? namedAt = null
    ) => new(Sheet.Open(path, options, remark, namedAt), roles, options);

    /// <summary>The line on which a cell's value stands, which in a merged range is the first.</summary>
    public int LineOfValue(int row, int cell) => merged.FirstLineOf(Rows[row].Line, cell);

    /// <summary>That which was chosen or assumed for it, or else that of its name.</summary>
    public Role? RoleOf(Column column) =>
        chosen.Concat(assumed).FirstOrDefault(pair => pair.Value == column).Key ?? Role.Of(column.Header, roles)?.Role;

    /// <summary>The column with just this name, in any letter case.</summary>
    public Column? Named(string name) =>
        Columns.FirstOrDefault(column => column.Header.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Gives a column a role that its name alone would not, unless the user has chosen otherwise.</summary>
    public void Assume(Role role, Column? column)
    {
        if (column is not null && !chosen.ContainsKey(role) && !chosen.ContainsValue(column))
        {
            assumed[role] = column;
        }
    }

    public bool WasChosen(Role role) => chosen.ContainsKey(role);

    public Column Required(Role role) =>
        Use(
            this[role]
                ?? throw WrongHeader(
                    0,
                    $"no column is named as {role.Meaning}. "
                        + $"Name one '{role.Name}', or choose it with {Options.ColumnHint(role.Name, "NAME")}."
                ),
            role.Meaning
        );

    /// <summary>The one column of numbers or dates that nothing else claims.</summary>
    public Column OnlyValues(Role role, string usualNames)
    {
        Column[] candidates = [.. Strangers.Where(column => column.HasValues)];
        candidates = candidates.Length > 1 ? [.. candidates.Where(column => !column.IsRowNumber)] : candidates;
        if (
            candidates.Length == 1
            && (HasHeader || Sheet.Separator != ',' || Columns.Count(column => column.HasValues) == 1)
        )
        {
            return candidates[0];
        }

        string remedy = HasHeader
            ? $"Its columns are {string.Join(", ", Columns.Take(12))}. Name one {usualNames}, or choose it with "
                + $"{Options.ColumnHint(role.Name, (candidates.FirstOrDefault() ?? Columns[0]).Name)}."
            : "It has no header. Add one, or number the columns as in "
                + $"{Options.ColumnHint(role.Name, "1")}"
                + (
                    Sheet.Separator == ','
                        ? $"; if the comma is a decimal one, give {Options.Hint("decimal", "comma")}"
                        : ""
                )
                + ".";
        throw Sheet.Wrong(layout.Header ?? Rows[0], 0, $"it is not clear which column holds {role.Meaning}. {remedy}");
    }

    public Column Use(Column column, string meaning)
    {
        used.Add((column, meaning));
        return column;
    }

    /// <summary>The same for a column of times, ages or dates.</summary>
    public Column UseTimes(Column column, string meaning)
    {
        Units.Add(column);
        return Use(column, meaning);
    }

    public void Remark(string sentence) => remarks.AddRange(remarks.Contains(sentence) ? [] : [sentence]);

    /// <summary>For a reading that is legal, but may well not be what the user meant.</summary>
    public void Warn(string sentence) => warnings.AddRange(warnings.Contains(sentence) ? [] : [sentence]);

    public InputException WrongHeader(int column, string problem) =>
        Sheet.Wrong(layout.Header ?? Rows[0], column, problem);

    public ParsedData<T> Finish<T>(T data)
    {
        if (
            chosen.FirstOrDefault(pair => used.All(use => use.Column != pair.Value)) is
            { Key: { } idle, Value: var column }
        )
        {
            throw column.Wrong(
                $"{column} cannot be used as {idle.Meaning} together with "
                    + $"{string.Join(" and ", used.Select(use => use.Column))}. "
                    + $"Remove {Options.ColumnHint(idle.Name, column.Name)}, or choose the other columns too."
            );
        }

        Column[] read = [.. used.Select(use => use.Column).Distinct()];
        merged.Check(this, read);
        HiddenHazards.Check(this, read, isChosen: chosen.ContainsValue);

        string form =
            Sheet.Name is { } name ? $" of the sheet '{name}'"
            : Sheet.Separator is { } separator ? $", split at each {DelimitedText.NameOf(separator)}"
            : "";
        Column[] unused = [.. Columns.Except(read), .. ignored];
        string[] leftOut =
        [
            .. unused.Take(10).Select(other => $"{other}"),
            .. unused.Length > 10 ? [$"{unused.Length - 10} more columns"] : Array.Empty<string>(),
            .. layout.Skipped,
        ];
        return new(
            data,
            [
                $"Read {NumberFormat.Count(Rows.Count, "row")}{form}: "
                    + $"{string.Join("; ", used.GroupBy(use => use.Meaning, use => use.Column).Select(Describe))}.",
                .. remarks,
                .. leftOut.Length > 0 ? [$"Not used: {string.Join(", ", leftOut)}."] : Array.Empty<string>(),
            ]
        )
        {
            Warnings = warnings,
        };

        static string Describe(IGrouping<string, Column> same) =>
            $"{same.First()}{(same.Count() > 1 ? $" to {same.Last()}" : "")} as {same.Key}";
    }

    private static TableLayout Choose(IReadOnlyList<Sheet> sheets, IReadOnlyList<Role> roles, DataOptions options)
    {
        if (options["sheet"] is { } name)
        {
            Sheet? named = sheets.FirstOrDefault(sheet =>
                name.Text.Equals(sheet.Name?.Trim(), StringComparison.OrdinalIgnoreCase)
            ) ?? (int.TryParse(name.Text, out int number) ? sheets.ElementAtOrDefault(number - 1) : null);
            return TableLayout.Of(
                named
                    ?? throw new InputException(
                        name.Position,
                        $"{UserText.Quote(name.Text)} is not a sheet. "
                            + $"{Spelling.Remedy(name.Text, sheets.Select(sheet => sheet.Name ?? ""))}"
                    ),
                roles
            );
        }

        TableLayout[] all = [.. sheets.Select(sheet => TableLayout.Of(sheet, roles))];
        TableLayout[] filled = [.. all.Where(table => table.Body.Any(row => row.Cells.Any(TableLayout.IsValue)))];
        filled = filled.Any(table => table.Recognised > 0) ? [.. filled.Where(table => table.Recognised > 0)] : filled;
        if (filled.Length == 0 && sheets.FirstOrDefault(sheet => sheet.Marks.IsHidden) is { } hidden)
        {
            throw new InputException(
                new(hidden.Path),
                $"no visible sheet holds data. To read the hidden '{hidden.Name}', give "
                    + $"{options.Hint("sheet", "NAME")}."
            );
        }

        return filled.Length < 2
            ? filled.FirstOrDefault() ?? all[0]
            : throw new InputException(
                new(sheets[0].Path),
                "several sheets hold data: "
                    + $"{string.Join(", ", filled.Take(10).Select(table => $"'{table.Sheet.Name}'"))}. "
                    + $"Choose one with {options.Hint("sheet", "NAME")}."
            );
    }

    private void RequireNoSplitCells(int width)
    {
        if (Sheet.Name is null && Rows.FindIndex(row => row.Cells.Length > width) is >= 0 and var wide)
        {
            throw Sheet.Wrong(
                Rows[wide],
                width,
                $"this row has {Rows[wide].Cells.Length} cells, "
                    + $"but the header on line {layout.Header?.Line} has {width}. "
                    + "Name every column, and put a value that contains the separator in quotes. "
                    + $"If the separator was mistaken, give {Options.Hint("separator", "comma|semicolon|tab|space")}."
            );
        }
    }

    /// <summary>From names with commas between them.</summary>
    private Column[] FindAll(Word names) =>
        Named(names.Text) is { } only
            ? [only]
            :
            [
                .. names
                    .Text.Split(',', StringSplitOptions.TrimEntries)
                    .Select(name => Find(names with { Text = name })),
            ];

    private Column Find(Word name) =>
        Columns.FirstOrDefault(column => column.Header == name.Text)
        ?? Columns.FirstOrDefault(column => column.Header.Equals(name.Text, StringComparison.OrdinalIgnoreCase))
        ?? Columns.FirstOrDefault(column => $"{column.Index + 1}" == name.Text)
        ?? throw new InputException(
            name.Position,
            $"{UserText.Quote(name.Text)} is not a column of {Sheet.Path}. "
                + $"{Spelling.Remedy(name.Text, Columns.Select(column => column.Name))}"
        );
}
