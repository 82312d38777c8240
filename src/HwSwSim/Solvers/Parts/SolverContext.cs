using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Grids;
using HwSwSim.Solvers.Processes;

namespace HwSwSim.Solvers.Parts;

/// <summary>
/// Gives the solvers of one model its parts, their tables and their solved processes, each made once.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="earliest">The first positive time that is asked about.</param>
/// <param name="memory">What a similar model left, if any.</param>
/// <param name="grid">For parts whose clocks overlap.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class SolverContext(
    EventModel model,
    double earliest,
    SolverMemory? memory,
    GridResolution grid,
    CancellationToken cancellation
)
{
    private const double WorkForATable = 500_000;
    private const double WorkForAnArc = 3_000;

    public Partition Partition { get; } = new(model);

    public TableCache Tables { get; } =
        new(TableLimits.Solver, cancellation)
        {
            Recall =
                memory is not null ? memory.Table
                : grid.Subdivisions > 0 ? (_, _, tabulate) => Charged(tabulate(), grid)
                : null,
        };

    public CancellationToken Cancellation { get; } = cancellation;

    public TableReward RewardOn(StateTable table, Reward reward) =>
        TableReward.Of(table, reward, Partition.Model.Working);

    public StochasticProcess Solve(StateTable table, IReadOnlyList<TableReward> rewards) =>
        memory?.Process(table, rewards, earliest, () => SolveAfresh(table, rewards)) ?? SolveAfresh(table, rewards);

    public StochasticProcess SolveForView(StateTable table, IReadOnlyList<TableReward> rewards) =>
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

    /// <summary>Every part is listed and solved again for each grid, which counts towards the work.</summary>
    private static StateTable Charged(StateTable table, GridResolution grid)
    {
        grid.Spend(WorkForATable + (WorkForAnArc * table.Arcs.Length));
        return table;
    }

    private StochasticProcess SolveAfresh(StateTable table, IReadOnlyList<TableReward> rewards) =>
        ProcessMethods.For(table, rewards, earliest, grid, Cancellation);
}
