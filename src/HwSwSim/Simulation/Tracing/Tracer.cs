using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Vectors;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General;
using HwSwSim.Simulation.Engines.General.Compilation;
using HwSwSim.Simulation.Planning;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Tracing;

/// <summary>
/// Replays trajectories on the general engine, with the streams from which it estimates the mean time to failure. So
/// trajectory i here is trajectory i there, and following it further never changes how it began.
/// </summary>
internal sealed class Tracer(Problem problem, ulong seed, double until, CancellationToken cancellation)
{
    public const long DefaultEventCap = 20_000_000;

    private readonly StreamFamily streams = new StreamFamily(seed).Child((int)StreamKind.WholeLife);
    private readonly FlatModel compiled = new(
        problem.Model.HasPlannedStops
            ? PlannedStops.Excused(problem.Model, [.. Enumerable.Range(0, problem.Model.Causes.Count)])
            : problem.Model,
        [
            Reward.While(problem.Names.Exports.Labels.GetValueOrDefault("degraded", Constant.Zero)),
            Reward.While(problem.Model.Working),
        ],
        VectorWidth.Native
    );

    /// <summary>The first events of a trajectory.</summary>
    public Trace Replay(long index, int maxSteps) => Record(index, maxSteps, toFailure: false);

    /// <summary>
    /// The last events of the first trajectory, from an index on, that fails in time or meets a fault in the model.
    /// </summary>
    public Trace FirstToFail(long first, int maxSteps, long eventCap)
    {
        var trajectory = new GeneralTrajectory(compiled, eventCap);
        long index = first;
        try
        {
            for (
                long work = 0;
                work < eventCap;
                work += trajectory.Events + 1 + (problem.Model.Events.Count / 2), index++
            )
            {
                cancellation.ThrowIfCancellationRequested();
                trajectory.Start(streams, index, cancellation);
                trajectory.RunToFailure(until);

                if (!trajectory.IsWorking)
                {
                    return Record(index, maxSteps, toFailure: true);
                }
            }
        }
        catch (StateFaultException)
        {
            return Record(index, maxSteps, toFailure: true);
        }
        catch (EventLimitException)
        {
            // One trajectory used up the cap, which the refusal below covers.
        }

        throw new UnsupportedException(
            $"no failure came by time {NumberFormat.Show(until)} (trajectories tried: "
                + $"{NumberFormat.Count(Math.Max(1, index - first))}), "
                + $"and the search stops at {NumberFormat.Show(eventCap)} events. "
                + $"Raise {Setting.Until.Name()} or {Setting.MaxEvents.Name()}, make failures likelier with "
                + $"{Setting.Parameter.Name()}, or ask {Setting.ModelCheck.Name()} whether the system can fail"
        );
    }

    private Trace Record(long index, int maxSteps, bool toFailure)
    {
        var trajectory = new GeneralTrajectory(compiled, long.MaxValue);
        var recorder = new Recorder(compiled.Model, trajectory, maxSteps, keepsLast: toFailure);
        trajectory.Observer = recorder.Note;
        try
        {
            trajectory.Start(streams, index, cancellation);
            do
            {
                recorder.CloseInstant();
            } while (!recorder.HasOverflowed && (trajectory.IsWorking || !toFailure) && trajectory.Step(until));

            return recorder.HasOverflowed ? Ended(TraceEnd.Limit, trajectory.Now)
                : toFailure ? Ended(TraceEnd.Failure, trajectory.Now)
                : Ended(
                    trajectory.NextTime > Limits.EndOfTime ? TraceEnd.Rest : TraceEnd.Time,
                    double.IsFinite(until) ? until : trajectory.Now
                );
        }
        catch (StateFaultException fault)
        {
            return Ended(TraceEnd.Fault, trajectory.Now) with { Fault = fault };
        }
        catch (EventLimitException)
        {
            throw new UnsupportedException(
                "a time-varying rate stays so far below its bound that its next event was not found. "
                    + "Give it a floor, or let it end with if(t < limit, rate, 0)"
            );
        }

        Trace Ended(TraceEnd ending, double time) =>
            new(problem, seed, index, recorder.Opening, recorder.Steps, time, ending)
            {
                Skipped = recorder.Skipped,
                FirstFailure = recorder.FirstFailure,
            };
    }
}
