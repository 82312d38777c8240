namespace HwSwSim.Cli.Options;

/// <summary>
/// A flag of some commands. One without a <c>Value</c>, the name that help shows for it, is a switch.
/// </summary>
internal sealed record Flag(string Name, string? Value, string Summary, bool Repeats = false)
{
    public SourcePosition Position => new(Name);

    public InputException Wrong(string problem) => new(Position, problem);
}
