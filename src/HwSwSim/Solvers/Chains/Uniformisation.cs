using System.Runtime.CompilerServices;
using HwSwSim.Numerics;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers.Chains;

/// <summary>Jensen's method: the chain as a discrete one that steps at the events of a Poisson process. No term is negative.</summary>
internal sealed class Uniformisation
{
    /// <summary>Poisson weights below this are left out.</summary>
    public const double Cutoff = 1e-45;

    private readonly Chain chain;
    private readonly double[] staying, stepping;
    private double[] current, next;

    public Uniformisation(Chain chain)
    {
        this.chain = chain;
        double[] totals = chain.Totals(withLoops: true);
        Rate = Math.Max(totals.Max(), 1e-300) * 1.02;
        staying = [.. totals.Select(total => (Rate - total) / Rate)];
        stepping = [.. chain.RateOfKind.Select(rate => rate / Rate)];
        (current, next) = (new double[chain.Count], new double[chain.Count]);
    }

    public double Rate { get; }

    /// <summary>Moves a distribution on, and adds the time spent in each state to <paramref name="times"/>.</summary>
    public void Advance(double[] distribution, double span, double[]? times, CancellationToken cancellation)
    {
        double[] weights = PoissonWeights(Rate * span), beyond = new double[weights.Length];
        for (int k = weights.Length - 2; k >= 0; k--)
        {
            beyond[k] = beyond[k + 1] + weights[k + 1];
        }

        distribution.CopyTo(current, 0);
        Array.Clear(distribution);
        for (int k = 0; k < weights.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (weights[k] > 0)
            {
                Vec.AddScaled(distribution, weights[k], current);
            }

            if (times is not null)
            {
                Vec.AddScaled(times, beyond[k] / Rate, current);
            }

            Step();
        }
    }

    /// <summary>
    /// Once the states that do not absorb all shrink by one factor, they go on doing so, and the rest has a closed form.
    /// <paramref name="before"/> is the distribution one stretch ago, and <paramref name="stretches"/> how many more there are.
    /// </summary>
    public bool TryCoast(double[] before, double[] distribution, double span, double stretches, double[]? times)
    {
        double[] exits = chain.ExitRates;
        (double least, double most, double mass) = (double.PositiveInfinity, 0, 0);
        for (int state = 0; state < exits.Length; state++)
        {
            mass += exits[state] > 0 ? distribution[state] : 0;
        }

        for (int state = 0; state < exits.Length; state++)
        {
            if (exits[state] > 0 && distribution[state] > GaussSeidel.Floor * mass)
            {
                (least, most) = (Math.Min(least, distribution[state] / before[state]), Math.Max(most, distribution[state] / before[state]));
            }
        }

        if (mass > 0 && !((most / least) - 1 < Math.Max(1e-10 / stretches, 2e-13)))
        {
            return false;
        }

        double[] absorbing = new double[exits.Length];
        for (int state = 0; state < exits.Length; state++)
        {
            foreach (Arc arc in exits[state] > 0 ? chain.ArcsOf(state) : [])
            {
                absorbing[arc.Target] += exits[arc.Target] == 0 ? distribution[state] * chain.RateOfKind[arc.Kind] : 0;
            }
        }

        double decay = mass > 0 ? span * Vec.Sum(absorbing) / mass : 0;
        double once = span * (decay == 0 ? 1 : -Elementary.ExpM1(-decay) / decay);
        double twice = span * span * (decay < 1e-4 ? 0.5 - (decay / 6) + (decay * decay / 24) : (1 - (once / span)) / decay);
        for (int state = 0; state < exits.Length; state++)
        {
            times?[state] += exits[state] > 0 ? distribution[state] * once : (distribution[state] * span) + (absorbing[state] * twice);
            distribution[state] = exits[state] > 0 ? distribution[state] * Math.Exp(-decay) : distribution[state] + (absorbing[state] * once);
        }

        return true;
    }

    private static double[] PoissonWeights(double mean)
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
        Vec.Scale(result, 1 / Vec.Sum(result));
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step()
    {
        (double[] from, double[] to, double[] probabilities) = (current, next, stepping);
        Array.Clear(to);
        for (int state = 0; state < from.Length; state++)
        {
            if (from[state] is > 1e-290 and var mass)
            {
                to[state] += mass * staying[state];
                foreach (Arc arc in chain.ArcsOf(state))
                {
                    to[arc.Target] += mass * probabilities[arc.Kind];
                }
            }
        }

        (current, next) = (to, from);
    }
}
