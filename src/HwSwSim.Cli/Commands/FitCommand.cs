using HwSwSim.Cli.Options;
using HwSwSim.Cli.Publishing;
using HwSwSim.Formats.Data;
using HwSwSim.Formats.Results;
using HwSwSim.Inputs.Fitting;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Reports.Fits;

namespace HwSwSim.Cli.Commands;

/// <summary><c>fit</c>: from a table of failures to the parameters of a scenario.</summary>
internal sealed class FitCommand : ICommand
{
    private static readonly Flag Model = new(
        "--model",
        "M",
        "For life or growth: fit only this distribution or growth model. Repeatable.",
        Repeats: true
    );
    private static readonly Flag Debugging = new(
        "--debugging",
        "P",
        "For growth: the probability that goel-okumoto's debugging removes a fault."
    );
    private static readonly Flag Shape = new(
        "--shape",
        "BETA",
        "For life or fleet: hold the Weibull or power-law shape at this value."
    );

    private static readonly Flag IntervalKind = new(
        "--interval",
        "wald|likelihood",
        "For life or growth: the kind of interval. Default wald."
    );
    private static readonly Flag Share = new(
        "--interaction-share",
        "F",
        "For fleet or interaction: the fraction of hardware failures that are really interaction."
    );
    private static readonly Flag Ratio = new(
        "--interaction-ratio",
        "G",
        "For fleet or interaction: l3 / l1, the rate of failing once degraded over the rate of degrading."
    );

    private static readonly (string Name, Flag[] Flags, Func<Invocation, ExitCode> Run)[] Kinds =
    [
        ("life", [Model, Shape, IntervalKind], Life),
        ("growth", [Model, Debugging, IntervalKind], Growth),
        ("fleet", [Shape, Share, Ratio], Fleet),
        ("interaction", [Share, Ratio], Interaction),
    ];

    public string Name => "fit";

    public string Arguments => "KIND DATA";

    string[] ICommand.Kinds => [.. Kinds.Select(kind => kind.Name)];

    public string Summary => "Fit models to a CSV, TSV or xlsx table. KIND is life, growth, fleet or interaction.";

    public IReadOnlyList<Flag> Flags =>
        [
            Model,
            SamplingFlags.Confidence,
            IntervalKind,
            .. DataFlags.All,
            Debugging,
            Shape,
            Share,
            Ratio,
            .. Publisher.Flags,
        ];

    public IReadOnlyList<string> Examples =>
        [
            "fit life scenarios/data/pump-lives.csv",
            "fit growth scenarios/data/controller-bugs.csv --until 3000",
            "fit growth scenarios/data/telecom-software.csv --model goel-okumoto --debugging 0.95",
            "fit fleet scenarios/data/telecom-fleet.csv --shape 1.15 --interaction-share 0.15",
            "fit interaction scenarios/data/telecom-groups.csv --interaction-share 0.15 --interaction-ratio 5",
        ];

    public ExitCode Run(Invocation call)
    {
        string word = call.Arguments[0];
        if (Kinds.FirstOrDefault(known => known.Name == word) is not { Name: not null } kind)
        {
            throw new InputException(
                new("hwswsim fit"),
                $"{UserText.Quote(word)} is not a kind of data. "
                    + $"{Spelling.Remedy(word, Kinds.Select(known => known.Name))}"
            );
        }

        return Kinds.SelectMany(other => other.Flags).Except(kind.Flags).FirstOrDefault(call.Has) is { } stray
            ? throw stray.Wrong($"this does not apply to 'fit {word}'. Remove it.")
            : kind.Run(call);
    }

    private static ExitCode Life(Invocation call)
    {
        double? shape = ShapeOf(call);
        IReadOnlyList<string> models = Models(call, LifeFitter.AllModels)
            ?? (shape is null ? LifeFitter.Models : ["weibull"]);
        if (shape is not null && !models.Contains("weibull"))
        {
            throw Shape.Wrong("this applies only to weibull. Remove it, or fit that model.");
        }

        Publisher publisher = new(call);
        (LifeData data, FitSource source) = Read(call, LifeFile.Roles, LifeFile.Read);
        var study = LifeStudy.Of(source, data, models, shape, call.Cancellation);
        publisher.Publish(FitReport.Of(study), () => FitJson.Of(study));
        return study.ScaleBound is null ? Outcome(study.Ranking) : ExitCode.Done;
    }

