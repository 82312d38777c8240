using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Models.Events;

/// <summary>Something that can happen while its guard holds. All its effects read the state before it.</summary>
internal sealed record Event(
    string Name,
    SourcePosition Position,
    Expr Guard,
    Timing Timing,
    Effect[] Effects,
    int Cause
)
{
    /// <summary>If positive, only this many of the effects take place, chosen uniformly.</summary>
    public int Picks { get; init; }

    /// <summary>Whether an outage that it begins is no failure. Only <see cref="PlannedStops"/> acts on that.</summary>
    public bool IsPlanned { get; init; }

    public IEnumerable<Expr> Reads => Timing.Reads.Append(Guard).Concat(Effects.SelectMany(effect => effect.Reads));

    public IEnumerable<int> Writes =>
        Effects.SelectMany(effect => effect.Branches).SelectMany(branch => branch.Assignments).Select(a => a.Variable);

    /// <summary>
    /// The most that the probability can be that it gives a variable a value, if it has such a branch.
    /// </summary>
    public double ProbabilityOfSetting(int variable, int value)
    {
        if (Effects is not [{ Branches: [_, _, ..] branches }])
        {
            return 1;
        }

        var target = new Assignment(variable, Build.Number(value));
        double probability = branches
            .Where(way => way.Assignments.Contains(target))
            .Sum(way => way.Probability.Range.High);
        return Math.Clamp(probability, double.Epsilon, 1);
    }

    /// <summary>
    /// The event as an engine holds it: with its own form of each expression, and its own numbers for variables and
    /// events.
    /// </summary>
    public Event Translate(Func<Expr, Expr> expression, Func<int, int> variable, Func<int, int> otherEvent) =>
        this with
        {
            Guard = expression(Guard),
            Timing = Timing switch
            {
                RateTiming rate => new RateTiming(
                    expression(rate.Factor),
                    rate.Profile is null ? null : expression(rate.Profile)
                ),
                ClockTiming clock => clock with { Speed = expression(clock.Speed) },
                ImmediateTiming or CalendarTiming => Timing,
                _ => throw Exhaustive.Failed(Timing),
            },
            Effects =
            [
                .. Effects.Select(effect => new Effect(
                    expression(effect.Condition),
                    [
                        .. effect.Branches.Select(branch => new Branch(
                            expression(branch.Probability),
                            Array.ConvertAll(branch.Assignments, a => new Assignment(
                                variable(a.Variable),
                                expression(a.Value)
                            ))
                        )),
                    ]
                )
                {
                    Subject = effect.Subject < 0 ? -1 : variable(effect.Subject),
                    Increments = Array.ConvertAll(effect.Increments, tally =>
                        tally with
                        {
                            Amount = expression(tally.Amount),
                        }
                    ),
                    Renewals = Array.ConvertAll(effect.Renewals, renewal =>
                        renewal with
                        {
                            Event = otherEvent(renewal.Event),
                        }
                    ),
                }),
            ],
        };
}

/// <summary>
/// If its condition holds, one of its branches takes place, independently of the event's other effects.
/// </summary>
internal sealed record Effect(Expr Condition, Branch[] Branches)
{
    /// <summary>
    /// The state variable of the copy on which it acts, or -1. One event's effects on copies of one group are alike.
    /// </summary>
    public int Subject { get; init; } = -1;

    public CounterIncrement[] Increments { get; init; } = [];

    public Renewal[] Renewals { get; init; } = [];

    public IEnumerable<Expr> Reads =>
        Branches
            .SelectMany(branch => branch.Assignments.Select(assignment => assignment.Value).Append(branch.Probability))
            .Concat(Increments.Select(tally => tally.Amount))
            .Append(Condition);
}

internal sealed record Branch(Expr Probability, Assignment[] Assignments);

internal readonly record struct Assignment(int Variable, Expr Value);

/// <summary>Adds to a counter.</summary>
internal readonly record struct CounterIncrement(int Counter, Expr Amount);

/// <summary>
/// Drops an event's clock, running or kept. If the clock ages, it keeps the given fractions of the age that it had
/// after its last renewal and of the age gained since.
/// </summary>
internal readonly record struct Renewal(int Event, double OfOldAge = 0, double OfRecentAge = 0)
{
    /// <summary>
    /// If set, it acts only on an ageing clock that has fired or been dropped since it was last drawn or renewed.
    /// </summary>
    public bool OnlyIfEnded { get; init; }
}
