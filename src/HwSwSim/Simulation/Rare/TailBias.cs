using HwSwSim.Laws;
using HwSwSim.Numerics;
using HwSwSim.Simulation.Reference;

namespace HwSwSim.Simulation.Rare;

/// <summary>
/// A way to draw a clock whose rare values decide the result, such as one repair in a million that takes months. It
/// mixes the law itself with the law beyond each of some thresholds, so a draw's weight is never above 2.
/// </summary>
internal sealed class TailBias
{
    /// <summary>A part of a law that is less likely than this is a tail.</summary>
    private const double Rare = 1e-2;

    private const int Decades = 15;
    private const int MaxOrder = 5;
    private const int MaxEarlyThresholds = 8;

    private readonly Law law;
    private readonly Stratum[] strata;
    private readonly bool isEarly;

    private TailBias(Law law, Stratum[] strata, bool isEarly)
    {
        this.law = law;
        this.strata = strata;
        this.isEarly = isEarly;
    }

    /// <summary>
    /// For a repair, or null if its tail does not matter. The chance that k more parts fail during one goes as the k-th
    /// power of its length, so each tail is drawn in proportion to its share in those moments.
    /// </summary>
    /// <param name="law">That of the repair.</param>
    /// <param name="order">The failures that it takes to reach the goal.</param>
    /// <param name="saturation">The length beyond which a further failure is no longer rare.</param>
    /// <param name="effort">The share of the draws that may be biased.</param>
    public static TailBias? Late(Law law, int order, double saturation, double effort)
    {
        Stratum[] strata = SharesOf(law, order, saturation);
        return ShareBeyond(strata, Rare / 10) < 0.02
            ? null
            : new(
                law,
                [.. strata.Where(one => one.Mass < 2 * Rare).Select(one => one with { Share = effort * one.Share })],
                false
            );
    }

    /// <summary>Whether plain draws would hardly ever reach a tail that matters.</summary>
    public static bool IsOutOfReach(Law law, int order, double saturation) =>
        ShareBeyond(SharesOf(law, order, saturation), 2e-5) > 0.01;

    /// <summary>
    /// For a life with atoms, which cannot be forced by its hazard, or null if none ends early and rarely.
    /// </summary>
    public static TailBias? Early(Law law, double effort)
    {
        double[] ends =
        [
            .. law
                .Atoms.Select(atom => law.Cdf(atom.Value) < Rare ? atom.Value : Math.BitDecrement(atom.Value))
                .Where(end => law.Cdf(end) is > 0 and < Rare)
                .DistinctBy(end => Math.Floor(Math.Log10(law.Cdf(end))))
                .TakeLast(MaxEarlyThresholds),
        ];
        return ends.Length == 0
            ? null
            : new(law, [.. ends.Select(end => new Stratum(end, law.Cdf(end), effort / ends.Length))], true);
    }

    /// <summary>A length, and its likelihood ratio.</summary>
    public (double Length, double Weight) Draw(Dice dice, Sampler plain)
    {
        double u = dice.Uniform();
        int chosen = 0;
        while (chosen < strata.Length && (u -= strata[chosen].Share) >= 0)
        {
            chosen++;
        }

        double length = chosen == strata.Length ? plain.Draw(dice.Bits()) : DrawWithin(strata[chosen], dice.Uniform());
        double density = 1;
        foreach ((double threshold, double mass, double share) in strata)
        {
            density += (length <= threshold == isEarly ? share / mass : 0) - share;
        }

        return (length, 1 / density);
    }

    private static double ShareBeyond(Stratum[] strata, double mass) =>
        strata.Where(one => one.Mass < 2 * mass).Sum(one => one.Share);

    /// <summary>
    /// The law beyond each decade of its survival, with its mean share in the moments up to an order.
    /// </summary>
    private static Stratum[] SharesOf(Law law, int order, double saturation)
    {
        double[] thresholds =
        [
            .. Enumerable
                .Range(0, Decades + 1)
                .Select(decade => Math.Min(0.5, Math.Pow(10, -decade)))
                .Select(level => Math.BitDecrement(Bisection.First(x => law.Survival(x) <= level, 0, Limits.EndOfTime)))
                .Distinct(),
        ];
        double[] shares = new double[thresholds.Length];
        int orders = Math.Clamp(order, 1, MaxOrder);
        for (int k = 0; k < orders; k++)
        {
            double[] moments = Array.ConvertAll(thresholds, x =>
                law.Survival(x) * x * Math.Pow(Math.Min(1, x / saturation), k)
            );
            Vec.AddScaled(shares, 1 / (orders * Math.Max(1e-300, Vec.Sum(moments))), moments);
        }

        return [.. thresholds.Select((x, i) => new Stratum(x, law.Survival(x), shares[i])).Where(one => one.Mass > 0)];
    }

    private double DrawWithin(Stratum stratum, double uniform) =>
        isEarly
            ? Math.Min(stratum.Threshold, law.Quantile(uniform * stratum.Mass))
            : Bisection.First(
                (Law: law, Level: uniform * stratum.Mass),
                static (x, tail) => tail.Law.Survival(x) <= tail.Level,
                stratum.Threshold,
                double.MaxValue
            );

    /// <summary>
    /// The law above a threshold, or if early up to it: its true probability, and its share of the draws.
    /// </summary>
    private readonly record struct Stratum(double Threshold, double Mass, double Share);
}
