using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Models.StateSpace;

/// <summary>Keeps the <see cref="OutageLatch"/> of a part in the outcomes of an instant.</summary>
internal sealed class LatchRules(StateLayout layout, OutageLatch latch)
{
    private readonly Expr working = layout.Localise(layout.Part.Model.Working);
    private readonly int entry = layout.LocalVariable(latch.Variable);
    private readonly Valuation at = new([]);

    /// <summary>The model's numbers for its counters. They come first in an outcome's counts.</summary>
    public IEnumerable<int> Counters => Enumerable.Range(latch.FirstCounter, layout.Variables[entry].Max);

    /// <summary>Null if the part does not hold the latch.</summary>
    public static LatchRules? Of(StateLayout layout) =>
        layout.Part.Model.Latch is { } latch && layout.Part.Variables.Contains(latch.Variable)
            ? new(layout, latch)
            : null;

    public bool Works(Outcome outcome) => working.Holds(layout.Look(at, outcome.Vector));

    /// <summary>For an outcome that has settled.</summary>
    public void Close(Outcome outcome)
    {
        ref int value = ref outcome.Vector[entry];
        if (Works(outcome))
        {
            value = 0;
        }
        else if (value == 0 && outcome.OutageCause == Outcome.NoCause)
        {
            value = 1 + latch.CauseAtStart;
        }
        else if (value == 0)
        {
            value = 1 + outcome.OutageCause;
            outcome.Counts[outcome.OutageCause]++;
        }
    }
}
