namespace HwSwSim.Inputs.Scenarios;

/// <summary>Income or cost: so much per unit time in a state, and so much per firing of a counter.</summary>
internal sealed record RewardRule(Word Name, Formula? PerTime, IReadOnlyList<Entry<Formula>> PerEvent)
{
    /// <summary>The continuous rate at which later amounts lose their worth.</summary>
    public Formula? Discount { get; init; }
}
