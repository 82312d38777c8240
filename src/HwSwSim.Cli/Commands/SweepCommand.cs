using HwSwSim.Cli.Cluster;
using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Cli.Publishing;
using HwSwSim.Formats.Results;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Reports.Studies;
using HwSwSim.Studies.Parametric;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Cli.Commands;

internal sealed class SweepCommand : IJobCommand
{
    private static readonly Flag Variants = new("--variants", "all|A,B,...", "Run through these variants of the file.");

    public string Name => "sweep";

    public string Arguments => "FILE";

    public string Summary => "Follow measures over lists, ranges and grids of parameters or variants.";

    public IReadOnlyList<Flag> Flags =>
        [
            AxisText.Vary,
            Variants,
            SamplingFlags.By,
            .. ModelFlags.All,
            .. SamplingFlags.All,
            .. PlacementFlags.All,
            .. Publisher.Flags,
        ];

    public IReadOnlyList<string> Examples =>
        [
            "sweep scenarios/kumar-model-1.yaml --vary Cdh=0.3,0.6,0.9 --vary lh1=log:1e-3:1e-1:9 --measure "
                + "mtsf --by solve",
            "sweep scenarios/zhu-pham.yaml --variants base,teng,no-interaction --measure mtsf",
        ];

    public Job Prepare(Invocation call)
    {
        Analysis analysis = SamplingFlags.Analysis(call);
        OpenModel model = ModelFlags.Open(call);
        Axis[] axes =
        [
            .. VariantAxis(call, model),
            .. call.All(AxisText.Vary).Select(written => AxisText.Axis(written, model.Source)),
        ];
        if (
            axes.Length == 0
            || axes.DistinctBy(axis => axis.Name).Count() < axes.Length
            || axes.Aggregate(1.0, (points, axis) => points * axis.Stops.Count) > Sweep.MaxPoints
        )
        {
            throw AxisText.Vary.Wrong(
                "a sweep needs --vary or --variants, each parameter once, "
                    + $"and at most {NumberFormat.Count(Sweep.MaxPoints)} points. For example: hwswsim {Examples[0]}"
            );
        }

        // A stop that is not a number may name a data file, so it is known by the model that it gives.
        IEnumerable<object> grid = axes.Select(axis =>
            (object)(axis.Name, axis.Stops.Select(stop => stop.Number ?? (object)stop.Apply(model.Source)))
        );
        return new(call, model, analysis, grid, placed =>
        {
            Sweep sweep = ProgressLine.While(call.Terminal, "of the points", progress =>
                Sweep.Run(StudyModel.Of(model.Source, model.Problem), axes, placed, progress)
            );
            return publisher => Conclude(publisher, model, sweep);
        });
    }

    private static ExitCode Conclude(Publisher publisher, OpenModel model, Sweep sweep)
    {
        publisher.Publish(
            SweepReport.Of(model.Problem, sweep),
            () => StudyJson.Document(model.Problem.Name, ("points", StudyJson.Of(sweep))),
            model.File
        );
        return sweep.Points.SelectMany(point => point.Results).Any(result => result.Verdict == Verdict.Disagrees)
                ? ExitCode.Alarm
            : sweep.Points.Any(point =>
                point.Fault is not null
                || (!model.Problem.HasDefaultMeasures && point.Results.Any(result => result.Best is null))
            )
                ? ExitCode.CannotBeDone
            : ExitCode.Done;
    }

    /// <summary>--set is applied again after each variant, so that it wins as it does elsewhere.</summary>
    private static Axis[] VariantAxis(Invocation call, OpenModel model)
    {
        if (call.Text(Variants) is not { } list)
        {
            return [];
        }

        string[] names =
            list == "all" && model.Source.VariantNames.Any()
                ? [.. model.Source.VariantNames]
                : list.Split(',', StringSplitOptions.TrimEntries);
        Axis axis = Axis.OfVariants(names.Select(name => new Word(name, Variants.Position)));
        Entry<Value>[] settings = ModelFlags.Settings(call, ModelFlags.Set);
        axis.Stops.ToList().ForEach(stop => stop.Apply(model.Source));
        return
        [
            axis with
            {
                Stops =
                [
                    .. axis.Stops.Select(stop => stop with { Apply = source => stop.Apply(source).With(settings) }),
                ],
            },
        ];
    }
}
