using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Models.Events;

/// <summary>A checked model, ready to be asked questions.</summary>
/// <param name="Name">The scenario's title.</param>
/// <param name="Model">What engines and solvers run.</param>
/// <param name="Horizon">Curves run from 0 to here.</param>
/// <param name="Measures">The file's own, or a sensible set.</param>
/// <param name="Names">Gives meaning to further measures and formulas.</param>
internal sealed record Problem(
    string Name,
    EventModel Model,
    double Horizon,
    IReadOnlyList<Measure> Measures,
    INames Names
)
{
    public string? TimeUnit { get; init; }

    /// <summary>The unit of time as it follows a number: its symbol, if it has one.</summary>
    public string? UnitSymbol => Unit?.Symbol ?? TimeUnit;

    public TimeUnit? Unit => Foundation.Expressions.TimeUnit.Named(TimeUnit ?? "");

    /// <summary>The length of a year, if the unit of time is known.</summary>
    public double? Year => Foundation.Expressions.TimeUnit.Year.Seconds / Unit?.Seconds;

    /// <summary>Set for a scenario.</summary>
    public Lazy<StructureBlock>? Structure { get; init; }

    /// <summary>Whether the measures were chosen for the user, who has then not asked for any one of them.</summary>
    public bool HasDefaultMeasures { get; init; }

    /// <summary>What the user should know before trusting a result.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The problem with these measures, or with its own if there are none.</summary>
    public Problem Asking(IReadOnlyList<Word> measures) =>
        measures.Count == 0
            ? this
            : this with
            {
                Measures = [.. measures.Select(text => Names.Measure(text))],
                HasDefaultMeasures = false,
            };
}
