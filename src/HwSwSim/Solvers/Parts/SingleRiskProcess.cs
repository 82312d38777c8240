using HwSwSim.Solvers.Lives;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers.Parts;

/// <summary>
/// A <see cref="SingleRisk"/> as a <see cref="PartView"/> reads it: rates in states, and totals on arcs. A view never
/// asks for the time spent in a state, so the total of a reward that has such a rate is NaN.
/// </summary>
internal sealed class SingleRiskProcess(SingleRisk risk, StateTable table, IReadOnlyList<TableReward> rewards)
    : Process(table, rewards)
{
    public override Accuracy Accuracy => risk.Accuracy;

    public override IEnumerable<double> Breaks(double from, double to) => risk.Breaks(from, to);

    protected override Reading Read(double time)
    {
        Fate fate = risk.At(time);
        var reading = new Reading(new double[Rewards.Count], new double[Rewards.Count]);
        for (int r = 0; r < Rewards.Count; r++)
        {
            reading.Now[r] = fate.Survived * Rewards[r].In(0);
            reading.Total[r] = Rewards[r].PerTime is null ? 0 : double.NaN;
            for (int arc = 0; arc < risk.Arcs.Length; arc++)
            {
                double taken = fate.Failed * risk.Shares[arc];
                reading.Now[r] += taken * Rewards[r].In(risk.Arcs[arc].Target);
                reading.Total[r] += taken * Rewards[r].On(0, risk.Arcs[arc]);
            }
        }

        return reading;
    }

    protected override Limit FindLimit() => new(Read(double.PositiveInfinity).Now, null, Accuracy);
}
