namespace HwSwSim.Models.StateSpace;

/// <summary>
/// Tells a hopeless state space from a large one without listing it, by the birthday effect: among N states, w
/// independent walks end in the same state w² / 2N times on average, and more often if the ends are not uniform.
/// Each test calls a space within its limit too large with a probability of about 3e-6.
/// </summary>
internal static class SizeProbe
{
    private static readonly int[] Depths = [8, 16, 32];

    /// <summary>
    /// Takes a fraction of a second. It notices about ten times the limit. Walks also start from the newest state,
    /// since those from the first may seldom find the way to where the states are many.
    /// </summary>
    public static bool IsFarLarger(Expander expander, double maxStates, CancellationToken cancellation) =>
        Array.Exists(Depths, depth => SeldomMeet(expander, 0, depth, WalksFor(maxStates, 18), 2, cancellation))
        || SeldomMeet(expander, expander.Store.Count - 1, Depths[^1], WalksFor(maxStates, 18), 2, cancellation);

    /// <summary>Takes a second or two. It notices 1.4 times the limit, if walks of 32 steps spread evenly.</summary>
    public static bool IsLarger(Expander expander, double maxStates, CancellationToken cancellation) =>
        SeldomMeet(expander, 0, Depths[^1], WalksFor(maxStates, 400), 310, cancellation);

    private static int WalksFor(double states, int meetings) => (int)Math.Sqrt(2 * states * meetings);

    private static bool SeldomMeet(
        Expander expander,
        int start,
        int depth,
        int walks,
        int maxMeetings,
        CancellationToken cancellation
    )
    {
        var random = new Random(1);
        var ends = new HashSet<ulong>();
        int[] vector = new int[expander.Layout.Length];
        for (int walk = 0; walk < walks; walk++)
        {
            cancellation.ThrowIfCancellationRequested();
            expander.Store.Read(start, vector);

            // Walks of one length would reach only half of the states where each step flips one part.
            for (int steps = depth + random.Next(2); steps > 0; steps--)
            {
                expander.Wander(vector, random);
            }

            ends.Add(expander.Store.Hash(vector));
            if (walk + 1 - ends.Count > maxMeetings)
            {
                return false;
            }
        }

        return true;
    }
}
