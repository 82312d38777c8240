using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>What the words within a measure can refer to.</summary>
internal interface IMeasureWords
{
    Expr Working { get; }

    Interner<string> Counters { get; }

    Interner<string> Causes { get; }

    Dictionary<string, Reward> Rewards { get; }

    /// <summary>A time, a fraction or a condition, in the model's own expression language.</summary>
    Expr Argument(Word text);

    /// <summary>An argument that is a time.</summary>
    Expr Time(Word text) => Argument(text);

    /// <summary>If this is a subsystem's path, the probability of a first failure from anything in it.</summary>
    Query? CauseBeneath(string path) => null;

    /// <summary>The events that a cause or a path stands for, or null.</summary>
    OutageOrigin? OriginOf(string name);
}

/// <summary>What is known of a measure from its name.</summary>
/// <param name="Usage">How it is written, for a message.</param>
/// <param name="Opposite">Where more is better, the measure with the same arguments that is the risk.</param>
/// <param name="Topic">What it is about.</param>
internal sealed record MeasureForm(string Usage, string? Opposite = null, MeasureTopic Topic = MeasureTopic.System);

/// <summary>Reads a measure such as <c>reward(profit, 8760)</c> as a query.</summary>
internal sealed class MeasureBinder
{
    /// <summary>The measures that one history has a value of, for a message.</summary>
    public const string OfAHistory =
        "mean_availability(t), mean_unavailability(t), average(expression, t), downtime(cause, t), "
        + "outages(cause, t), events(counter, t) and reward(name, t), each over a period t above 0";

    private static readonly Dictionary<string, MeasureForm> Forms = new()
    {
        ["reliability"] = new("reliability(t)", Opposite: "unreliability"),
        ["unreliability"] = new("unreliability(t)"),
        ["mtsf"] = new("mtsf or mtsf(t)"),
        ["mttf"] = new("mttf or mttf(t)"),
        ["life"] = new("life(p)"),
        ["cause"] = new("cause(name)"),
        ["availability"] = new("availability or availability(t)", Opposite: "unavailability"),
        ["unavailability"] = new("unavailability or unavailability(t)"),
        ["probability"] = new("probability(condition) or probability(condition, t)", Topic: MeasureTopic.Condition),
        ["average"] = new("average(expression) or average(expression, t)", Topic: MeasureTopic.Condition),
        ["mean_availability"] = new("mean_availability(t)", Opposite: "mean_unavailability"),
        ["mean_unavailability"] = new("mean_unavailability(t)"),
        ["failure_frequency"] = new("failure_frequency"),
        ["mean_down_time"] = new("mean_down_time"),
        ["downtime"] = new("downtime(cause) or downtime(cause, t)"),
        ["outages"] = new("outages(cause) or outages(cause, t)"),
        ["exceedance"] = new("exceedance(measure, x)"),
        ["quantile"] = new("quantile(measure, p)"),
        ["frequency"] = new("frequency(counter)"),
        ["events"] = new("events(counter, t)"),
        ["reward"] = new("reward(name) or reward(name, t)", Topic: MeasureTopic.Reward),
    };

    private readonly IMeasureWords symbols;
    private readonly Word text;
    private readonly double? time;

    private MeasureBinder(IMeasureWords symbols, Word text, double? time)
    {
        this.symbols = symbols;
        this.text = text;
        this.time = time;
    }

    public static IEnumerable<string> Names => Forms.Keys;

    /// <summary>With a <paramref name="time"/>, the measure may read <c>t</c>, as a claim's does.</summary>
    public static Measure Bind(IMeasureWords symbols, Word text, double? time = null) =>
        new MeasureBinder(symbols, text, time).Bind();

    /// <summary>A cause, counter or reward as a measure must spell it.</summary>
    public static string Spell(string label) => label.AsSpan().ContainsAny(",()") ? $"`{label}`" : label;

    private Measure Bind()
    {
        int open = text.Text.IndexOf('(', StringComparison.Ordinal);
        string name = (open < 0 ? text.Text : text.Text[..open]).Trim();
        if (!Forms.TryGetValue(name, out MeasureForm? form))
        {
            string remedy = name.ToUpperInvariant() is "MTTF" or "MTBF"
                ? "The mean time to the first system failure is 'mtsf' or 'mttf'. "
                    + "Between failures, it is 1 over 'failure_frequency'."
                : Spelling.Remedy(name, Names);
            throw new InputException(text.Position, $"{UserText.Quote(name)} is not a measure. {remedy}");
        }

        Word[] arguments = open < 0 ? [] : Split(open, asOneLabel: name == "cause");
        if (name is "exceedance" or "quantile" && arguments is [var total, var value])
        {
            return Spread(name, total, value);
        }

        Query query = QueryOf(name, arguments, form.Usage);
        return new(text.Text, query)
        {
            Topic = form.Topic,
            TotalText = query is AccumulatedReward ? text.Text : null,
            Opposite = form.Opposite is null ? null : form.Opposite + text.Text.TrimStart()[name.Length..],
        };
    }

