using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Simulation.Engines.General.Compilation;

/// <summary>A copy of a part or a subsystem. It is down while its variable has a value that is marked.</summary>
internal readonly record struct BookedCopy(int Item, int Variable, bool[] IsDown);

/// <summary>An event's item, and where its parts lie in <see cref="BookkeepingPlan.PartsOfEvents"/>.</summary>
internal readonly record struct BookedEvent(int Item, int FirstPart, int EndOfParts, bool IsPlanned)
{
    /// <summary>The item of a copy that it surely takes down or brings back, which is not among those parts.</summary>
    public int MovedItem { get; init; }

    /// <summary>1 if it takes that copy down, -1 if it brings it back, and 0 if there is none.</summary>
    public int Change { get; init; }
}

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

        int[][] partsOf =
        [
            .. model.Events.Select(e =>
                e.Effects.Where(one => partAt.ContainsKey(one.Subject)).Select(one => partAt[one.Subject]).ToArray()
            ),
        ];

        // A copy needs no watching if each of its events has just one way to change it.
        int?[] changes = new int?[partsOf.Length];
        var watched = new HashSet<int>();
        for (int e = 0; e < partsOf.Length; e++)
        {
            changes[e] = partsOf[e] is [var only] ? ChangeOf(model.Events[e], Copies[only]) : null;
            watched.UnionWith(changes[e] is null ? partsOf[e] : []);
        }

        var parts = new List<int>();
        Events = new BookedEvent[partsOf.Length];
        for (int e = 0; e < Events.Length; e++)
        {
            int first = parts.Count;
            parts.AddRange(Array.FindAll(partsOf[e], watched.Contains));
            Events[e] = new(Inventory.ItemOfEvent[e], first, parts.Count, model.Events[e].IsPlanned);
            if (changes[e] is { } change && parts.Count == first)
            {
                Events[e] = Events[e] with { MovedItem = Copies[partsOf[e][0]].Item, Change = change };
            }
        }

        PartsOfEvents = [.. parts];
    }

    public Inventory Inventory { get; }

    public List<BookedCopy> Copies { get; } = [];

    public BookedEvent[] Events { get; }

    /// <summary>Event by event, the numbers of the copies that it may move.</summary>
    public int[] PartsOfEvents { get; }

    /// <summary>By how much an event changes whether a copy is down, or null if that varies.</summary>
    private static int? ChangeOf(Event e, BookedCopy copy)
    {
        if (
            e.Effects is not [{ Condition: Constant { Value: not 0 } } effect]
            || IsDownUnder(e.Guard) is not { } wasDown
        )
        {
            return null;
        }

        bool? isDown = IsDownAfter(effect.Branches[0]);
        return isDown is not null && Array.TrueForAll(effect.Branches, branch => IsDownAfter(branch) == isDown)
            ? (isDown.Value ? 1 : 0) - (wasDown ? 1 : 0)
            : null;

        bool? IsDownAfter(Branch branch) =>
            Array.FindLast(branch.Assignments, one => one.Variable == copy.Variable).Value switch
            {
                null => wasDown,
                Constant state => copy.IsDown[(int)state.Value],
                _ => null,
            };

        bool? IsDownUnder(Expr guard)
        {
            if (guard is Junction { IsAnd: true } all)
            {
                return Array.Find(Array.ConvertAll(all.Operands, IsDownUnder), answer => answer is not null);
            }

            if (guard is not VariableIn test || test.Variable != copy.Variable)
            {
                return null;
            }

            bool mayBeDown = false;
            bool mayBeUp = false;
            for (int state = 0; state < test.Members.Length; state++)
            {
                mayBeDown |= test.Members[state] && copy.IsDown[state];
                mayBeUp |= test.Members[state] && !copy.IsDown[state];
            }

            return mayBeDown == mayBeUp ? null : mayBeDown;
        }
    }
}
