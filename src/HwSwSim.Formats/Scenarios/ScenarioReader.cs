using HwSwSim.Formats.Yaml;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Scenarios;

/// <summary>Reads a scenario file's shape. What its names and numbers mean is checked when it is lowered.</summary>
internal static class ScenarioReader
{
    public static readonly string[] TopKeys =
    [
        "format",
        "name",
        "time_unit",
        "horizon",
        "parameters",
        "types",
        .. SubsystemReader.ContentKeys,
        "system",
        "rewards",
        "measures",
        "variants",
        "claims",
        "uncertainty",
        "$schema",
    ];

    public static readonly string[] SystemKeys = ["working", "vote", "degraded"];
    public static readonly string[] RewardKeys = ["per_time", "per_event", "discount"];
    public static readonly string[] ClaimKeys = ["measure", "equals", "tolerance", "source", "expect", "set"];

    /// <summary><paramref name="path"/> names the source in messages, and data files are found beside it.</summary>
    public static Scenario Read(string text, string path, Action<string>? remark = null)
    {
        YamlNode root = YamlTree.Read(text, new(path, 1, 1));
        RequireFormat(root, Scenario.Format);
        var keys = new Keys(root, "a scenario", SubsystemReader.Smallest, TopKeys);
        var fits = new ScenarioFits((keys["parameters"] as MapNode)?.Pairs.Select(pair => pair.Name.Text) ?? []);
        string folder = Path.GetDirectoryName(path) ?? "";
        string? timeUnit = keys.Word("time_unit")?.Text;
        var values = new ValueReader(folder, remark, fits) { Unit = TimeUnit.Named(timeUnit ?? "") };
        var types = new TypeCatalogue(keys["types"], values);
        var equipment = new EquipmentSource(folder, new(types.Names.Any(), TimeUnit.Named(timeUnit ?? "")), remark);
        var components = new ComponentReader(types, values, equipment);
        Keys? system = keys["system"] is { IsEmpty: false } node
            ? new(node, "'system'", "{working: working(disk) >= 3}", SystemKeys)
            : null;
        Subsystem whole = components.Subsystems.Read(keys, system);
        components.CheckEveryType();
        var scenario = new Scenario(
            keys.Word("name")?.Text ?? Path.GetFileNameWithoutExtension(path),
            root.Position,
            whole.Components
        )
        {
            TimeUnit = timeUnit,
            Warnings = equipment.Warnings,
            Horizon = keys.Formula("horizon"),
            Parameters = values.Settings(keys["parameters"], "'parameters'"),
            Types = [.. types.Types],
            Crews = whole.Crews,
            Shifts = whole.Shifts,
            Spares = whole.Spares,
            Shocks = whole.Shocks,
            Working = whole.Working,
            Vote = whole.Vote,
            Degraded = system?.Formula("degraded"),
            Rewards =
            [
                .. keys.Map("rewards", "{profit: {per_time: 100 * system.up}}", Reward).Select(entry => entry.Value),
            ],
            Measures = AtMost(keys.Words("measures"), keys["measures"]),
            Variants = keys.Map<IReadOnlyList<Entry<Value>>>("variants", "{poor-coverage: {coverage: 0.6}}", variant =>
                values.Settings(variant.Value, "a variant")
            ),
            Claims = AtMost([.. keys["claims"]?.Items().Select(claim => Claim(claim, values)) ?? []], keys["claims"]),
            Uncertainty = values.Settings(keys["uncertainty"], "'uncertainty'"),
        };
        return scenario with
        {
            Parameters = Distinct([.. scenario.Parameters, .. types.Defaults, .. fits.Parameters]),
            Fits = fits.All,
        };
    }

    /// <summary>
    /// Comes before every other check, because a newer format may have keys that this release does not know.
    /// </summary>
    public static void RequireFormat(YamlNode root, int newest)
    {
        if (
            (root as MapNode)?["format"] is { } format
            && !(
                double.TryParse(
                    (format as ScalarNode)?.Text,
                    System.Globalization.CultureInfo.InvariantCulture,
                    out double version
                )
                && double.IsInteger(version)
                && version >= 1
                && version <= newest
            )
        )
        {
            throw format.Wrong(
                $"this release reads format {newest}, not "
                    + $"{UserText.Quote((format as ScalarNode)?.Text ?? "this")}. "
                    + "Upgrade hwswsim, or correct 'format'."
            );
        }
    }

    private static T[] AtMost<T>(T[] items, YamlNode? list) =>
        items.Length <= Limits.Measures
            ? items
            : throw list!.Wrong(
                $"this list is longer than the limit of {NumberFormat.Count(Limits.Measures)}. Split it between runs."
            );

    /// <summary>A name in backticks may hold a dot, and so be that of a type's default.</summary>
    private static Entry<Value>[] Distinct(Entry<Value>[] parameters)
    {
        var names = new HashSet<string>();
        return Array.Find(parameters, parameter => !names.Add(parameter.Name.Text)) is { Name: var repeated }
            ? throw new InputException(
                repeated.Position,
                $"{UserText.Quote(repeated.Text)} is ambiguous: it is a parameter of the file and of a type. "
                    + "Change the type's default where it stands, or rename the other."
            )
            : parameters;
    }

    private static RewardRule Reward(Entry<YamlNode> entry)
    {
        var keys = new Keys(
            entry.Value,
            "a reward",
            "{per_time: 100 * system.up, per_event: {visit: -400}}",
            RewardKeys
        );
        return new(
            entry.Name,
            keys.Formula("per_time"),
            keys.Map("per_event", "{visit: -400}", amount => amount.Value.Formula("an amount per event"))
        )
        {
            Discount = keys.Formula("discount"),
        };
    }

    private static Claim Claim(YamlNode node, ValueReader values)
    {
        var keys = new Keys(node, "a claim", "{measure: mtsf, equals: 1 / lambda}", ClaimKeys);
        return new(
            keys.Required("measure", "mtsf").Word("'measure'"),
            keys.Required("equals", "1 / lambda").Formula("'equals'")
        )
        {
            Tolerance = keys.Formula("tolerance"),
            Source = keys.Word("source")?.Text,
            Expected = keys["expect"]
                ?.Choice("'expect'", ("confirmed", ClaimVerdict.Confirmed), ("refuted", ClaimVerdict.Refuted))
                ?? ClaimVerdict.Confirmed,
            Settings = values.Settings(keys["set"], "'set'"),
        };
    }
}
