using HwSwSim.Formats.Scenarios;
using HwSwSim.Formats.Yaml;
using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Vectors;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Studies.Belief;

namespace HwSwSim.Formats.Belief;

/// <summary>
/// Reads a design margin: a number with its aleatory factor, or an expression of random inputs, which is simulated.
/// </summary>
internal static class MarginReader
{
    private const double MaxWork = 2e10;

    public static DesignMargin Read(Keys keys, string path, BeliefOptions options)
    {
        var values = new ValueReader(Path.GetDirectoryName(path) ?? "", options.Remark);
        Formula margin = keys.Required("margin", "0.03").Formula("'margin'");
        Scenario inputs = new Scenario("", keys.Node.Position, [])
        {
            Parameters = keys.Map("inputs", "{load: {law: normal, mean: 5, sd: 1}}", input =>
                values.Read(input.Value, $"'{input.Name}'")
            ),
        }.With(options.Settings);
        Entry<Value>[] random = [.. inputs.Parameters.Where(input => input.Value is Definition { IsGrowth: false })];

        // The scenario language's one named leaf is stock(NAME), so each random input is bound as a stock, and all else
        // as in a scenario.
        var names = new SymbolTable(inputs.With(random.Select(input => input with { Value = AsStock(input.Name) })));
        var place = new SubsystemCopy(MemberPlan.OfSystem(inputs, names), null, "", names);
        foreach ((int index, Entry<Value> input) in random.Index())
        {
            place.Shelves[input.Name.Text] = new(place, input.Name, MarginModel.Input(index));
        }

        names.CheckEveryParameter();
        Expr expression = names.OfState(margin, "'margin'");
        if (!expression.ReadsState)
        {
            YamlNode factor = keys["aleatory_factor"]
                ?? throw keys.Node.Wrong(
                    "the margin is not random, so it needs 'aleatory_factor': "
                        + "its standard deviation over its mean. Or make it an expression of random 'inputs'."
                );
            return new(
                names.Number(margin, "'margin'", _ => true, "finite"),
                names.NonNegative(factor.Formula("'aleatory_factor'"), "'aleatory_factor'")
            );
        }

        keys.Forbid(
            "aleatory_factor",
            true,
            "comes from simulating the margin, which is random. Remove it, or give the margin as a number."
        );
        return (double)options.Draws * (expression.Size + (5 * random.Length)) <= MaxWork
            ? new MarginModel(
                expression,
                [.. random.Select(input => (input.Name.Text, Draw(names, (Definition)input.Value)))],
                margin.Position
            ).Simulate(options.Draws, options.Seed, options.Cancellation)
            : throw new UnsupportedException(
                $"{NumberFormat.Count(options.Draws)} draws of this margin would pass the limit of "
                    + $"{NumberFormat.Show(MaxWork)} operations; ask for fewer with --draws"
            );
    }

    private static Formula AsStock(Word name) =>
        new(name.Text, new CallSyntax(0, "stock", [new NameSyntax(0, name.Text)]), name.Position);

    /// <summary>
    /// An input is a physical quantity, not a duration, so normal, uniform and triangular ones may be negative.
    /// </summary>
    private static Func<ulong, double> Draw(SymbolTable names, Definition distribution)
    {
        Value? Key(string key) => distribution.Keys.FirstOrDefault(entry => entry.Name.Text == key)?.Value;
        double Number(Value value) => names.Number(value, "this number", _ => true, "finite");
        double offset = distribution.Family.Text switch
        {
            "normal" when Key("mean") is { } mean && Key("sd") is { } sd => Number(mean) - (40 * Math.Abs(Number(sd))),
            "uniform" or "triangular" when Key("min") is { } min => Number(min),
            _ => 0,
        };

        // The distribution is moved clear of 0, where a duration's distribution would be cut off, and its draws are
        // moved back.
        offset = Math.Min(0, offset);
        Entry<Value> Moved(Entry<Value> key) =>
            offset < 0 && key.Name.Text is "mean" or "min" or "mode" or "max"
                ? key with
                {
                    Value = Formula.Of(Number(key.Value) - offset, key.Value.Position),
                }
                : key;
        Sampler sampler = DefinitionBinder
            .Distribution(names, distribution with { Keys = [.. distribution.Keys.Select(Moved)] })
            .CreateSampler(Width1.Count);
        return key => sampler.Draw(key) + offset;
    }
}
