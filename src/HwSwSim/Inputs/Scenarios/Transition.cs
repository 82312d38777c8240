namespace HwSwSim.Inputs.Scenarios;

internal enum TimingKind
{
    Rate,
    After,
    Every,

    /// <summary>A rate that is given by its reciprocal, as an MTBF or an MTTR.</summary>
    Mean,
}

/// <summary>What a transition and a shock have in common: when it fires, and how a firing is recorded.</summary>
internal sealed record Trigger(TimingKind Kind, Value Timing, SourcePosition Position)
{
    public Formula? Offset { get; init; }

    public Formula? When { get; init; }

    public Formula? Speed { get; init; }

    public bool Resumes { get; init; }

    public IReadOnlyList<Word> Counters { get; init; } = [];

    public Word? Cause { get; init; }

    /// <summary>Whether it is a planned stop, so that an outage which it begins is no failure.</summary>
    public bool IsPlanned { get; init; }
}

/// <summary>One arrow of a component's diagram. No targets means that it stays; a null probability means 1.</summary>
internal sealed record Transition(IReadOnlyList<Word> From, IReadOnlyList<Entry<Formula?>> To, Trigger Trigger)
{
    public bool Renews { get; init; }

    public Word? Crew { get; init; }

    public Formula? Priority { get; init; }

    public Word? Spare { get; init; }

    public CommonCause? CommonCause { get; init; }

    /// <summary>How long this transition's clock had already run at time 0.</summary>
    public Formula? Age { get; init; }

    /// <summary>Whether its clock is one whose age an imperfect repair reduces.</summary>
    public bool Wears { get; init; }

    public ImperfectRepair? Imperfect { get; init; }
}

internal enum CommonCauseModel
{
    Beta,
    Alpha,
    StaggeredAlpha,
    MultipleGreekLetter,
}

internal sealed record CommonCause(
    CommonCauseModel Model,
    IReadOnlyList<Formula> Factors,
    Word? Cause,
    SourcePosition Position
);

/// <summary>
/// Kijima's model I or II, which leaves the fraction <c>Retained</c> of the recent or of the whole age.
/// </summary>
internal sealed record ImperfectRepair(bool ActsOnWholeAge, Formula Retained);