    private Query QueryOf(string name, Word[] arguments, string form)
    {
        return (name, arguments) switch
        {
            ("reliability" or "unreliability", [var t]) => new Reliability(Time(t), name == "unreliability"),
            ("mtsf" or "mttf", []) => new MeanTimeToFailure(),
            ("mtsf" or "mttf", [var t]) => new MeanTimeToFailure(Time(t)),
            ("life", [var p]) => symbols.Argument(p) is Constant { Value: > 0 and < 1 } fraction
                ? new LifeQuantile(fraction.Value)
                : throw new InputException(
                    p.Position,
                    "the fraction in life(p) must be a number above 0 and below 1, as in life(0.1)."
                ),
            ("cause", [var label]) => symbols.CauseBeneath(Unquoted(label))
                ?? new CauseProbability(symbols.Causes.Find(Label(label, "cause", symbols.Causes.Values))),
            ("availability", [] or [_]) => Probability(symbols.Working, arguments.FirstOrDefault()),
            ("unavailability", [] or [_]) => Probability(Build.Not(symbols.Working), arguments.FirstOrDefault()),
            ("probability", [_] or [_, _]) => symbols.Argument(arguments[0]) is { ReadsTime: false } condition
                ? Probability(Build.Truth(condition), arguments.ElementAtOrDefault(1))
                : throw new InputException(
                    arguments[0].Position,
                    "the condition cannot read the time t. Give the time as a second argument."
                ),
            ("average", [var amount]) => new SteadyState(AmountOf(amount), Reward.Time),
            ("average", [var amount, var t]) => TimeAverage(AmountOf(amount), t),
            ("mean_availability", [var t]) => TimeAverage(Reward.While(symbols.Working), t),
            ("mean_unavailability", [var t]) => TimeAverage(Reward.While(Build.Not(symbols.Working)), t),
            ("failure_frequency", []) => new SteadyState(Reward.Failures, Reward.Time),
            ("mean_down_time", []) => new SteadyState(Reward.While(Build.Not(symbols.Working)), Reward.Failures),
            ("downtime", [var cause]) => new SteadyState(DownFrom(cause), Reward.Time),
            ("downtime", [var cause, var t]) => Time(t) > 0
                ? TimeAverage(DownFrom(cause), t)
                : throw new InputException(t.Position, "the period of downtime(cause, t) must be longer than 0."),
            ("outages", [var cause]) => new SteadyState(OutagesFrom(cause), Reward.Time),
            ("outages", [var cause, var t]) => new AccumulatedReward(OutagesFrom(cause), FiniteTime(t)),
            ("frequency", [var counter]) => new SteadyState(Count(counter), Reward.Time),
            ("events", [var counter, var t]) => new AccumulatedReward(Count(counter), FiniteTime(t)),
            ("reward", [var reward]) => new SteadyState(Named(reward) with { Discount = 0 }, Reward.Time),
            ("reward", [var reward, var t]) => new AccumulatedReward(
                Named(reward),
                Named(reward).Discount > 0 ? Time(t) : FiniteTime(t, ", or give the reward a 'discount'")
            ),
            _ => throw new InputException(
                text.Position,
                $"{UserText.Quote(text.Text)} has the wrong number of arguments. "
                    + $"Write {form}, with a point in decimals, not a comma."
            ),
        };
    }

    private Measure Spread(string name, Word total, Word argument)
    {
        Measure inner = Bind(symbols, total, time);
        if (inner.Query is not AccumulatedReward of)
        {
            throw new InputException(
                total.Position,
                $"one history has no value of {UserText.Quote(total.Text)}. The measures that it has are {OfAHistory}."
                    + (inner.Query is LifeQuery ? " For the time to failure, use reliability(t) or life(p)." : "")
            );
        }

        double value = symbols.Argument(argument) is Constant { Value: var number } ? number : double.NaN;
        Query query = name switch
        {
            "exceedance" when double.IsFinite(value) => new Exceedance(of, value),
            "quantile" when value is > 0 and < 1 => new TotalQuantile(of, value),
            _ => throw new InputException(
                argument.Position,
                name == "quantile"
                    ? "the p in quantile(measure, p) must be a number above 0 and below 1, as in 0.9 for P90."
                    : "the x in exceedance(measure, x) must be a finite number."
            ),
        };
        if (of.IsTimeAverage && argument.Text.Split(' ') is [_, var unit] && TimeUnit.Named(unit) is not null)
        {
            throw new InputException(
                argument.Position,
                $"{UserText.Quote(total.Text)} is a mean over its period, not a time. "
                    + $"Divide by that period, as in {argument.Text} / 1 y."
            );
        }

        return new(text.Text, query) { Topic = inner.Topic, TotalText = inner.Text };
    }

