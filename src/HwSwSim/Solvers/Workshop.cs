using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Solvers.Parts;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers;

/// <summary>What the methods share while they solve one model.</summary>
/// <param name="model">The model.</param>
/// <param name="earliest">The first positive time that is asked about.</param>
/// <param name="memory">What a similar model left, if any.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Workshop(EventModel model, double earliest, SolverMemory? memory, CancellationToken cancellation)
{
    public Partition Partition { get; } = new(model);

    public TableCache Tables { get; } =
        new(TableLimits.Solver, cancellation) { Recall = memory is null ? null : memory.Table };

    public CancellationToken Cancellation { get; } = cancellation;

    public TableReward RewardOn(StateTable table, Reward reward) =>
        TableReward.Of(table, reward, Partition.Model.Working);

    public Process Solve(StateTable table, IReadOnlyList<TableReward> rewards) =>
        memory?.Process(table, rewards, earliest, () => SolveAfresh(table, rewards)) ?? SolveAfresh(table, rewards);

    public Process SolveForView(StateTable table, IReadOnlyList<TableReward> rewards) =>
        SingleRisk.TryOf(table) is { } risk ? new SingleRiskProcess(risk, table, rewards) : Solve(table, rewards);

    public Separation Separate(Expr expression, Func<int, Part> partOf) =>
        memory?.Separation(expression, partOf) ?? new(expression, partOf);

    public PartView View(StateTable table, Expr[] pieces, Func<int, int>? causeOf) =>
        memory is null || causeOf is not null
            ? new(table, pieces, causeOf, this)
            : memory.View(table, pieces, earliest, () => new(table, pieces, null, this), SolveAfresh);

    public DecisionDiagram Diagram(Expr skeleton, IReadOnlyList<double[]>[] conditions)
    {
        return memory?.Diagram(skeleton, conditions, Create) ?? Create();

        DecisionDiagram Create() => new(skeleton, conditions, Cancellation);
    }

    private Process SolveAfresh(StateTable table, IReadOnlyList<TableReward> rewards) =>
        Process.Of(table, rewards, earliest, Cancellation);
}
