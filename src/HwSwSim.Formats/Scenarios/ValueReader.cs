using HwSwSim.Formats.Data;
using HwSwSim.Formats.Yaml;
using HwSwSim.Scenarios;

namespace HwSwSim.Formats.Scenarios;

/// <summary>Reads what a parameter or a timing can hold: an expression, a law or a growth model. Data files are found from <c>folder</c>.</summary>
internal sealed class ValueReader(string folder, Action<string>? remark)
{
    /// <summary>A flag's <c>NAME=VALUE</c>. The value is an expression, or a law in braces.</summary>
    public Entry<Value> Setting(string text, SourcePosition position)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
        {
            throw new InputException(position, $"{Figures.Quote(text)} must be NAME=VALUE, as in coverage=0.9 or 'repair={{law: lognormal, mean: 8, cv: 0.5}}'.");
        }

        return new(new(name.Trim('`'), position), value.StartsWith('{') ? Read(YamlTree.Read(value, position), name) : Formula.Parse(value, position));
    }

    public Value Read(Node node, string what) => node switch
    {
        ListNode list => new ValueList([.. list.Nodes.Select(item => Read(item, $"each of {what}"))], node.Position),
        MapNode map => Definition(map, what),
        _ => node.Formula(what),
    };

    private Definition Definition(MapNode map, string what)
    {
        Entry<Node> family = map.Pairs.Where(pair => pair.Name.Text is "law" or "growth").ToArray() is [var only] ? only : throw map.Wrong(
            map.Pairs.Any(pair => pair.Name.Text.Contains(':', StringComparison.Ordinal))
                ? "YAML needs a space after each colon, as in {law: weibull, shape: 2, scale: 100}."
                : $"{what} needs either 'law' or 'growth', as in {{law: weibull, shape: 2, scale: 100}}.");
        Word name = family.Value.Word($"'{family.Name}'");
        return new(family.Name.Text == "growth", name, [.. map.Pairs.Where(pair => pair != family).Select(pair => pair.Name.Text == "file" && name.Text == "empirical" && map["values"] is null
            ? new(pair.Name with { Text = "values" }, Durations(pair.Value.Word("'file'")))
            : new Entry<Value>(pair.Name, Read(pair.Value, $"'{pair.Name}'")))], map.Position);
    }

    private ValueList Durations(Word file) =>
        new([.. DurationsFile.Read(Path.Combine(folder, file.Text), file.Position, remark).Select(value => Formula.Of(value, file.Position))], file.Position);
}
