using HwSwSim.Models.Events;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Experiments;

/// <summary>
/// The course of an experiment's first trajectories, from which R(t) and A(t) can be drawn without a run of their own.
/// Taking notes draws no random number, so it changes no result. Workers write to different trajectories' cells.
/// </summary>
/// <param name="times">Rising times from 0.</param>
/// <param name="followsState">Whether trajectories go on after a failure, so that they show A(t) too.</param>
internal sealed class CurveSamples(double[] times, bool followsState)
{
    public const int Capacity = 20_000;

    private readonly double[] firstFailures = new double[Capacity];
    private readonly long[] events = new long[Capacity];
    private readonly bool[] isDown = new bool[followsState ? Capacity * times.Length : 0];

    public bool FollowsState => followsState;

    /// <summary>
    /// The events of the first so many trajectories up to the last time, or 0 if they were not counted.
    /// </summary>
    public long EventsIn(int trajectories) => events.Take(trajectories).Sum();

    public int FailedBy(int stop, int trajectories) =>
        firstFailures.Take(trajectories).Count(time => time <= Timing.EndOfInstant(times[stop]));

    public int DownAt(int stop, int trajectories) => isDown.AsSpan(stop * Capacity, trajectories).Count(true);

    /// <summary>A source of <see cref="LifeColumns"/> that notes when its trajectories fail.</summary>
    public ITrajectorySource Watch(ITrajectorySource lives) => new WatchedLives(lives, firstFailures);

    /// <summary>A trajectory that notes its state as it is run past each time.</summary>
    public ITrajectory Watch(ITrajectory trajectory) => new WatchedTrajectory(trajectory, this, times);

    private sealed class WatchedLives(ITrajectorySource inner, double[] failures) : ITrajectorySource
    {
        public long Run(long first, int count, double[][] columns, CancellationToken cancellation)
        {
            long events = inner.Run(first, count, columns, cancellation);
            if (first < Capacity)
            {
                columns[LifeColumns.Time]
                    .AsSpan(0, (int)Math.Min(count, Capacity - first))
                    .CopyTo(failures.AsSpan((int)first));
            }

            return events;
        }
    }

    private sealed class WatchedTrajectory(ITrajectory inner, CurveSamples samples, double[] times) : ITrajectory
    {
        private int number;
        private int nextStop;

        public double Now => inner.Now;

        public double NextTime => inner.NextTime;

        public long Events => inner.Events;

        public bool IsWorking => inner.IsWorking;

        public int Cause => inner.Cause;

        public bool SilencesDyingRates
        {
            set => inner.SilencesDyingRates = value;
        }

        public IBookkeeper? Bookkeeper => inner.Bookkeeper;

        public int this[int variable] => inner[variable];

        public void Start(StreamFamily streams, long index, CancellationToken token)
        {
            inner.Start(streams, index, token);
            number = (int)Math.Min(index, Capacity);
            nextStop = number < Capacity ? 0 : times.Length;
            if (number < Capacity)
            {
                samples.firstFailures[number] = inner.IsWorking ? double.PositiveInfinity : 0;
            }
        }

        public void RunUntil(double time)
        {
            for (; nextStop < times.Length && times[nextStop] <= time; nextStop++)
            {
                RunNotingFailure(times[nextStop]);
                samples.isDown[(nextStop * Capacity) + number] = !inner.IsWorking;
                samples.events[number] = inner.Events;
            }

            RunNotingFailure(time);
        }

        /// <summary>Only for use after the last of the times.</summary>
        public bool Step(double until) => inner.Step(until);

        /// <summary>Only for use after the last of the times.</summary>
        public void RunToFailure(double horizon) => inner.RunToFailure(horizon);

        public double RateOf(int reward) => inner.RateOf(reward);

        public double TotalOf(int reward, double time) => inner.TotalOf(reward, time);

        public double Uniform() => inner.Uniform();

        private void RunNotingFailure(double time)
        {
            if (nextStop < times.Length && double.IsInfinity(samples.firstFailures[number]))
            {
                inner.RunToFailure(time);
                samples.firstFailures[number] = inner.IsWorking ? double.PositiveInfinity : inner.Now;
            }

            inner.RunUntil(time);
        }
    }
}
