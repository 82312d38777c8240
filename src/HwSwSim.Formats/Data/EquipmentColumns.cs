using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Data;

/// <summary>What a table's meaning takes from its scenario.</summary>
internal sealed record EquipmentContext(bool HasTypes, TimeUnit? TimeUnit);

/// <summary>The columns of an equipment table, and each cell as a scenario would write it.</summary>
internal sealed class EquipmentColumns
{
    public static readonly Role Name = new(
        "name",
        "the name",
        "name",
        "tag(no|number|id)?|(equipment|asset|component|item)(tag|name)",
        "item|equipment|asset|component",
        "(equipment|asset|component|item)?id"
    )
    {
        NamesRows = true,
    };
    public static readonly Role Parent = new("parent", "the parent", "parent(name|tag|item|id)?", "group|subsystem");
    public static readonly Role Copies = new(
        "copies",
        "the number of copies",
        "copies",
        "(quantity|qty)(installed)?|installed|(no|nr|number)off?|count|(no|nr|number)(units|items)"
    );
    public static readonly Role Needs = new(
        "needs",
        "the copies needed",
        "needs",
        "(min|minimum|quantity|qty|copies|number|no)?(needed|required|req)"
    );
    public static readonly Role Vote = new("vote", "the members needed", "vote|voting");
    public static readonly Role Type = new("type", "the type", "type");
    public static readonly Role Crew = new("crew", "the crew", "(repair)?crew");
    public static readonly Role Spare = new("spare", "the stock of spares", "spare");
    public static readonly Role Mtbf = new("mtbf", "the MTBF", "mtbf|mttf|meantime(between|to)failures?");
    public static readonly Role Rate = new(
        "rate",
        "the failure rate",
        "((failure)?rate|lambda|λ)(per|fits?|fpmh|1|permillion)?|failuresper(million)?|fits?|fpmh"
    );
    public static readonly Role Shape = new("shape", "the Weibull shape", "(weibull)?(shape|beta|β)");
    public static readonly Role Scale = new("scale", "the Weibull scale", "(weibull)?(scale|eta|η)|characteristiclife");
    public static readonly Role Mttr = new("mttr", "the MTTR", "mttr|meantimetorepair", "(mean)?repairtime");
    public static readonly Role RepairCv = new("repair cv", "the repair's cv", "(repair|mttr)cv");

    public static readonly Role[] Roles =
    [
        Name,
        Parent,
        Copies,
        Needs,
        Vote,
        Type,
        Crew,
        Spare,
        Mtbf,
        Rate,
        Shape,
        Scale,
        Mttr,
        RepairCv,
    ];

    private static readonly Role[] Names = [Name, Parent, Type, Crew, Spare];
    private static readonly Role[] Measured = [Mtbf, Rate, Scale, Mttr];

    private readonly DataTable table;
    private readonly Dictionary<Role, Column> columns = [];
    private readonly Dictionary<Role, HeadingUnit?> units = [];

    /// <param name="table">Its columns get their roles here.</param>
    /// <param name="context">Without types, a column called type only describes.</param>
    public EquipmentColumns(DataTable table, EquipmentContext context)
    {
        this.table = table;
        columns[Name] = table.Use(NameColumn(), Name.Meaning);
        foreach (Role role in Roles.Where(role => role != Name))
        {
            if (table[role] is { } column && (table.WasChosen(role) || !OnlyDescribes(role, column, context)))
            {
                columns[role] = table.Use(column, role.Meaning);
            }
        }

        OverlookedColumns.Refuse(table, columns.ContainsKey);
        foreach (Role role in Measured.Where(columns.ContainsKey))
        {
            units[role] = ColumnUnit.Of(table, role, columns[role], context.TimeUnit);
        }

        columns.GetValueOrDefault(Rate)?.MayBeSummed = true;
    }

    /// <summary>A cell as a scenario would write it, or null if it is empty.</summary>
    public Word? this[Role role, int row]
    {
        get
        {
            if (!columns.TryGetValue(role, out Column? column) || IsBlank(column[row]))
            {
                return null;
            }

            SheetRow line = table.Rows[row];
            var position = new SourcePosition(table.Sheet.Path, line.Line, table.Sheet.ColumnOf(line, column.Index));
            return new(Names.Contains(role) ? column[row] : Number(role, column, row), position);
        }
    }

