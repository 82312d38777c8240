namespace HwSwSim.Simulation.Trajectories;

/// <summary>One worker's way of running an experiment's trajectories.</summary>
internal interface ITrajectorySource
{
    /// <summary>The most trajectories that one call takes.</summary>
    const int Chunk = 4096;

    /// <inheritdoc cref="ITrajectory.Bookkeeper"/>
    IBookkeeper? Bookkeeper => null;

    /// <summary>
    /// Runs consecutive trajectories, writes what each showed to the columns, and returns the number of events.
    /// </summary>
    /// <exception cref="EventLimitException">A trajectory passed the limit on events.</exception>
    long Run(long first, int count, double[][] columns, CancellationToken cancellation);
}

/// <summary>A trajectory did not end within the limit on events. It must not be averaged in as if it had.</summary>
internal sealed class EventLimitException : Exception;

/// <summary>The columns of an experiment that runs to the first failure.</summary>
internal static class LifeColumns
{
    /// <summary>Infinite if no failure came within the horizon.</summary>
    public const int Time = 0;

    public const int Cause = 1;
    public const int Count = 2;
}
