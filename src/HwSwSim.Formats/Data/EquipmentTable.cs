using System.Text.RegularExpressions;
using HwSwSim.Formats.Yaml;
using HwSwSim.Inputs.Scenarios;
using static HwSwSim.Formats.Data.EquipmentColumns;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Reads a table with a row for each part or subsystem. Each row becomes the keys that a scenario would give it, placed
/// at their cells, so that all else is read and checked as in a scenario.
/// </summary>
internal sealed partial class EquipmentTable
{
    private static readonly Role[] OfAPart = [Mtbf, Rate, Shape, Scale, Mttr, RepairCv, Crew, Spare];

    private readonly DataTable table;
    private readonly EquipmentColumns cells;
    private readonly Word[] names;

    /// <summary>The rows beneath each row, and beneath -1 those at the top.</summary>
    private readonly ILookup<int, int> children;

    public EquipmentTable(DataTable table, EquipmentContext context)
    {
        this.table = table;
        cells = new(table, context);
        IEnumerable<int> rows = Enumerable.Range(0, table.Rows.Count);
        if (table.Rows.Count > 2 * Limits.Copies)
        {
            throw table.Sheet.Wrong(
                $"this table has more than the limit of {NumberFormat.Count(2 * Limits.Copies)} rows. "
                    + "Give equal items once, with 'copies'."
            );
        }

        names =
        [
            .. rows.Select(row =>
                cells[Name, row] ?? throw cells.Wrong(Name, row, "this row has no name. Give it one.")
            ),
        ];
        int[] parents = FindParents();
        RequireTree(parents);

        // Members are sorted, so that the order of the rows changes nothing, not even the random numbers.
        children = rows.OrderBy(row => names[row].Text, StringComparer.Ordinal).ToLookup(row => parents[row]);
    }

    /// <summary>The sentences that say how it was read.</summary>
    public IReadOnlyList<string> Notes => table.Finish(0).Notes;

    public static EquipmentTable Open(
        string path,
        DataOptions options,
        EquipmentContext context,
        Action<string>? remark,
        SourcePosition? namedAt
    ) => new(DataTable.Open(path, Roles, options, remark, namedAt), context);

    /// <summary>What is legal, but may well be a slip.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (string warning in table.Finish(0).Warnings)
        {
            yield return $"{table.Sheet.Path}: {warning}";
        }

        Word[] unrepaired =
        [
            .. Enumerable
                .Range(0, names.Length)
                .Where(row =>
                    !children.Contains(row) && (cells[Mttr, row] ?? cells[EquipmentColumns.Type, row]) is null
                )
                .Where(row => cells[Mtbf, row]?.Text.StartsWith("inf", StringComparison.Ordinal) != true)
                .Select(row => names[row]),
        ];
        if (unrepaired.Length > 0 && Enumerable.Range(0, names.Length).Any(row => cells[Mttr, row] is not null))
        {
            string more =
                unrepaired.Length > 1
                    ? $" The same goes for {NumberFormat.Count(unrepaired.Length - 1, "more row")}."
                    : "";
            yield return $"{unrepaired[0].Position}: '{unrepaired[0]}' has no mttr, "
                + $"so unlike other rows it is never repaired.{more}";
        }

        foreach (string mixed in cells.MixedUnits())
        {
            yield return mixed;
        }

