using HwSwSim.Events;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers;

/// <summary>
/// What the methods share while they solve one model. <c>earliest</c> is the first positive time that is asked about.
/// </summary>
internal sealed class Workshop(EventModel model, double earliest, CancellationToken cancellation)
{
    public Partition Partition { get; } = new(model);

    public TableCache Tables { get; } = new(TableLimits.Solver, cancellation);

    public CancellationToken Cancellation { get; } = cancellation;

    public Process Solve(StateTable table, IReadOnlyList<TableReward> rewards) =>
        Process.Of(table, rewards, earliest, Cancellation);
}