    private static ExitCode Growth(Invocation call)
    {
        string[]? models = Models(call, [.. GrowthFitter.Models, .. KijimaFitter.Models]);
        Publisher publisher = new(call);
        double? debugging = call.Number(Debugging, p => p is > 0 and <= 1, "above 0 and at most 1");
        if (debugging is not null && models?.Contains("goel-okumoto") == false)
        {
            throw Debugging.Wrong("this applies only to goel-okumoto. Remove it, or fit that model.");
        }

        (GrowthData data, FitSource source) = Read(call, GrowthFile.Roles, GrowthFile.Read);
        var study = GrowthStudy.Of(source, data, models, debugging, call.Cancellation);
        publisher.Publish(FitReport.Of(study), () => FitJson.Of(study));
        return Outcome(study.Ranking);
    }

    private static ExitCode Fleet(Invocation call)
    {
        double? shape = ShapeOf(call);
        (double Share, double Ratio)? assumed = call.Has(Ratio) ? Assumed(call) : null;
        double fraction = FractionOf(call) ?? 0;
        Publisher publisher = new(call);
        (Fleet fleet, FitSource source) = Read(call, FleetFile.Roles, FleetFile.Read);
        var study = new FleetStudy(
            source,
            fleet,
            fraction,
            fleet.LeastSquares(fraction, shape),
            assumed is { Ratio: var ratio } ? InteractionRates.Of(fleet.Exposures(), fraction, ratio) : null
        );
        publisher.Publish(FitReport.Of(study), () => FitJson.Of(study));
        return ExitCode.Done;
    }

    private static ExitCode Interaction(Invocation call)
    {
        (double fraction, double ratio) = Assumed(call);
        Publisher publisher = new(call);
        (FailureCount[] groups, FitSource source) = Read(call, ExposureFile.Roles, ExposureFile.Read);
        var rates = InteractionRates.Of(groups, fraction, ratio);
        publisher.Publish(FitReport.Of(source, rates), () => FitJson.Of(source, rates));
        return ExitCode.Done;
    }

    private static double? ShapeOf(Invocation call) =>
        call.Number(
            Shape,
            beta => beta is >= Inputs.Fitting.Fleet.MinShape and <= Inputs.Fitting.Fleet.MaxShape,
            "from 0.05 to 20"
        );

    private static double? FractionOf(Invocation call) =>
        call.Number(Share, fraction => fraction is >= 0 and < 1, "from 0 to below 1, as in 0.15");

    private static (double Share, double Ratio) Assumed(Invocation call) =>
        (FractionOf(call), call.Number(Ratio, ratio => ratio is >= 1e-9 and <= 1e9, "from 1e-9 to 1e9, as in 5"))
            is ({ } fraction, { } ratio)
            ? (fraction, ratio)
            : throw (call.Has(Share) ? Ratio : Share).Wrong(
                $"the data cannot determine F and G, so give both, as in {Share.Name} 0.15 {Ratio.Name} 5."
            );

    private static (T Data, FitSource Source) Read<T>(
        Invocation call,
        IReadOnlyList<Role> roles,
        Func<DataTable, ParsedData<T>> read
    )
    {
        double confidence = call.Number(
            SamplingFlags.Confidence,
            c => c is >= 0.5 and <= 1 - 1e-12,
            "from 0.5 to below 1, as in 0.99"
        ) ?? 0.95;
        bool usesLikelihood = call.Text(IntervalKind) switch
        {
            null or "wald" => false,
            "likelihood" => true,
            var other => throw IntervalKind.Wrong(
                $"{UserText.Quote(other)} is not a kind of interval. Use wald or likelihood."
            ),
        };
        ParsedData<T> reading = read(
            DataTable.Open(call.Arguments[1], roles, DataFlags.Options(call), call.Terminal.Remark)
        );
        return (
            reading.Data,
            new(Path.GetFileName(call.Arguments[1]), reading.Notes, confidence)
            {
                Warnings = reading.Warnings,
                UsesLikelihood = usesLikelihood,
            }
        );
    }

    private static string[]? Models(Invocation call, IReadOnlyList<string> known)
    {
        string Named(Word word) =>
            known.FirstOrDefault(model => model.Equals(word.Text, StringComparison.OrdinalIgnoreCase))
            ?? throw Model.Wrong(
                $"{UserText.Quote(word.Text)} is not a model of 'fit {call.Arguments[0]}'. "
                    + $"{Spelling.Remedy(word.Text, known)}"
            );
        return call.Has(Model) ? [.. call.All(Model).Select(Named).Distinct()] : null;
    }

    private static ExitCode Outcome(FitRanking ranking) =>
        ranking.Fits.Count > 0 ? ExitCode.Done : throw new UnsupportedException(ranking.Unfitted[0].Reason);
}
