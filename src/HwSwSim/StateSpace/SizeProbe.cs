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

    public static bool IsFarLarger(Expander expander, CancellationToken cancellation) =>
        Array.Exists(Depths, depth => SeldomMeet(expander, depth, cancellation));

    private static bool SeldomMeet(Expander expander, int depth, CancellationToken cancellation)
    {
        var random = new Random(1);
        var ends = new HashSet<ulong>();
        int[] vector = new int[expander.Layout.Length];
        for (int walk = 0; walk < Walks; walk++)
        {
            cancellation.ThrowIfCancellationRequested();
            expander.Store.Read(0, vector);
            for (int step = 0; step < depth; step++)
            {
                expander.Wander(vector, random);
            }

            ends.Add(expander.Store.Hash(vector));
            if (walk + 1 - ends.Count > FewMeetings)
            {
                return false;
            }
        }

        return true;
    }
}
