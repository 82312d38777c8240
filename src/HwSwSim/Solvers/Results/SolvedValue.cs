namespace HwSwSim.Solvers.Results;

/// <summary>A solved value, with an estimate of its absolute numerical error and the method that gave it.</summary>
internal sealed record SolvedValue(double Value, double Error, string Method)
{
    /// <summary>One steady-state rate per unit of another. A null denominator is time.</summary>
    public static SolvedValue Ratio(SolvedValue numerator, SolvedValue? denominator) =>
        denominator switch
        {
            null => numerator,
            { Value: > 0 } => new(
                numerator.Value / denominator.Value,
                (numerator.Error + (numerator.Value * denominator.Error / denominator.Value)) / denominator.Value,
                numerator.Method
            ),
            _ when numerator.Value > 0 => numerator with { Value = double.PositiveInfinity, Error = 0 },
            _ => throw new UnsupportedException(
                "in the steady state the system neither fails nor is down, so there is no down time to average"
            ),
        };
}

/// <summary>A solved value, or the reason why there is none.</summary>
internal sealed record Solution(SolvedValue? Exact, string? Note = null)
{
    public bool WasInterrupted { get; init; }

    /// <summary>Whether the reason is that some states cannot be listed, which no other method would change.</summary>
    public bool LacksATable { get; init; }
}

/// <summary>How accurate a method's results are.</summary>
internal sealed record Accuracy(string Method, double Relative, double Absolute = 0)
{
    /// <summary>For a result that multiplies or adds the results of independent parts.</summary>
    public static Accuracy Combine(string how, IEnumerable<Accuracy> parts)
    {
        Accuracy[] all = [.. parts];
        return new(
            $"{how} ({string.Join("; ", all.Select(part => part.Method).Distinct())})",
            all.Sum(part => part.Relative),
            all.Sum(part => part.Absolute)
        );
    }

    public SolvedValue Of(double value) =>
        double.IsNaN(value)
            ? throw new UnsupportedException("the numbers in it are too far apart for double precision")
            : new(value, double.IsFinite(value) ? (Math.Abs(value) * Relative) + Absolute : 0, Method);
}
