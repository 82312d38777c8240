using HwSwSim.Expressions;

namespace HwSwSim.StateSpace;

/// <summary>
/// Tells a hopeless state space from a large one in a fraction of a second, by the birthday effect. Among four million
/// states, 12,000 walks of equal length end in the same state about 18 times or more, and only twice or less with a
/// probability of 3e-6.
/// </summary>
internal static class SizeProbe
{
    private const int Walks = 12_000;
    private const int FewMeetings = 2;

    private static readonly int[] Depths = [8, 16, 32];

    public static bool IsFarLarger(StateLayout layout, Stepper stepper, StateStore store, int[] rateEvents)
    {
        var random = new Random(1);
        var at = new Valuation([]);
        HashSet<ulong>[] ends = [.. Depths.Select(_ => new HashSet<ulong>())];
        int[] meetings = new int[Depths.Length],
            vector = new int[layout.Length];
        for (int walk = 0; walk < Walks && meetings.Min() <= FewMeetings; walk++)
        {
            store.Read(0, vector);
            for (int step = 1, level = 0; level < Depths.Length; step++)
            {
                TakeAnyStep();
                if (step == Depths[level] && !ends[level++].Add(store.Hash(vector)))
                {
                    meetings[level - 1]++;
                }
            }
        }

        return meetings.Min() <= FewMeetings;

        void TakeAnyStep()
        {
            layout.Look(at, vector);
            for (int tries = 0; tries < Math.Min(64, 4 * rateEvents.Length); tries++)
            {
                int e = rateEvents[random.Next(rateEvents.Length)];
                if (
                    layout.Events[e].Guard.Holds(at)
                    && ((Events.RateTiming)layout.Events[e].Timing).Factor.Evaluate(at) > 0
                )
                {
                    List<Outcome> outcomes = stepper.Step(vector, e);
                    if (outcomes[random.Next(outcomes.Count)] is { IsAlive: true } outcome)
                    {
                        outcome.Vector.CopyTo(vector, 0);
                    }

                    return;
                }
            }
        }
    }
}
