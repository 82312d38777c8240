using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>What a formula can count of a queue.</summary>
internal enum QueueCount
{
    Busy,
    Waiting,
    Free,
}

/// <summary>One copy of a crew or a shelf.</summary>
/// <param name="place">The copy of a subsystem that it is in.</param>
/// <param name="name">Its name there.</param>
internal abstract class MemberQueue(SubsystemCopy place, Word name)
{
    public SubsystemCopy Place { get; } = place;

    public Word Name { get; } = name;

    /// <summary>The same for all its copies.</summary>
    public string Path => Place.Plan.PathOf(Name.Text);

    /// <summary>The copies that queue for it, in file order.</summary>
    public List<PoolMember> Members { get; } = [];

    /// <summary>Set once every member is known.</summary>
    public Pool? Pool { get; set; }

    /// <summary>The variables that hold its counts for the model itself. See <see cref="QueueCounts"/>.</summary>
    public Dictionary<QueueCount, VariableValue> Settled { get; } = [];

    /// <summary>It is right only once every member is known, and in a state that has settled.</summary>
    public Expr Count(QueueCount count) =>
        count switch
        {
            QueueCount.Busy => Build.Sum(Members.Select(member => ModelDraft.IsSet(member.Holds))),
            QueueCount.Waiting => Build.Sum(
                Members.Select(member => Build.And(member.Wants, Build.Not(ModelDraft.IsSet(member.Holds))))
            ),
            QueueCount.Free => Build.Apply(
                Operator.Max,
                Constant.Zero,
                Build.Subtract(((SpareShelf)this).Stock, Count(QueueCount.Busy))
            ),
        };
}

internal sealed class CrewQueue(SubsystemCopy place, Word name, int size, Expr isOnShift) : MemberQueue(place, name)
{
    public int Size { get; } = size;

    public Expr IsOnShift { get; } = isOnShift;
}

internal sealed class SpareShelf(SubsystemCopy place, Word name, Expr stock) : MemberQueue(place, name)
{
    /// <summary>The number on the shelf, claimed or not.</summary>
    public Expr Stock { get; } = stock;
}
