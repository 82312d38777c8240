using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Vectors;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Parametric;

/// <summary>
/// A measure's values over the draws, in rising order. <c>Noise</c> is the typical standard error of one simulated
/// value, and 0 if all were solved.
/// </summary>
internal sealed record MeasureUncertainty(string Measure, double[] Sorted, double Noise)
{
    /// <summary>That of the first draw whose simulated value was in doubt, if any was.</summary>
    public string? Doubt { get; init; }

    public double Mean => Sorted.Average();

    public double Quantile(double p) => AtRank(p * Sorted.Length);

    /// <summary>The distribution-free 95% interval that the finite number of draws leaves for a quantile.</summary>
    public Interval QuantileBounds(double p)
    {
        double spread = 1.96 * Math.Sqrt(Sorted.Length * p * (1 - p));
        return new(AtRank((p * Sorted.Length) - spread), AtRank((p * Sorted.Length) + spread + 1));
    }

    private double AtRank(double rank) => Sorted[(int)Math.Clamp(Math.Ceiling(rank) - 1, 0, Sorted.Length - 1)];
}

/// <summary>
/// What uncertain parameters do to the measures: draws of the parameters outside, and a solution or a simulation
/// inside.
/// </summary>
/// <param name="Inputs">What is uncertain, in words.</param>
/// <param name="Measures">Those that had a value in every valid draw.</param>
/// <param name="Draws">How many were made.</param>
/// <param name="Refusals">What was wrong with each draw that gave no valid model.</param>
/// <param name="Missing">The measures that some draws could not answer.</param>
internal sealed record UncertaintyAnalysis(
    IReadOnlyList<string> Inputs,
    IReadOnlyList<MeasureUncertainty> Measures,
    int Draws,
    IReadOnlyList<string> Refusals,
    IReadOnlyList<string> Missing
)
{
    public const int MaxDraws = 1_000_000;

    public static IReadOnlyList<double> Levels { get; } = [0.05, 0.5, 0.95];

    public static UncertaintyAnalysis Of(
        StudyModel subject,
        IReadOnlyList<Entry<Value>> uncertain,
        int draws,
        Analysis analysis,
        Action<double>? progress = null
    )
    {
        INames names = subject.Source.Lower().Names;
        _ = subject.Source.With(uncertain);
        (string Name, Sampler Sampler)[] distributions =
        [
            .. uncertain.Select(entry =>
                (
                    entry.Name.Text,
                    (names.Meaning(entry.Value) as Distribution)?.CreateSampler(1)
                        ?? throw new InputException(
                            entry.Value.Position,
                            $"the uncertainty of '{entry.Name}' must be a distribution, as in {{law: "
                                + "lognormal, median: 1e-4, error_factor: 3}."
                        )
                )
            ),
        ];
        Draw[] all =
        [
            .. CaseRunner
                .Map(draws, analysis.Options.Threads, Evaluate, progress, analysis.Cancellation)
                .OfType<Draw>(),
        ];
        Draw[] valid = [.. all.Where(draw => draw.Fault is null)];
        analysis.Cancellation.ThrowIfCancellationRequested();
        ILookup<bool, int> byWholeness =
            valid.Length == 0
                ? throw all[0].Fault!
                : Enumerable
                    .Range(0, subject.Measures.Count)
                    .ToLookup(m => valid.All(draw => !double.IsNaN(draw.Values[m])));
        return new(
            [
                .. distributions.Select(distribution => $"{distribution.Name} follows its distribution."),
                .. subject.Source.Fits.Select(fit => fit.Summary),
            ],
            [
                .. byWholeness[true]
                    .Select(m => new MeasureUncertainty(
                        subject.Measures[m].Text,
                        [.. valid.Select(draw => draw.Values[m]).Order()],
                        Math.Sqrt(valid.Average(draw => draw.Errors[m] * draw.Errors[m]))
                    )
                    {
                        Doubt = valid.Select(draw => draw.Doubts[m]).OfType<string>().FirstOrDefault(),
                    }),
            ],
            all.Length,
            [.. all.Select(draw => draw.Fault?.Message).OfType<string>()],
            [.. byWholeness[false].Select(m => subject.Measures[m].Text)]
        );

        Draw Evaluate(int index)
        {
            ulong key = Variates.Word(Variates.Word(analysis.Options.Seed, 1), (ulong)index);
            ulong word = 0;
            IEnumerable<(string Name, double Value)> fitted = subject.Source.Fits.SelectMany(fit =>
                fit.Names.Zip(
                    fit.Draw([
                        .. fit.Names.Select(_ => StandardNormal.Quantile(Variates.Uniform(Variates.Word(key, word++)))),
                    ])
                )
            );
            try
            {
                Problem problem = distributions
                    .Select(distribution =>
                        (distribution.Name, Value: distribution.Sampler.Draw(Variates.Word(key, word++)))
                    )
                    .Concat(fitted)
                    .Aggregate(subject, (drawn, parameter) => drawn.With(parameter.Name, parameter.Value))
                    .Lower();
                return Answer(
                    problem,
                    analysis with
                    {
                        Simulation = null,
                        Options = analysis.Options with { Seed = key, Threads = 1 },
                    }
                );
            }
            catch (InputException fault)
            {
                return new([], [], [], fault);
            }
        }
    }

    private static Draw Answer(Problem problem, Analysis analysis)
    {
        MeasureResult[] results = (analysis.ForManyPoints() with { Sides = analysis.Sides & Sides.Solve })
            .Answer(problem.Model, problem.Measures, new(1))
            .Results;
        int[] unsolved =
        [
            .. Enumerable
                .Range(0, results.Length)
                .Where(m => results[m].Best is null && analysis.Sides.HasFlag(Sides.Simulate)),
        ];
        foreach (
            (int m, MeasureResult simulated) in unsolved.Length == 0
                ? []
                : unsolved.Zip(
                    (analysis with { Sides = Sides.Simulate })
                        .Answer(problem.Model, [.. unsolved.Select(m => problem.Measures[m])], new(1))
                        .Results
                )
        )
        {
            results[m] = simulated;
        }

        return new(
            [.. results.Select(result => result.Best ?? double.NaN)],
            [.. results.Select(result => result.Simulated?.Estimate?.StandardError ?? 0)],
            [.. results.Select(result => result.DoubtOfBest)]
        );
    }

    private sealed record Draw(double[] Values, double[] Errors, string?[] Doubts, InputException? Fault = null);
}
