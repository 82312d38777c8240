namespace HwSwSim.Simulation.Estimators;

/// <summary>A histogram as a tally. Each bin has its count, and the least and the greatest value in it.</summary>
internal static class RankedBins
{
    public const int Stride = 3;

    /// <summary>Places in a bin, after its count.</summary>
    public const int Least = 1;
    public const int Greatest = 2;

    public static void Add(Span<double> tally, int bin, double value) =>
        Add(tally.Slice(Stride * bin, Stride), 1, value, value);

    public static void Merge(Span<double> into, ReadOnlySpan<double> later)
    {
        for (int at = 0; at < into.Length; at += Stride)
        {
            Add(into.Slice(at, Stride), later[at], later[at + Least], later[at + Greatest]);
        }
    }

    public static double Total(ReadOnlySpan<double> tally)
    {
        double total = 0;
        for (int at = 0; at < tally.Length; at += Stride)
        {
            total += tally[at];
        }

        return total;
    }

    private static void Add(Span<double> bin, double count, double least, double greatest)
    {
        if (count > 0)
        {
            bin[Least] = bin[0] == 0 ? least : Math.Min(bin[Least], least);
            bin[Greatest] = bin[0] == 0 ? greatest : Math.Max(bin[Greatest], greatest);
            bin[0] += count;
        }
    }
}
