using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Chains;

/// <summary>
/// Jensen's method: the chain as a discrete one that steps at the events of a Poisson process. No term is negative.
/// </summary>
/// <remarks>
/// p(t) = Σ e^(-Λt) (Λt)^k / k! p(0) P^k, where P = I + Q / Λ and Λ is above every exit rate. Jensen (1953).
/// </remarks>
internal sealed class Uniformisation
{
    private const double MaxCoastingError = 1e-7;

    private readonly Chain chain;
    private readonly double[] staying;
    private readonly double[] stepping;

    /// <summary>For each state, how many states it and all before it can reach in a step, the last one apart.</summary>
    private readonly int[] reach;
    private double[] current;
    private double[] next;

    /// <summary>
    /// Apart from the last state, only this many hold any mass. States are numbered outwards, so unlikely ones come
    /// late.
    /// </summary>
    private int live;

    public Uniformisation(Chain chain)
    {
        this.chain = chain;
        double[] totals = chain.Totals(withLoops: true);
        Rate = Math.Max(totals.Max(), 1e-300) * 1.02;
        staying = [.. totals.Select(total => (Rate - total) / Rate)];
        stepping = [.. chain.RateOfKind.Select(rate => rate / Rate)];
        current = new double[chain.Count];
        next = new double[chain.Count];
        reach = new int[chain.Count];
        for (int state = 0, furthest = 0; state < reach.Length - 1; reach[state++] = furthest + 1)
        {
            furthest = Math.Max(furthest, state);
            foreach (Arc arc in chain.ArcsOf(state))
            {
                furthest = Math.Max(furthest, arc.Target < reach.Length - 1 ? arc.Target : 0);
            }
        }
    }

    public double Rate { get; }

    /// <summary>Mass below this is dropped instead of being moved on.</summary>
    public double Negligible { get; set; } = 1e-290;

    /// <summary>
    /// If positive, a series ends once the rest is below this fraction of the mass in the last state.
    /// </summary>
    public double ToleranceOfLast { get; init; }

    /// <summary>All the mass that has been dropped, which bounds the error that this causes.</summary>
    public double Dropped { get; private set; }

    /// <summary>The relative error that <see cref="TryCoast"/> has added.</summary>
    public double CoastingError { get; private set; }

    /// <summary>The arcs and states that have been visited.</summary>
    public double Work { get; private set; }

    /// <summary>Moves a distribution on, and adds the time spent in each state to <paramref name="times"/>.</summary>
    public void Advance(double[] distribution, double span, double[]? times, CancellationToken cancellation)
    {
        double[] weights = PoissonWeights.Of(Rate * span);
        double[] beyond = PoissonWeights.Beyond(weights);

        distribution.CopyTo(current, 0);
        live = distribution.AsSpan(..^1).LastIndexOfAnyExcept(0) + 1;
        Array.Clear(distribution);
        Array.Clear(next);
        for (int k = 0; k < weights.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (weights[k] > 0)
            {
                AddCurrent(distribution, weights[k]);
            }

            if (times is not null)
            {
                AddCurrent(times, beyond[k] / Rate);
            }

            if (beyond[k] < ToleranceOfLast * distribution[^1])
            {
                return;
            }

            Step();
        }
    }

