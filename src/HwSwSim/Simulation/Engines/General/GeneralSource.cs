using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>Runs trajectories one after another on the general engine.</summary>
internal abstract class GeneralSource(ITrajectory trajectory, StreamFamily streams) : ITrajectorySource
{
    public IBookkeeper? Bookkeeper { get; } = trajectory.Bookkeeper;

    protected ITrajectory Trajectory { get; } = trajectory;

    public long Run(long first, int count, double[][] columns, CancellationToken cancellation)
    {
        long events = 0;
        for (int row = 0; row < count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            Trajectory.Start(streams, first + row, cancellation);
            Follow(columns, row);
            events += Trajectory.Events;
        }

        return events;
    }

    protected abstract void Follow(double[][] columns, int row);
}

/// <summary>To the first failure or the horizon, with <see cref="LifeColumns"/>.</summary>
internal sealed class GeneralLife(ITrajectory trajectory, StreamFamily streams, double horizon)
    : GeneralSource(trajectory, streams)
{
    protected override void Follow(double[][] columns, int row)
    {
        Trajectory.RunToFailure(horizon);

        (columns[LifeColumns.Time][row], columns[LifeColumns.Cause][row]) = Trajectory.IsWorking
            ? (double.PositiveInfinity, -1)
            : (Trajectory.Now, Trajectory.Cause);
    }
}

/// <summary>
/// To the first failure, or until nothing more can happen, with one column for the total of the first reward.
/// </summary>
internal sealed class GeneralTotal(ITrajectory trajectory, StreamFamily streams, bool untilFailure)
    : GeneralSource(trajectory, streams)
{
    protected override void Follow(double[][] columns, int row)
    {
        if (untilFailure)
        {
            Trajectory.RunToFailure(double.PositiveInfinity);
        }
        else
        {
            Trajectory.RunUntil(double.PositiveInfinity);
        }

        columns[0][row] =
            (untilFailure ? Trajectory.IsWorking : Trajectory.RateOf(0) != 0)
                ? double.PositiveInfinity
                : Trajectory.TotalOf(0, Trajectory.Now);
    }
}

/// <summary>Through given times, with a column for each reading.</summary>
internal sealed class GeneralPath(ITrajectory trajectory, StreamFamily streams, PathPlan plan)
    : GeneralSource(trajectory, streams)
{
    protected override void Follow(double[][] columns, int row)
    {
        for (int column = 0; column < plan.Readings.Length; column++)
        {
            (int stop, int reward) = plan.Readings[column];
            Trajectory.RunUntil(plan.Times[stop]);
            columns[column][row] = plan.AreTotals
                ? Trajectory.TotalOf(reward, plan.Times[stop])
                : Trajectory.RateOf(reward);
        }

        Bookkeeper?.Close(plan.Times[^1]);
    }
}

/// <summary>Replications for the steady state, with the columns that <see cref="Replication"/> describes.</summary>
internal sealed class GeneralReplication(
    ITrajectory trajectory,
    StreamFamily streams,
    Func<ITrajectory, bool> hasSettled,
    double warmUp
) : GeneralSource(trajectory, streams)
{
    protected override void Follow(double[][] columns, int row)
    {
        double wait = Replication.Wait(warmUp, Trajectory.Uniform(), Trajectory.Uniform());
        double start = wait;
        Trajectory.RunUntil(start);
        while (!hasSettled(Trajectory) && Trajectory.Step(double.PositiveInfinity))
        {
            start = (2 * Trajectory.Now) + wait;
            Trajectory.RunUntil(start);
        }

        int rewards = columns.Length / 2;
        if (Trajectory.NextTime > Limits.EndOfTime)
        {
            for (int reward = 0; reward < rewards; reward++)
            {
                Replication.RecordRest(columns, row, reward, Trajectory.RateOf(reward), warmUp);
            }

            Bookkeeper?.Open(0);
            Bookkeeper?.Close(Replication.LengthInWarmUps * warmUp);
            return;
        }

        Bookkeeper?.Open(start);
        for (int mark = 0; mark < Replication.Marks; mark++)
        {
            double time = Replication.TimeOf(mark, start, warmUp);
            Trajectory.RunUntil(time);
            for (int reward = 0; reward < rewards; reward++)
            {
                Replication.Record(columns, row, reward, mark, Trajectory.TotalOf(reward, time));
            }
        }

        Bookkeeper?.Close(Replication.TimeOf(Replication.Marks - 1, start, warmUp));
    }
}
