using HwSwSim.Formats.Yaml;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Scenarios;

/// <summary>Reads transitions and shocks, which share their timing keys.</summary>
internal sealed class TransitionReader(ValueReader values)
{
    public static readonly string[] TriggerKeys =
    [
        "rate",
        "after",
        "every",
        "mtbf",
        "mttf",
        "mttr",
        "offset",
        "when",
        "memory",
        "speed",
        "counter",
        "cause",
        "planned",
    ];
    public static readonly string[] ShortKeys =
    [
        .. TriggerKeys,
        "to",
        "renews",
        "crew",
        "priority",
        "spare",
        "common_cause",
        "age",
        "wears",
        "imperfect",
    ];
    public static readonly string[] LongKeys = ["from", .. ShortKeys];
    public static readonly string[] ShockKeys = [.. TriggerKeys, "hits", "probability"];
    public static readonly string[] CommonCauseKeys = ["beta", "alpha", "mgl", "staggered", "cause"];
    public static readonly string[] ImperfectKeys = ["kijima", "q"];

    private const string Timings = "{rate: 0.001}, {after: 1000} or {after: {law: weibull, shape: 2, scale: 1000}}";

    /// <summary>A short form's <c>failure</c> or <c>repair</c>.</summary>
    public Transition Short(Word key, YamlNode node)
    {
        (string from, string to) = key.Text == "failure" ? ("ok", "failed") : ("failed", "ok");
        Keys keys = Open(node, $"'{key}'", Timings, ShortKeys);
        return Read(
            keys,
            [key with { Text = from }],
            keys["to"] is null ? [new(key with { Text = to }, null)] : Targets(keys["to"]),
            wears: key.Text == "failure"
        );
    }

    public Transition Long(YamlNode node)
    {
        Keys keys = Open(node, "a transition", "{from: ok, to: dead, rate: 0.001}", LongKeys);
        return keys.Required("from", "ok").Items().Count > 0
            ? Read(keys, keys.Words("from"), Targets(keys["to"]), wears: false)
            : throw keys["from"]!.Wrong("'from' is empty. Name a state, or a list of states.");
    }

    public Shock Shock(Entry<YamlNode> entry)
    {
        Keys keys = Open(entry.Value, "a shock", "{rate: 1e-5, hits: {disk: failed}}", ShockKeys);
        keys.Required("hits", "{disk: failed}");
        return new(
            entry.Name,
            Trigger(keys),
            keys.Map("hits", "{disk: failed}", hit => hit.Value.Word("the state that a shock leaves")),
            keys.Formula("probability")
        );
    }

