namespace HwSwSim.Cli.Options;

/// <summary>A command of the tool, with what its help says.</summary>
internal interface ICommand
{
    string Name { get; }

    /// <summary>Another spelling that it answers to.</summary>
    string? Alias => null;

    /// <summary>Its positional arguments as help shows them, such as "FILE" or "FILE [OTHER]".</summary>
    string Arguments { get; }

    string Summary { get; }

    /// <summary>The words that its first argument can be, if that is not a file.</summary>
    string[] Kinds => [];

    IReadOnlyList<Flag> Flags { get; }

    /// <summary>Command lines without the tool's name. Tests run them.</summary>
    IReadOnlyList<string> Examples { get; }

    ExitCode Run(Invocation call);
}
