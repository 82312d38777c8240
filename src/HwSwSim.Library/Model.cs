using HwSwSim.Formats;
using HwSwSim.Formats.Scenarios;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Prism;
using HwSwSim.Models.Events;
using HwSwSim.Simulation;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Library;

/// <summary>A system to ask questions of. It never changes, so threads may share it.</summary>
public sealed class Model
{
    private readonly ModelSource source;

    private Model(ModelSource source) => this.source = source;

    /// <summary>Reads a scenario, a Galileo fault tree or a PRISM chain, by the file's extension.</summary>
    /// <exception cref="ModelException">The file cannot be read, or is malformed.</exception>
    public static Model Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ModelException.Guard(() => new Model(ModelFile.Open(path).Source));
    }

    /// <summary>Reads a model from text.</summary>
    /// <param name="text">What a file would hold.</param>
    /// <param name="path">
    /// Names the text in messages, gives its format by its extension, and says where its data files are.
    /// </param>
    /// <exception cref="ModelException">The text is malformed.</exception>
    public static Model Parse(string text, string path = "scenario.yaml")
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(path);
        return ModelException.Guard(() => new Model(ModelFile.Parse(text, path).Source));
    }

    /// <summary>The model with another number for a parameter.</summary>
    /// <exception cref="ModelException">There is no such parameter.</exception>
    public Model With(string parameter, double value) => With(parameter, NumberFormat.Show(value, 17));

    /// <summary>
    /// The model with an expression or a distribution for a parameter, as in <c>{law: lognormal, mean: 8, cv: 0.5}</c>.
    /// </summary>
    /// <exception cref="ModelException">There is no such parameter, or the value is malformed.</exception>
    public Model With(string parameter, string value) =>
        ModelException.Guard(() =>
            new Model(
                source.With([
                    new ValueReader("", null).Setting($"{parameter}={value}", new($"the value of {parameter}")),
                ])
            )
        );

    /// <summary>One of the scenario's variants.</summary>
    /// <exception cref="ModelException">There is no such variant.</exception>
    public Model Variant(string name) =>
        ModelException.Guard(() => new Model(source.Variant(new(name, new("the variant")))));

    /// <summary>Simulates and solves, compares the two, and judges the scenario's claims.</summary>
    /// <exception cref="ModelException">The model or a measure makes no sense.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public RunResult Validate(RunOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Sides.Both, options ?? new(), cancellationToken);

    /// <summary>Simulates, without solving.</summary>
    /// <inheritdoc cref="Validate" path="/exception"/>
    public RunResult Simulate(RunOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Sides.Simulate, options ?? new(), cancellationToken);

    /// <summary>Solves, without simulating.</summary>
    /// <inheritdoc cref="Validate" path="/exception"/>
    public RunResult Solve(RunOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Sides.Solve, options ?? new(), cancellationToken);

    private RunResult Run(Sides sides, RunOptions options, CancellationToken cancellation) =>
        ModelException.Guard(() =>
        {
            Word[] measures = [.. options.Measures.Select(measure => new Word(measure, new("the measure")))];
            ModelSource asked = source is PrismSource prism ? prism with { Asked = measures } : source;
            var analysis = new Analysis(sides, options.ForSimulation(), cancellation)
            {
                Simulation = (model, queries, settings) =>
                    Simulator.Simulate(
                        model,
                        queries,
                        settings,
                        done => options.Progress?.Report(done.Fraction),
                        cancellation
                    ),
            };
            Findings findings = analysis.Run(asked.Lower().Asking(measures), asked, breaksDown: true);
            cancellation.ThrowIfCancellationRequested();
            return new RunResult(findings);
        });
}
