using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Scenarios;
using HwSwSim.Validation;

namespace HwSwSim.Studies;

/// <summary>
/// By how many percent a measure moves when a parameter moves by one percent. <c>Error</c> is a half-width, and
/// <c>Value</c> is null where it has none.
/// </summary>
internal sealed record Elasticity(string Parameter, double At, double? Value, double Error, string? Note = null)
{
    private const double SolvedStep = 1e-3,
        SimulatedStep = 0.05;

    /// <summary>For each measure, the parameters from the most to the least influential.</summary>
    public static Elasticity[][] Of(
        Subject subject,
        MeasureResult[] results,
        Analysis analysis,
        Action<double>? progress = null
    )
    {
        Knob[] knobs = [.. Knobs(subject.Source)];
        var ranked = new Elasticity[results.Length][];
        foreach (
            IGrouping<bool, int> side in Enumerable
                .Range(0, results.Length)
                .GroupBy(m => results[m].Solution?.Exact is not null)
        )
        {
            Subject asked = subject with { Measures = [.. side.Select(m => subject.Measures[m])] };
            Problem unchanged = asked.Lower();
            Analysis by = (
                analysis with
                {
                    Sides = side.Key ? Sides.Solve : analysis.Sides & Sides.Simulate,
                }
            ).Remembering(unchanged.Model, [.. unchanged.Measures.Select(measure => measure.Query)]);
            Elasticity[][] byKnob =
            [
                .. Batch
                    .Map(
                        knobs.Length,
                        side.Key ? analysis.Options.Threads : 1,
                        k => Turn(knobs[k], asked, [.. side.Select(m => results[m].Best)], by),
                        progress,
                        analysis.Cancellation
                    )
                    .OfType<Elasticity[]>(),
            ];
            foreach ((int place, int m) in side.Index())
            {
                ranked[m] =
                [
                    .. byKnob
                        .Select(row => row[place])
                        .OrderByDescending(elasticity => Math.Round(Math.Abs(elasticity.Value ?? 0), 9)),
                ];
            }
        }

        return ranked;
    }

    /// <summary>
    /// Every number that the user typed under a parameter, the keys of its law included. One that is derived from
    /// others moves with them.
    /// </summary>
    private static IEnumerable<Knob> Knobs(ModelSource source)
    {
        INames names = source.Lower().Names;
        HashSet<string> derived =
        [
            .. source
                .Parameters.Where(parameter => parameter.Value is not Formula formula || ReadsNames(formula.Syntax))
                .Select(parameter => parameter.Name.Text),
        ];
        IEnumerable<Knob> numbers = names
            .Numbers.Where(number => !derived.Contains(number.Name))
            .Select(number => new Knob(number.Name, number.Value, (subject, value) =>
                subject.With(number.Name, value)
            ));
        return numbers.Concat(
            source.Parameters.SelectMany(parameter =>
                (parameter.Value as Definition)
                    ?.Keys.Where(key => key.Value is Formula formula && !ReadsNames(formula.Syntax))
                    .Select(key => new Knob(
                        $"{parameter.Name}.{key.Name}",
                        ((Constant)names.Meaning(key.Value)).Value,
                        (subject, value) =>
                            subject.With([
                                parameter with
                                {
                                    Value = (Definition)parameter.Value with
                                    {
                                        Keys =
                                        [
                                            .. ((Definition)parameter.Value).Keys.Select(other =>
                                                other == key
                                                    ? key with
                                                    {
                                                        Value = Formula.Of(value, key.Value.Position),
                                                    }
                                                    : other
                                            ),
                                        ],
                                    },
                                },
                            ])
                    ))
                ?? []
            )
        );
    }

    private static bool ReadsNames(Syntax syntax) =>
        syntax switch
        {
            NameSyntax name => name.Name != "pi",
            PrefixSyntax prefix => ReadsNames(prefix.Operand),
            CallSyntax call => call.Arguments.Any(ReadsNames),
            ChainSyntax chain => ReadsNames(chain.First) || chain.Rest.Any(link => ReadsNames(link.Operand)),
            _ => false,
        };

    /// <summary>
    /// A central difference, or a one-sided one at the edge of what is allowed, or a step of 1 for a number that must
    /// be whole.
    /// </summary>
    private static Elasticity[] Turn(Knob knob, Subject subject, double?[] values, Analysis analysis)
    {
        double x = knob.Value,
            step = Math.Abs(x) * (analysis.Sides == Sides.Solve ? SolvedStep : SimulatedStep);
        (double High, double Low, string? Note)[] tries =
        [
            (x + step, x - step, null),
            (x, x - step, "one-sided"),
            (x + step, x, "one-sided"),
            (x + 1, x, "for a step of +1"),
            (x, x - 1, "for a step of -1"),
        ];
        string? obstacle = x == 0 || !double.IsFinite(x) ? $"a percentage of {Figures.Show(x)} is no change" : null;
        foreach ((double high, double low, string? note) in obstacle is null ? tries : [])
        {
            try
            {
                return
                [
                    .. Difference
                        .Between(knob.Turn(subject, high).Lower(), knob.Turn(subject, low).Lower(), analysis)
                        .Zip(values, (difference, value) =>
                        {
                            double scale = x / (high - low) / (value ?? double.NaN),
                                error =
                                    difference.Change.Solution?.Exact?.Error
                                    ?? difference.Change.Interval?.Width / 2
                                    ?? 0;
                            return difference.Change.Best * scale is { } elasticity && double.IsFinite(elasticity)
                                ? new Elasticity(knob.Name, x, elasticity + 0.0, Math.Abs(error * scale), note)
                                : new(knob.Name, x, null, 0, "the measure is 0, infinite or unknown here");
                        }),
                ];
            }
            catch (InputException fault)
            {
                obstacle ??= $"it cannot be changed alone: {fault.Problem.TrimEnd('.')}";
            }
        }

        return [.. values.Select(_ => new Elasticity(knob.Name, x, null, 0, obstacle))];
    }

    private sealed record Knob(string Name, double Value, Func<Subject, double, Subject> Turn);
}
