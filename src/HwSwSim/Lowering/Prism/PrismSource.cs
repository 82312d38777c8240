using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Inputs.Prism;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Prism;

/// <summary>
/// A PRISM model with what the user adds to it: constants, properties, and the condition that means "down".
/// </summary>
internal sealed record PrismSource(PrismProgram Program, string Name) : ModelSource
{
    public IReadOnlyList<Entry<Value>> Settings { get; init; } = [];

    /// <summary>A label's name, or a condition.</summary>
    public Word? Down { get; init; }

    public PropertiesFile? Properties { get; init; }

    /// <summary>The measures that will be asked. They may read constants that the model does not declare.</summary>
    public IReadOnlyList<Word> Asked { get; init; } = [];

    public override ModelSource With(IEnumerable<Entry<Value>> settings) =>
        this with
        {
            Settings = [.. Settings, .. settings],
        };

    public override Problem Lower()
    {
        var binder = new PrismBinder([.. Program.Declarations, .. Properties?.Declarations ?? []], Settings);
        var names = new Names(this, binder, new PrismLowering(Program, binder, countsActions: Down is not null));
        var start = new Valuation(names.Model.InitialState());
        double horizon = ScenarioDefaults.Horizon(
            names.Model,
            Enumerable.Range(0, names.Model.Events.Count).Where(e => names.Model.Events[e].Guard.Holds(start))
        );
        Word[] measures =
        [
            .. Asked.Count > 0
                ? []
                : Properties?.Properties ?? DefaultMeasures(names, horizon).Select(text => new Word(text, new(Name))),
        ];
        if (Asked.Count + measures.Length == 0)
        {
            throw Program.Source.Wrong(
                0,
                "nothing is asked of this model, and it has no labels or rewards. Add "
                    + $"{Setting.Measure.Name()} 'S=? [ x=1 ]', "
                    + $"{Setting.Properties.Name()} FILE or {Setting.Down.Name()} CONDITION."
            );
        }

        return new(Name, names.Model, horizon, [.. measures.Select(text => names.Measure(text))], names)
        {
            HasDefaultMeasures = Properties is null,
            Warnings =
            [
                .. Settings
                    .Select(setting => setting.Name.Text)
                    .Distinct()
                    .Where(name =>
                        !binder.Declares(name) && !Asked.Concat(measures).Any(measure => Mentions(measure, name))
                    )
                    .Select(name => $"{name} was set, but the model does not declare it and no measure reads it."),
            ],
        };
    }

    private static bool Mentions(Word measure, string name)
    {
        var tokens = new Tokens(new(measure.Text, measure.Position));
        while (tokens.Current.Length > 0 && tokens.Current != name)
        {
            tokens.Take();
        }

        return tokens.Current == name;
    }

    private IEnumerable<string> DefaultMeasures(Names names, double horizon) =>
        Down is not null
            ?
            [
                $"reliability({NumberFormat.Show(horizon)})",
                "mtsf",
                "availability",
                "failure_frequency",
                "mean_down_time",
            ]
            : Program
                .Declarations.Where(declared => declared.Kind == Declaration.Label)
                .Select(label => $"S=? [ {label.Key} ]")
                .Concat(names.Rewards.Keys.Select(reward => $"R{{\"{reward}\"}}=? [ S ]"))
                .Take(24);

    private sealed class Names : INames, IMeasureWords
    {
        private readonly PrismBinder binder;
        private readonly PrismLowering lowered;
        private readonly bool knowsDown;
        private readonly Dictionary<(Expr, Expr, Interval), EventModel> stopping = [];

        public Names(PrismSource source, PrismBinder binder, PrismLowering lowered)
        {
            this.binder = binder;
            this.lowered = lowered;
            knowsDown = source.Down is not null;
            Model = source.Down is not { } down
                ? lowered.Model
                : lowered.Model with
                {
                    Working = Build.Share(
                        Build.Not(Argument(binder.Declares($"\"{down}\"") ? down with { Text = $"\"{down}\"" } : down))
                    ),
                };
        }

        public EventModel Model { get; }

        public Expr Working => Model.Working;

        public Interner<string> Counters => lowered.Counters;

        public Interner<string> Causes => lowered.Causes;

        public Dictionary<string, Reward> Rewards => lowered.Rewards;

        public IEnumerable<(string Name, double Value)> Numbers =>
            binder.Constants.Select(name => (name, ((Constant)Argument(new(name, new(name)))).Value));

        public OutageOrigin? OriginOf(string name) => OutageOrigins.Of(Model, name);

        public Measure Measure(Word text, double? time = null)
        {
            if (PrismProperty.LooksLikeOne(text.Text))
            {
                return new(
                    text.Text,
                    new PrismProperty(new(new(text.Text, text.Position)), binder, lowered, Stopping).Read()
                );
            }

            Measure measure = MeasureBinder.Bind(this, text, time);
            return knowsDown || measure.Topic != MeasureTopic.System
                ? measure
                : throw new InputException(
                    text.Position,
                    $"{UserText.Quote(text.Text)} needs to know when the system is down. "
                        + $"Add {Setting.Down.Name()} LABEL."
                );
        }

        /// <summary>A claim's formula is written as in a scenario, whose syntax the binder shares.</summary>
        public object Meaning(Value value) =>
            value is Formula formula
                ? Timed(() => binder.Bind(formula.Syntax, new(new(formula.Text, formula.Position))))
                : throw new InputException(value.Position, "a PRISM model has only numbers, not distributions.");

        public Expr Argument(Word text)
        {
            var tokens = new Tokens(new(text.Text, text.Position));
            Syntax syntax = new PrismExpressions(tokens).Expression();
            return tokens.Current.Length > 0 ? throw tokens.Unexpected("the end")
                : text.Text == "inf" ? Build.Number(double.PositiveInfinity)
                : Timed(() => binder.Bind(syntax, new(tokens.Source)));
        }

        /// <summary>Here t is mission time, unless the model has a t of its own.</summary>
        private Expr Timed(Func<Expr> bind)
        {
            bool isFree =
                !binder.Declares("t") && !binder.Constants.Contains("t") && binder.State.TryAdd("t", new MissionTime());
            Expr bound = bind();
            _ = isFree && binder.State.Remove("t");
            return bound;
        }

        /// <summary>Properties that differ only in an upper time bound share a model, and so its states.</summary>
        private EventModel Stopping(Expr phi, Expr psi, Interval when)
        {
            (Expr, Expr, Interval) key = (phi, psi, when.Low == 0 ? Interval.NonNegative : when);
            return stopping.TryGetValue(key, out EventModel? known)
                ? known
                : stopping[key] = PrismProperty.Until(lowered.Model, phi, psi, when);
        }
    }
}
