using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Studies.Validation;

/// <summary>
/// A claim's verdicts, with the point at which it is furthest off. A side that was not run or had no answer is null.
/// </summary>
internal sealed record ClaimResult(Claim Claim, double Tolerance, ClaimVerdict? BySolver, ClaimVerdict? BySimulation)
{
    /// <summary>The formula's value at the point shown.</summary>
    public double Claimed { get; init; }

    /// <summary>The exact value there, or failing that the simulated one.</summary>
    public double? Found { get; init; }

    /// <summary>The time of that point, for a claim that reads t.</summary>
    public double? Time { get; init; }

    /// <summary>Times at which the formula has no value.</summary>
    public IReadOnlyList<double> UndefinedAt { get; init; } = [];

    /// <summary>If the simulation was inconclusive, the least relative error that it would have seen.</summary>
    public double? Detectable { get; init; }

    /// <summary>If the simulation was inconclusive, about how many trajectories would decide.</summary>
    public double? TrajectoriesNeeded { get; init; }

    /// <summary>Set if the solver refuted it, and the model is small enough to look for the slip.</summary>
    public Slip? Slip { get; init; }

    public string? Note { get; init; }

    public ClaimVerdict Verdict => BySolver ?? BySimulation ?? ClaimVerdict.Inconclusive;

    public double? RelativeError =>
        Found is not { } found || double.IsNaN(Claimed) ? null
        : found == Claimed ? 0
        : double.IsInfinity(found) ? -1
        : (Claimed - found) / Math.Abs(found);

    public bool IsAgainstExpectation => Opposes(Verdict) || (BySimulation is { } simulated && Opposes(simulated));

    private bool Opposes(ClaimVerdict verdict) => verdict != ClaimVerdict.Inconclusive && verdict != Claim.Expected;
}
