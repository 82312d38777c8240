using HwSwSim.Formats.Data;
using HwSwSim.Formats.Yaml;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Scenarios;

/// <summary>Reads the tables that a scenario's <c>equipment</c> keys name. They are found from <c>folder</c>.</summary>
internal sealed class EquipmentSource(string folder, EquipmentContext context, Action<string>? remark)
{
    public static readonly string[] EquipmentKeys =
    [
        "file",
        "columns",
        "sheet",
        "separator",
        "decimal",
        "encoding",
        "unit",
        "ignore",
    ];

    private readonly Dictionary<YamlNode, Entry<YamlNode>[]> known = new(ReferenceEqualityComparer.Instance);

    /// <summary>Of the tables that have been read.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The rows at the top of a table, each as the keys of a component.</summary>
    public Entry<YamlNode>[] Read(YamlNode node)
    {
        if (known.TryGetValue(node, out Entry<YamlNode>[]? members))
        {
            return members;
        }

        Word file = (
            node is MapNode
                ? new Keys(node, "'equipment'", "{file: plant.xlsx, sheet: Items}", EquipmentKeys).Required(
                    "file",
                    "plant.xlsx"
                )
                : node
        ).Word("'equipment'");
        DataOptions options = ValueReader.Options(node as MapNode ?? new([], node.Position));
        string path = Path.Combine(folder, file.Text.Replace('\\', '/'));
        var table = EquipmentTable.Open(path, options, context, remark, file.Position);
        known[node] = members = table.Members();
        Warnings.AddRange(table.Warnings());
        string notes = string.Join(' ', table.Notes);
        remark?.Invoke($"{file}: {notes}");
        return members;
    }
}
