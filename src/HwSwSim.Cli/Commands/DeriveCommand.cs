using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Cli.Publishing;
using HwSwSim.Formats.Results;
using HwSwSim.Reports.Derivations;
using HwSwSim.Studies.Derivations;

namespace HwSwSim.Cli.Commands;

internal sealed class DeriveCommand : ICommand
{
    public string Name => "derive";

    public string Arguments => "FILE";

    public string Summary => "Derive formulas for the mean life and the steady state, for any repair distribution.";

    public IReadOnlyList<Flag> Flags => [ModelFlags.Measure, ModelFlags.Set, ModelFlags.Variant, .. Publisher.Flags];

    public IReadOnlyList<string> Examples =>
        ["derive scenarios/kumar-model-1.yaml --measure mtsf --measure availability"];

    public ExitCode Run(Invocation call)
    {
        OpenModel model = ModelFlags.Open(call);
        var publisher = new Publisher(call);
        Derivation derivation;
        using (new ProgressLine(call.Terminal, "deriving"))
        {
            derivation = Deriver.Derive(model.Source, model.Measures, call.Cancellation);
        }

        publisher.Publish(
            DerivationReport.Of(derivation, DerivationJson.Claims(derivation)),
            () => DerivationJson.Of(derivation),
            model.File
        );
        return model.Measures.Count > 0 && derivation.Skipped.Count > 0 ? ExitCode.CannotBeDone : ExitCode.Done;
    }
}
