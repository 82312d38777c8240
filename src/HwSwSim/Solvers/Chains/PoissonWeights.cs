using HwSwSim.Foundation.Numerics;

namespace HwSwSim.Solvers.Chains;

/// <summary>The probabilities of a Poisson count, found outwards from its mode so that none underflows early.</summary>
internal static class PoissonWeights
{
    /// <summary>Weights below this, relative to the mode's, are left out at the upper end.</summary>
    public const double Cutoff = 1e-45;

    public static double[] Of(double mean)
    {
        int mode = (int)mean;
        var weights = new List<double>(new double[mode]) { 1 };
        for (int k = mode; k > 0 && weights[k] > 1e-290; k--)
        {
            weights[k - 1] = weights[k] * k / mean;
        }

        while (weights[^1] > Cutoff || weights.Count < 3)
        {
            weights.Add(weights[^1] * mean / weights.Count);
        }

        double[] result = [.. weights];
        VectorOps.Scale(result, 1 / VectorOps.Sum(result));
        return result;
    }

    /// <summary>For each count, the probability of a greater one.</summary>
    public static double[] Beyond(double[] weights)
    {
        double[] beyond = new double[weights.Length];
        for (int k = weights.Length - 2; k >= 0; k--)
        {
            beyond[k] = beyond[k + 1] + weights[k + 1];
        }

        return beyond;
    }
}
