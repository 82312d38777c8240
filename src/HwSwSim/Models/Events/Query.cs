using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Models.Events;

/// <summary>A number that a model determines.</summary>
internal abstract record Query
{
    public const string NoSteadyState =
        "under a time-varying rate the steady state would leave out whatever has died away. "
        + "Ask about a time instead, as in availability(t), mean_availability(t) or reward(name, t)";

    /// <summary>Holds the answer, whatever the model.</summary>
    public virtual Interval Range => Interval.Unit;

    /// <summary>The last time on which the answer depends.</summary>
    public virtual double Until => double.PositiveInfinity;

    /// <summary>What a query about the state reads.</summary>
    public virtual IReadOnlyList<Reward> Rewards => [];

    /// <summary>If it is the mean of a total that each history has, or about its distribution: that total.</summary>
    public virtual AccumulatedReward? Total() => null;

    /// <summary>The same question about other rewards.</summary>
    public Query WithRewards(Func<Reward, Reward> change) =>
        this switch
        {
            ValueAt at => at with { Value = change(at.Rewards[0]).PerTime },
            AccumulatedReward total => total with { Reward = change(total.Reward) },
            SpreadQuery spread => spread with { Of = spread.Of with { Reward = change(spread.Of.Reward) } },
            SteadyState run => run with { Reward = change(run.Reward) },
            TotalReward total => total with { Reward = change(total.Reward) },
            LifeQuery or DerivedQuery => this,
            _ => throw Exhaustive.Failed(this),
        };
}

/// <summary>A query about the first system failure.</summary>
internal abstract record LifeQuery : Query;

/// <summary>
/// The probability of no failure by a time, which may be infinite, or with <c>Complement</c> of a failure.
/// </summary>
internal sealed record Reliability(double Time, bool Complement = false) : LifeQuery
{
    public override double Until => Time;
}

/// <summary>The mean of the time to failure or the limit, whichever is less.</summary>
internal sealed record MeanTimeToFailure(double Limit = double.PositiveInfinity) : LifeQuery
{
    public override Interval Range => new(0, Limit);

    public override double Until => Limit;
}

internal sealed record LifeQuantile(double Fraction) : LifeQuery
{
    public override Interval Range => Interval.NonNegative;
}

/// <summary>The probability that a first failure comes and has this cause.</summary>
internal sealed record CauseProbability(int Cause) : LifeQuery;

/// <summary>The mean of an expression of the state at a time.</summary>
internal sealed record ValueAt(Expr Value, double Time) : Query
{
    public override Interval Range => Value.Range;

    public override double Until => Time;

    public override IReadOnlyList<Reward> Rewards => [Reward.While(Value)];
}

/// <summary>
/// The mean reward over [0, Time], times <c>Scale</c>. The time may be infinite if the reward is discounted.
/// </summary>
internal sealed record AccumulatedReward(Reward Reward, double Time, double Scale = 1) : Query
{
    /// <summary>After so many times 1 / discount, less than 1e-9 of a steady income is still to come.</summary>
    private const double DiscountedLength = 21;

    public override Interval Range =>
        Reward.HasImpulses
            ? Reward.RateRange * Interval.NonNegative
            : Reward.RateRange * Interval.Point(IsTimeAverage ? 1 : Span * Scale);

    public override double Until => Math.Min(Time, DiscountedLength / Reward.Discount);

    public override IReadOnlyList<Reward> Rewards => [Reward];

    public override AccumulatedReward Total() => this;

    /// <summary>What a rate of 1 would earn.</summary>
    public double Span => Reward.Discount == 0 ? Time : -Elementary.ExpM1(-Reward.Discount * Time) / Reward.Discount;

    public bool IsTimeAverage => Reward.Discount == 0 && Scale == 1 / Time;

    /// <summary>
    /// How near to a value a history's total may be by rounding alone. As times that close are one instant, such a
    /// total counts as equal to it.
    /// </summary>
    public double ToleranceAt(double value)
    {
        double rate = Reward.PerTime.Range.Abs().High;
        double amounts = Reward.PerCount.Sum(count => Math.Abs(count.Amount));
        return Timing.InstantTolerance * (Math.Abs(value) + (Scale * (amounts + (rate < 1e100 ? rate * Span : 0))));
    }
}

/// <summary>A query about the distribution of a total over the histories.</summary>
internal abstract record SpreadQuery(AccumulatedReward Of) : Query
{
    public override double Until => Of.Until;

    public override IReadOnlyList<Reward> Rewards => Of.Rewards;

    public override AccumulatedReward Total() => Of;
}

/// <summary>The probability that a history's total is above a level.</summary>
internal sealed record Exceedance(AccumulatedReward Of, double Level) : SpreadQuery(Of);

/// <summary>The least value that a history's total stays at or below with a probability.</summary>
internal sealed record TotalQuantile(AccumulatedReward Of, double Fraction) : SpreadQuery(Of)
{
    public override Interval Range => Of.Range;
}

/// <summary>
/// The mean reward over all time, or up to the first failure, in which case it is infinite if that may never come.
/// </summary>
internal sealed record TotalReward(Reward Reward, bool UntilFailure) : Query
{
    public override Interval Range => UntilFailure ? Interval.Whole : Reward.RateRange * Interval.NonNegative;

    public override IReadOnlyList<Reward> Rewards => [Reward];
}

/// <summary>
/// A query that is put to a model derived from the one at hand, such as one that stops where a path formula is decided.
/// </summary>
internal sealed record DerivedQuery(EventModel Model, Query Inner) : Query
{
    public override Interval Range => Inner.Range;

    public override double Until => Inner.Until;

    /// <summary>The indices of the derived queries, by their model.</summary>
    public static IEnumerable<IGrouping<EventModel, int>> ByModel(IReadOnlyList<Query> queries) =>
        Enumerable
            .Range(0, queries.Count)
            .Where(q => queries[q] is DerivedQuery)
            .GroupBy(q => ((DerivedQuery)queries[q]).Model);
}

/// <summary>The limit of one reward per unit of another, which is usually time.</summary>
internal sealed record SteadyState(Reward Reward, Reward Per) : Query
{
    public override Interval Range => Per == Reward.Time ? Reward.RateRange : Interval.NonNegative;

    public override IReadOnlyList<Reward> Rewards => Per == Reward.Time ? [Reward] : [Reward, Per];
}
