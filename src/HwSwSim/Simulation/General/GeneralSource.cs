using HwSwSim.Simulation.Random;

namespace HwSwSim.Simulation.General;

/// <summary>Runs trajectories one after another on the general engine.</summary>
internal abstract class GeneralSource(Trajectory trajectory, StreamFamily streams) : ITrajectorySource
{
    protected Trajectory Trajectory { get; } = trajectory;

    public long Run(long first, int count, double[][] columns, CancellationToken cancellation)
    {
        long events = 0;
        for (int row = 0; row < count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            Trajectory.Start(streams.Key(first + row), cancellation);
            Follow(columns, row);
            events += Trajectory.Events;
        }

        return events;
    }

    protected abstract void Follow(double[][] columns, int row);
}

/// <summary>To the first failure or the horizon, with <see cref="LifeColumns"/>.</summary>
internal sealed class GeneralLife(Trajectory trajectory, StreamFamily streams, double horizon)
    : GeneralSource(trajectory, streams)
{
    protected override void Follow(double[][] columns, int row)
    {
        while (Trajectory.IsWorking && Trajectory.Step(horizon)) { }

        (columns[LifeColumns.Time][row], columns[LifeColumns.Cause][row]) = Trajectory.IsWorking
            ? (double.PositiveInfinity, -1)
            : (Trajectory.State.Now, Trajectory.Cause);
    }
}

/// <summary>
/// To the first failure, or until nothing more can happen, with one column for the total of the first reward.
/// </summary>
internal sealed class GeneralTotal(Trajectory trajectory, StreamFamily streams, bool untilFailure)
    : GeneralSource(trajectory, streams)
{
    protected override void Follow(double[][] columns, int row)
    {
        while ((Trajectory.IsWorking || !untilFailure) && Trajectory.Step(double.PositiveInfinity)) { }

        columns[0][row] =
            (untilFailure ? Trajectory.IsWorking : Trajectory.RateOf(0) != 0)
                ? double.PositiveInfinity
                : Trajectory.TotalOf(0, Trajectory.State.Now);
    }
}

/// <summary>Through given times, with a column for each reading.</summary>
internal sealed class GeneralPath(Trajectory trajectory, StreamFamily streams, PathPlan plan)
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
    }
}

/// <summary>
/// Replications for the long run. Each reward has a column with its total after the warm-up, and a later one with the
/// second half of that less the first, which shows drift. The last of the first set of columns is time.
/// </summary>
internal sealed class GeneralReplication(
    Trajectory trajectory,
    StreamFamily streams,
    Relaxation relaxation,
    double warmUp
) : GeneralSource(trajectory, streams)
{
    public const double LengthInWarmUps = 8;

    protected override void Follow(double[][] columns, int row)
    {
        // A random start keeps a periodic model from always being seen at the same phases.
        double wait = warmUp * (1 + ((Trajectory.Dice.Uniform() + Trajectory.Dice.Uniform()) / 2)),
            start = wait;
        for (
            Trajectory.RunUntil(start);
            !relaxation.HasLeftEveryTransientState(Trajectory.State) && Trajectory.Step(double.PositiveInfinity);

        )
        {
            Trajectory.RunUntil(start = (2 * Trajectory.State.Now) + wait);
        }

        int rewards = columns.Length / 2;
        if (Trajectory.Agenda.NextTime > Limits.EndOfTime)
        {
            // Nothing more will happen, and the time may be too large to subtract from.
            for (int r = 0; r < rewards; r++)
            {
                (columns[r][row], columns[rewards + r][row]) = (Trajectory.RateOf(r) * LengthInWarmUps * warmUp, 0);
            }

            return;
        }

        for (int mark = 0; mark < 3; mark++)
        {
            double time = start + (mark * warmUp * LengthInWarmUps / 2);
            Trajectory.RunUntil(time);
            for (int r = 0; r < rewards; r++)
            {
                double total = Trajectory.TotalOf(r, time);
                columns[r][row] = mark == 0 ? -total : columns[r][row] + (mark == 2 ? total : 0);
                columns[rewards + r][row] =
                    mark == 0 ? total : columns[rewards + r][row] + (mark == 1 ? -2 * total : total);
            }
        }
    }
}