    /// <summary>
    /// Once the states that do not absorb all shrink by one factor, they go on doing so, and the rest has a closed
    /// form.
    /// <paramref name="before"/> is the distribution one stretch ago, and <paramref name="stretches"/> how many more
    /// there are.
    /// </summary>
    public bool TryCoast(double[] before, double[] distribution, double span, double stretches, double[]? times)
    {
        double[] exits = chain.ExitRates;
        double min = double.PositiveInfinity;
        double max = 0;
        double mass = 0;
        for (int state = 0; state < exits.Length; state++)
        {
            mass += exits[state] > 0 ? distribution[state] : 0;
        }

        for (int state = 0; state < exits.Length; state++)
        {
            if (exits[state] > 0 && distribution[state] > GaussSeidel.TransientFloor * mass)
            {
                min = Math.Min(min, distribution[state] / before[state]);
                max = Math.Max(max, distribution[state] / before[state]);
            }
        }

        // Rounding hides a drift below 2e-13 in a stretch, so over very many stretches the flows must show balance.
        double drift = mass > 0 ? (max / min) - 1 : 0;
        double error =
            mass == 0 || (drift * stretches < 1e-10 && stretches < 1e4) ? 1e-9
            : drift < 2e-13 ? Imbalance(distribution, mass)
            : 1;
        if (!(error <= MaxCoastingError))
        {
            return false;
        }

        CoastingError = Math.Max(CoastingError, error);

        double[] absorbing = new double[exits.Length];
        for (int state = 0; state < exits.Length; state++)
        {
            foreach (Arc arc in exits[state] > 0 ? chain.ArcsOf(state) : [])
            {
                absorbing[arc.Target] += exits[arc.Target] == 0 ? distribution[state] * chain.RateOfKind[arc.Kind] : 0;
            }
        }

        double decay = mass > 0 ? span * VectorOps.Sum(absorbing) / mass : 0;
        double once = span * (decay == 0 ? 1 : -Elementary.ExpM1(-decay) / decay);
        double twice =
            span * span * (decay < 1e-4 ? 0.5 - (decay / 6) + (decay * decay / 24) : (1 - (once / span)) / decay);
        for (int state = 0; state < exits.Length; state++)
        {
            times?[state] +=
                exits[state] > 0
                    ? distribution[state] * once
                    : (distribution[state] * span) + (absorbing[state] * twice);
            distribution[state] =
                exits[state] > 0
                    ? distribution[state] * Math.Exp(-decay)
                    : distribution[state] + (absorbing[state] * once);
        }

        return true;
    }

    /// <summary>How far the states that do not absorb may be from their quasi-stationary distribution.</summary>
    private double Imbalance(double[] distribution, double mass)
    {
        int[] moving = [.. Enumerable.Range(0, chain.Count).Where(state => chain.ExitRates[state] > 0)];
        int[] position = new int[chain.Count];
        foreach ((int index, int state) in moving.Index())
        {
            position[state] = index;
        }

        var block = new BalanceEquations(chain, moving, position);
        double[] fractions = Array.ConvertAll(moving, state => distribution[state] / mass);
        return 1e-9
            + new FlowBalance(
                block,
                fractions,
                block.Survey().Leak,
                fractions,
                GaussSeidel.TransientFloor
            ).ErrorBound();
    }

    private void AddCurrent(double[] target, double weight)
    {
        VectorOps.AddScaled(target, weight, current.AsSpan(0, live));
        target[^1] += weight * current[^1];
    }

    /// <summary>The last state absorbs. The vector that is read is left all 0, ready to be written next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step()
    {
        double[] from = current;
        double[] to = next;
        double[] probabilities = stepping;
        Arc[] arcs = chain.Arcs;
        int[] first = chain.FirstArc;
        double negligible = Negligible;
        double dropped = 0;
        int last = -1;
        int count = live;
        for (int state = 0; state < count; state++)
        {
            double mass = from[state];
            if (mass <= negligible)
            {
                dropped += mass;
                continue;
            }

            to[last = state] += mass * staying[state];
            for (int a = first[state], end = first[state + 1]; a < end; a++)
            {
                Arc arc = arcs[a];
                to[arc.Target] += mass * probabilities[arc.Kind];
            }
        }

        Array.Clear(from, 0, count);
        to[^1] += from[^1];
        from[^1] = 0;
        current = to;
        next = from;
        live = last < 0 ? 0 : reach[last];
        Dropped += dropped;
        Work = Work + first[last + 1] + (2 * count) + 10;
    }
}
