using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Chains;

/// <summary>
/// Gauss-Seidel sweeps that push flow along outgoing arcs, so they need no transposed matrix and never subtract.
/// What leaks out is fed back in, which makes a rare leak converge as fast as the chain mixes. Where sweeps are slow,
/// mass is moved between basins by aggregation, on as many levels as it takes. Only <see cref="FlowBalance"/> ends the
/// iteration, since a small step proves nothing on a nearly decomposable chain.
/// </summary>
/// <remarks>Stewart (1994) describes Gauss-Seidel and aggregation for Markov chains.</remarks>
internal sealed class GaussSeidel(
    BalanceEquations block,
    double[] leak,
    double[]? inflow,
    CancellationToken cancellation
)
{
    /// <summary>States less likely than this need not converge. Some way below it they are dropped.</summary>
    public const double Floor = 1e-220;

    /// <summary>The same in a step through time, where a rare state cannot come to matter.</summary>
    public const double TransientFloor = 1e-30;

    private const double MaxError = 1e-6;
    private const double FineError = 1e-11;
    private const double RoundingChange = 4e-15;
    private const int Window = 10;
    private const int MaxBasinsToEliminate = 200;
    private const int SweepsOnACoarseLevel = 4;

    private readonly double[] fractions = new double[block.Count];
    private readonly double[] arriving = new double[block.Chain.Count];
    private readonly double[] entry = Normalised(inflow ?? []);
    private readonly double floor = block.Discount > 0 ? TransientFloor : Floor;
    private double leaked = 1;
    private double relaxation = 1;

    /// <summary>The solution with a bound on its relative error, or null if the sweeps do not suffice.</summary>
    public (double[] Times, double Error)? Solve(int sweeps)
    {
        // From one state, a slowly filling region shows as a large relative change instead of hiding as a small one.
        arriving[block.States[0]] = inflow is null ? 1 : 0;
        if (block.Discount > 0)
        {
            // A step through time ends near where it began.
            entry.CopyTo(fractions, 0);
            Restart();
        }

        double[] changes = new double[sweeps];
        double wantedChange = inflow is null ? Math.Max(RoundingChange, 1e-11 / block.Count) : RoundingChange;
        double allowedError = block.MaxWork is not null ? MaxError : Math.Max(1e-9, 1e-13 * block.Count);
        for (int sweep = 0, nextCheck = 1, nextAggregation = 2 * Window; sweep < sweeps; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            double change = changes[sweep] = Sweep();
            double contraction = sweep > Window ? Math.Pow(change / changes[sweep - Window], 1.0 / Window) : 0;
            bool isStill = change < wantedChange || (change < 1e-12 && contraction > 0.999);
            if (isStill && sweep >= nextCheck)
            {
                var balance = new FlowBalance(block, fractions, leak, entry, floor);
                double error = balance.ErrorBound();
                // Extrapolation magnifies the error of a step through time, so its basins are rescaled once more.
                bool isRough = block.Discount > 0 && nextCheck == 1 && balance.BasinCount > 1 && error > FineError;
                if (error <= allowedError && !isRough)
                {
                    return balance.Pieces <= 1 && HasNoHiddenBasin(sweeps - sweep) ? Finish(error) : null;
                }

                // Rounding may keep the bound from getting lower.
                allowedError = Math.Min(MaxError, 2 * allowedError);
                nextCheck = sweep + Window;
                Aggregate(balance);
            }
            else if (!isStill && sweep >= nextAggregation && contraction > 0.9)
            {
                // Damping breaks a cycle between sweeps.
                relaxation = contraction > 0.9999 ? 0.85 : relaxation;
                bool helps = Aggregate(new(block, fractions, leak, entry, floor));
                nextAggregation = helps ? sweep + Window : 2 * sweep;
            }
        }

        return null;
    }

    private static double[] Normalised(double[] values)
    {
        double[] fractions = [.. values];
        VectorOps.Scale(fractions, 1 / VectorOps.Sum(values));
        return fractions;
    }

    private (double[] Times, double Error)? Finish(double error)
    {
        bool isLeakResolved = inflow is null || leaked > 1e10 * floor * leak.Max();
        VectorOps.Scale(fractions, inflow is null ? 1 : VectorOps.Sum(inflow) / VectorOps.Dot(fractions, leak));
        return isLeakResolved && double.IsFinite(VectorOps.Sum(fractions)) ? (fractions, error) : null;
    }

    /// <summary>
    /// Returns the greatest relative change, which is also the relative residual of the balance equations.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe double Sweep()
    {
        double change = 0;
        double total = 0;
        double lost = 0;
        double reentering = leaked;
        double discount = block.Discount;
        double damping = 1 - relaxation;

        // Unchecked: the chain's arcs lead to its own states and kinds, and the block's arrays have one entry for each
        // of its states.
        fixed (
            double* exits = block.Chain.ExitRates,
                rates = block.Chain.RateOfKind,
                flow = arriving,
                held = fractions,
                leaks = leak,
                entries = entry
        )
        fixed (
            int* states = block.States,
                firstArc = block.Chain.FirstArc
        )
        fixed (Arc* arcs = block.Chain.Arcs)
        {
            for (nint i = 0, count = block.Count; i < count; i++)
            {
                // Each state waits for the flow of the last, so the division is kept out of that chain.
                int state = states[i];
                double stay = 1 / (exits[state] + discount);
                double balanced = (entries is null ? flow[state] : flow[state] + (reentering * entries[i])) * stay;
                double fraction = damping == 0 ? balanced : balanced + (damping * (held[i] - balanced));
                if (Math.Abs(balanced - held[i]) > change * (balanced + floor))
                {
                    change = Math.Abs(balanced - held[i]) / (balanced + floor);
                }

                if (fraction < 1e-250)
                {
                    held[i] = 0;
                    flow[state] = 0;
                    continue;
                }

                for (Arc* arc = arcs + firstArc[state], end = arcs + firstArc[state + 1]; arc < end; arc++)
                {
                    flow[arc->Target] += fraction * rates[arc->Kind];
                }

                held[i] = fraction;
                flow[state] = 0;
                total += fraction;
                lost += fraction * leaks[i];
            }
        }

        leaked = lost;
        if (Math.Abs(total - 1) > 1e-14)
        {
            VectorOps.Scale(fractions, 1 / total);
            VectorOps.Scale(arriving, 1 / total);
            leaked /= total;
        }

        return change;
    }

    /// <summary>
    /// Whether the chain soon comes back from every state below the floor. If not, most of its time could be spent
    /// behind a barrier that is too high for double precision.
    /// </summary>
    private bool HasNoHiddenBasin(int sweeps)
    {
        int[] faint = block.Discount > 0 ? [] : [.. block.States.Where((_, i) => fractions[i] <= floor)];
        double[] stillAway = new double[faint.Length > 0 ? block.Chain.Count : 0];
        Array.ForEach(faint, state => stillAway[state] = 1);
        for (; sweeps > 0; sweeps--)
        {
            cancellation.ThrowIfCancellationRequested();
            double max = 0;
            foreach (int state in faint)
            {
                double away = 0;
                foreach (Arc arc in block.Chain.ArcsOf(state))
                {
                    away += arc.Target == state ? 0 : block.Chain.RateOfKind[arc.Kind] * stillAway[arc.Target];
                }

                stillAway[state] = away / block.Chain.ExitRates[state];
                max = Math.Max(max, stillAway[state]);
            }

            if (max < 0.999)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Rescales each basin by the chain between basins. Returns whether there is such a chain.</summary>
    private bool Aggregate(FlowBalance balance)
    {
        if (balance.BasinCount < 2)
        {
            return false;
        }

        (BalanceEquations coarse, double[] masses) = balance.Aggregate;
        if (coarse.Chain.Classes.IsClosed.Count > 1)
        {
            return false;
        }

        double[] better =
            coarse.Count <= MaxBasinsToEliminate
                ? GthElimination.Solve(coarse, new double[coarse.Count], coarse.Count - 1, null, cancellation)
                : new GaussSeidel(coarse, new double[coarse.Count], null, cancellation).Improve(masses);
        for (int i = 0; i < fractions.Length; i++)
        {
            int basin = balance.Basins[i];
            fractions[i] = basin < 0 ? fractions[i] : fractions[i] / masses[basin] * better[basin];
        }

        Restart();
        return true;
    }

    /// <summary>One cycle on a coarse level: sweeps on either side of an aggregation.</summary>
    private double[] Improve(double[] guess)
    {
        guess.CopyTo(fractions, 0);
        relaxation = 0.85;
        Restart();
        for (int sweep = 0; sweep < SweepsOnACoarseLevel; sweep++)
        {
            if (sweep == SweepsOnACoarseLevel / 2)
            {
                Aggregate(new(block, fractions, leak, entry, floor));
            }

            Sweep();
        }

        return fractions;
    }

    /// <summary>Makes the flows that the next sweep starts from agree with the fractions.</summary>
    private void Restart()
    {
        VectorOps.Scale(fractions, 1 / VectorOps.Sum(fractions));
        leaked = VectorOps.Dot(fractions, leak);
        Array.Clear(arriving);
        for (int i = 0; i < block.Count; i++)
        {
            foreach (Arc arc in block.Chain.ArcsOf(block.States[i]))
            {
                arriving[arc.Target] +=
                    arc.Target < block.States[i] ? fractions[i] * block.Chain.RateOfKind[arc.Kind] : 0;
            }
        }
    }
}
