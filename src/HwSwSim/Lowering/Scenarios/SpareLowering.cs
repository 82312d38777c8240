using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>
/// A base-stock shelf: the spares on it are the places of one pool, and the orders on their way hold the places of
/// another, whose capacity is what the shelf and the unmet demand fall short of the stock.
/// </summary>
internal sealed class SpareLowering
{
    private readonly ModelDraft draft;
    private readonly SubsystemCopy place;
    private readonly SpareStock spares;
    private readonly int stock;
    private readonly VariableValue onShelf;
    private readonly SpareShelf queue;

    /// <summary>Declares the shelf, so that transitions and expressions can name it.</summary>
    public SpareLowering(ModelDraft draft, SubsystemCopy place, SpareStock spares, int copies)
    {
        this.draft = draft;
        this.place = place;
        this.spares = spares;
        stock = place.Scope.Whole(spares.Stock, "'stock'", 0, Limits.Copies);

        // A demand can lapse after its order was placed, so deliveries may overfill the shelf.
        var shelf = new Variable($"stock({Name})", 0, spares.LeadTime is null ? stock : stock + copies, stock)
        {
            Path = place.Outer is null ? null : $"stock({place.Plan.PathOf(spares.Name.Text)})",
        };
        using (draft.Within(place))
        {
            onShelf = new VariableValue(draft.Add(shelf), shelf.Range);
        }

        draft.Stocks.Add(onShelf.Variable);
        place.Shelves[spares.Name.Text] = queue = new(place, spares.Name, onShelf);
        draft.Symbols.Queues.Declare(draft, queue);
    }

    private string Name => place.NameOf(spares.Name.Text);

    /// <summary>Adds the pools and deliveries, once every user of the shelf is known.</summary>
    public void Finish()
    {
        using ModelDraft.Ownership owned = draft.Within(place);
        List<PoolMember> users = queue.Members;
        queue.Pool = new($"a spare '{Name}'", spares.Name.Position, onShelf, [.. users]) { MustServe = stock == 0 };
        draft.Pools.Add(queue.Pool);
        if (spares.LeadTime is null)
        {
            return;
        }

        Distribution leadTime = place.Scope.Duration(spares.LeadTime, "'lead_time'");
        Timing timing = leadTime is not DefectiveDistribution
            ? ModelDraft.TimingOf(leadTime, Constant.One, resumes: false)
            : throw new InputException(
                spares.LeadTime.Position,
                "a lead time cannot be infinite. For a shelf that is never refilled, leave out 'lead_time'."
            );
        int cause = draft.Symbols.Causes.Number(place.Plan.PathOf(spares.Name.Text));
        CounterIncrement[] tallies = draft.Increments(spares.Counters);
        draft.NoteOwner(place.Plan, spares.Name.Text);
        var orders = new List<Copy>();
        draft.Reserve(stock + users.Count, spares.Name.Position);
        for (int i = 0; i < stock + users.Count; i++)
        {
            int ordered = draft.AddFlag($"an order for {Name}");
            Branch arrival = new(
                Constant.One,
                [new(ordered, Constant.Zero), new(onShelf.Variable, Build.Sum([onShelf, Constant.One]))]
            );
            orders.Add(new([ordered], [draft.Events.Count]));
            draft.Add(
                new Event(
                    $"the delivery of '{Name}'",
                    spares.LeadTime.Position,
                    ModelDraft.IsSet(ordered),
                    timing,
                    [new(Constant.One, [arrival]) { Subject = ordered, Increments = tallies }],
                    cause
                )
            );
        }

        Expr shortfall = Build.Sum([Build.Subtract(Build.Number(stock), onShelf), .. users.Select(user => user.Wants)]);
        draft.Pools.Add(
            new(
                "an order",
                spares.Name.Position,
                shortfall,
                [.. orders.Select(order => new PoolMember(order.Variables[0], Constant.One, Constant.Zero))]
            )
        );
        if (orders.Count > 1)
        {
            draft.Groups.Add(orders);
        }
    }
}
