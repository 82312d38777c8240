using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>
/// Gives <c>busy</c>, <c>waiting</c> and <c>free</c> their meaning. Rewards and measures see only settled states, and
/// count the members. Whatever the model itself reads must not see a copy pass through a queue within an instant. So
/// it reads a variable, which an event brings up to date once the instant has settled.
/// </summary>
/// <remarks>
/// That event waits for a place in a pool that comes after all others, which is granted only when nothing else is left
/// to do. Its variable must be declared before any transition, so a scenario that needs one is lowered twice.
/// </remarks>
/// <param name="kept">By crew or shelf, the counts that get a variable, each with its greatest value.</param>
internal sealed class QueueCounts(Dictionary<QueueCounts.Key, int> kept)
{
    private readonly HashSet<(MemberQueue Queue, QueueCount Count)> missing = [];

    /// <summary>Whether the model is complete, so that only rewards and measures are still to come.</summary>
    public bool AreClosed { get; private set; }

    public Expr Read(MemberQueue queue, QueueCount count)
    {
        if (AreClosed)
        {
            return Build.Share(queue.Count(count));
        }

        if (queue.Settled.TryGetValue(count, out VariableValue? settled))
        {
            return settled;
        }

        // The draft that this goes into is thrown away.
        missing.Add((queue, count));
        return new VariableValue(0, new(0, Limits.Copies));
    }

    public void Declare(ModelDraft draft, MemberQueue queue)
    {
        foreach (QueueCount count in kept.Count == 0 ? [] : Enum.GetValues<QueueCount>())
        {
            if (kept.TryGetValue(Key.Of(queue, count), out int max))
            {
                using ModelDraft.Ownership owned = draft.Within(queue.Place);
                int initial = count == QueueCount.Free ? (int)queue.Count(count).Evaluate(new(InitialState())) : 0;
                var variable = new Variable(NameOf(queue, count), 0, max, initial) { IsBookkeeping = true };
                queue.Settled[count] = new(draft.Add(variable), variable.Range);
            }
        }

        int[] InitialState() => [.. draft.Variables.Select(variable => variable.Initial)];
    }

    /// <summary>To be called after every other pool has been added.</summary>
    public static void AddUpdates(ModelDraft draft, MemberQueue queue)
    {
        foreach ((QueueCount count, VariableValue settled) in queue.Settled)
        {
            using ModelDraft.Ownership owned = draft.Within(queue.Place);
            draft.NoteOwner(queue.Place.Plan, queue.Name.Text);
            string name = NameOf(queue, count);
            int hasTurn = draft.AddFlag(name);
            Expr actual = Build.Share(queue.Count(count));
            Expr isStale = Build.Apply(Operator.NotEqual, settled, actual);
            draft.Pools.Add(new(name, queue.Name.Position, Constant.One, [new(hasTurn, isStale, Constant.Zero)]));

            Branch update = new(Constant.One, [new(settled.Variable, actual), new(hasTurn, Constant.Zero)]);
            draft.Add(
                new Event(
                    $"the change in {name}",
                    queue.Name.Position,
                    ModelDraft.IsSet(hasTurn),
                    new ImmediateTiming(),
                    [new(Constant.One, [update])],
                    draft.Symbols.Causes.Number(queue.Path)
                )
            );
        }
    }

    /// <summary>Returns what another lowering must keep, or null if this one had all that was read.</summary>
    public Dictionary<Key, int>? Close()
    {
        AreClosed = true;
        return missing.Count == 0
            ? null
            : missing
                .GroupBy(read => Key.Of(read.Queue, read.Count), read => (int)read.Queue.Count(read.Count).Range.High)
                .ToDictionary(same => same.Key, same => Math.Max(1, same.Max()));
    }

    private static string NameOf(MemberQueue queue, QueueCount count) =>
        $"{count.ToString().ToLowerInvariant()}({queue.Place.NameOf(queue.Name.Text)})";

    internal sealed record Key(string Path, bool IsCrew, QueueCount Count)
    {
        public static Key Of(MemberQueue queue, QueueCount count) => new(queue.Path, queue is CrewQueue, count);
    }
}
