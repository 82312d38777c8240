using HwSwSim.Formats.Data;
using HwSwSim.Formats.Yaml;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Scenarios;

/// <summary>
/// Reads what a parameter or a timing can hold: an expression, a distribution or a growth model. Data files are found
/// from <c>folder</c>, and what is fitted to them joins <c>fits</c>.
/// </summary>
internal sealed class ValueReader(string folder, Action<string>? remark, ScenarioFits? fits = null)
{
    /// <summary>
    /// The keys that may stand beside a distribution's or growth model's <c>data</c>, or an empirical distribution's
    /// <c>file</c>, to say how it is read.
    /// </summary>
    public static readonly string[] ReadingKeys = ["columns", .. DataOptions.Keys];

    /// <summary>The keys of a fitted distribution or growth model that the data do not give.</summary>
    private static readonly string[] UnfittedKeys = ["shift", "start", "release_every", "weight"];

    /// <summary>The scenario's unit of time, into which data are turned.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>A flag's <c>NAME=VALUE</c>. The value is an expression, or a distribution in braces.</summary>
    public Entry<Value> Setting(string text, SourcePosition position)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
        {
            throw new InputException(
                position,
                $"{UserText.Quote(text)} must be NAME=VALUE, as in coverage=0.9 or 'repair={{law: "
                    + "lognormal, mean: 8, cv: 0.5}'."
            );
        }

        return new(
            new(name.Trim('`'), position),
            value.StartsWith('{') ? Read(YamlTree.Read(value, position), name) : Formula.Parse(value, position)
        );
    }

    /// <summary>A map from names to values.</summary>
    public Entry<Value>[] Settings(YamlNode? node, string what) =>
        [
            .. node?.Entries(what, "{coverage: 0.9}")
                .Select(entry => new Entry<Value>(entry.Name, Read(entry.Value, $"'{entry.Name}'")))
                ?? [],
        ];

    public Value Read(YamlNode node, string what) =>
        node switch
        {
            ListNode list => new ValueList(
                [.. list.Nodes.Select(item => Read(item, $"each of {what}"))],
                node.Position
            ),
            MapNode map => Definition(map, what),
            _ => node.Formula(what),
        };

    /// <summary>The reading keys of a map.</summary>
    public static DataOptions Options(MapNode map) =>
        new(
            map.Pairs.Where(pair => DataOptions.Keys.Contains(pair.Name.Text))
                .ToDictionary(
                    pair => pair.Name.Text,
                    pair => new Word(
                        string.Join(
                            ',',
                            pair.Value.Items()
                                .DefaultIfEmpty(pair.Value)
                                .Select(item => item.Word($"'{pair.Name}'").Text)
                        ),
                        pair.Value.Position
                    )
                ),
            [
                .. map["columns"]
                    ?.Entries("'columns'", "{time: hours, status: state}")
                    .Select(pair => new Entry<Word>(pair.Name, pair.Value.Word("a column")))
                    ?? [],
            ],
            InScenario: true
        );

    private Definition Definition(MapNode map, string what)
    {
        Entry<YamlNode> family = map
            .Pairs.Where(pair => pair.Name.Text is "law" or "distribution" or "growth")
            .ToArray()
            is [var only]
            ? only
            : throw map.Wrong(
                map.Pairs.Any(pair => pair.Name.Text.Contains(':', StringComparison.Ordinal))
                    ? "YAML needs a space after each colon, as in {law: weibull, shape: 2, scale: 100}."
                    : $"{what} needs either 'law' or 'growth', as in {{law: weibull, shape: 2, scale: 100}}."
            );
        Word name = family.Value.Word($"'{family.Name}'");
        var definition = new Definition(family.Name.Text == "growth", name, [], map.Position);
        string? source =
            name.Text == "empirical"
                ? (
                    map["values"] is null
                        ? ((string[])["file", "data"]).FirstOrDefault(key => map[key] is not null)
                        : null
                )
            : map["data"] is null ? null
            : "data";
        Entry<YamlNode>[] others =
        [
            .. map.Pairs.Where(pair =>
                pair != family
                && (source is null || (pair.Name.Text != source && !ReadingKeys.Contains(pair.Name.Text)))
            ),
        ];
        if (
            source is not null
            && others.FirstOrDefault(pair => !UnfittedKeys.Contains(pair.Name.Text)) is { Name: var extra }
        )
        {
            string remedy = Spelling.Closest(extra.Text, [.. ReadingKeys, .. UnfittedKeys]) is { } closest
                ? $"Did you mean '{closest}'?"
                : $"Remove one of the two. To say how the file is read, use: {string.Join(", ", ReadingKeys)}.";
            throw new InputException(
                extra.Position,
                $"{UserText.Quote(extra.Text)} cannot stand beside '{source}', which gives every parameter. {remedy}"
            );
        }

        IEnumerable<Entry<Value>> fromFile = source is null
            ? []
            : FromFile(definition, map[source]!.Word($"'{source}'"), Options(map) with { ModelUnit = Unit });
        return definition with
        {
            Keys =
            [
                .. fromFile,
                .. others.Select(pair => new Entry<Value>(pair.Name, Read(pair.Value, $"'{pair.Name}'"))),
            ],
        };
    }

    private IEnumerable<Entry<Value>> FromFile(Definition definition, Word file, DataOptions options)
    {
        string path = Path.Combine(folder, file.Text.Replace('\\', '/'));
        if (definition is not { IsGrowth: false, Family.Text: "empirical" })
        {
            return fits?.Keys(new(definition, file, path, options), remark)
                ?? ScenarioFits.Numbers(new(definition, file, path, options), remark);
        }

        ParsedData<double[]> durations = DurationsFile.Read(path, options, remark, file.Position);
        remark?.Invoke($"{file}: {string.Join(' ', durations.Notes.Where(note => note != LifeFile.AllFailed))}");
        return
        [
            new(
                file with
                {
                    Text = "values",
                },
                new ValueList([.. durations.Data.Select(value => Formula.Of(value, file.Position))], file.Position)
            ),
        ];
    }
}
