using System.Globalization;
using System.Text.RegularExpressions;
using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Reads the column that says which units failed. Its header decides what 1 and "yes" mean; where conventions differ,
/// the user does.
/// </summary>
internal static partial class StatusColumn
{
    private static readonly Dictionary<string, Censoring> Words = new[]
    {
        (
            Censoring.None,
            "f fail fails failed failure failures event dead death died broken broke defective exact "
                + "complete exactfailure "
                + "observed uncensored ausfall ausgefallen defekt panne falla fallo 失效 故障 отказ"
        ),
        (
            Censoring.Right,
            "s c r + rc susp suspended suspension suspensions cens censor censored right rightcensored "
                + "running stillrunning working operating operational ok alive survived survivor active inservice "
                + "end endofobservation endoftest withdrawn nofailure notfailed unfailed zensiert intakt "
                + "censuré censurado 删失 截尾"
        ),
        (Censoring.Left, "l lc left leftcensored"),
        (Censoring.Interval, "i ic interval intervalcensored"),
    }
        .SelectMany(kind => kind.Item2.Split(' ').Select(word => (word, kind.Item1)))
        .ToDictionary();

    private static readonly string[] Yes =
    [
        "1",
        "true",
        "t",
        "yes",
        "y",
        "x",
        "ja",
        "oui",
        "si",
        "sí",
        "wahr",
        "vrai",
        "是",
        "да",
    ];
    private static readonly string[] No = ["0", "false", "no", "n", "nein", "non", "falsch", "faux", "否", "нет"];

    /// <summary>Whether its cells alone show it to be a status.</summary>
    public static bool IsPlainly(Column column) =>
        column.Texts.Distinct().All(text => Words.ContainsKey(Key(text)))
        && column.Texts.Distinct().Any(text => Words[Key(text)] == Censoring.None || Key(text) is "left" or "interval");

    public static bool Has(Column column, string value) => column.Texts.Distinct().Select(Key).Contains(Key(value));

    /// <summary>What each row says beyond doubt, if anything.</summary>
    public static Censoring?[] Certain(Column column, bool marksCensored) =>
        !marksCensored && !IsPlainly(column)
            ? []
            :
            [
                .. column
                    .Texts.Select(Key)
                    .Select(key =>
                        marksCensored && Yes.Contains(key) && !Disputed().IsMatch(column.Header) ? Censoring.Right
                        : key != "f" && Words.TryGetValue(key, out Censoring kind) ? kind
                        : (Censoring?)null
                    ),
            ];

    /// <summary>A column of modes is a status too, if it has a word for a unit that is still running.</summary>
    public static Censoring[]? OfModes(DataTable table, Column column)
    {
        string[] values = [.. column.Texts.Distinct()];
        HashSet<string> running =
        [
            .. values.Where(text =>
                Key(text) is "none" or "0" or "ok"
                || (text.Length > 3 && Words.GetValueOrDefault(Key(text)) == Censoring.Right)
            ),
        ];
        if (
            values.FirstOrDefault(text =>
                LifeFile.IsOpen(text) || (running.Count == 0 && Key(text) is "s" or "cens")
            ) is
            { } unclear
        )
        {
            throw column.Wrong(
                column.Texts.ToList().IndexOf(unclear),
                "it is not clear whether this unit failed. Add a status, or list the modes that are failures with "
                    + $"{table.Options.Hint("failed", "MODE,MODE")}."
            );
        }

        if (running.Count == 0)
        {
            return null;
        }

        table.Use(column, $"the status ({string.Join(", ", running)} = still running, all else failed)");
        return [.. column.Texts.Select(text => running.Contains(text) ? Censoring.Right : Censoring.None)];
    }

    /// <summary>
    /// Whether it holds only yes and no, or mixes a word of censoring with others, as a column of failure modes may.
    /// </summary>
    public static bool MayBe(Column column) =>
        column.Texts.Distinct().Take(200).Select(Key).Distinct().Take(50).ToArray() is { Length: > 1 } values
        && (
            (values.Length == 2 && values.All(value => value.Length == 0 || Yes.Contains(value) || No.Contains(value)))
            || values.Any(value => value.Length > 3 && Words.GetValueOrDefault(value) == Censoring.Right)
            || (values.Contains("f") && (values.Contains("s") || values.Contains("c")))
            || (
                values.Contains("0")
                && values.Length <= 4
                && values.All(value => value is "-1" or "0" or "1" or "2" or "3")
            )
        );

