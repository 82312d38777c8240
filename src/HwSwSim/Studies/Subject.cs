using HwSwSim.Events;
using HwSwSim.Scenarios;

namespace HwSwSim.Studies;

/// <summary>A parsed model and the measures that a study follows while its parameters change.</summary>
internal sealed record Subject(ModelSource Source, IReadOnlyList<Word> Measures)
{
    /// <summary>
    /// The measures are fixed from the model as it stands, because default ones would otherwise move with the
    /// parameters.
    /// </summary>
    public static Subject Of(ModelSource source, Problem problem) =>
        new(source, [.. problem.Measures.Select(measure => new Word(measure.Text, new("the measures")))]);

    public Problem Lower() => Source.Lower().Asking(Measures);

    public Subject With(string name, double value) => this with { Source = Source.With(name, value) };

    public Subject With(IEnumerable<Entry<Value>> settings) => this with { Source = Source.With(settings) };
}
