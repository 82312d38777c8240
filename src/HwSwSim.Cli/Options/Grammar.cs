using System.CommandLine;
using System.CommandLine.Completions;
using System.CommandLine.Help;

namespace HwSwSim.Cli.Options;

/// <summary>A command as System.CommandLine sees it, for parsing, help and completion.</summary>
internal static class Grammar
{
    /// <summary>
    /// Its options are in the order of its flags. Every value is text, so that the tool words each refusal.
    /// </summary>
    public static Command Of(ICommand command)
    {
        var grammar = new Command(command.Name, command.Summary);
        foreach (Flag flag in command.Flags)
        {
            grammar.Add(OptionFor(flag));
        }

        return grammar;
    }

    /// <summary>The same with each argument under its own name, as help and completion show them.</summary>
    public static Command Described(ICommand command)
    {
        Command grammar = Of(command);
        foreach (string name in command.Arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            var argument = new Argument<string>(name.Trim('[', ']'))
            {
                Arity = name[0] == '[' ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
            };
            if (grammar.Arguments.Count == 0)
            {
                argument.CompletionSources.Add(context => IsFilled(argument, context) ? [] : command.Kinds);
            }

            grammar.Add(argument);
        }

        foreach ((Flag flag, Option option) in command.Flags.Zip(grammar.Options))
        {
            option.CompletionSources.Add(flag.Choices);
        }

        grammar.Add(new HelpOption("--help"));
        return grammar;
    }

    private static bool IsFilled(Argument argument, CompletionContext context) =>
        context.ParseResult.GetResult(argument)?.Tokens is [var given] && given.Value != context.WordToComplete;

    private static Option OptionFor(Flag flag) =>
        flag.Value is null
            ? new Option<bool>(flag.Name) { Description = flag.Summary, Arity = ArgumentArity.Zero }
            : new Option<string[]>(flag.Name, flag.Alias is null ? [] : [flag.Alias])
            {
                Description = flag.Summary,
                HelpName = flag.Value,
            };
}
