using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Formats.Results;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Simulation;
using HwSwSim.Simulation.Trajectories;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Cli.Publishing;

/// <summary>What <c>--samples</c> does. Create it before the work, so that a slip is refused first.</summary>
internal sealed class SampleExport
{
    private readonly Invocation call;
    private readonly SamplesFile file;

    private SampleExport(Invocation call, Problem problem)
    {
        this.call = call;
        if (call.Has(PlacementFlags.Shard))
        {
            throw Samples.Wrong("a shard has only some of the trajectories. Give this to merge instead.");
        }

        if (problem.Measures.All(measure => measure.TotalText is null))
        {
            string first = problem.Measures is [var one, ..] ? one.Text : "a claim";
            throw Samples.Wrong(
                $"one history has no value of {UserText.Quote(first)}, "
                    + $"or of any other measure here. Add --measure with one of {MeasureBinder.OfAHistory}."
            );
        }

        file = new(call.Required(Samples), Samples.Position, call.Has(Publisher.Force));
    }

    public static Flag Samples { get; } =
        new(
            "--samples",
            "FILE",
            "Write a CSV row for each trajectory, with its own value of each measure over a period."
        );

    public static SampleExport? For(Invocation call, OpenModel model) =>
        call.Has(Samples) ? new(call, model.Problem) : null;

    /// <summary>
    /// Runs the trajectories behind the findings again, so that a stored run can give its samples too.
    /// </summary>
    public void Write(Findings findings, SimulationOptions options)
    {
        MeasureResult[] sampled =
        [
            .. findings.Results.Where(result =>
                result.Measure.TotalText is not null && result.Simulated?.Estimate is not null
            ),
        ];
        long count =
            sampled.Length > 0
                ? sampled.Max(result => result.Simulated!.Trajectories)
                : throw new UnsupportedException(
                    "no measure that a history has a value of was simulated, so there are no samples"
                );

        Measure[] columns = [.. sampled.Select(result => result.Measure).DistinctBy(measure => measure.Query.Total())];
        var sampler = new HistorySampler(
            findings.Problem.Model,
            [.. columns.Select(measure => measure.Query)],
            options,
            call.Cancellation
        );
        using (var progress = new ProgressLine(call.Terminal, "writing the samples"))
        {
            file.Write([.. columns.Select(measure => measure.TotalText!)], sink =>
                sampler.Run(count, long.MaxValue, (first, rows, totals) =>
                {
                    sink(first, rows, totals);
                    progress.Show((double)first / count, () => "of the samples");
                })
            );
        }

        string[] leftOut = [.. findings.Results.Except(sampled).Select(result => result.Measure.Text)];
        call.Terminal.Remark(
            $"Wrote {NumberFormat.Count(count, "row")} to {call.Required(Samples)}."
                + (
                    leftOut.Length == 0
                        ? ""
                        : " One history has no value of "
                            + $"{string.Join(", ", leftOut.Take(4))}{(leftOut.Length > 4 ? ", ..." : ".")}"
                )
        );
    }
}
