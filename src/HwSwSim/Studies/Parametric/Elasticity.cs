using HwSwSim.Models.Events;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Parametric;

/// <summary>
/// By how many percent a measure moves when a parameter moves by one percent. <c>Error</c> is a half-width, and
/// <c>Value</c> is null where it has none.
/// </summary>
internal sealed record Elasticity(string Parameter, double At, double? Value, double Error, string? Note = null)
{
    /// <summary>Set if it rests on a simulated value that is in doubt.</summary>
    public string? Doubt { get; init; }

    /// <summary>
    /// For each measure, the parameters from the most to the least influential. If cancelled, those that were not
    /// reached are listed last, with no value.
    /// </summary>
    public static Elasticity[][] Of(
        StudyModel subject,
        MeasureResult[] results,
        Analysis analysis,
        Action<double>? progress = null
    )
    {
        StudyParameter[] parameters = StudyParameter.AllOf(subject.Source);
        var ranked = new Elasticity[results.Length][];
        foreach (var side in Enumerable.Range(0, results.Length).GroupBy(m => results[m].Solution?.Exact is not null))
        {
            StudyModel asked = subject with { Measures = [.. side.Select(m => subject.Measures[m])] };
            Problem unchanged = asked.Lower();
            Analysis by = analysis with { Sides = side.Key ? Sides.Solve : analysis.Sides & Sides.Simulate };
            by = by.Remembering(unchanged.Model, [.. unchanged.Measures.Select(measure => measure.Query)]);
            MeasureResult[] own = [.. side.Select(m => results[m])];
            TimingSplicer? splicer = side.Key
                ? new(asked, unchanged, parameters, parameter => FiniteDifference.StepOf(parameter, own, by))
                : null;
            Elasticity[]?[] byKnob = CaseRunner.Map(
                parameters.Length,
                side.Key ? analysis.Options.Threads : 1,
                k => new FiniteDifference(parameters[k], asked, unchanged, own, by, splicer).Take(),
                progress,
                analysis.Cancellation
            );
            foreach ((int place, int m) in side.Index())
            {
                ranked[m] =
                [
                    .. byKnob
                        .Zip(parameters, (row, parameter) =>
                            row?[place] ?? new(parameter.Name, parameter.Value, null, 0, "not reached")
                        )
                        .OrderByDescending(elasticity => Math.Round(Math.Abs(elasticity.Value ?? 0), 9)),
                ];
            }
        }

        return ranked;
    }
}
