namespace HwSwSim.Models.Events;

/// <summary>A measure as the user wrote it, with what it asks of the model.</summary>
internal sealed record Measure(string Text, Query Query)
{
    public MeasureTopic Topic { get; init; }

    /// <summary>For a measure such as an availability, the text of the risk that is its opposite.</summary>
    public string? Opposite { get; init; }

    /// <summary>1 if it is a time, -1 if it is an amount per unit time, and otherwise 0.</summary>
    public int Dimension =>
        Query switch
        {
            MeanTimeToFailure or LifeQuantile => 1,
            SteadyState run when run.Per == Reward.Failures => 1,
            SteadyState run when run.Reward.HasImpulses || Topic == MeasureTopic.Reward => -1,
            _ => 0,
        };

    /// <summary>For a measure of one history's total, or of its distribution, the text of that total.</summary>
    public string? TotalText { get; init; }
}

internal enum MeasureTopic
{
    /// <summary>Whether the system works, and its failures and events.</summary>
    System,

    /// <summary>A condition that the user wrote in the measure.</summary>
    Condition,

    /// <summary>One of the model's named rewards.</summary>
    Reward,
}
