using HwSwSim.Cli.Cluster;
using HwSwSim.Cli.Options;
using HwSwSim.Cli.Publishing;
using HwSwSim.Formats.Results;
using HwSwSim.Reports;
using HwSwSim.Reports.Runs;
using HwSwSim.Reports.Studies;
using HwSwSim.Studies.Parametric;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Cli.Commands;

/// <summary><c>run</c>, <c>simulate</c> and <c>solve</c>: the same job on both sides or on one.</summary>
internal sealed class RunCommand(Sides sides) : IJobCommand
{
    private const int DrawsBesideARun = 200;

    public string Name =>
        sides switch
        {
            Sides.Simulate => "simulate",
            Sides.Solve => "solve",
            Sides.Both => "run",
        };

    public string Arguments => "FILE";

    public string Summary =>
        sides switch
        {
            Sides.Simulate => "Simulate a model, without solving it.",
            Sides.Solve => "Solve a model, without simulating it.",
            Sides.Both => "Simulate a model, solve it, compare the two, and judge its claims.",
        };

    public IReadOnlyList<Flag> Flags =>
        [
            .. ModelFlags.All,
            .. sides == Sides.Solve
                ? [SamplingFlags.Threads]
                : SamplingFlags.All.Concat(PlacementFlags.All).Append(SampleExport.Samples),
            UncertaintyCommand.Draws,
            .. Publisher.Flags,
        ];

    public IReadOnlyList<string> Examples =>
        sides switch
        {
            Sides.Simulate => ["simulate scenarios/zhu-pham.yaml --measure mtsf --trajectories 1e6 --seed 7"],
            Sides.Solve => ["solve scenarios/zhu-pham.yaml --measure 'life(0.1)' --json"],
            Sides.Both =>
            [
                "run scenarios/zhu-pham.yaml",
                "run scenarios/kumar-model-1.yaml --set 'gh2={law: lognormal, mean: 5.5, cv: 1.5}'",
            ],
        };

    public static ExitCode Conclude(
        Publisher publisher,
        OpenModel model,
        Analysis analysis,
        Findings findings,
        UncertaintyAnalysis? uncertainty = null
    )
    {
        Report report = RunReport.Of(findings, () => RunDetails.Find(findings, analysis));
        publisher.Publish(
            uncertainty is null ? report : report.Then(UncertaintyReport.Of(uncertainty)),
            () => FindingsJson.Of(findings, uncertainty),
            model.File
        );
        return findings.HasAlarm ? ExitCode.Alarm
            : findings.HasGap ? ExitCode.CannotBeDone
            : ExitCode.Done;
    }

    public Job Prepare(Invocation call)
    {
        Analysis analysis = SamplingFlags.Analysis(call, sides);
        OpenModel model = ModelFlags.Open(call);
        int draws = (int?)call.Count(UncertaintyCommand.Draws, 0, UncertaintyAnalysis.MaxDraws) ?? DrawsBesideARun;
        SampleExport? samples = SampleExport.For(call, model);
        return new(call, model, analysis, null, placed =>
        {
            Findings findings = placed.Run(
                model.Problem,
                model.Source,
                notesCurves: call.Has(Publisher.Out),
                breaksDown: true
            );
            bool isUncertain =
                model.Source.Uncertainty.Count + model.Source.Fits.Count > 0
                && draws > 0
                && !call.Cancellation.IsCancellationRequested;
            return publisher =>
            {
                UncertaintyAnalysis? uncertainty = isUncertain
                    ? UncertaintyCommand.Propagate(call, model, analysis, draws, [])
                    : null;
                ExitCode code = Conclude(publisher, model, analysis, findings, uncertainty);
                samples?.Write(findings, analysis.Options);
                return code;
            };
        });
    }
}