    private static Keys Open(YamlNode node, string what, string example, string[] known) =>
        node is MapNode map && (map["law"] ?? map["distribution"] ?? map["growth"]) is not null
            ? throw node.Wrong(
                $"{what} needs its timing around this: a distribution goes in 'after' and a growth model in "
                    + $"'rate', as in {{{(map["growth"] is not null ? "rate: {growth" : "after: {law")}: ...}}}}."
            )
            : new(node, what, example, known);

    private static Entry<Formula?>[] Targets(YamlNode? to) =>
        to switch
        {
            null => [],
            MapNode { Pairs.Count: > 0 } map =>
            [
                .. map.Pairs.Select(pair => new Entry<Formula?>(
                    pair.Name,
                    pair.Value.Formula($"the probability of '{pair.Name}'")
                )),
            ],
            ScalarNode { IsNull: false } => [new(to.Word("'to'"), null)],
            _ => throw to.IsNot("'to'", "a state, or states with probabilities as in {limping: 0.9, dead: 0.1}"),
        };

    private static CommonCause CommonCause(YamlNode node)
    {
        var keys = new Keys(node, "'common_cause'", "{beta: 0.1}", CommonCauseKeys);
        Entry<YamlNode> model =
            keys.Pairs.Where(pair => pair.Name.Text is "beta" or "alpha" or "mgl").ToArray() is [var only]
            && (only.Name.Text != "beta" || only.Value is ScalarNode)
                ? only
                : throw node.Wrong(
                    "'common_cause' needs just one of {beta: b}, {alpha: [a1, a2, ...]} or {mgl: [beta, gamma, ...]}."
                );
        keys.Forbid("staggered", model.Name.Text != "alpha", "applies only to alpha factors. Remove it.");
        CommonCauseModel kind = model.Name.Text switch
        {
            "beta" => CommonCauseModel.Beta,
            "mgl" => CommonCauseModel.MultipleGreekLetter,
            _ => keys.Flag("staggered") ? CommonCauseModel.StaggeredAlpha : CommonCauseModel.Alpha,
        };
        IEnumerable<YamlNode> factors = model.Value is ListNode list ? list.Nodes : [model.Value];
        return new(
            kind,
            [.. factors.Select(factor => factor.Formula("a common-cause factor"))],
            keys.Word("cause"),
            node.Position
        );
    }

    private static ImperfectRepair Imperfect(YamlNode node)
    {
        var keys = new Keys(node, "'imperfect'", "{kijima: 2, q: 0.4}", ImperfectKeys);
        return new(
            keys.Required("kijima", "2").Choice("'kijima'", ("1", false), ("2", true), ("I", false), ("II", true)),
            keys.Required("q", "0.4").Formula("'q'")
        );
    }

    private Transition Read(Keys keys, Word[] from, Entry<Formula?>[] to, bool wears)
    {
        Trigger trigger = Trigger(keys);
        keys.Forbid(
            "crew",
            trigger.Kind == TimingKind.Every,
            "cannot go with 'every', which does not wait. "
                + "Let the calendar move the part to a state from which a crew's transition starts."
        );
        keys.Forbid(
            "spare",
            trigger.Kind == TimingKind.Every,
            "cannot go with 'every', which does not wait. "
                + "Let the calendar move the part to a state that waits for the spare."
        );
        keys.Forbid(
            "priority",
            keys["crew"] is null && keys["spare"] is null,
            "orders the queue for a crew or a spare, and this transition names neither. Add 'crew', or remove it."
        );
        keys.Forbid(
            "age",
            trigger.Kind != TimingKind.After,
            "needs a clock, given by 'after'. For a growth model, use its 'start'."
        );
        keys.Forbid("wears", trigger.Kind != TimingKind.After, "needs a clock, given by 'after'. Remove it.");
        keys.Forbid(
            "imperfect",
            keys.Flag("renews"),
            "cannot go with 'renews', which makes the part as good as new. Keep one."
        );
        return new(from, to, trigger)
        {
            Renews = keys.Flag("renews"),
            Crew = keys.Word("crew"),
            Priority = keys.Formula("priority"),
            Spare = keys.Word("spare"),
            CommonCause = keys["common_cause"] is { } commonCause ? CommonCause(commonCause) : null,
            Age = keys.Formula("age"),
            Wears = keys.Flag("wears", wears),
            Imperfect = keys["imperfect"] is { } imperfect ? Imperfect(imperfect) : null,
        };
    }

    private Trigger Trigger(Keys keys)
    {
        Entry<YamlNode> timing = keys
            .Pairs.Where(pair => pair.Name.Text is "rate" or "after" or "every" or "mtbf" or "mttf" or "mttr")
            .ToArray() switch
        {
            [var only] => only,
            [] => throw keys.Node.Wrong(
                $"this needs one timing: 'rate', 'after', 'every', 'mtbf' or 'mttr', as in {Timings}."
            ),
            var several => throw new InputException(
                several[1].Name.Position,
                $"this has both '{several[0].Name}' and '{several[1].Name}'. Keep one timing, or write two transitions."
            ),
        };
        TimingKind kind = timing.Name.Text switch
        {
            "rate" => TimingKind.Rate,
            "after" => TimingKind.After,
            "every" => TimingKind.Every,
            _ => TimingKind.Mean,
        };
        keys.Forbid(
            "offset",
            kind != TimingKind.Every,
            "is the first time of 'every'. To delay a distribution, give it a 'shift'."
        );
        keys.Forbid(
            "speed",
            kind == TimingKind.Every,
            "cannot go with 'every', because the calendar has one speed. Use 'after'."
        );
        keys.Forbid(
            "memory",
            kind == TimingKind.Every,
            "cannot go with 'every', because the calendar never stops. Use 'after'."
        );
        return new(kind, values.Read(timing.Value, $"'{timing.Name}'"), timing.Value.Position)
        {
            Offset = keys.Formula("offset"),
            When = keys.Formula("when"),
            Speed = keys.Formula("speed"),
            Resumes = keys["memory"]?.Choice("'memory'", ("restart", false), ("resume", true)) ?? false,
            Counters = keys.Words("counter"),
            Cause = keys.Word("cause"),
            IsPlanned = keys.Flag("planned"),
        };
    }
}
