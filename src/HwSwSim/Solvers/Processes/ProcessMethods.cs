using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Grids;

namespace HwSwSim.Solvers.Processes;

/// <summary>The one place that says which method solves a table of states. That depends on its timings alone.</summary>
internal static class ProcessMethods
{
    /// <summary>
    /// <paramref name="earliest"/> is the first time at which very small values must keep their digits.
    /// </summary>
    public static StochasticProcess For(
        StateTable table,
        IReadOnlyList<TableReward> rewards,
        double earliest,
        GridResolution grid,
        CancellationToken cancellation
    )
    {
        if (
            table is { HasClocks: true, Profiles.Count: 0, Count: <= GridResolution.MaxStates }
            && !IsPlainlyRegenerative(table)
        )
        {
            grid.IsWanted = true;
            if (grid.Subdivisions > 0)
            {
                return new GridProcess(table, rewards, earliest, grid, cancellation);
            }
        }

        return (
            table.HasClocks,
            HasCalendar: table.Timetable is not null,
            VariesWithTime: table.Profiles.Count > 0
        ) switch
        {
            (false, false, false) => new MarkovProcess(table, rewards, cancellation),
            (false, true, false) => new PeriodicProcess(table, rewards, cancellation),
            (false, _, true) => new TimeVaryingProcess(table, rewards, cancellation),
            (true, false, false) => new RegenerativeProcess(table, rewards, earliest, cancellation),
            (true, _, var variesWithTime) => throw new UnsupportedException(
                $"the non-exponential clock of {table.Clocks.First(clocks => clocks.Length > 0)[0].Name} runs "
                    + $"beside {(variesWithTime ? "a time-varying rate" : "a calendar")} that it depends on"
            ),
        };
    }

    /// <summary>
    /// Whether every move starts all clocks afresh, or is by a rate and lets them all run on as before.
    /// </summary>
    private static bool IsPlainlyRegenerative(StateTable table)
    {
        for (int state = 0; state < table.Count && table.Timetable is null; state++)
        {
            foreach (Arc arc in table.ArcsOf(state))
            {
                int[] carry = table.Carries[table.Kinds[arc.Kind].Carry];
                bool runsOn =
                    table.Kinds[arc.Kind].Trigger == TriggerKind.Rate
                    && carry.SequenceEqual(Enumerable.Range(0, table.ClocksOf(state).Length))
                    && table
                        .ClocksOf(state)
                        .Zip(table.ClocksOf(arc.Target))
                        .All(pair => pair.First.Speed == pair.Second.Speed);
                if (!runsOn && Array.Exists(carry, slot => slot >= 0))
                {
                    return false;
                }
            }
        }

        return table.Timetable is null;
    }
}
