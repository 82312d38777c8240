using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;

namespace HwSwSim.Models.Events;

/// <summary>Some of the events that can begin an outage, under the name that a measure gave them.</summary>
/// <param name="Name">Two with one name are the same.</param>
/// <param name="Cause">Events with this cause belong to it. It may be -1.</param>
/// <param name="Events">So do these, by number.</param>
/// <param name="HasTheStart">Whether it is blamed if the system is down before any event.</param>
internal sealed record OutageOrigin(string Name, int Cause, IReadOnlySet<int> Events, bool HasTheStart = false)
{
    public bool Includes(Event e, int number) => e.Cause == Cause || Events.Contains(number);

    public bool Equals(OutageOrigin? other) => other?.Name == Name;

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);
}

/// <summary>
/// A model's memory of what began the present outage. When an instant has settled with the system working, the
/// variable becomes 0. When it has settled with the system down and the variable at 0, that becomes 1 + c, and the
/// counter <c>FirstCounter</c> + c goes up. Here c is the cause of the event that last took the system down. If there
/// was none, c is <c>CauseAtStart</c> and nothing is counted. No event reads or writes the variable.
/// </summary>
internal sealed record OutageLatch(int Variable, int FirstCounter, int CauseAtStart)
{
    /// <summary>
    /// A model that tells some origins apart, and the way to turn a reward with one of them into a plain one there.
    /// Its causes are the sets of events that lie in the same origins.
    /// </summary>
    public static (EventModel Model, Func<Reward, Reward> Resolve) AddTo(EventModel model, OutageOrigin[] origins)
    {
        var causes = new Interner<bool[]>(ArrayComparer<bool>.Instance);
        Event[] events =
        [
            .. model.Events.Select(
                (e, number) =>
                    e with
                    {
                        Cause = causes.Number(Array.ConvertAll(origins, origin => origin.Includes(e, number))),
                    }
            ),
        ];
        int atStart = causes.Number(Array.ConvertAll(origins, origin => origin.HasTheStart));
        var latch = new OutageLatch(model.Variables.Count, model.Counters.Count, atStart);
        string[] names = [.. causes.Values.Select(NameOf)];
        EventModel latched = model with
        {
            Variables = [.. model.Variables, new("the outage", 0, causes.Count, 0) { IsBookkeeping = true }],
            Events = events,
            Causes = names,
            Counters = [.. model.Counters, .. names],
            Latch = latch,
        };
        return (latched, Resolve);

        string NameOf(bool[] isIn) =>
            Array.IndexOf(isIn, true) is >= 0 and var first ? $"an outage from {origins[first].Name}" : "an outage";

        Reward Resolve(Reward reward)
        {
            int origin = Array.IndexOf(origins, reward.Origin);
            return origin < 0 ? reward : latch.Restrict(reward, [.. causes.Values.Select(isIn => isIn[origin])]);
        }
    }

    public bool HasCounter(int counter) => counter >= FirstCounter;

    /// <summary>If a reward counts outages of some causes and nothing else, the condition of being in one.</summary>
    public Expr? OutageCountedBy(Reward reward, EventModel model)
    {
        if (reward is not { PerTime: Constant { Value: 0 }, PerCount: [var first, ..] } || !HasCounter(first.Counter))
        {
            return null;
        }

        bool[] isCounted = new bool[1 + model.Causes.Count];
        foreach ((int counter, _) in reward.PerCount)
        {
            isCounted[1 + counter - FirstCounter] = true;
        }

        return Build.And(Build.Not(model.Working), Build.In(Variable, isCounted));
    }

    private Reward Restrict(Reward reward, bool[] hasCause)
    {
        IEnumerable<int> counted = Enumerable
            .Range(0, hasCause.Length)
            .Where(c => hasCause[c] && reward.PerFailure != 0);
        return new(
            Build.Multiply(reward.PerTime, Build.In(Variable, [false, .. hasCause])),
            [.. counted.Select(cause => (FirstCounter + cause, reward.PerFailure))]
        );
    }
}
