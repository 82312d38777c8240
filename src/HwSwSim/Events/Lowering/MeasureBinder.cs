using HwSwSim.Expressions;
using HwSwSim.Scenarios;

namespace HwSwSim.Events.Lowering;

/// <summary>What the words within a measure can refer to.</summary>
internal interface IMeasureWords
{
    Expr Working { get; }

    Numerics.Interner<string> Counters { get; }

    Numerics.Interner<string> Causes { get; }

    Dictionary<string, Reward> Rewards { get; }

    /// <summary>A time, a fraction or a condition, in the model's own expression language.</summary>
    Expr Argument(Word text);
}

/// <summary>Reads a measure such as <c>reward(profit, 8760)</c> as a query.</summary>
internal sealed class MeasureBinder
{
    private static readonly Dictionary<string, string> Forms = new()
    {
        ["reliability"] = "reliability(t)",
        ["unreliability"] = "unreliability(t)",
        ["mtsf"] = "mtsf or mtsf(t)",
        ["life"] = "life(p)",
        ["cause"] = "cause(name)",
        ["availability"] = "availability or availability(t)",
        ["unavailability"] = "unavailability or unavailability(t)",
        ["probability"] = "probability(condition) or probability(condition, t)",
        ["mean_availability"] = "mean_availability(t)",
        ["mean_unavailability"] = "mean_unavailability(t)",
        ["failure_frequency"] = "failure_frequency",
        ["mean_down_time"] = "mean_down_time",
        ["frequency"] = "frequency(counter)",
        ["events"] = "events(counter, t)",
        ["reward"] = "reward(name) or reward(name, t)",
    };

    private readonly IMeasureWords vocabulary;
    private readonly Word text;
    private readonly double? time;

    private MeasureBinder(IMeasureWords vocabulary, Word text, double? time) =>
        (this.vocabulary, this.text, this.time) = (vocabulary, text, time);

    public static IEnumerable<string> Names => Forms.Keys;

    /// <summary>With a <paramref name="time"/>, the measure may read <c>t</c>, as a claim's does.</summary>
    public static Measure Bind(IMeasureWords vocabulary, Word text, double? time = null) =>
        new(text.Text, new MeasureBinder(vocabulary, text, time).Query());

    /// <summary>A cause, counter or reward as a measure must spell it.</summary>
    public static string Spell(string label) => label.AsSpan().ContainsAny(",()") ? $"`{label}`" : label;

    private Query Query()
    {
        int open = text.Text.IndexOf('(', StringComparison.Ordinal);
        string name = (open < 0 ? text.Text : text.Text[..open]).Trim();
        if (!Forms.TryGetValue(name, out string? form))
        {
            string remedy = name.ToUpperInvariant() is "MTTF" or "MTBF"
                ? "The mean time to the first system failure is 'mtsf'."
                : Spelling.Remedy(name, Names);
            throw new InputException(text.Position, $"{Figures.Quote(name)} is not a measure. {remedy}");
        }

        Word[] arguments = open < 0 ? [] : Split(open, asOneLabel: name == "cause");
        return (name, arguments) switch
        {
            ("reliability" or "unreliability", [var t]) => new Reliability(Time(t), name == "unreliability"),
            ("mtsf", []) => new MeanLife(),
            ("mtsf", [var t]) => new MeanLife(Time(t)),
            ("life", [var p]) => vocabulary.Argument(p) is Constant { Value: > 0 and < 1 } fraction
                ? new LifeQuantile(fraction.Value)
                : throw new InputException(
                    p.Position,
                    "the fraction in life(p) must be a number above 0 and below 1, as in life(0.1)."
                ),
            ("cause", [var label]) => new CauseShare(
                vocabulary.Causes.Find(Label(label, "cause", vocabulary.Causes.Values))
            ),
            ("availability", [] or [_]) => Chance(vocabulary.Working, arguments.FirstOrDefault()),
            ("unavailability", [] or [_]) => Chance(Build.Not(vocabulary.Working), arguments.FirstOrDefault()),
            ("probability", [_] or [_, _]) => vocabulary.Argument(arguments[0]) is { ReadsTime: false } condition
                ? Chance(Build.Truth(condition), arguments.ElementAtOrDefault(1))
                : throw new InputException(
                    arguments[0].Position,
                    "the condition cannot read the time t. Give the time as a second argument."
                ),
            ("mean_availability", [var t]) => ShareOfTime(vocabulary.Working, t),
            ("mean_unavailability", [var t]) => ShareOfTime(Build.Not(vocabulary.Working), t),
            ("failure_frequency", []) => new LongRun(Reward.Failures, Reward.Time),
            ("mean_down_time", []) => new LongRun(Reward.While(Build.Not(vocabulary.Working)), Reward.Failures),
            ("frequency", [var counter]) => new LongRun(Count(counter), Reward.Time),
            ("events", [var counter, var t]) => new Accumulated(Count(counter), FiniteTime(t)),
            ("reward", [var reward]) => new LongRun(Named(reward), Reward.Time),
            ("reward", [var reward, var t]) => new Accumulated(Named(reward), FiniteTime(t)),
            _ => throw new InputException(
                text.Position,
                $"{Figures.Quote(text.Text)} has the wrong number of arguments. Write {form}, with a point in decimals, not a comma."
            ),
        };
    }

