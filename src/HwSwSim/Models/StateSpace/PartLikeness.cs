using HwSwSim.Models.Events;

namespace HwSwSim.Models.StateSpace;

/// <summary>
/// Tells whether a part is unchanged in another lowering of its model, so that its table still holds.
/// </summary>
internal static class PartLikeness
{
    public static bool AreSame(Part a, Part b) =>
        a.Variables.SequenceEqual(b.Variables)
        && a.Model.Latch == b.Model.Latch
        && (a.Model.Latch is null || a.Model.Working.Equals(b.Model.Working))
        && a.Events.SequenceEqual(b.Events)
        && a.Pools.SequenceEqual(b.Pools)
        && Array.TrueForAll(a.Events, e => AreSame(a.Model.Events[e], b.Model.Events[e]))
        && Array.TrueForAll(a.Variables, v => AreSame(a.Model.Variables[v], b.Model.Variables[v]))
        && Array.TrueForAll(a.Pools, p => AreSame(a.Model.Pools[p], b.Model.Pools[p]))
        && AreSame(a.Groups, b.Groups, AreSame)
        && AreSame(a.SubsystemGroups, b.SubsystemGroups, AreSame);

    /// <summary>Whether two lowerings differ in nothing but the timings of the events that may.</summary>
    public static bool DifferOnlyInTimings(EventModel a, EventModel b, Func<Event, bool> mayDiffer) =>
        a.Working.Equals(b.Working)
        && AreSame(a.Variables, b.Variables, AreSame)
        && AreSame(a.Events, b.Events, (x, y) => DoTheSame(x, mayDiffer(x) ? y with { Timing = x.Timing } : y))
        && AreSame(a.Pools, b.Pools, AreSame)
        && AreSame(a.Groups, b.Groups, AreSame)
        && AreSame(a.SubsystemGroups, b.SubsystemGroups, AreSame);

    private static bool AreSame(Variable a, Variable b) => a.Min == b.Min && a.Max == b.Max && a.Initial == b.Initial;

    private static bool AreSame(Event a, Event b) => ReferenceEquals(a, b) || DoTheSame(a, b);

    private static bool DoTheSame(Event a, Event b) =>
        a.Cause == b.Cause
        && a.Picks == b.Picks
        && a.Guard.Equals(b.Guard)
        && AreSame(a.Timing, b.Timing)
        && AreSame(a.Effects, b.Effects, AreSame);

    private static bool AreSame(Timing a, Timing b) =>
        a is ClockTiming first && b is ClockTiming second
            ? first.Distribution.IsSameAs(second.Distribution)
                && first with { Distribution = second.Distribution } == second
            : a == b;

    private static bool AreSame(Effect a, Effect b) =>
        a.Subject == b.Subject
        && a.Condition.Equals(b.Condition)
        && a.Increments.SequenceEqual(b.Increments)
        && a.Renewals.SequenceEqual(b.Renewals)
        && AreSame(a.Branches, b.Branches, AreSame);

    private static bool AreSame(Branch a, Branch b) =>
        a.Probability.Equals(b.Probability) && a.Assignments.SequenceEqual(b.Assignments);

    private static bool AreSame(Pool a, Pool b) =>
        a.MustServe == b.MustServe && a.Capacity.Equals(b.Capacity) && a.Members.SequenceEqual(b.Members);

    private static bool AreSame(CopyGroup a, CopyGroup b) =>
        a.IsWatched == b.IsWatched && AreSame(a.Copies, b.Copies, AreSame);

    private static bool AreSame(Copy a, Copy b) =>
        a.Variables.SequenceEqual(b.Variables) && a.Events.SequenceEqual(b.Events);

    private static bool AreSame<T>(IReadOnlyList<T> a, IReadOnlyList<T> b, Func<T, T, bool> areSame)
    {
        bool soFar = a.Count == b.Count;
        for (int i = 0; soFar && i < a.Count; i++)
        {
            soFar = areSame(a[i], b[i]);
        }

        return soFar;
    }
}
