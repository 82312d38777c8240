using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Models.Events;

/// <summary>What accrues along a trajectory: per unit time, per unit of each counter, and per system failure.</summary>
internal sealed record Reward(Expr PerTime, IReadOnlyList<(int Counter, double Amount)> PerCount, double PerFailure = 0)
{
    public static Reward Time { get; } = While(Constant.One);

    public static Reward Failures { get; } = new(Constant.Zero, [], 1);

    /// <summary>What the user called it, if it is theirs.</summary>
    public string? Name { get; init; }

    /// <summary>Where the user wrote <c>PerTime</c>, if it is theirs and so may be undefined in some state.</summary>
    public SourcePosition? Position { get; init; }

    /// <summary>If positive, what accrues at time t is weighted by exp(-Discount t). Only totals have one.</summary>
    public double Discount { get; init; }

    /// <summary>
    /// If set, it accrues only in the outages that these events began, and <c>PerFailure</c> for each of those, planned
    /// or not. <see cref="QueryRouting"/> replaces it by a plain reward.
    /// </summary>
    public OutageOrigin? Origin { get; init; }

    public bool HasImpulses => PerCount.Count > 0 || PerFailure != 0;

    /// <summary>Holds what it accrues per unit time.</summary>
    public Interval RateRange =>
        PerTime.Range
        + new Interval(
            PerFailure < 0 || PerCount.Any(count => count.Amount < 0) ? double.NegativeInfinity : 0,
            PerFailure > 0 || PerCount.Any(count => count.Amount > 0) ? double.PositiveInfinity : 0
        );

    public static Reward While(Expr perTime) => new(perTime, []);

    public bool Equals(Reward? other) =>
        other is not null
        && PerTime.Equals(other.PerTime)
        && PerCount.SequenceEqual(other.PerCount)
        && PerFailure == other.PerFailure
        && Discount == other.Discount
        && Origin == other.Origin;

    public override int GetHashCode() => HashCode.Combine(PerTime, PerCount.Count, PerFailure);
}