    private Word[] Split(int open, bool asOneLabel)
    {
        string whole = text.Text.TrimEnd();
        if (whole[^1] != ')')
        {
            throw new InputException(
                text.Position,
                whole.Count('(') > whole.Count(')')
                    ? $"{Figures.Quote(whole)} has no closing ')'. Inside [...] or {{...}} YAML splits at each comma: put the measure in quotes."
                    : $"{Figures.Quote(whole)} goes on after its ')'. Give one measure at a time."
            );
        }

        var arguments = new List<Word>();
        bool quoted = false;
        for (int i = open + 1, start = i, depth = 0; i < whole.Length; i++)
        {
            quoted ^= whole[i] == '`';
            if (i == whole.Length - 1 || (whole[i] == ',' && depth == 0 && !quoted && !asOneLabel))
            {
                string piece = whole[start..i];
                arguments.Add(new(piece.Trim(), text.Position.Shift(i - piece.TrimStart().Length)));
                start = i + 1;
            }

            depth +=
                quoted ? 0
                : whole[i] == '(' ? 1
                : whole[i] == ')' ? -1
                : 0;
        }

        return arguments is [{ Text: "" }] ? [] : [.. arguments];
    }

    private Query Chance(Expr condition, Word? at) =>
        at is not null && Time(at) is < double.PositiveInfinity and var t
            ? new ValueAt(condition, t)
            : new LongRun(Reward.While(condition), Reward.Time);

    private Query ShareOfTime(Expr condition, Word until) =>
        Time(until) is > 0 and < double.PositiveInfinity and var span
            ? new Accumulated(Reward.While(condition), span, 1 / span)
            : Chance(condition, until);

    private double Time(Word argument)
    {
        Expr given = vocabulary.Argument(argument);
        double value =
            given.ReadsState || (given.ReadsTime && time is null)
                ? throw new InputException(
                    argument.Position,
                    $"the time in a measure must be a number, as in {text.Text[..text.Text.IndexOf('(', StringComparison.Ordinal)]}(1000). For a curve over time, use --out."
                )
                : given.Evaluate(new Valuation([]) { Time = time ?? 0 });
        return value is (>= 0 and <= 1e30) or double.PositiveInfinity
            ? value
            : throw new InputException(
                argument.Position,
                $"the time is {ModelFaults.Describe(value)}, but must be from 0 to 1e30, or inf."
            );
    }

    private double FiniteTime(Word argument) =>
        Time(argument) is < double.PositiveInfinity and var t
            ? t
            : throw new InputException(
                argument.Position,
                "a total needs a finite time. For the long-run rate, use frequency(counter) or reward(name)."
            );

    private Reward Count(Word counter) =>
        new(Constant.Zero, [(vocabulary.Counters.Find(Label(counter, "counter", vocabulary.Counters.Values)), 1)]);

    private Reward Named(Word reward) => vocabulary.Rewards[Label(reward, "reward", vocabulary.Rewards.Keys)];

    private static string Label(Word written, string kind, IReadOnlyCollection<string> known)
    {
        string label = written.Text.Trim('`');
        return known.Contains(label)
            ? label
            : throw new InputException(
                written.Position,
                $"{Figures.Quote(label)} is not a {kind} of this scenario. {Spelling.Remedy(label, known)}"
            );
    }
}
