using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Chains;

/// <summary>
/// The balance equations of a set of states: time spent in each, times its rate of leaving, equals what enters it.
/// If nothing leaves the set, the solution is its stationary distribution.
/// </summary>
/// <param name="Chain">Holds the rates.</param>
/// <param name="States">The set, in ascending order.</param>
/// <param name="Position">Each state's index in that list. It may hold anything for other states.</param>
/// <param name="Discount">A further rate of leaving, the same for every state.</param>
internal sealed record BalanceEquations(Chain Chain, int[] States, int[] Position, double Discount = 0)
{
    public int Count => States.Length;

    /// <summary>
    /// For a chain that is itself approximate: the operations that it may take. Any bound on an iteration then
    /// suffices.
    /// </summary>
    public double? MaxWork { get; init; }

    /// <summary>A state's index in the set, or -1.</summary>
    public int IndexOf(int state) =>
        Position[state] is var index && index < States.Length && States[index] == state ? index : -1;

    /// <summary>
    /// Each state's rate of leaving the set, the furthest that an arc reaches within it, and the number of arcs.
    /// </summary>
    public (double[] Leak, int Bandwidth, long Arcs) Survey()
    {
        double[] leak = new double[Count];
        int bandwidth = 0;
        long arcs = 0;
        for (int i = 0; i < Count; i++)
        {
            leak[i] = Discount;
            foreach (Arc arc in Chain.ArcsOf(States[i]))
            {
                int j = IndexOf(arc.Target);
                leak[i] += j < 0 ? Chain.RateOfKind[arc.Kind] : 0;
                bandwidth = j < 0 ? bandwidth : Math.Max(bandwidth, Math.Abs(i - j));
                arcs++;
            }
        }

        return (leak, bandwidth, arcs);
    }

    /// <summary>Eliminates where that is cheap, and otherwise iterates, with elimination as the last resort.</summary>
    /// <param name="inflow">What enters each state, or null if nothing leaves the set.</param>
    /// <param name="cheap">The number of operations up to which elimination is preferred.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The solution, and if it was iterated a bound on its relative error.</returns>
    public (double[] Times, double? IterationError) Solve(
        double[]? inflow,
        double cheap,
        CancellationToken cancellation
    )
    {
        (double[] leak, int bandwidth, long arcs) = Survey();
        double cost = (double)Count * bandwidth * bandwidth;
        bool canEliminate = cost <= (MaxWork ?? 2e11) && (double)Count * Math.Min(Count, (2 * bandwidth) + 1) <= 1e8;
        if (cost > Math.Max(cheap, 200.0 * arcs) || !canEliminate)
        {
            int sweeps = (int)Math.Clamp((canEliminate ? cost / 8 : MaxWork ?? 4e10) / arcs, 50, 1e6);
            if (new GaussSeidel(this, leak, inflow, cancellation).Solve(sweeps) is { } solved)
            {
                return solved;
            }
        }

        return canEliminate
            ? (GthElimination.Solve(this, leak, bandwidth, inflow, cancellation), null)
            : throw new UnsupportedException(
                $"iteration on {NumberFormat.Count(Count)} states did not converge, and they are too many to eliminate"
            );
    }
}
