using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Chains;

/// <summary>
/// Where a chain ends up, and how long it spends on the way. Classes are solved one at a time, in the order of the
/// flow.
/// </summary>
/// <remarks>
/// A closed class solves π Q = 0, and the times x in a transient one solve x Q = -(what flows in). Stewart (1994).
/// </remarks>
internal sealed class ChainLimit
{
    /// <summary>The bounds of all the classes that were iterated, added up.</summary>
    private readonly double iterationError;

    public ChainLimit(Chain chain, double[] start, CancellationToken cancellation, double? maxWork = null)
    {
        Shares = new double[chain.Count];
        Times = new double[chain.Count];
        (int[] nodes, int[] first) = chain.Classes.ByClass();
        double[] entering = [.. start];
        int[] position = new int[chain.Count];
        for (int number = first.Length - 2; number >= 0; number--)
        {
            int[] states = nodes[first[number]..first[number + 1]];
            double[] inflow = new double[states.Length];
            for (int i = 0; i < states.Length; i++)
            {
                inflow[i] = entering[states[i]];
                position[states[i]] = i;
            }

            double mass = VectorOps.Sum(inflow);
            bool closed = chain.Classes.IsClosed[number];
            if (mass == 0)
            {
                continue;
            }

            (double[] solved, double? error) =
                states.Length == 1
                    ? ([closed ? 1 : mass / chain.ExitRates[states[0]]], null)
                    : new BalanceEquations(chain, states, position) { MaxWork = maxWork }.Solve(
                        closed ? null : inflow,
                        maxWork is null ? 1e9 : 0,
                        cancellation
                    );
            iterationError += error ?? 0;
            for (int i = 0; i < states.Length; i++)
            {
                (Shares[states[i]], Times[states[i]]) = closed ? (mass * solved[i], 0.0) : (0, solved[i]);
                foreach (Arc arc in closed ? [] : chain.ArcsOf(states[i]))
                {
                    entering[arc.Target] += solved[i] * chain.RateOfKind[arc.Kind];
                }
            }
        }
    }

    /// <summary>The steady-state fraction of time in each state.</summary>
    public double[] Shares { get; }

    /// <summary>The mean time spent in each state that does not recur.</summary>
    public double[] Times { get; }

    /// <summary>
    /// For rewards that accrue at these rates in each state, having accrued <paramref name="initial"/> already.
    /// </summary>
    public LimitingRewards Of(IEnumerable<double[]> rewardRates, double[] initial, string model, double modelError = 0)
    {
        (double Rate, double Total)[] results =
        [
            .. rewardRates.Select(rates => (VectorOps.Dot(Shares, rates), VectorOps.Dot(Times, rates))),
        ];
        return new(
            [.. results.Select(result => result.Rate)],
            [
                .. results.Select(
                    (result, r) => result.Rate == 0 ? initial[r] + result.Total : result.Rate * double.PositiveInfinity
                ),
            ],
            iterationError > 0
                ? new(
                    $"{model}, Gauss-Seidel iteration",
                    modelError + iterationError,
                    GaussSeidel.Floor * Shares.Length
                )
                : new($"{model}, GTH elimination", modelError + 1e-14 + (1e-16 * Shares.Length))
        );
    }
}
