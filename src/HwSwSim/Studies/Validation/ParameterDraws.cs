using HwSwSim.Foundation.Distributions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Studies.Validation;

/// <summary>Other values for a scenario's parameters, at which it is still valid.</summary>
internal sealed class ParameterDraws
{
    private readonly ModelSource source;

    public ParameterDraws(ModelSource source, Problem problem)
    {
        this.source = source;
        Dictionary<string, double> numbers = problem.Names.Numbers.ToDictionary();
        Numbers = [.. numbers.Where(pair => double.IsFinite(pair.Value)).Select(pair => (pair.Key, pair.Value))];
        Roots =
        [
            .. Numbers.Where(number =>
                source.Parameters.Any(one =>
                    one.Name.Text == number.Name && one.Value is Formula formula && !formula.Syntax.ReadsNames()
                )
            ),
        ];
        Laws =
        [
            .. source
                .Parameters.Where(one => !numbers.ContainsKey(one.Name.Text))
                .Select(one => (one.Name.Text, Law: LawOf(one.Value, problem)))
                .Where(one => one.Law?.Greatest > 0)
                .Select(one => (one.Text, one.Law!)),
        ];
    }

    public (string Name, double Value)[] Numbers { get; }

    /// <summary>Those that are written as plain numbers. The others follow from them.</summary>
    public (string Name, double Value)[] Roots { get; }

    public (string Name, Distribution Law)[] Laws { get; }

    public static Entry<Value> Setting(string name, double value) =>
        new(new(name, new(name)), Formula.Of(value, new(name)));

    public static Entry<Value> Setting(string name, string family, params (string Key, double Value)[] keys) =>
        new(
            new(name, new(name)),
            new Definition(
                false,
                new(family, new(name)),
                [.. keys.Select(key => Setting(key.Key, key.Value))],
                new(name)
            )
        );

    /// <summary>
    /// Each number falls a little, which keeps a probability one. A 0 becomes a small number, and any below
    /// <paramref name="least"/> starts from that.
    /// </summary>
    public List<Entry<Value>> Draw(Random random, IReadOnlySet<string> held, double least = 0)
    {
        double small = Math.Min(
            0.3,
            Roots.Select(root => Math.Abs(root.Value)).Where(size => size > 0).DefaultIfEmpty(1).Min()
        );
        Entry<Value>[] wanted =
        [
            .. Roots
                .Where(root => !held.Contains(root.Name))
                .Select(root =>
                    Setting(
                        root.Name,
                        (root.Value < 0 ? root.Value : Math.Max(least, root.Value == 0 ? small : root.Value))
                            * double.Lerp(0.4, 0.95, random.NextDouble())
                    )
                ),
        ];
        var valid = new List<Entry<Value>>();
        Admit(wanted);
        return valid;

        void Admit(Entry<Value>[] some)
        {
            try
            {
                _ = source.With([.. valid, .. some]).Lower();
                valid.AddRange(some);
            }
            catch (InputException) when (some.Length > 0)
            {
                Array.ForEach<Entry<Value>[]>(some.Length == 1 ? [] : [.. some.Chunk((some.Length + 1) / 2)], Admit);
            }
        }
    }

    /// <summary>A type's default may read names that only its components have.</summary>
    private static Distribution? LawOf(Value value, Problem problem)
    {
        try
        {
            return problem.Names.Meaning(value) as Distribution;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
