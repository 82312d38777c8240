using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Tracing;

/// <summary>Notes the events of one trajectory, and keeps either the first so many or the last.</summary>
internal sealed class Recorder(EventModel model, ITrajectory trajectory, int maxSteps, bool keepsLast)
{
    private readonly int[] values = model.InitialState();
    private readonly Queue<TraceStep> steps = [];
    private TraceStep? unsettled;
    private bool wasSound = true;

    public TraceStart Opening { get; private set; } = new(0, model.InitialState(), Health.Up);

    public IReadOnlyList<TraceStep> Steps => [.. steps];

    public long Skipped { get; private set; }

    /// <summary>Whether an event came that there was no room for.</summary>
    public bool HasOverflowed { get; private set; }

    public (double Time, string? Cause)? FirstFailure { get; private set; }

    public void Note(int e)
    {
        StateChange[] changes =
        [
            .. model
                .Events[e]
                .Writes.Distinct()
                .Where(v => !model.Variables[v].IsBookkeeping && values[v] != trajectory[v])
                .Select(v => new StateChange(v, values[v], trajectory[v])),
        ];
        Array.ForEach(changes, change => values[change.Variable] = change.To);
        if (changes.Length == 0 && unsettled is not null && model.Events[e].Timing is ImmediateTiming)
        {
            // Lowering adds such events to settle gates and queues. The user wrote none of them.
            return;
        }

        if (steps.Count == maxSteps && !keepsLast)
        {
            HasOverflowed = true;
            unsettled = null;
            return;
        }

        steps.Enqueue(unsettled = new(trajectory.Now, e, changes));
        if (steps.Count > maxSteps)
        {
            TraceStep oldest = steps.Dequeue();
            Array.ForEach(oldest.Changes, change => Opening.Values[change.Variable] = change.To);
            Opening = Opening with { Time = oldest.Time, System = oldest.System ?? Opening.System };
            Skipped++;
        }
    }

    /// <summary>
    /// Call it when an instant has settled. The trajectory's rewards say whether the system is degraded, and whether it
    /// works. Its own <see cref="ITrajectory.IsWorking"/> passes over planned stops.
    /// </summary>
    public void CloseInstant()
    {
        Health now =
            trajectory.RateOf(1) == 0 ? Health.Down
            : trajectory.RateOf(0) != 0 ? Health.Degraded
            : Health.Up;
        bool hasFailed = !trajectory.IsWorking && (wasSound || FirstFailure is null);
        int? cause = hasFailed && trajectory.Cause >= 0 ? trajectory.Cause : null;
        if (hasFailed && !HasOverflowed)
        {
            FirstFailure ??= (trajectory.Now, cause is { } known ? model.Causes[known] : null);
        }

        if (unsettled is not null)
        {
            unsettled.System = now;
            unsettled.Cause = cause;
        }
        else if (steps.Count == 0)
        {
            Opening = Opening with { System = now };
        }

        wasSound = trajectory.IsWorking;
        unsettled = null;
    }
}
