using HwSwSim.Foundation.Algebra;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Derivations;

/// <summary>Formulas for the first failure.</summary>
internal sealed class LifeFormulas
{
    private readonly Worksheet sheet;
    private readonly SymbolicTable table;

    public LifeFormulas(SymbolicModel symbolic, EventModel model, Worksheet sheet)
    {
        this.sheet = sheet;
        var partition = new Partition(model.WhileWorking());
        table = new(symbolic, sheet, partition.Join(partition.ReadBy(model.Working)), model.Working);
    }

    public Term MeanLife =>
        table.Table.MayNeverFail
            ? double.PositiveInfinity
            : sheet.Name(DerivationSection.Totals, "N", Cycle.Length) / Failures;

    private RenewalCycle Cycle => field ??= RenewalCycle.OfALife(table);

    /// <summary>The probability that a cycle ends in failure.</summary>
    private Term Failures =>
        Cycle.HasOneRun
            ? 1
            : sheet.Name(
                DerivationSection.Totals,
                "D",
                Cycle.Earned(TableReward.Failure(table.Table, _ => true).PerArc!)
            );

    public Term ProbabilityOf(int cause)
    {
        if (table.Table.MayNeverFail)
        {
            throw new UnsupportedException("the system may never fail");
        }

        ArcReward hasCause = TableReward.Failure(table.Table, own => own == cause).PerArc!;
        Term atStart = Term.Sum(table.Table.StartArcs.Select(arc => hasCause(-1, arc) * table.WeightOf(arc)));
        return sheet.Name(DerivationSection.Totals, "N", atStart + Cycle.Earned(hasCause)) / Failures;
    }
}
