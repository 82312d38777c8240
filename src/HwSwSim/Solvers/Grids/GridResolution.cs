namespace HwSwSim.Solvers.Grids;

/// <summary>How fine the grids of one solve are, and the work that it may do.</summary>
/// <param name="subdivisions">Into how many cells each coarsest one is split. With 0 no grid may be used.</param>
/// <param name="maxWork">In about nanoseconds, though it is counted and never timed.</param>
internal sealed class GridResolution(int subdivisions, double maxWork)
{
    /// <summary>Clocks that start together share an age.</summary>
    public const int MaxAges = 3;

    public const int MaxStates = 5_000;

    public int Subdivisions { get; } = subdivisions;

    /// <summary>Whether some table was met that a grid might solve.</summary>
    public bool IsWanted { get; set; }

    public double Work { get; private set; }

    public double WorkLeft => maxWork - Work;

    /// <summary>The most that were seen to run at once. A calendar counts as one.</summary>
    public int Ages { get; set; }

    public bool IsExhausted { get; private set; }

    public void Spend(double work)
    {
        Work += work;
        if (Work > maxWork)
        {
            throw Exhausted();
        }
    }

    public UnsupportedException Exhausted()
    {
        IsExhausted = true;
        return new("the grid of its ages is past the work limit");
    }
}