    /// <summary>A sentence for each column in which some numbers have a unit and others have none.</summary>
    public IEnumerable<string> MixedUnits()
    {
        foreach (Role role in units.Where(pair => pair.Value is null).Select(pair => pair.Key))
        {
            Word[] cells = [.. Enumerable.Range(0, table.Rows.Count).Select(row => this[role, row]).OfType<Word>()];
            if (
                Array.Exists(cells, cell =>
                    cell.Text.Contains(' ', StringComparison.Ordinal)
                    && !cell.Text.EndsWith(" h", StringComparison.Ordinal)
                ) && Array.Find(cells, cell => cell.Text != "0" && Numerals.IsOne(cell.Text)) is { } bare
            )
            {
                yield return $"{bare.Position}: {bare} has no unit, while other cells of {columns[role]} have. "
                    + "It is read in the model's unit of time. To be sure, put a unit in the heading.";
            }
        }
    }

    public InputException Wrong(Role role, int row, string problem) =>
        columns.GetValueOrDefault(role, columns[Name]).Wrong(row, problem);

    public static bool IsBlank(string cell) =>
        cell is "" or "-" || cell.Equals("n/a", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Whether a column has a role's heading by chance, as the rate of a hire or the scale of a gauge has.
    /// </summary>
    private bool OnlyDescribes(Role role, Column column, EquipmentContext context)
    {
        string[] cells = [.. column.Texts.Where(text => !IsBlank(text))];
        bool saysYesOrNo = Array.TrueForAll(cells, text => text.ToLowerInvariant() is "yes" or "no" or "y" or "n");
        bool isMoney = column.Header.Any(c =>
            char.GetUnicodeCategory(c) == System.Globalization.UnicodeCategory.CurrencySymbol
        );
        return (role == Type && !context.HasTypes)
            || ((role == Spare || role == Needs) && saysYesOrNo)
            || (role == Rate && isMoney)
            || (role == Scale && !columns.ContainsKey(Shape))
            || (role == Shape && table[Scale] is null && !cells.Any(Numerals.StartsLikeOne));
    }

    /// <summary>Of a name beside a tag, that which tells the rows apart and which the parents refer to.</summary>
    private Column NameColumn()
    {
        Column usual = table[Name] ?? table.Required(Name);
        string[] parents = [.. table[Parent]?.Texts.Where(text => !IsBlank(text)) ?? []];
        IEnumerable<Column> others = table.WasChosen(Name)
            ? []
            : table.Columns.Where(column => Role.Of(column.Header, Roles)?.Role == Name);
        return others.Prepend(usual).FirstOrDefault(Identifies) ?? usual;

        bool Identifies(Column column)
        {
            HashSet<string> names = [.. column.Texts.Where(text => !IsBlank(text))];
            return names.Count == table.Rows.Count && names.IsSupersetOf(parents);
        }
    }

    /// <summary>A cell's own unit comes before its column's. A cell that is no number may name a parameter.</summary>
    private string Number(Role role, Column column, int row)
    {
        string text = Shown(role, column, row);
        HeadingUnit? unit = units.GetValueOrDefault(role);
        if (!Numerals.StartsLikeOne(text))
        {
            return !text.All(ExpressionParser.IsNamePart)
                    ? throw column.Wrong(row, $"{UserText.Quote(text)} in {column} is not a number. Correct it.")
                : unit is null ? text
                : $"{text} * {unit.Spell(1)}";
        }

        int end = EndOfNumber(text);
        if (end < text.Length || text.Contains(':', StringComparison.Ordinal))
        {
            unit = end < text.Length ? HeadingUnit.Parse(text[end..]) : new(1, TimeUnit.Hour, IsRate: false);
            if (unit is null || !Measured.Contains(role) || unit.IsRate != (role == Rate))
            {
                throw column.Wrong(
                    row,
                    $"{UserText.Quote(text)} cannot be {role.Meaning}. Write a number"
                        + (
                            role == Rate ? ", as in 2 per y or 100 FIT."
                            : Measured.Contains(role) ? ", as in 8 h."
                            : " alone."
                        )
                );
            }
        }

        double number = column.Amount(row, text[..end].TrimEnd());
        return unit?.Spell(number) ?? number.ToString("R", System.Globalization.CultureInfo.InvariantCulture);
    }

    /// <summary>A cell with any unit that its number format adds.</summary>
    private static string Shown(Role role, Column column, int row) =>
        Measured.Contains(role) && column.ShownUnit(row) is { } unit ? $"{column[row]} {unit}" : column[row];

    /// <summary>Where a unit begins, or the end. The e of an exponent is part of the number.</summary>
    private static int EndOfNumber(string text)
    {
        for (int i = 0; i < text.Length; i++)
        {
            bool isExponent = text.AsSpan(i) is ['e' or 'E', (>= '0' and <= '9') or '-' or '+', ..];
            if (text[i] == '/' || (char.IsLetter(text[i]) && !isExponent))
            {
                return i;
            }
        }

        return text.Length;
    }
}
