namespace HwSwSim.Formats.Data;

/// <summary>The columns that life data can have.</summary>
internal static class LifeRoles
{
    public static readonly Role Time = new(
        "time",
        "the life",
        $"({Role.Time}|{Role.Units}"
            + "|age)(to|at|until)(fail(ure)?|event)(or[a-z]+)?|(life|survival|failure|fail|event|operating|running"
            + "|run|service)"
            + $"{Role.Time}|{Role.Time}"
            + "|ttf|life|lives|lifespan|durations?|dauer|durée|lebensdauer|laufzeit|betriebsstunden|寿命|наработка"
            + "|stateendtime",
        $"(operating|running|run|service|life|total)?{Role.Units}(service|run|operated|operation)?|{Role.Time}"
            + "service|age|usage|t|exit(age|time)?|age(at)?exit"
    );
    public static readonly Role Status = new(
        "status",
        "the status",
        "status|(is|has)?failed|fail|fs|sf|fors|statefors|(failed|failure)(or)?(suspended|suspension"
            + "|censored)|event|(event|failure|failed|fail)(observed|flag|indicator|status|type)|delta|observed"
            + "|dead|outcome|ausfall|ausgefallen|statut|estado|状态|статус",
        "failures?|events|[a-z]+(status|failed)|state|category|result|condition|flag|zustand|état"
    );
    public static readonly Role Censored = new(
        "censored",
        "the mark of censoring",
        "(is|right)?censored|cens(or|oring)?(code|flag|indicator|status|type)?|suspended|suspensions?|zensiert",
        "(still)?running|survived|survivors|alive"
    );
    public static readonly Role Count = new(
        "count",
        "the number of units",
        "counts?|quantity|qty|freq(uency)?|(number|num|no|n)(units|items|parts|state)|anzahl|nombre|cantidad|数量",
        "n|units|weight|number"
    );
    public static readonly Role Lower = new(
        "lower",
        "the lower bound",
        $"(lower|left)(bound|limit|end|{Role.Time})?|intervalstart"
            + "|lastinspect(ed|ion)(date|time|age)?|last(seen)?(ok|good|working)",
        "low|lo|from|l|xl|tl|min"
    );
    public static readonly Role Upper = new(
        "upper",
        "the upper bound",
        $"(upper|right)(bound|limit|end|{Role.Time})?|intervalend|(found|firstseen)failed",
        "high|hi|to|u|r|xr|tr|max"
    );
    public static readonly Role Start = new(
        "start",
        "the start of service",
        "(date)?(install(ed|ation)?|commission(ed|ing)|deployed|deployment|start(ed)?|begin)(date|time|on"
            + "|at)?|service(date|since|start)|einbau(datum)?",
        "service"
    );
    public static readonly Role End = new(
        "end",
        "the end of service",
        "(date)?(remov(ed|al)|end(ed)?|stop(ped)?|retired|replaced|lastseen)(date|time|on|at)?|(failed"
            + "|failure|fail|event)(date|on|at)|date(failed|failure)|ausfalldatum",
        "date"
    );

    public static readonly Role Entry = new(
        "entry",
        "the age at which observation began",
        $"(left)?trunc(ation|ated)?(age|{Role.Time})?|(entry|enter|start|initial)age|age(at)?(entry|start)"
            + $"|(delayed)?(entry|enter(ed)?)(date|{Role.Time})?|observed(from|since)"
    );

    public static readonly Role Mode = new(
        "mode",
        "the failure mode",
        "(fail(ure)?)?(mode|cause|mechanism)|(mode|cause)failure"
    );

    public static readonly Role Failures = new(
        "failures",
        "the number that failed",
        "(n|no|num|number|units|qty)(events?|fail(s|ed|ures?)?|dead|deaths|cracked)" + "|failures?(count|found)|deaths"
    );

    public static readonly Role Cumulative = new(
        "cumulative",
        "the number that had failed so far",
        "(cum|cumulative)(number|no)?(failed|failures|events)"
    );

    public static readonly Role Withdrawn = new(
        "withdrawn",
        "the number withdrawn",
        "(n|no|num|number)(censor(ed)?|suspended|suspensions|withdrawn|removed|lost)|withdraw(n|als)|lost"
    );

    public static readonly Role AtRisk = new(
        "at-risk",
        "the number at risk",
        "(n|no|num|number|units)?((at)?risk(set)?|entering)"
    );

    public static readonly Role Inspected = new(
        "inspected",
        "the number inspected",
        "(n|no|num|number|units|total)?(inspected|tested|examined)|samplesize"
    );

    public static readonly Role Inspection = new(
        "inspection",
        "the age at an inspection",
        $"(inspection|readout)({Role.Time}|age)?|({Role.Time}|{Role.Units}|age)(at)?(inspection|readout)"
    );

    public static readonly Role Shipped = new(
        "shipped",
        "the units shipped",
        "(n|no|number|units|qty|quantity)?(ship(ped|ments?)?|sales|sold|produced)(qty|quantity|units)?"
    )
    {
        HeadsPeriods = true,
    };

    public static IReadOnlyList<Role> All { get; } =
    [
        Time,
        Status,
        Censored,
        Count,
        Lower,
        Upper,
        Start,
        End,
        Entry,
        Mode,
        Failures,
        Cumulative,
        Withdrawn,
        AtRisk,
        Inspected,
        Inspection,
        Shipped,
    ];
}
