namespace HwSwSim.Inputs.Fitting;

/// <summary>Kahan's sum. Finite differences of a log-likelihood of 100,000 terms need its last digits.</summary>
internal struct CompensatedTotal
{
    private double lost;

    public double Value { get; private set; }

    public void Add(double term)
    {
        double corrected = term - lost;
        double next = Value + corrected;
        lost = next - Value - corrected;
        Value = next;
    }
}
