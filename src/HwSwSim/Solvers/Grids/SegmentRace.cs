using System.Runtime.CompilerServices;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Grids;

/// <summary>
/// The race between a node's clocks and rates, one short segment of time after another. Within a segment each clock's
/// density counts as constant, and the products are integrated at two Gauss points.
/// </summary>
internal sealed class SegmentRace
{
    private const int MaxClocks = ClockShape.MaxClocks;

    private static readonly double Offset = 0.5 / Math.Sqrt(3);

    private readonly SurvivalPair[] last = new SurvivalPair[MaxClocks];
    private readonly double[] scales = new double[MaxClocks];
    private readonly double[] early = new double[MaxClocks];
    private readonly double[] late = new double[MaxClocks];
    private readonly double[] drops = new double[MaxClocks];
    private GridNode node = null!;
    private double rate;

    /// <summary>The probability that nothing has happened yet.</summary>
    public double Survival { get; private set; }

    /// <summary>The probability that the clocks were drawn as long as their ages show.</summary>
    public double Plausibility { get; private set; }

    /// <summary>The mean time spent in the last segment, and its centre.</summary>
    public (double Amount, double Centre) Stay { get; private set; }

    /// <summary>By racing clock, the probability that it ran out first in the last segment, and the mean time of that.</summary>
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
            SurvivalPair now = node.Shape.Grids[racing[i]].At(node.Ages[racing[i]] + (node.Shape.Speeds[racing[i]] * to));
            drops[i] = scales[i] * double.MaxNative(0, now.Failed < 0.5 ? now.Failed - last[i].Failed : last[i].Survived - now.Survived);
            double left = double.MaxNative(1e-100, scales[i] * now.Survived);
            early[i] = left + ((0.5 + Offset) * drops[i]);
            late[i] = left + ((0.5 - Offset) * drops[i]);
            atFirst *= early[i];
            atSecond *= late[i];
            survival *= left;
            last[i] = now;
        }

        Survival = survival;
        Stay = Weighted((to - from) * atFirst, (to - from) * atSecond);
        for (int i = 0; i < racing.Length; i++)
        {
            Wins[i] = Weighted(drops[i] * atFirst / early[i], drops[i] * atSecond / late[i]);
        }

        (double, double) Weighted(double one, double other) => (one + other, first + ((second - first) * other / (one + other)));
    }
}
