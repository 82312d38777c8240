using HwSwSim.Formats.Data;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Cli.Options;

/// <summary>
/// The flags that say how a data file is read. Each but the first is a key of <see cref="DataOptions"/>.
/// </summary>
internal static class DataFlags
{
    public static Flag Column { get; } =
        new(
            "--column",
            "ROLE=NAME",
            "The name or number of the column with a role, such as time, status, count or gap. Repeatable.",
            Repeats: true
        );

    public static IReadOnlyList<Flag> All { get; } =
    [
        new("--until", "TIME", "The time or date at which observation ended. Default for growth: the last row."),
        new("--from", "TIME", "The time or date at which observation began."),
        Column,
        new(
            "--failed",
            "VALUES",
            "The values of the status column that mean a failure, separated by commas. All others are still running."
        ),
        new(
            "--unit",
            "UNIT",
            "The unit of the results, and of times that name none. Default: the file's; for dates, days."
        ),
        new("--ignore", "COLUMNS", "The names or numbers of columns to leave out, separated by commas."),
        new("--dates", "dmy|mdy", "Whether 01/02/2024 has the day or the month first."),
        new("--decimal", "point|comma", "The decimal mark, where the file does not show it."),
        new("--separator", "NAME", "comma, semicolon, tab, bar or space. Default: detected."),
        new("--encoding", "NAME", "The encoding of a file that is not Unicode, such as cp1251 or gbk. Default cp1252."),
        new("--sheet", "NAME", "The name or number of the worksheet."),
    ];

    public static DataOptions Options(Invocation call) =>
        new(
            All.Where(flag => flag != Column && call.Has(flag))
                .ToDictionary(flag => flag.Name[2..], flag => new Word(call.Text(flag)!, flag.Position)),
            [
                .. call.All(Column)
                    .Select(word =>
                        word.Text.Split('=', 2, StringSplitOptions.TrimEntries)
                            is [{ Length: > 0 } role, { Length: > 0 } name]
                            ? new Entry<Word>(word with { Text = role }, word with { Text = name })
                            : throw Column.Wrong($"{UserText.Quote(word.Text)} must be ROLE=NAME, as in time=hours.")
                    ),
            ]
        );
}
