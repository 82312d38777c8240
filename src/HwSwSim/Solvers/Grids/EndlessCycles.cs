using HwSwSim.Models.StateSpace;

namespace HwSwSim.Solvers.Grids;

/// <summary>Finds the fixed delays that follow one another for ever, whatever happens at random beside them.</summary>
internal static class EndlessCycles
{
    /// <summary>Whether a table has such a cycle, or a calendar.</summary>
    /// <param name="table">The part.</param>
    /// <param name="shapes">All that it reaches, with every exit that is taken.</param>
    /// <exception cref="UnsupportedException">
    /// It has two that started apart. A grid would blur the gap between them.
    /// </exception>
    public static bool AreIn(StateTable table, IEnumerable<ClockShape> shapes)
    {
        HashSet<(ClockShape Shape, int Slot)> endless =
        [
            .. shapes.SelectMany(shape =>
                shape.Running.Where(slot => shape.Grids[slot].IsFixed).Select(slot => (shape, slot))
            ),
        ];
        while (endless.ToList().FindAll(clock => !GoesOn(clock.Shape, clock.Slot)) is [_, ..] ended)
        {
            endless.ExceptWith(ended);
        }

        int[] calendar = table.Timetable is null ? [] : [ClockShape.TimeBlock];
        return endless
            .GroupBy(clock => clock.Shape, clock => clock.Shape.Blocks[clock.Slot])
            .Any(blocks => blocks.Union(calendar).Skip(1).Any())
            ? throw new UnsupportedException(
                "two cycles of fixed length keep a random distance from each other for ever"
            )
            : endless.Count + calendar.Length > 0;

        bool GoesOn(ClockShape shape, int slot) =>
            shape.Exits.All(exit =>
                Array.TrueForAll(exit.Value.Branches, branch =>
                    branch.Target is not { } target
                    || branch
                        .Carry.Where(
                            (before, after) =>
                                endless.Contains((target, after))
                                && (before == slot || (before < 0 && (exit.Key.Slots >> slot & 1) != 0))
                        )
                        .Any()
                )
            );
    }
}
