namespace HwSwSim.Cli.Options;

/// <summary>
/// A flag of some commands. One without a <c>Value</c>, the name that help shows for it, is a switch.
/// </summary>
internal sealed record Flag(string Name, string? Value, string Summary, bool Repeats = false)
{
    public SourcePosition Position => new(Name);

    /// <summary>The words that it takes, if its value is shown as a list of them, as in <c>auto|lanes</c>.</summary>
    public string[] Choices =>
        Value?.Split('|') is [_, _, ..] words && Value.All(c => c is '|' or '-' || char.IsLower(c)) ? words : [];

    /// <summary>Another spelling that it answers to.</summary>
    public string? Alias { get; init; }

    public InputException Wrong(string problem) => new(Position, problem);
}
