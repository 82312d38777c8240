using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Parametric;

/// <summary>
/// Moves one parameter of a scenario a step without lowering the file again. Parameters that only set the timings of
/// different transitions are moved together, in one lowering for each direction, and each takes its timings from that.
/// </summary>
/// <remarks>Threads may share it.</remarks>
internal sealed class TimingSplicer
{
    private readonly StudyModel subject;
    private readonly Problem unchanged;
    private readonly Func<StudyParameter, double> stepOf;
    private readonly Dictionary<string, (ParameterBatch Batch, IReadOnlySet<SourcePosition> Transitions)> places = [];

    /// <param name="subject">The model and the measures.</param>
    /// <param name="unchanged">That subject, lowered.</param>
    /// <param name="parameters">Those that will be moved.</param>
    /// <param name="stepOf">How far each is moved, either way.</param>
    public TimingSplicer(
        StudyModel subject,
        Problem unchanged,
        StudyParameter[] parameters,
        Func<StudyParameter, double> stepOf
    )
    {
        this.subject = subject;
        this.unchanged = unchanged;
        this.stepOf = stepOf;

        // A derived query holds a model of its own, with the old timings.
        if (subject.Source is not ScenarioSource source || unchanged.Measures.Any(one => one.Query is DerivedQuery))
        {
            return;
        }

        var readers = new TimingReaders();
        _ = ScenarioLowering.Lower(source.Scenario, readers: readers).Asking(subject.Measures);
        List<ParameterBatch> batches = [];
        foreach (StudyParameter parameter in parameters.Where(one => one.Value != 0 && double.IsFinite(one.Value)))
        {
            if (readers.Of(parameter.Owner) is not { } transitions)
            {
                continue;
            }

            if (batches.Find(other => !other.Transitions.Overlaps(transitions)) is not { } batch)
            {
                batches.Add(batch = new(this));
            }

            batch.Parameters.Add(parameter);
            batch.Transitions.UnionWith(transitions);
            places[parameter.Name] = (batch, transitions);
        }
    }

    /// <summary>The problem with a parameter at another value, or null if it must be lowered as usual.</summary>
    public Problem? TryMove(StudyParameter parameter, double value)
    {
        if (!places.TryGetValue(parameter.Name, out var place) || place.Batch.Parameters.Count == 1)
        {
            return null;
        }

        EventModel? moved =
            value == parameter.Value + stepOf(parameter) ? place.Batch.Raised.Value
            : value == parameter.Value - stepOf(parameter) ? place.Batch.Lowered.Value
            : null;
        if (moved is null)
        {
            return null;
        }

        Event[] events = [.. unchanged.Model.Events];
        for (int e = 0; e < events.Length; e++)
        {
            if (!place.Transitions.Contains(events[e].Position))
            {
                continue;
            }

            // A model knows some of its conditions by reference, so none may come from another lowering.
            Timing timing = moved.Events[e].Timing;
            if (timing.Reads.Any(read => read.ReadsState))
            {
                return null;
            }

            events[e] = events[e] with { Timing = timing };
        }

        return unchanged with
        {
            Model = unchanged.Model with { Events = events },
        };
    }

    /// <summary>Null if the step is not allowed, or changes more than timings.</summary>
    private EventModel? Move(ParameterBatch batch, int direction)
    {
        try
        {
            StudyModel moved = subject;
            foreach (StudyParameter parameter in batch.Parameters)
            {
                moved = parameter.Turn(moved, parameter.Value + (direction * stepOf(parameter)));
            }

            EventModel model = moved.Lower().Model;
            return PartLikeness.DifferOnlyInTimings(unchanged.Model, model, e => batch.Transitions.Contains(e.Position))
                ? model
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Parameters of which no two are read by one transition.</summary>
    private sealed class ParameterBatch
    {
        public ParameterBatch(TimingSplicer splicer)
        {
            Raised = new(() => splicer.Move(this, 1));
            Lowered = new(() => splicer.Move(this, -1));
        }

        public List<StudyParameter> Parameters { get; } = [];

        public HashSet<SourcePosition> Transitions { get; } = [];

        public Lazy<EventModel?> Raised { get; }

        public Lazy<EventModel?> Lowered { get; }
    }
}
