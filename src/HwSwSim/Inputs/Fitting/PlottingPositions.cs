namespace HwSwSim.Inputs.Fitting;

/// <summary>The fraction failed by each time, estimated without a distribution, for a probability plot.</summary>
/// <remarks>Kaplan and Meier (1958), or Turnbull (1976) for lives that are known only to lie in intervals.</remarks>
internal static class PlottingPositions
{
    public static bool AreKaplanMeier(LifeData data) =>
        data.Lives.All(life => life.Censoring is Censoring.None or Censoring.Right);

    /// <summary>If no unit was observed from new, they are fractions of those that reached the first entry.</summary>
    public static IReadOnlyList<(double Time, double Failed)> Of(LifeData data) =>
        AreKaplanMeier(data) ? KaplanMeier(data) : Turnbull(data.Condensed);

    /// <summary>The middle of each step, which keeps the last failure on the paper.</summary>
    private static List<(double Time, double Failed)> KaplanMeier(LifeData data)
    {
        var points = new List<(double, double)>();
        double atRisk = data.Units - data.LateEntries;
        double alive = 1;
        int entered = 0;
        foreach (LifeObservation life in data.Lives)
        {
            // A unit that enters at the age of another's failure was not at risk of it.
            for (
                ;
                entered < data.Entries.Length && (data.Entries[entered].Time < life.Lower || atRisk < life.Count);
                entered++
            )
            {
                atRisk += data.Entries[entered].Count;
            }

            if (life.Censoring == Censoring.None)
            {
                double step = alive * life.Count / atRisk;
                points.Add((life.Lower, 1 - alive + (step / 2)));
                alive -= step;
            }

            atRisk -= life.Count;
        }

        return points;
    }

    /// <summary>
    /// The self-consistent estimate: each life is shared out over the upper ends that it covers, again and again.
    /// </summary>
    private static List<(double Time, double Failed)> Turnbull(LifeData data)
    {
        const int Rounds = 2_000;
        double[] ends = [.. data.Lives.Select(life => life.Upper).Distinct().Order()];
        double[] mass = [.. ends.Select(_ => 1.0 / ends.Length)];
        double[] below = new double[ends.Length + 1];
        (int First, int Last, double Fraction)[] spans =
        [
            .. data.Lives.Select(life => (First(life), Array.BinarySearch(ends, life.Upper), life.Count / data.Units)),
        ];
        (int First, double Fraction)[] entries =
        [
            .. data.Entries.Select(entry =>
                (Math.Min(ends.Length - 1, First(new(entry.Time, double.PositiveInfinity))), entry.Count / data.Units)
            ),
        ];
        for (int round = 0; round < Rounds; round++)
        {
            double[] change = new double[ends.Length + 1];
            Accumulate();
            foreach ((int first, int last, double fraction) in spans)
            {
                double weight = fraction / (below[last + 1] - below[first]);
                change[first] += weight;
                change[last + 1] -= weight;
            }

            // Each late entry stands for those like it that failed unseen.
            foreach ((int first, double fraction) in entries)
            {
                double weight = fraction / (below[^1] - below[first]);
                change[0] += weight;
                change[first] -= weight;
            }

            double factor = 0;
            for (int i = 0; i < ends.Length; i++)
            {
                mass[i] *= factor += change[i];
            }

            double total = mass.Sum();
            mass = Array.ConvertAll(mass, share => share / total);
        }

        Accumulate();
        return
        [
            .. ends.Index()
                .Where(end => double.IsFinite(end.Item) && mass[end.Index] > 0.01 / data.Units)
                .Select(end => (end.Item, below[end.Index + 1])),
        ];

        int First(LifeObservation life) =>
            Array.BinarySearch(ends, life.Lower) is var at && at < 0 ? ~at
            : life.Censoring == Censoring.None ? at
            : at + 1;

        void Accumulate()
        {
            for (int i = 0; i < ends.Length; i++)
            {
                below[i + 1] = below[i] + mass[i];
            }
        }
    }
}
