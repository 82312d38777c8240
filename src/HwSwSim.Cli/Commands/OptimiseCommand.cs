using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Cli.Publishing;
using HwSwSim.Formats.Results;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Reports.Studies;
using HwSwSim.Studies.Optimisation;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Cli.Commands;

internal sealed class OptimiseCommand : ICommand
{
    private static readonly Flag Minimise = new("--minimise", "M", "The measure to make least.")
    {
        Alias = "--minimize",
    };

    private static readonly Flag Maximise = new("--maximise", "M", "The measure to make greatest.")
    {
        Alias = "--maximize",
    };

    private static readonly Flag Vary = new(
        "--vary",
        "NAME=RANGE",
        "LOW:HIGH for any number between, 0..6 for whole numbers, or a list a,b,c. Repeat it for more parameters.",
        Repeats: true
    );

    private static readonly Flag SubjectTo = new(
        "--subject-to",
        "CONSTRAINT",
        "A limit on a measure, as in 'availability >= 0.999'. Repeatable.",
        Repeats: true
    );

    public string Name => "optimise";

    public string Alias => "optimize";

    public string Arguments => "FILE";

    public string Summary => "Find the parameters that make a measure least or greatest, within constraints.";

    public IReadOnlyList<Flag> Flags =>
        [
            Minimise,
            Maximise,
            Vary,
            SubjectTo,
            SamplingFlags.By,
            .. ModelFlags.Choosing,
            .. SamplingFlags.All,
            .. Publisher.Flags,
        ];

    public IReadOnlyList<string> Examples =>
        ["optimise scenarios/rejuvenation.yaml --minimise unavailability --vary interval=24:2400 --by solve"];

    public ExitCode Run(Invocation call)
    {
        Analysis analysis = SamplingFlags.Analysis(call);
        Word objective = call.All(Minimise).Concat(call.All(Maximise)).ToArray() is [var only]
            ? only
            : throw Minimise.Wrong($"optimise needs either this or --maximise, as in: hwswsim {Examples[0]}");
        OpenModel model = ModelFlags.Open(call);
        SearchAxis[] axes = [.. call.All(Vary).Select(written => SearchText.Axis(written, model.Source))];
        if (axes.Length is 0 or > Optimum.MaxAxes || axes.DistinctBy(axis => axis.Name).Count() < axes.Length)
        {
            throw Vary.Wrong(
                $"optimise needs from 1 to {Optimum.MaxAxes} parameters, each once, as in: hwswsim {Examples[0]}"
            );
        }

        Problem problem = model.Problem;
        Constraint[] constraints = [.. call.All(SubjectTo).Select(written => SearchText.Constraint(written, problem))];
        var goal = new SearchGoal(SearchText.Measure(objective, problem), call.Has(Maximise), constraints);
        var publisher = new Publisher(call);

        Optimum optimum;
        using (var progress = new ProgressLine(call.Terminal, "searching"))
        {
            optimum = Optimum.Find(model.Source, axes, goal, analysis, points =>
                progress.Show(null, () => $"searching: {NumberFormat.Count(points, "point")} tried")
            );
        }

        publisher.Publish(OptimumReport.Of(problem, optimum), () => OptimumJson.Of(problem.Name, optimum), model.File);
        if (!optimum.IsFeasible)
        {
            call.Terminal.Remark(
                call.Has(Publisher.AsJson)
                    ? OptimumReport.NearestMiss(problem, optimum)
                    : "No feasible point was found."
            );
            return ExitCode.CannotBeDone;
        }

        return optimum.Best.Results.Any(result => result.Verdict == Verdict.Disagrees) ? ExitCode.Alarm : ExitCode.Done;
    }
}
