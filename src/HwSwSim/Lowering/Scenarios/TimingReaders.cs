namespace HwSwSim.Lowering.Scenarios;

/// <summary>Notes, during a lowering, which parameters are read by nothing but the timings of transitions.</summary>
internal sealed class TimingReaders
{
    private readonly Dictionary<string, HashSet<SourcePosition>> transitions = [];
    private readonly HashSet<string> readElsewhere = [];

    /// <summary>The transition whose timing is being bound, if any.</summary>
    public SourcePosition? Transition { get; set; }

    /// <param name="parameter">What has just been read.</param>
    /// <param name="isForADefinition">Whether the result gets a name, by which anything may read it later.</param>
    public void Note(string parameter, bool isForADefinition)
    {
        if (Transition is not { } transition || isForADefinition)
        {
            readElsewhere.Add(parameter);
            return;
        }

        transitions.TryAdd(parameter, []);
        transitions[parameter].Add(transition);
    }

    /// <summary>The transitions that read a parameter. Null if there are none, or anything else does.</summary>
    public IReadOnlySet<SourcePosition>? Of(string parameter) =>
        readElsewhere.Contains(parameter) ? null : transitions.GetValueOrDefault(parameter);
}
