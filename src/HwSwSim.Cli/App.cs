using HwSwSim.Cli.Cluster;
using HwSwSim.Cli.Commands;
using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a message and an exit code.</summary>
internal static class App
{
    private static readonly ICommand[] FirstCommands =
    [
        new RunCommand(Sides.Both),
        new RunCommand(Sides.Simulate),
        new RunCommand(Sides.Solve),
        new InitCommand(),
        new CheckCommand(),
        new TraceCommand(),
        new SchemaCommand(),
        new ValidateCommand(),
        new SweepCommand(),
    ];

    /// <summary>In the order of the help.</summary>
    public static IReadOnlyList<ICommand> Commands { get; } =
    [
        .. FirstCommands,
        new CompareCommand(),
        new OptimiseCommand(),
        new DeriveCommand(),
        new SensitivityCommand(),
        new UncertaintyCommand(),
        new FitCommand(),
        new BeliefCommand(),
        new ExportCommand(),
        new ReproduceCommand(),
        new MergeCommand([.. FirstCommands.OfType<IJobCommand>()]),
        new StressCommand(),
        new CompletionCommand(() => Commands!),
    ];

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        SettingNames.Use(FlagFor);
        try
        {
            ExitCode code = Dispatch(arguments, terminal, cancellation);
            terminal.Out.Flush();
            return (int)(cancellation.IsCancellationRequested ? ExitCode.Interrupted : code);
        }
        catch (Exception failure)
        {
            (ExitCode code, string message) = failure switch
            {
                InputException => (ExitCode.BadInput, failure.Message),
                UnsupportedException => (ExitCode.CannotBeDone, $"This cannot be done: {failure.Message}."),
                OperationCanceledException => (ExitCode.Interrupted, "Interrupted."),
                OutOfMemoryException => (
                    ExitCode.CannotBeDone,
                    "This cannot be done: the memory ran out. Use fewer threads, or simulate instead of solving."
                ),
                IOException => (ExitCode.CannotBeDone, $"This cannot be done: {failure.Message}"),
                _ => (
                    ExitCode.CannotBeDone,
                    "This is a fault in hwswsim, not in your input. Please report it with your file: "
                        + (
                            Environment.GetEnvironmentVariable("HWSWSIM_DEBUG") is null
                                ? $"{failure.GetType().Name}: {failure.Message} (HWSWSIM_DEBUG=1 shows where)"
                                : failure.ToString()
                        )
                ),
            };
            terminal.Remark(message);
            return (int)code;
        }
    }

    private static string FlagFor(Setting setting) =>
        setting switch
        {
            Setting.Measure => "--measure",
            Setting.Parameter => "--set",
            Setting.Properties => "--properties",
            Setting.Down => "--down",
            Setting.Engine => "--engine",
            Setting.Rare => "--rare",
            Setting.MaxEvents => "--max-events",
            Setting.Until => "--until",
            Setting.Patience => "--patience",
            Setting.Report => "--out",
            Setting.ModelCheck => "'hwswsim check'",
        };

    private static ExitCode Dispatch(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        if (arguments is ["--version"])
        {
            terminal.Out.WriteLine(Release.Version);
            return ExitCode.Done;
        }

        string name = arguments is ["help", var topic] ? topic : arguments.FirstOrDefault() ?? "";
        ICommand? command = Commands.FirstOrDefault(known => known.Name == name || known.Alias == name);
        if (arguments is [] or ["help", ..] || arguments.Any(argument => argument is "--help" or "-h" or "-?"))
        {
            if (command is null)
            {
                Help.PrintCommands(terminal, Commands);
            }
            else
            {
                Help.Print(terminal, command);
            }

            return arguments is [] ? ExitCode.BadInput : ExitCode.Done;
        }

        if (command is null)
        {
            string remedy = File.Exists(arguments[0])
                ? $"To run it: hwswsim run {arguments[0]}"
                : Spelling.Remedy(arguments[0], Commands.Select(known => known.Name));
            throw new InputException(new("hwswsim"), $"{UserText.Quote(arguments[0])} is not a command. {remedy}");
        }

        return command.Run(new Invocation(command, arguments[1..], terminal, cancellation));
    }
}
