using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Data;

/// <summary>
/// What the user said about reading a data file, by flags or by keys of the same names in a scenario.
/// </summary>
/// <param name="Given">The options by key.</param>
/// <param name="Columns">For some roles, the name or number of the column.</param>
/// <param name="InScenario">Whether advice should name keys, not flags.</param>
internal sealed record DataOptions(
    IReadOnlyDictionary<string, Word> Given,
    IReadOnlyList<Entry<Word>> Columns,
    bool InScenario = false
)
{
    public static readonly string[] Keys =
    [
        "sheet",
        "separator",
        "decimal",
        "encoding",
        "dates",
        "unit",
        "failed",
        "from",
        "until",
        "ignore",
    ];

    public static DataOptions None { get; } = new(new Dictionary<string, Word>(), []);

    /// <summary>The unit of time of the scenario that names the data, into which they are turned.</summary>
    public TimeUnit? ModelUnit { get; init; }

    public Word? this[string key] => Given.GetValueOrDefault(key);

    /// <summary>How the user would give an option.</summary>
    public string Hint(string key, string value) => InScenario ? $"'{key}: {value}'" : $"--{key} {value}";

    /// <summary>How to leave out a column, with those that are left out already.</summary>
    public string IgnoreHint(Column column)
    {
        string name = column.Name.All(c => char.IsLetterOrDigit(c) || c is '_' or '.')
            ? column.Name
            : $"{column.Index + 1}";
        string all = this["ignore"] is { } earlier ? $"{earlier.Text},{name}" : name;
        return Hint("ignore", InScenario && all.Contains(',', StringComparison.Ordinal) ? $"[{all}]" : all);
    }

    public string ColumnHint(string role, string column) =>
        InScenario ? $"'columns: {{{role}: {column}}}'"
        : column.All(char.IsLetterOrDigit) ? $"--column {role}={column}"
        : $"--column '{role}={column}'";

    public T? Choice<T>(string key, params (string Text, T Value)[] choices)
        where T : struct =>
        this[key] is not { } word ? null
        : choices.FirstOrDefault(choice => choice.Text.Equals(word.Text, StringComparison.OrdinalIgnoreCase))
            is { Text: not null } chosen
            ? chosen.Value
        : throw new InputException(
            word.Position,
            $"{UserText.Quote(word.Text)} is not a choice. "
                + $"{Spelling.Remedy(word.Text, choices.Select(choice => choice.Text).Where(text => text.Length > 1))}"
        );

    /// <summary>Refuses an option that would change nothing, because the user expects it to.</summary>
    public void Forbid(string key, string reason)
    {
        if (this[key] is { } word)
        {
            throw new InputException(word.Position, $"this does not apply: {reason}. Remove it.");
        }
    }
}

/// <summary>Data, with sentences that say how the file was read.</summary>
internal sealed record ParsedData<T>(T Data, IReadOnlyList<string> Notes)
{
    /// <summary>What is legal, but may well not be what the user meant.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
