using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Estimators;

namespace HwSwSim.Simulation.Planning;

/// <summary>
/// The moves of a <see cref="ApproximateChain"/> that are too rare to be sampled well, and yet count. A move shifts a
/// sample by what it earns, plus the change in all that is still to be expected. So it is large if it is costly, leads
/// to a costly state, or starts a long stay, however many events that stay is made of.
/// </summary>
internal sealed class RareTransitions
{
    /// <summary>
    /// The chain's frequencies are rough, so it takes this many moves to be sure that the sample has some.
    /// </summary>
    private const double SurelySeen = 1_000;

    /// <summary>
    /// A sample that should have about this many may well have far fewer, and then understates its variance.
    /// </summary>
    private const double Few = 8;

    private readonly EventModel model;
    private readonly ApproximateChain chain;

    /// <summary>From the largest down. A frequency is per unit of the estimate's denominator.</summary>
    private readonly (double Size, double Frequency, int State)[] shifts;

    private RareTransitions(EventModel model, ApproximateChain chain, Query query)
    {
        this.model = model;
        this.chain = chain;
        var all = query switch
        {
            SteadyState run => InTheSteadyState(run),
            ValueAt at => AtATime(at),
            AccumulatedReward total => InATotal(total.Reward, total.Span, total.Scale),
            LifeQuery or TotalReward or SpreadQuery or DerivedQuery => InATotal(
                query.Rewards is [var reward] ? reward : Reward.Time,
                query.Until,
                1
            ),
            _ => throw Exhaustive.Failed(query),
        };
        shifts = [.. all.Where(one => one.Size > 0 && double.IsFinite(one.Size * one.Frequency)).OrderDescending()];
    }

    /// <summary>Whether the chain has every state.</summary>
    public bool IsWhole => chain.IsWhole;

    public static RareTransitions? TryOf(EventModel model, Query query) =>
        ApproximateChain.TryOf(model, query) is { } chain ? new(model, chain, query) : null;

    /// <summary>
    /// Moves of at least some size count together, by their number if under 1 and else by its spread.
    /// </summary>
    public UnseenSample Largest(SampleSummary sample)
    {
        double expected = 0;
        (double Size, int State) largest = (0, 0);
        foreach ((double size, double frequency, int state) in shifts)
        {
            expected += frequency * sample.Count * sample.MeanDenominator;
            if (expected > SurelySeen)
            {
                break;
            }

            double allowance = size * (expected < 1 ? expected : Math.Sqrt(Math.Min(expected, Few)));
            largest = allowance > largest.Size ? (allowance, state) : largest;
        }

        return new(largest.Size, model.Describe(variable => chain.States[largest.State].Variables[variable]));
    }

    /// <summary>An exponential time with the same mean stands in for the time asked.</summary>
    private IEnumerable<(double Size, double Frequency, int State)> AtATime(ValueAt query)
    {
        double[] times = chain.Ending(1 / query.Time).Times(chain.Start);
        double[] values = Array.ConvertAll(chain.States, query.Value.Evaluate);
        double mean = VectorOps.Dot(times, values) / query.Time;
        return values.Select((value, state) => (Math.Abs(value - mean), times[state] / query.Time, state));
    }

    private IEnumerable<(double Size, double Frequency, int State)> InATotal(Reward reward, double until, double scale)
    {
        AbsorbingChain ending = chain.Ending(1 / until);
        double[] toCome = ending.Totals(chain.RatesOf(reward));
        return Shifts(ending.Times(chain.Start), toCome, move => chain.Impulse(reward, move), scale);
    }

    /// <summary>What is to come is counted up to the likeliest state, less the steady-state rate.</summary>
    private IEnumerable<(double Size, double Frequency, int State)> InTheSteadyState(SteadyState query)
    {
        double[] times = chain.Ending(0).Times(chain.Start);
        double[] earned = chain.RatesOf(query.Reward);
        double[] per = chain.RatesOf(query.Per);
        VectorOps.Scale(times, 1 / VectorOps.Dot(times, per));
        double value = VectorOps.Dot(times, earned);
        int likeliest = Math.Max(0, Array.IndexOf(times, times.Max()));
        VectorOps.AddScaled(earned, -value, per);
        earned[likeliest] = 0;
        double[] toCome = chain.Ending(0, likeliest).Totals(earned);
        return Shifts(times, toCome, Impulse, 1);

        double Impulse(ApproximateChain.ApproximateArc move) =>
            chain.Impulse(query.Reward, move) - (value * chain.Impulse(query.Per, move));
    }

    private IEnumerable<(double Size, double Frequency, int State)> Shifts(
        double[] times,
        double[] toCome,
        Func<ApproximateChain.ApproximateArc, double> impulse,
        double scale
    )
    {
        foreach (ApproximateChain.ApproximateArc move in chain.Moves.Where(move => move.IsListed))
        {
            double shift = impulse(move) + (move.To < 0 ? 0 : toCome[move.To]) - toCome[move.From];

            // The way in and the way out shift it alike, so the end with more to come is named.
            int named = move.To >= 0 && Math.Abs(toCome[move.To]) > Math.Abs(toCome[move.From]) ? move.To : move.From;
            yield return (scale * Math.Abs(shift), times[move.From] * move.Rate, named);
        }
    }
}
