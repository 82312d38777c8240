using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Simulation.Engines.General.Compilation;

/// <summary>A copy of a part or a subsystem. It is down while its variable has a value that is marked.</summary>
internal readonly record struct BookedCopy(int Item, int Variable, bool[] IsDown);

/// <summary>An event's item, and where its parts lie in <see cref="BookkeepingPlan.PartsOfEvents"/>.</summary>
internal readonly record struct BookedEvent(int Item, int FirstPart, int EndOfParts, bool IsPlanned);

/// <summary>Where the general engine finds what a breakdown counts. It changes no trajectory.</summary>
internal sealed class BookkeepingPlan
{
    private static readonly bool[] IfSet = [false, true];

    /// <summary>To be made after the tables of guards, so that what it adds to the network cannot shape them.</summary>
    public BookkeepingPlan(EventModel model, DependencyNetwork network)
    {
        Inventory = model.Inventory!.Value;
        var partAt = new Dictionary<int, int>();
        for (int item = 0; item < Inventory.Items.Count; item++)
        {
            foreach (Expr isDown in Inventory.Items[item].IsDown)
            {
                if (Inventory.Items[item].Kind == ItemKind.Part && isDown is VariableIn test)
                {
                    partAt[test.Variable] = Copies.Count;
                    Copies.Add(new(item, test.Variable, test.Members));
                    continue;
                }

                // A test of the variable that the network has for working saves a gate.
                Expr flag = network.Flag(isDown) is VariableIn known
                    ? known
                    : Build.In(network.VariableFor(isDown), IfSet);
                network.Watch(flag, new(WatcherKind.Subsystem, Copies.Count));
                Copies.Add(new(item, ((VariableIn)flag).Variable, ((VariableIn)flag).Members));
            }
        }

        var parts = new List<int>();
        Events = new BookedEvent[model.Events.Count];
        for (int e = 0; e < Events.Length; e++)
        {
            int first = parts.Count;
            foreach (Effect effect in model.Events[e].Effects)
            {
                if (partAt.TryGetValue(effect.Subject, out int part))
                {
                    parts.Add(part);
                }
            }

            Events[e] = new(Inventory.ItemOfEvent[e], first, parts.Count, model.Events[e].IsPlanned);
        }

        PartsOfEvents = [.. parts];
    }

    public Inventory Inventory { get; }

    public List<BookedCopy> Copies { get; } = [];

    public BookedEvent[] Events { get; }

    /// <summary>Event by event, the numbers of the copies that it may move.</summary>
    public int[] PartsOfEvents { get; }
}
