using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>Says which events the name in <c>downtime</c> or <c>outages</c> stands for.</summary>
internal static class OutageOrigins
{
    /// <summary>
    /// A cause stands for the events that have it. A subsystem's path stands for all that is in it. So does a part's,
    /// if every move that takes it down has a cause of its own. Null for any other name.
    /// </summary>
    public static OutageOrigin? Of(EventModel model, string name)
    {
        int cause = model.Causes.ToList().IndexOf(name);
        if (model.Inventory?.Value is not { } inventory)
        {
            return cause < 0 ? null : new(name, cause, new HashSet<int>());
        }

        int item = inventory.Items.ToList().FindIndex(one => one.Path == name && one.Kind != ItemKind.Other);
        int[] faults = [.. FaultsIn(model)];
        bool isWholeItem =
            item >= 0
            && (inventory.Items[item].Kind == ItemKind.Subsystem || faults.All(e => model.Events[e].Cause != cause));
        if (cause < 0 && !isWholeItem)
        {
            return null;
        }

        OutageOrigin own = isWholeItem ? inventory.OriginOf(item) : new(name, cause, new HashSet<int>());
        int firstAtStart = faults.FirstOrDefault(e => inventory.ItemOfEvent[e] == inventory.ItemAtStart, -1);
        bool causesTheStart = firstAtStart >= 0 && model.Events[firstAtStart].Cause == cause;
        return new(name, cause, own.Events, own.HasTheStart || causesTheStart);
    }

    /// <summary>The events that can take a copy down.</summary>
    private static IEnumerable<int> FaultsIn(EventModel model) =>
        model.Diagrams.SelectMany(diagram =>
            diagram
                .Arrows.Where(arrow =>
                    model.Variables[diagram.Variable].Healths is { } healths
                    && healths[arrow.From] != Health.Down
                    && healths[arrow.To] == Health.Down
                )
                .Select(arrow => arrow.Event)
        );
}
