using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Chains;
using HwSwSim.Solvers.Parts;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers;

/// <summary>
/// Solves the distribution of a total that accrues at one of two rates, as a function of the time that a Markov chain
/// spends at one of them.
/// </summary>
internal sealed class SpreadSolver
{
    private const string OnlyForOccupationTimes =
        "the distribution of a total is solved only for the time that a Markov chain spends in a set of states";

    private readonly SolverContext context;
    private readonly AccumulatedReward total;
    private readonly StateTable table;
    private readonly double[] rates;
    private readonly Interval range;

    /// <exception cref="UnsupportedException">The total is no such function.</exception>
    public SpreadSolver(SolverContext context, AccumulatedReward total)
    {
        this.context = context;
        this.total = total;
        Part part = context.Partition.Join(context.Partition.Affecting(total.Rewards));
        if (
            total.Reward is { HasImpulses: true } or { Discount: > 0 }
            || !part.Timings.All(timing => timing is RateTiming { Profile: null } or ImmediateTiming)
        )
        {
            throw new UnsupportedException(OnlyForOccupationTimes);
        }

        table = context.Tables.Of(part);
        rates = context.RewardOn(table, total.Reward).PerTime!;
        range = new(rates.Min(), rates.Max());
        if (!Array.TrueForAll(rates, rate => rate == range.Low || rate == range.High))
        {
            throw new UnsupportedException($"{OnlyForOccupationTimes}, and this one accrues at more than two rates");
        }
    }

    /// <summary>The total of a history that stays at the lower rate, and of one that stays at the higher.</summary>
    private Interval Ends => range * Interval.Point(total.IsTimeAverage ? 1 : total.Time * total.Scale);

    private string Model =>
        $"Markov chain of {NumberFormat.Count(table.Count, table.IsLumped ? "lumped state" : "state")}";

    public SolvedValue Solve(SpreadQuery query) =>
        query switch
        {
            Exceedance exceedance => ProbabilityAbove(exceedance.Level),
            TotalQuantile quantile => Quantile(quantile.Fraction),
            _ => throw Exhaustive.Failed(query),
        };

    /// <summary>The time is taken from the nearer end, where it is the shorter and has its digits.</summary>
    private SolvedValue ProbabilityAbove(double level)
    {
        double tolerance = total.ToleranceAt(level);
        if (level >= Ends.High - tolerance || level < Ends.Low - tolerance)
        {
            return new(level < Ends.Low - tolerance ? 1 : 0, 0, $"{Model}, in which the total has no such spread");
        }

        bool isHigh = level - Ends.Low <= Ends.High - level;
        double time = total.Time * Math.Max(0, isHigh ? level - Ends.Low : Ends.High - level) / Ends.Width;
        OccupationTime occupation = TimeAt(isHigh, time);
        double value = ValueAt(time);
        double rounding = 4e-16 * total.Time * Math.Abs(level) / Ends.Width;
        SolvedValue solved = Named(occupation.Accuracy).Of(value);
        return solved with { Error = solved.Error + Math.Abs(ValueAt(Math.Max(0, time - rounding)) - value) };

        double ValueAt(double x) => isHigh ? occupation.At(x).Above : occupation.At(x).NotAbove;
    }

    private SolvedValue Quantile(double fraction)
    {
        if (Ends.Width == 0)
        {
            return new(Ends.Low, 0, $"{Model}, in which the total has no spread");
        }

        double[] atEachRate = context
            .Solve(table, [IndicatorOf(range.High), IndicatorOf(range.Low)])
            .At(total.Time)
            .Total;
        bool isHigh = atEachRate[0] <= atEachRate[1];

        // The time at the lower rate is long when the total is small.
        (double above, double notAbove) = isHigh ? (1 - fraction, fraction) : (fraction, 1 - fraction);
        double limit = Math.Max(atEachRate.Min(), 1e-9 * total.Time);
        OccupationTime occupation;
        do
        {
            limit = Math.Min(3 * limit, total.Time);
            occupation = TimeAt(isHigh, limit);
        } while (limit < total.Time && !IsPast(limit, 1));

        double early = First(-1);
        double late = First(1);
        double scale = Ends.Width / total.Time;
        double shift = scale * (early + late) / 2;
        double value = isHigh ? Ends.Low + shift : Ends.High - shift;
        double error = (scale * (late - early) / 2) + (1e-15 * Math.Abs(value));
        return new(value, error, Named(occupation.Accuracy).Method);

        double First(int side) => IsPast(0, side) ? 0 : Bisection.First(x => IsPast(x, side), 0, limit, 1 << 10);

        // With the error of the probability taken to one side.
        bool IsPast(double x, int side) =>
            above < notAbove
                ? occupation.At(x).Above <= above - (side * occupation.Accuracy.Of(above).Error)
                : occupation.At(x).NotAbove >= notAbove + (side * occupation.Accuracy.Of(notAbove).Error);
    }

    private TableReward IndicatorOf(double rate) => new(Array.ConvertAll(rates, own => own == rate ? 1.0 : 0));

    private Accuracy Named(Accuracy accuracy) => accuracy with { Method = $"{Model}, {accuracy.Method}" };

    /// <summary>The time at the higher rate, or at the lower.</summary>
    private OccupationTime TimeAt(bool isHigh, double limit)
    {
        double[] start = new double[table.Count + 1];
        foreach (Arc arc in table.StartArcs)
        {
            start[arc.Target] += table.Kinds[arc.Kind].Weight;
        }

        bool[] isInside = [.. rates.Select(rate => rate == (isHigh ? range.High : range.Low)), false];
        return new(Chain.Of(table), start, isInside, total.Time, limit, context.Cancellation);
    }
}