    /// <summary>
    /// <paramref name="marksCensored"/> says that a yes marks a unit still running. <paramref name="isCertain"/> says
    /// that the user has said so.
    /// </summary>
    public static Censoring[] Read(DataTable table, Column column, bool marksCensored, bool isCertain)
    {
        string[] keys = [.. column.Texts.Select(Key)];
        string[] values = [.. keys.Distinct()];
        string[]? failed = table.Options["failed"]?.Text.Split(',').Select(Key).ToArray();
        if (failed?.FirstOrDefault(value => !values.Contains(value)) is { } absent)
        {
            throw new InputException(
                table.Options["failed"]!.Position,
                $"{column} never has the value {UserText.Quote(absent)}. {Spelling.Remedy(absent, values)}"
            );
        }

        // F is "failed" beside S, but "false" beside T.
        bool isTrueFalse = values.Contains("t") && values.All(value => value is "t" or "f");
        bool isTicked =
            values.Length == 2 && values.Contains("") && values.Any(value => Yes.Contains(value) || value == "*");

        // SurPyval's codes. Under other names, they are known by their -1.
        bool isSurPyval =
            values.All(value => value is "-1" or "0" or "1" or "2")
            && (
                failed is null
                    ? column.Header == "c" && (table.Named("x") ?? table.Named("xl")) is not null
                    : failed is ["0"] && values.Contains("-1")
            );
        Dictionary<string, Censoring> meanings = values.ToDictionary(value => value, Meaning);
        table.Use(
            column,
            "the status "
                + "("
                + string.Join(
                    ", ",
                    meanings
                        .OrderBy(pair => pair.Value)
                        .Take(8)
                        .Select(pair => $"{Shown(pair.Key)} = {Describe(pair.Value)}")
                )
                + ")"
        );
        return [.. keys.Select(key => meanings[key])];

        string Shown(string key) => key.Length == 0 ? "empty" : column[Array.IndexOf(keys, key)];

        Censoring Meaning(string value)
        {
            if (isSurPyval)
            {
                return value switch
                {
                    "-1" => Censoring.Left,
                    "0" => Censoring.None,
                    "1" => Censoring.Right,
                    _ => Censoring.Interval,
                };
            }

            if (failed is not null)
            {
                // These words are failures whether or not they are listed.
                return value.Length > 3
                    && Words.GetValueOrDefault(value) is (Censoring.Left or Censoring.Interval) and var vague
                        ? vague
                    : failed.Contains(value) ? Censoring.None
                    : Censoring.Right;
            }

            if (!isTrueFalse && Words.TryGetValue(value, out Censoring meaning))
            {
                return meaning;
            }

            bool isYes = Yes.Contains(value) || (isTicked && value == "*");
            bool isNo = No.Contains(value) || (isTrueFalse && value == "f") || (isTicked && value == "");
            int row = Array.IndexOf(keys, value);
            if (!isYes && !isNo)
            {
                throw column.Wrong(
                    row,
                    $"{(value.Length == 0 ? "an empty cell" : UserText.Quote(column[row]))} in {column} does "
                        + "not say whether the unit failed. "
                        + "Use F and S, or list the values that mean a failure with "
                        + $"{table.Options.Hint("failed", "VALUE,VALUE")}."
                );
            }

            return isCertain || !Disputed().IsMatch(column.Header)
                ? (isYes == marksCensored ? Censoring.Right : Censoring.None)
                : throw column.Wrong(
                    row,
                    $"{column} is ambiguous: under that name some programs mark the failures, "
                        + $"and others the units still running. Give {table.Options.Hint("failed", "1")} or "
                        + $"{table.Options.Hint("failed", "0")}, with the value that means a failure."
                );
        }
    }

    private static string Describe(Censoring censoring) =>
        censoring switch
        {
            Censoring.None => "failed",
            Censoring.Right => "still running",
            Censoring.Left => "failed earlier",
            Censoring.Interval => "failed in an interval",
        };

    private static string Key(string text) =>
        text.Length > 1
        && Numerals.StartsLikeOne(text)
        && (Numerals.Parse(text, '.') ?? Numerals.Parse(text, ',')) is { } number
            ? number.ToString(CultureInfo.InvariantCulture)
            : text.ToLowerInvariant()
                .Replace(" ", "", StringComparison.Ordinal)
                .Replace("-", "", StringComparison.Ordinal)
                .Replace("_", "", StringComparison.Ordinal);

    [GeneratedRegex(
        @"^cens(or|oring)?([^a-z]*(code|flag|indicator|status|type))?$|\b[01] ?[=:]",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Disputed();
}
