using System.Runtime.CompilerServices;
using HwSwSim.Numerics;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers.Chains;

/// <summary>
/// Gauss-Seidel sweeps that push flow along outgoing arcs, so they need no transposed matrix and never subtract.
/// What leaks out is fed back in, which makes a rare leak converge as fast as the chain mixes.
/// </summary>
internal sealed class GaussSeidel(Block block, double[] leak, double[]? inflow)
{
    /// <summary>States less likely than this need not converge.</summary>
    public const double Floor = 1e-30;

    private const int Window = 10;
    private const int MostClusters = 600;

    private readonly double[] shares = new double[block.Count],
        arriving = new double[block.Chain.Count];
    private readonly double[] entry = inflow is null ? [] : [.. inflow.Select(Normalised(Vec.Sum(inflow)))];
    private double leaked = 1,
        relaxation = 1;

    /// <summary>The solution, or null if the sweeps do not suffice.</summary>
    public double[]? Solve(int sweeps, double tolerance, CancellationToken cancellation)
    {
        // Starting from one state, a slowly filling region shows as a large relative change instead of hiding as a
        // small one.
        arriving[block.States[0]] = inflow is null ? 1 : 0;
        double[] changes = new double[sweeps];
        int[]? clusters = null;
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            double change = changes[sweep] = Sweep();
            double contraction =
                sweep < 3
                    ? 1
                    : Math.Pow(change / changes[Math.Max(1, sweep - Window)], 1.0 / Math.Min(Window, sweep - 1));
            if (change < 4e-15 || change < tolerance * (1 - contraction))
            {
                Vec.Scale(shares, inflow is null ? 1 : Vec.Sum(inflow) / Vec.Dot(shares, leak));
                return double.IsFinite(Vec.Sum(shares)) && (inflow is null || leaked > 1e10 * Floor * leak.Max())
                    ? shares
                    : null;
            }

            if (sweep >= 5 * Window && sweep % Window == 0 && contraction > 0.97)
            {
                // Damping breaks a cycle between sweeps; rebalancing moves mass between clusters that are weakly
                // linked.
                relaxation = contraction > 0.9999 ? 0.85 : relaxation;
                Rebalance(clusters ??= Clusters(), cancellation);
            }
        }

        return null;
    }

    private static Func<double, double> Normalised(double total) => value => value / total;

    /// <summary>
    /// Returns the greatest relative change, which is also the relative residual of the balance equations.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe double Sweep()
    {
        (double change, double total, double lost, double reentering, double discount, double damping) = (
            0,
            0,
            0,
            leaked,
            block.Discount,
            1 - relaxation
        );

        // Unchecked: the chain's arcs lead to its own states and kinds, and the block's arrays have one entry for each
        // of its states.
        fixed (
            double* exits = block.Chain.ExitRates,
                rates = block.Chain.RateOfKind,
                flow = arriving,
                held = shares,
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
                double stay = 1 / (exits[state] + discount),
                    balanced = (entries is null ? flow[state] : flow[state] + (reentering * entries[i])) * stay;
                double share = damping == 0 ? balanced : balanced + (damping * (held[i] - balanced));
                if (Math.Abs(balanced - held[i]) > change * (balanced + Floor))
                {
                    change = Math.Abs(balanced - held[i]) / (balanced + Floor);
                }

                if (share < 1e-250)
                {
                    (held[i], flow[state]) = (0, 0);
                    continue;
                }

                for (Arc* arc = arcs + firstArc[state], end = arcs + firstArc[state + 1]; arc < end; arc++)
                {
                    flow[arc->Target] += share * rates[arc->Kind];
                }

                (held[i], flow[state], total, lost) = (share, 0, total + share, lost + (share * leaks[i]));
            }
        }

        leaked = lost;
        if (Math.Abs(total - 1) > 1e-14)
        {
            Vec.Scale(shares, 1 / total);
            Vec.Scale(arriving, 1 / total);
            leaked /= total;
        }

        return change;
    }

    /// <summary>Numbers the sets of states that likely arcs join.</summary>
    private int[] Clusters()
    {
        var sets = new DisjointSets(block.Count);
        for (int i = 0; i < block.Count; i++)
        {
            foreach (Arc arc in block.Chain.ArcsOf(block.States[i]))
            {
                sets.Join(
                    i,
                    block.Chain.RateOfKind[arc.Kind] > 0.02 * block.Chain.ExitRates[block.States[i]]
                        ? block.IndexOf(arc.Target)
                        : -1
                );
            }
        }

        var numbers = new Interner<int>();
        int[] clusters = [.. Enumerable.Range(0, block.Count).Select(i => numbers.Number(sets.Find(i)))];
        return numbers.Count is > 1 and <= MostClusters ? clusters : [];
    }

    /// <summary>One step of aggregation and disaggregation: the chain between clusters is solved exactly.</summary>
    private void Rebalance(int[] clusters, CancellationToken cancellation)
    {
        if (clusters.Length == 0)
        {
            return;
        }

        int count = clusters.Max() + 1;
        double[][] flows = [.. Enumerable.Range(0, count).Select(_ => new double[count])];
        double[] entering = new double[count],
            leaking = new double[count];
        for (int i = 0; i < block.Count; i++)
        {
            entering[clusters[i]] += entry.Length > 0 ? entry[i] : 0;
            leaking[clusters[i]] += shares[i] * leak[i];
            foreach (Arc arc in block.Chain.ArcsOf(block.States[i]))
            {
                if (block.IndexOf(arc.Target) is >= 0 and var j)
                {
                    flows[clusters[i]][clusters[j]] += shares[i] * block.Chain.RateOfKind[arc.Kind];
                }
            }
        }

        var between = Chain.Of(
            flows.Select((row, from) => row.Select((flow, to) => (to, flow + (leaking[from] * entering[to]))))
        );
        if (between.Classes.IsClosed.Count > 1)
        {
            return;
        }

        int[] all = [.. Enumerable.Range(0, count)];
        double[] factors = GthElimination.Solve(
            new(between, all, all),
            new double[count],
            count - 1,
            null,
            cancellation
        );
        Vec.Scale(factors, 1 / Enumerable.Range(0, block.Count).Sum(i => shares[i] * factors[clusters[i]]));
        Array.Clear(arriving);
        leaked = Vec.Dot(leaking, factors);
        for (int i = 0; i < block.Count; i++)
        {
            shares[i] *= factors[clusters[i]];
            foreach (Arc arc in block.Chain.ArcsOf(block.States[i]))
            {
                arriving[arc.Target] += arc.Target < block.States[i] ? shares[i] * block.Chain.RateOfKind[arc.Kind] : 0;
            }
        }
    }
}