        foreach (
            IGrouping<string, Word> alike in Named(Crew).GroupBy(crew => crew.Text, StringComparer.OrdinalIgnoreCase)
        )
        {
            if (alike.ToArray() is [var one, var other, ..])
            {
                yield return $"{other.Position}: '{one}' and '{other}' are two crews, since case matters. "
                    + "If they are one, spell them alike.";
            }
        }
    }

    /// <summary>The rows at the top, each with those beneath it.</summary>
    public Entry<YamlNode>[] Members() => MembersOf(-1);

    /// <summary>The different names in the column of crews or of spares.</summary>
    public Word[] Named(Role role) =>
        [
            .. Enumerable
                .Range(0, names.Length)
                .Select(row => cells[role, row])
                .OfType<Word>()
                .DistinctBy(name => name.Text)
                .OrderBy(name => name.Text, StringComparer.Ordinal),
        ];

    private static ScalarNode? Scalar(Word? cell) => cell is null ? null : new(cell.Text, false, cell.Position);

    /// <summary>A map of those keys that have a value.</summary>
    private static MapNode Map(SourcePosition position, params (string Key, YamlNode? Value)[] keys) =>
        new(
            [
                .. keys.Where(key => key.Value is not null)
                    .Select(key => new Entry<YamlNode>(new(key.Key, key.Value!.Position), key.Value)),
            ],
            position
        );

    private static MapNode Law(string family, Word at, params (string Key, YamlNode? Value)[] keys) =>
        Map(at.Position, [("law", Scalar(at with { Text = family })), .. keys]);

    [GeneratedRegex(
        @"\b(sub ?-?)?totals?:?$|^(grand |sub ?-?)?totals?( (for|of))? \S+$"
            + @"|^(overall|sum|average|all items)\b:?$|^overall (system|plant)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TotalLabel();

    private int[] FindParents()
    {
        var rowOf = new Dictionary<string, int>();
        for (int row = 0; row < names.Length; row++)
        {
            if (!rowOf.TryAdd(names[row].Text, row))
            {
                throw cells.Wrong(
                    Name,
                    row,
                    $"{UserText.Quote(names[row].Text)} is also the name on line "
                        + $"{names[rowOf[names[row].Text]].Position.Line}. "
                        + "Give each row its own, or use one row with 'copies'."
                );
            }
        }

        return [.. Enumerable.Range(0, names.Length).Select(ParentOf)];

        int ParentOf(int row) =>
            cells[Parent, row] is not { Text: var parent } ? -1
            : rowOf.TryGetValue(parent, out int found) ? found
            : throw cells.Wrong(
                Parent,
                row,
                $"the parent {UserText.Quote(parent)} is not the name of a row. "
                    + (
                        Spelling.Closest(parent, rowOf.Keys) is { } closest
                            ? $"Did you mean '{closest}'?"
                            : "Add a row with that name. If this column does not say what a row is part of, rename it."
                    )
            );
    }

    private void RequireTree(int[] parents)
    {
        List<int> chain = [];
        for (int row = 0; row < parents.Length; row++)
        {
            chain.Clear();
            for (int next = row; next >= 0; next = parents[next])
            {
                if (chain.IndexOf(next) is >= 0 and var first)
                {
                    string cycle = string.Join(" -> ", chain[first..].Take(20).Append(next).Select(one => names[one]));
                    throw cells.Wrong(
                        Parent,
                        next,
                        $"these parents form a cycle: {cycle}. Leave the top row's parent empty."
                    );
                }

                chain.Add(next);
                if (chain.Count > Limits.SubsystemDepth)
                {
                    throw cells.Wrong(
                        Parent,
                        row,
                        $"the parents above this row go on past the limit of {Limits.SubsystemDepth} levels, or form "
                            + "a cycle. Join some of them, and leave the top row's parent empty."
                    );
                }
            }
        }
    }

    private Entry<YamlNode>[] MembersOf(int parent) =>
        [.. children[parent].Select(row => new Entry<YamlNode>(names[row], KeysOf(row)))];

    private MapNode KeysOf(int row)
    {
        bool isParent = children.Contains(row);
        if (isParent && Array.Find(OfAPart, role => cells[role, row] is not null) is { } stray)
        {
            throw cells.Wrong(
                stray,
                row,
                $"'{names[row]}' is a parent, so it works by its members, and cannot have {stray.Meaning} of its own. "
                    + "Empty this cell, or move its failure to a new row beneath it."
            );
        }

        if (!isParent && TotalLabel().IsMatch(names[row].Text))
        {
            throw cells.Wrong(
                Name,
                row,
                $"'{names[row]}' looks like a total, which would be counted as one more part. "
                    + "Remove the row, or if it is a part, rename it."
            );
        }

        SourcePosition position = names[row].Position;
        return Map(
            position,
            ("type", Scalar(cells[EquipmentColumns.Type, row])),
            ("copies", Scalar(cells[Copies, row])),
            ("needs", Scalar(cells[Needs, row])),
            ("vote", Scalar(cells[Vote, row])),
            ("components", isParent ? new MapNode(MembersOf(row), position) : null),
            ("failure", isParent ? null : Failure(row)),
            ("repair", isParent ? null : Repair(row))
        );
    }

    private MapNode? Failure(int row)
    {
        Word? mtbf = cells[Mtbf, row];
        Word? rate = cells[Rate, row];
        Word? shape = cells[Shape, row];
        Word? scale = cells[Scale, row];
        return (mtbf, rate, shape, scale) switch
        {
            ({ }, null, null, null) => Map(mtbf.Position, ("mtbf", Scalar(mtbf))),
            (null, { }, null, null) => Map(rate.Position, ("rate", Scalar(rate))),
            (null, null, { }, { }) => Map(
                shape.Position,
                ("after", Law("weibull", shape, ("shape", Scalar(shape)), ("scale", Scalar(scale))))
            ),
            (null, null, null, null) when cells[EquipmentColumns.Type, row] is not null => null,
            (null, null, null, null) => throw cells.Wrong(
                Name,
                row,
                $"'{names[row]}' has no way to fail, and no row has it as its parent. Give it an mtbf, a rate, a shape "
                    + "with a scale, or a type from the scenario's 'types'. If it never fails, write inf as its mtbf."
            ),
            (null, null, _, _) => throw cells.Wrong(
                shape is null ? Scale : Shape,
                row,
                "a Weibull life needs a shape and a scale. "
                    + $"Give '{names[row]}' its {(shape is null ? "shape" : "scale")}."
            ),
            _ => throw cells.Wrong(
                mtbf is null ? Rate : Mtbf,
                row,
                $"'{names[row]}' has two ways to fail. Keep one: an mtbf, a rate, or a shape with a scale. "
                    + "For two failure modes, use two rows."
            ),
        };
    }

    private MapNode? Repair(int row)
    {
        if (cells[Mttr, row] is not { } mttr)
        {
            return Array.Find([RepairCv, Crew, Spare], role => cells[role, row] is not null) is { } idle
                ? throw cells.Wrong(
                    idle,
                    row,
                    $"this is {idle.Meaning}, but '{names[row]}' has no mttr, and so no repair in this table. "
                        + "Give it an mttr, or empty this cell."
                )
                : null;
        }

        Word? cv = cells[RepairCv, row];
        (string, YamlNode?) timing =
            cv?.Text == "0" || mttr.Text is "0" or ['0', ' ', ..] ? ("after", Scalar(mttr))
            : cv is null ? ("mttr", Scalar(mttr))
            : ("after", Law("lognormal", mttr, ("mean", Scalar(mttr)), ("cv", Scalar(cv))));
        return Map(mttr.Position, timing, ("crew", Scalar(cells[Crew, row])), ("spare", Scalar(cells[Spare, row])));
    }
}
