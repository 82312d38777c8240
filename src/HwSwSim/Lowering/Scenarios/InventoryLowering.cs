using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>Lists a lowered scenario's parts, subsystems, crews and shelves for a breakdown.</summary>
internal static class InventoryLowering
{
    public static Inventory Of(ModelDraft draft, CopyDeclaration copies, IReadOnlyList<Pool> pools)
    {
        ILookup<MemberPlan, MemberInstances> instances = copies
            .Parts.Concat<MemberInstances>(copies.Subsystems)
            .ToLookup(member => member.Plan);
        var items = new List<InventoryItem>();
        var numbers = new Dictionary<(MemberPlan Plan, string? Name), int>();
        foreach (MemberPlan plan in copies.System.Plan.Descendants().Where(plan => plan.Total > 0))
        {
            Expr[] isDown = plan.IsNetwork ? [] : [.. instances[plan].SelectMany(one => one.Each(Standing.Down))];
            numbers[(plan, null)] = items.Count;
            items.Add(new(plan.Path, plan.IsPart ? ItemKind.Part : ItemKind.Subsystem, NumberOf(plan.Parent!), isDown));
        }

        int[] itemOfEvent = new int[draft.Events.Count];
        int end = itemOfEvent.Length;
        foreach ((int first, MemberPlan plan, string? name) in Enumerable.Reverse(draft.Owners))
        {
            if (first < end && numbers.TryAdd((plan, name), items.Count))
            {
                items.Add(new(plan.PathOf(name!), ItemKind.Other, NumberOf(plan), []));
            }

            itemOfEvent.AsSpan(first..end).Fill(numbers.GetValueOrDefault((plan, name)));
            end = first;
        }

        int atStart = DownAtStart(draft, copies) is { } part ? NumberOf(part.Plan) : items.Count;
        items.AddRange(atStart == items.Count ? [new("the start", ItemKind.Other, -1, [])] : []);
        return new(items, itemOfEvent, atStart, Queues<CrewQueue>(copies, pools), Queues<SpareShelf>(copies, pools));

        int NumberOf(MemberPlan plan) => numbers.GetValueOrDefault((plan, null), -1);
    }

    /// <summary>
    /// The part to blame if the system starts down: the first with a copy that is down, of those in members that are
    /// not satisfied if there are any.
    /// </summary>
    private static ComponentInstances? DownAtStart(ModelDraft draft, CopyDeclaration copies)
    {
        var start = new Valuation([.. draft.Variables.Select(variable => variable.Initial)]);
        ComponentInstances[] down = [.. copies.Parts.Where(part => part.Each(Standing.Down).Any(c => c.Holds(start)))];
        return Array.Find(down, IsShort) ?? down.FirstOrDefault();

        bool IsShort(ComponentInstances part) =>
            part.Each(Standing.Working).Count(copy => copy.Holds(start)) < part.Plan.Needs
            && part.Place.Outwards.All(place => !place.Works.Holds(start));
    }

    private static InventoryQueue[] Queues<T>(CopyDeclaration copies, IReadOnlyList<Pool> pools)
        where T : MemberQueue
    {
        var numbers = new Dictionary<Pool, int>(ReferenceEqualityComparer.Instance);
        foreach (Pool pool in pools)
        {
            numbers[pool] = numbers.Count;
        }

        return
        [
            .. copies
                .Places.SelectMany(place => place.Queues)
                .Where(queue => queue is T { Members.Count: > 0 })
                .GroupBy(queue => queue.Path)
                .Select(same => new InventoryQueue(
                    same.Key,
                    [.. same.Select(queue => numbers[queue.Pool!])],
                    same.Sum(queue => (queue as CrewQueue)?.Size ?? 0)
                )),
        ];
    }
}
