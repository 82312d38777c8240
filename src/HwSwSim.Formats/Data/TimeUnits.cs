using System.Text.RegularExpressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Data;

/// <summary>A unit in which a table measures lives. One of use, such as cycles, has no length in seconds.</summary>
internal sealed record LifeUnit(string Name, double? Seconds)
{
    public bool IsSameAs(LifeUnit other) => Seconds is null ? Name == other.Name : Seconds == other.Seconds;
}

/// <summary>The units in which time is counted, and the other words that measure a life.</summary>
internal static partial class TimeUnits
{
    public const double Day = 86_400;

    private static readonly Dictionary<string, LifeUnit> Known = new (string Words, double? Seconds)[]
    {
        ("milliseconds millisecond ms", 1e-3),
        ("seconds second s sec secs sekunden", 1),
        ("minutes minute min mins minuten", 60),
        ("hours hour h hr hrs stunden std betriebsstunden heures horas 小时 часы", 3_600),
        ("days day d tage jours dias días 天", Day),
        ("weeks week wk wks wochen semaines", 7 * Day),
        ("months month mo monate mois meses", 365.25 * Day / 12),
        ("years year y yr yrs jahre années años", 365.25 * Day),
        ("cycles cycle", null),
        ("kilocycles kcycles", null),
        ("km kilometres kilometers", null),
        ("miles mi mileage", null),
    }
        .SelectMany(unit =>
            unit.Words.Split(' ').Select(word => (word, new LifeUnit(unit.Words.Split(' ')[0], unit.Seconds)))
        )
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    public static LifeUnit Hours => Known["hours"];

    public static LifeUnit Days => Known["days"];

    public static LifeUnit? Named(string word) => Known.GetValueOrDefault(word);

    public static double? Seconds(string word) => Named(word)?.Seconds;

    public static bool IsUnit(string word) => Known.ContainsKey(word);

    /// <summary>The unit that an option names.</summary>
    public static LifeUnit Chosen(Word word) =>
        Named(word.Text) is { Seconds: not null } unit
            ? unit
            : throw new InputException(
                word.Position,
                $"{UserText.Quote(word.Text)} is not a unit of time. "
                    + Spelling.Remedy(
                        word.Text,
                        Known.Values.Where(one => one.Seconds is not null).Select(one => one.Name).Distinct()
                    )
            );

    /// <summary>
    /// The unit in a heading such as time (h), days in service or life in 1000 hours. Brackets count first. An
    /// abbreviation in them that is not known is a unit too, which nothing converts.
    /// </summary>
    public static LifeUnit? In(string heading)
    {
        string inside = Bracketed().Match(heading).Groups["inside"].Value.Trim();
        string[] words = [.. Role.WordsOf(Role.WithoutBrackets(heading))];
        LifeUnit? unit = Role.WordsOf(inside).Select(Named).FirstOrDefault(named => named is not null)
            ?? words.Where((word, i) => IsPlain(word, i)).Select(Named).FirstOrDefault(named => named is not null)
            ?? (inside.Length is > 0 and <= 3 && inside.All(char.IsLetter) ? new(inside, null) : null);
        Match factor = Multiplier().Match(heading);
        double times =
            factor.Groups["million"].Success ? 1e6
            : factor.Groups["hundred"].Success ? 100
            : 1e3;
        return unit is null || !factor.Success ? unit : new($"units of {times:N0} {unit.Name}", unit.Seconds * times);

        // Alone, a letter is a name and min is a bound.
        bool IsPlain(string word, int place) =>
            word is not ("second" or "Second" or "min" or "Min" or "MIN") && word.Length > 1
            || (place > 0 && place == words.Length - 1 && word is "h" or "d" or "s" or "y")
            || (word == "min" && place > 0 && words[0].Length > 1);
    }

    [GeneratedRegex(@"[(\[](?<inside>[^)\]]*)[)\]]")]
    private static partial Regex Bracketed();

    [GeneratedRegex(
        @"(?<million>millions?|1e\+?0?6|10\^6|10⁶)|thousands?|(?<![0-9])1[ ,.]?000(?![0-9])"
            + @"|1e\+?0?3|10\^3|10³|\bk (?=\p{L})"
            + "|(?<hundred>hundreds?|(?<![0-9])100(?![0-9]))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Multiplier();
}
