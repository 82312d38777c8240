using System.Runtime.CompilerServices;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// The race between a node's clocks and rates, one short segment of time after another. Within a segment each clock's
/// density counts as linear, and the products are integrated at two Gauss points.
/// </summary>
internal sealed class SegmentRace
{
    private const int MaxClocks = ClockShape.MaxClocks;

    /// <summary>Of a density across a segment, relative to its mean. Any more would make a survival negative.</summary>
    private const double MaxSlope = 2.5;

    private static readonly double Offset = 0.5 / Math.Sqrt(3);

    private readonly SurvivalPair[] last = new SurvivalPair[MaxClocks];
    private readonly double[] scales = new double[MaxClocks];
    private readonly double[] early = new double[MaxClocks];
    private readonly double[] late = new double[MaxClocks];
    private readonly (double First, double Second)[] densities = new (double, double)[MaxClocks];
    private GridNode node = null!;
    private double rate;

    /// <summary>The probability that nothing has happened yet.</summary>
    public double Survival { get; private set; }

    /// <summary>The probability that the clocks were drawn as long as their ages show.</summary>
    public double Plausibility { get; private set; }

    /// <summary>The mean time spent in the last segment, and its centre.</summary>
    public (double Amount, double Centre) Stay { get; private set; }

    /// <summary>
    /// By racing clock, the probability that it ran out first in the last segment, and the mean time of that.
    /// </summary>
    public (double Amount, double Centre)[] Wins { get; } = new (double, double)[MaxClocks];

    public void Start(GridNode from, double totalRate)
    {
        node = from;
        rate = totalRate;
        Survival = Plausibility = 1;
        for (int i = 0; i < from.Shape.Racing.Length; i++)
        {
            int slot = from.Shape.Racing[i];
            last[i] = from.Shape.Grids[slot].At(from.Ages[slot]);
            scales[i] = 1 / Math.Max(last[i].Survived, 1e-300);
            Plausibility *= last[i].Survived;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double from, double to)
    {
        int[] racing = node.Shape.Racing;
        double first = double.Lerp(from, to, 0.5 - Offset);
        double second = double.Lerp(from, to, 0.5 + Offset);
        double atFirst = rate == 0 ? 0.5 : 0.5 * Math.Exp(-rate * first);
        double atSecond = rate == 0 ? 0.5 : 0.5 * Math.Exp(-rate * second);
        double survival = rate == 0 ? 1 : Math.Exp(-rate * to);
        for (int i = 0; i < racing.Length; i++)
        {
            AgeGrid grid = node.Shape.Grids[racing[i]];
            double age = node.Ages[racing[i]];
            double speed = node.Shape.Speeds[racing[i]];
            SurvivalPair middle = grid.At(age + (speed * (from + to) / 2));
            SurvivalPair now = grid.At(age + (speed * to));
            double firstHalf = scales[i] * Drop(last[i], middle);
            double secondHalf = scales[i] * Drop(middle, now);
            double drop = firstHalf + secondHalf;
            double slope = double.MaxNative(
                -MaxSlope * drop,
                double.MinNative(MaxSlope * drop, 4 * (secondHalf - firstHalf))
            );
            double left = double.MaxNative(1e-100, scales[i] * now.Survived);
            early[i] = left + ((0.5 + Offset) * drop) + (slope / 12);
            late[i] = left + ((0.5 - Offset) * drop) + (slope / 12);
            densities[i] = (drop - (Offset * slope), drop + (Offset * slope));
            atFirst *= early[i];
            atSecond *= late[i];
            survival *= left;
            last[i] = now;
        }

        Survival = survival;
        Stay = Weighted((to - from) * atFirst, (to - from) * atSecond);
        for (int i = 0; i < racing.Length; i++)
        {
            Wins[i] = Weighted(densities[i].First * atFirst / early[i], densities[i].Second * atSecond / late[i]);
        }

        (double, double) Weighted(double one, double other) =>
            (one + other, first + ((second - first) * other / (one + other)));
    }

    private static double Drop(SurvivalPair before, SurvivalPair after) =>
        double.MaxNative(0, after.Failed < 0.5 ? after.Failed - before.Failed : before.Survived - after.Survived);
}
