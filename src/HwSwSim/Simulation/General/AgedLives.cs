using System.Runtime.CompilerServices;
using HwSwSim.Laws;
using HwSwSim.Simulation.General.Compilation;

namespace HwSwSim.Simulation.General;

/// <summary>
/// Draws the remaining life of a clock that has a virtual age. While most new lives exceed that age, it takes the
/// first that does, since those are drawn in vectors. Otherwise it inverts the survival function. Both are exact.
/// </summary>
internal sealed unsafe class AgedLives(FlatModel model, DelayStreams draws)
{
    /// <summary>Rejection is tried up to the age that this share of new lives fall short of.</summary>
    public const double MaxRejectedShare = 0.85;
    public const int MaxRejections = 32;

    private readonly Law?[] laws = [.. model.Clocks.Select(clock => clock.Law)];

    /// <summary>By clock, that age, or 0 until it is needed.</summary>
    private readonly double[] rejectionLimits = new double[model.Clocks.Count];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Draw(Clock* clock, int number, double age, ref long spareDraws)
    {
        if (model.Samplers[number] is not null && (age == 0 || age < RejectionLimit(number)))
        {
            for (int tries = 0; tries < MaxRejections; tries++)
            {
                double life = draws.Next(clock);
                if (life > age)
                {
                    return life - age;
                }
            }
        }

        return laws[number]!.DrawRemainingLife(age, draws.SpareUniform(number, spareDraws++));
    }

    private double RejectionLimit(int number) =>
        rejectionLimits[number] > 0
            ? rejectionLimits[number]
            : rejectionLimits[number] = Math.Max(double.Epsilon, laws[number]!.Quantile(MaxRejectedShare));
}
