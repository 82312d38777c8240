using HwSwSim.Models.Events;

namespace HwSwSim.Models.StateSpace;

/// <summary>
/// The tag of a clock or calendar event. In a stored state it is 0 or 1, for whether the clock exists.
/// </summary>
internal static class ClockTag
{
    public const int Due = -1;
    public const int None = 0;
    public const int Fresh = 1;

    /// <summary>Plus the slot that the clock had in the state that was left.</summary>
    public const int Carried = 2;
}

/// <summary>One way in which an instant can go, so far.</summary>
internal sealed class Outcome(int length, int counters)
{
    public const int NoCause = -1;
    public const int SeveralCauses = -2;

    public int[] Vector { get; } = new int[length];

    /// <summary>The mean of each counter's increase, given this outcome.</summary>
    public double[] Counts { get; } = new double[counters];

    public double Probability { get; set; }

    public int Cause { get; set; }

    public bool IsAlive { get; set; }

    /// <summary>With an <see cref="OutageLatch"/>, the cause of the event that last took the system down.</summary>
    public int OutageCause { get; set; }

    /// <summary>How many more effects the event under way has to pick.</summary>
    public int PicksLeft { get; set; }

    /// <summary>With an <see cref="IWeightTracer"/>, the product of the probabilities of the branches taken.</summary>
    public int Branches { get; set; }

    public void Absorb(Outcome same)
    {
        double total = Probability + same.Probability;
        for (int i = 0; i < Counts.Length; i++)
        {
            Counts[i] =
                Counts[i] == same.Counts[i]
                    ? Counts[i]
                    : ((Counts[i] * Probability) + (same.Counts[i] * same.Probability)) / total;
        }

        Probability = total;
    }
}

/// <summary>Reuses outcomes, and meters the work that they stand for.</summary>
internal sealed class OutcomeSupply(int length, int counters)
{
    private const int MaxCellsAtOnce = 1 << 24;

    private readonly Stack<Outcome> spare = new();
    private long created;

    /// <summary>Vector entries copied so far.</summary>
    public long Work { get; private set; }

    public Outcome Take(ReadOnlySpan<int> vector)
    {
        if (!spare.TryPop(out Outcome? outcome))
        {
            outcome =
                ++created * (length + 64) <= MaxCellsAtOnce
                    ? new(length, counters)
                    : throw new UnsupportedException("one instant can end in too many ways to list them");
        }

        Work += length;
        vector.CopyTo(outcome.Vector);
        outcome.Counts.AsSpan().Clear();
        outcome.Probability = 1;
        outcome.Cause = Outcome.NoCause;
        outcome.OutageCause = Outcome.NoCause;
        outcome.IsAlive = true;
        outcome.Branches = 0;
        return outcome;
    }

    public Outcome Clone(Outcome source, double weight)
    {
        Outcome copy = Take(source.Vector);
        source.Counts.CopyTo(copy.Counts, 0);
        copy.Probability = source.Probability * weight;
        copy.Cause = source.Cause;
        copy.OutageCause = source.OutageCause;
        copy.IsAlive = source.IsAlive;
        copy.PicksLeft = source.PicksLeft;
        copy.Branches = source.Branches;
        return copy;
    }

    public void Return(Outcome outcome) => spare.Push(outcome);
}
