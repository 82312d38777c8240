using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>The outermost scope: the scenario's parameters and system, and the names that are global.</summary>
internal sealed class SymbolTable : Scope, INames, IMeasureWords
{
    private static readonly string[] Reserved = ["t", "inf", "system", "and", "or", "not"];

    private readonly Scenario scenario;
    private readonly Dictionary<string, Entry<Value>> parameters = [];

    /// <summary>The type of each parameter that is a type's default.</summary>
    private readonly Dictionary<string, ComponentType> typeOfDefault = [];

    public SymbolTable(Scenario scenario)
    {
        this.scenario = scenario;
        foreach (Entry<Value> parameter in scenario.Parameters)
        {
            RequireUnreserved(parameter.Name);
            parameters[parameter.Name.Text] = parameter;
        }

        foreach (Component component in scenario.Components)
        {
            RequireUnreserved(component.Name);
        }

        foreach (ComponentType type in scenario.Types)
        {
            foreach (Word parameter in type.Parameters)
            {
                RequireUnreserved(parameter);
                typeOfDefault[type.DefaultOf(parameter.Text)!] = type;
            }
        }
    }

    public Dictionary<string, Reward> Rewards { get; } = [];

    public Interner<string> Counters { get; } = new();

    public Interner<string> Causes { get; } = new();

    /// <summary>Whether any number has had a unit. If none has, there are no dimensions to check.</summary>
    public bool HasUnits { get; private set; }

    /// <summary>What binding found doubtful, each once.</summary>
    public Interner<string> Warnings { get; } = new();

    /// <summary>Set if formulas are being derived.</summary>
    public SymbolicBinding? Symbolic { get; init; }

    /// <summary>If set, it hears of every reading of a parameter, so no formula's meaning is kept for later.</summary>
    public TimingReaders? Readers { get; init; }

    public QueueCounts Queues { get; init; } = new([]);

    /// <summary>The dimensions of the parameters that stand alone where a time or a rate belongs.</summary>
    public Dictionary<string, int> DimensionsByUse { get; } = [];

    /// <summary>Set once it has been lowered.</summary>
    public EventModel? Model { get; set; }

    /// <summary>The definitions that are being worked out, outermost first.</summary>
    public List<(Scope Scope, Word Name)> Resolving { get; } = [];

    public override IEnumerable<string> ParameterNames => parameters.Keys;

    /// <summary>A type's default that reads names has a value only in a component, so it is left out.</summary>
    public IEnumerable<(string Name, double Value)> Numbers =>
        scenario
            .Parameters.Where(parameter => IsOfTheFile(parameter) || IsLiteral(parameter.Value))
            .Where(parameter => Resolve(parameter) is Constant)
            .Select(parameter => (parameter.Name.Text, ((Constant)Resolve(parameter)).Value));

    public (IReadOnlyDictionary<string, Reward> Rewards, IReadOnlyDictionary<string, Expr> Labels) Exports =>
        (
            Rewards,
            new Dictionary<string, Expr>
            {
                ["up"] = Build.And(Working, Build.Not(Impaired)),
                ["degraded"] = Build.And(Working, Impaired),
            }
        );

    /// <summary>The parameters that something has read so far.</summary>
    public HashSet<string> Used { get; } = [];

    public Expr Working => Place!.Works;

    /// <summary>Whether the system, if it works, is degraded.</summary>
    public Expr Impaired =>
        scenario.Degraded is { } condition
            ? (Expr)Once(new("system.degraded", condition.Position), () =>
                Build.Share(Build.Truth(OfState(condition, "'degraded'")))
            )
            : Place!.HasImpairedPart;

    public override object? Parameter(string name)
    {
        if (Symbolic?.MeaningOf(name) is { } kept)
        {
            return kept;
        }

        if (typeOfDefault.TryGetValue(name, out ComponentType? type))
        {
            var bare = new Scope(this, new(type, []), null);
            return Once(parameters[name].Name, () => bare.Parameter(name[(type.Name.Length + 1)..])!);
        }

        return HasParameter(name) ? Resolve(Use(name)) : null;
    }

    public bool IsTypeDefault(string name) => typeOfDefault.ContainsKey(name);

    /// <summary>A parameter as it was written. It counts as read.</summary>
    public Entry<Value> Use(string name)
    {
        Used.Add(name);
        Readers?.Note(name, isForADefinition: Resolving.Count > 0);
        return parameters[name];
    }

    /// <summary>The unit into which a quantity at this place is converted.</summary>
    public TimeUnit UnitFor(SourcePosition quantity)
    {
        HasUnits = true;
        return TimeUnit.Named(scenario.TimeUnit ?? "")
            ?? throw new InputException(
                quantity,
                scenario.TimeUnit is { } unknown
                    ? $"this has a unit, but nothing converts to the 'time_unit' {UserText.Quote(unknown)}. "
                        + $"Make that one of {TimeUnit.Symbols}, or leave the unit out."
                    : "this has a unit, but the model has no 'time_unit' to convert it to. "
                        + "Add 'time_unit: h' to the scenario, or leave the unit out."
            );
    }

    public Measure Measure(Word text, double? time = null) => MeasureBinder.Bind(this, text, time);

    public Expr Argument(Word text) => Expression(Formula.Parse(text.Text, text.Position), "an argument of a measure");

    public Expr Time(Word text)
    {
        var formula = Formula.Parse(text.Text, text.Position);
        Expr time = Expression(formula, "an argument of a measure");
        Dimensions.RequireTime(this, formula);
        return time;
    }

    public Query? CauseBeneath(string path) => Model is null ? null : SubsystemCause.QueryOf(Model, Place!, path);

    public OutageOrigin? OriginOf(string name) => OutageOrigins.Of(Model!, name);

    public int DimensionOfParameter(string name) =>
        (HasParameter(name) ? DimensionOf(name) : null) ?? DimensionsByUse.GetValueOrDefault(name);

    /// <summary>Those of a type are checked in its components.</summary>
    public void CheckEveryParameter()
    {
        foreach (Entry<Value> parameter in Symbolic is null ? scenario.Parameters.Where(IsOfTheFile) : [])
        {
            Resolve(parameter);
        }
    }

    protected override bool HasParameter(string name) => parameters.ContainsKey(name);

    private static bool IsLiteral(Value value) => value is Formula formula && !formula.Syntax.ReadsNames();

    private static void RequireUnreserved(Word name)
    {
        if (Reserved.Contains(name.Text))
        {
            throw new InputException(
                name.Position,
                $"'{name}' is a reserved word ({string.Join(", ", Reserved)}). Choose another name."
            );
        }
    }

    private bool IsOfTheFile(Entry<Value> parameter) => !IsTypeDefault(parameter.Name.Text);
}