    private Reward DownFrom(Word cause) => Reward.While(Build.Not(symbols.Working)) with { Origin = OriginOf(cause) };

    private Reward OutagesFrom(Word cause) => Reward.Failures with { Origin = OriginOf(cause) };

    private OutageOrigin OriginOf(Word cause) =>
        symbols.OriginOf(Unquoted(cause)) ?? symbols.OriginOf(Label(cause, "cause", symbols.Causes.Values))!;

    private Word[] Split(int open, bool asOneLabel)
    {
        string whole = text.Text.TrimEnd();
        if (whole[^1] != ')')
        {
            throw new InputException(
                text.Position,
                whole.Count('(') > whole.Count(')')
                    ? $"{UserText.Quote(whole)} has no closing ')'. "
                        + "Inside [...] or {...} YAML splits at each comma: put the measure in quotes."
                    : $"{UserText.Quote(whole)} goes on after its ')'. Give one measure at a time."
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

    private Query Probability(Expr condition, Word? at) =>
        at is not null && Time(at) is < double.PositiveInfinity and var t
            ? new ValueAt(condition, t)
            : new SteadyState(Reward.While(condition), Reward.Time);

    private Reward AmountOf(Word expression) =>
        symbols.Argument(expression) switch
        {
            { ReadsTime: true } => throw new InputException(
                expression.Position,
                "the expression cannot read the time t. Give the end of the period as a second argument."
            ),
            var amount => Reward.While(amount) with { Position = expression.Position },
        };

    /// <summary>Over [0, until]. At 0 that is the first value, and at infinity the steady state.</summary>
    private Query TimeAverage(Reward amount, Word until) =>
        Time(until) switch
        {
            0 => new ValueAt(amount.PerTime, 0),
            double.PositiveInfinity => new SteadyState(amount, Reward.Time),
            var span => new AccumulatedReward(amount, span, 1 / span),
        };

    private double Time(Word argument)
    {
        Expr given = symbols.Time(argument);
        double value =
            given.ReadsState || (given.ReadsTime && time is null)
                ? throw new InputException(
                    argument.Position,
                    "the time in a measure must be a number, as in "
                        + $"{text.Text[..text.Text.IndexOf('(', StringComparison.Ordinal)]}(1000). "
                        + $"For a curve over time, use {Setting.Report.Name()}."
                )
                : given.Evaluate(new Valuation([]) { Time = time ?? 0 });
        return value is (>= 0 and <= 1e30) or double.PositiveInfinity
            ? value
            : throw new InputException(
                argument.Position,
                $"the time is {ModelFaults.Describe(value)}, but must be from 0 to 1e30, or inf."
            );
    }

    private double FiniteTime(Word argument, string otherRemedy = "") =>
        Time(argument) is < double.PositiveInfinity and var t
            ? t
            : throw new InputException(
                argument.Position,
                "a total needs a finite time. For the steady state, use a measure without one, "
                    + "such as availability, frequency(counter) "
                    + $"or reward(name){otherRemedy}."
            );

    private Reward Count(Word counter) =>
        new(Constant.Zero, [(symbols.Counters.Find(Label(counter, "counter", symbols.Counters.Values)), 1)]);

    private Reward Named(Word reward) => symbols.Rewards[Label(reward, "reward", symbols.Rewards.Keys)];

    /// <summary>Any name in a path may stand in backticks.</summary>
    private static string Unquoted(Word path) => path.Text.Replace("`", "", StringComparison.Ordinal);

    private static string Label(Word written, string kind, IReadOnlyCollection<string> known)
    {
        string label = written.Text.Trim('`');
        return known.Contains(label) ? label
            : known.Contains(Unquoted(written)) ? Unquoted(written)
            : throw new InputException(
                written.Position,
                $"{UserText.Quote(label)} is not a {kind} of this scenario. {Spelling.Remedy(label, known)}"
            );
    }
}
