using System.Text.RegularExpressions;

namespace HwSwSim.Formats.Data;

/// <summary>
/// A meaning that a column can have, with patterns for its usual names, the surest first. Names are matched in lower
/// case, without spaces, punctuation or units.
/// </summary>
internal sealed partial class Role(string name, string meaning, params string[] patterns)
{
    /// <summary>Words that name a time by its unit.</summary>
    public const string Units =
        "(hours?|hrs?|h|days?|weeks?|months?|years?|minutes?|mins?|seconds?|secs?|cycles?|miles?|mileage|km"
        + "|kilomet(er|re)s?|stunden|tage|heures|jours|horas|d[ií]as|小时|часы)";

    public const string Time = "(times?|zeit|temps|tiempo|tempo|时间|時間|время)";

    private readonly Regex[] names =
    [
        .. patterns.Select(pattern => new Regex($"^({pattern})$", RegexOptions.ExplicitCapture)),
    ];

    public string Name { get; } = name;

    public string Meaning { get; } = meaning;

    /// <summary>Whether its column has a name for each row.</summary>
    public bool NamesRows { get; init; }

    /// <summary>Whether the columns after its own may be periods, as in a warranty chart.</summary>
    public bool HeadsPeriods { get; init; }

    /// <summary>Whether a header has a name of such a role, even if another role has a better claim to it.</summary>
    public static bool HeadsPeriodsIn(string header, IReadOnlyList<Role> roles) =>
        Of(header, [.. roles.Where(role => role.HeadsPeriods)]) is not null;

    public static IEnumerable<string> WordsOf(string header) => Words().Matches(header).Select(word => word.Value);

    public static string WithoutBrackets(string header) => Bracketed().Replace(header, " ");

    /// <summary>The role that a header names, and how surely: 0 is surest.</summary>
    public static (Role Role, int Rank)? Of(string header, IReadOnlyList<Role> roles)
    {
        string[] words =
            header.Length > 80
                ? []
                :
                [
                    .. Words()
                        .Matches(WithoutBrackets(header))
                        .Select(word => word.Value.ToLowerInvariant())
                        .Where(word => word is not ("of" or "the" or "in" or "de")),
                ];
        foreach (
            string[] kept in (string[][])
                [words, words is [_, .., var last] && TimeUnits.IsUnit(last) ? words[..^1] : []]
        )
        {
            string joined = string.Concat(kept);
            if (
                roles
                    .Select(role => (Role: role, Rank: Array.FindIndex(role.names, pattern => pattern.IsMatch(joined))))
                    .Where(match => match.Rank >= 0)
                    .OrderBy(match => match.Rank)
                    .ToArray()
                is [var best, ..]
            )
            {
                return best;
            }
        }

        return null;
    }

    [GeneratedRegex(@"\([^)]*\)|\[[^\]]*\]")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\p{Lu}+(?!\p{Ll})|[0-9]+")]
    private static partial Regex Words();
}
