using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>A delay as a formula sees it. Exactly one of its forms is set.</summary>
internal sealed record SymbolicLaw
{
    /// <summary>Of a parameter, which may be any distribution.</summary>
    public string? Name { get; init; }

    public Expr? Fixed { get; init; }

    public (Expr Shape, Expr Scale)? Gamma { get; init; }

    /// <summary>Any other distribution that was written in place.</summary>
    public Definition? Written { get; init; }
}

/// <summary>
/// Makes one lowering keep parameters by name. Each delay is replaced by a stand-in with no atoms, so that the states
/// are those of any distribution. A parameter that must be a number, as for <c>copies</c>, is noted.
/// </summary>
internal sealed class SymbolicBinding
{
    private readonly Dictionary<string, object> meanings = [];

    /// <param name="numbers">The parameters to keep, with values.</param>
    /// <param name="laws">Those that are distributions, with their means.</param>
    public SymbolicBinding(
        IEnumerable<(string Name, double Value)> numbers,
        IEnumerable<(string Name, double Mean)> laws
    )
    {
        foreach ((string name, double value) in numbers)
        {
            meanings[name] = new Symbol(name, value);
        }

        foreach ((string name, double mean) in laws)
        {
            meanings[name] = StandIn(new() { Name = name }, mean);
        }
    }

    /// <summary>The parameters whose values were needed.</summary>
    public HashSet<string> Needed { get; } = [];

    /// <summary>By stand-in.</summary>
    public Dictionary<Distribution, SymbolicLaw> Laws { get; } = [];

    /// <summary>By the value of a calendar's period.</summary>
    public Dictionary<double, Expr> Periods { get; } = [];

    /// <summary>By a reward's name, what stands for each of its amounts per event.</summary>
    public Dictionary<string, Expr[]> Amounts { get; } = [];

    /// <summary>A <see cref="Symbol"/> or a stand-in, or null if the parameter is not kept.</summary>
    public object? MeaningOf(string parameter) => meanings.GetValueOrDefault(parameter);

    public Expr? MeanOf(Distribution standIn) =>
        Laws[standIn] switch
        {
            { Name: { } name } => new Symbol(name, standIn.Mean, isMean: true),
            { Gamma: var (shape, scale) } => Build.Multiply(shape, scale),
            var law => law.Fixed,
        };

    /// <summary>The number that an expression of symbols comes to. Any other is returned as it is.</summary>
    public Expr Evaluated(Expr expression, bool isNeeded = true)
    {
        if (!Symbol.IsFixed(expression))
        {
            return expression;
        }

        Needed.UnionWith(isNeeded ? Symbol.In(expression).Select(symbol => symbol.Name) : []);
        return Build.Number(expression.Evaluate(new([])));
    }

    /// <summary>For an exponential distribution that was written in place, its rate.</summary>
    public static Expr? RateOf(Scope scope, Value delay) =>
        delay is Definition { Family.Text: "exponential", Keys: [var key] }
        && scope.Expression(key.Value, "") is var value
            ? key.Name.Text == "rate"
                ? value
                : Build.Apply(Operator.Divide, Constant.One, value)
            : null;

    /// <summary>A delay that is always 0 or never ends stays what it is.</summary>
    public Distribution Delay(Scope scope, Value written)
    {
        if (written is not Definition definition)
        {
            return scope.Meaning(written) is Distribution named ? named : FixedDelay((Expr)scope.Meaning(written));
        }

        Dictionary<string, Value> keys = definition.Keys.ToDictionary(key => key.Name.Text, key => key.Value);
        return (keys.ContainsKey("shift") ? "" : definition.Family.Text) switch
        {
            "deterministic" => FixedDelay(Key("value")),
            "gamma" or "erlang" when !keys.ContainsKey("cv") => GammaDelay(
                Key(keys.ContainsKey("shape") ? "shape" : "stages")
            ),
            _ => StandIn(new() { Written = definition }, 1),
        };

        Expr Key(string name) => scope.Expression(keys[name], name);

        Distribution GammaDelay(Expr shape)
        {
            Expr scale =
                keys.ContainsKey("scale") ? Key("scale")
                : keys.ContainsKey("rate") ? Build.Apply(Operator.Divide, Constant.One, Key("rate"))
                : Build.Apply(Operator.Divide, Key("mean"), shape);
            return StandIn(new() { Gamma = (shape, scale) }, 1);
        }
    }

    private Distribution FixedDelay(Expr length)
    {
        Distribution delay = length switch
        {
            Constant { Value: 0 } => new DiscreteDistribution(0),
            Constant { Value: double.PositiveInfinity } => DefectiveDistribution.Endless,
            _ => new UniformDistribution(0, 2 * length.Evaluate(new([]))),
        };
        Laws[delay] = new() { Fixed = length };
        return delay;
    }

    private UniformDistribution StandIn(SymbolicLaw law, double mean)
    {
        var standIn = new UniformDistribution(0, 2 * mean);
        Laws[standIn] = law;
        return standIn;
    }
}
