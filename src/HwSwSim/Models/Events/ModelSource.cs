using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Models.Events;

/// <summary>
/// A parsed model in any format. It can be lowered again and again, with other values for its parameters.
/// </summary>
internal abstract record ModelSource
{
    /// <summary>The parameters as they were written, where the format keeps that.</summary>
    public virtual IReadOnlyList<Entry<Value>> Parameters => [];

    public virtual IReadOnlyList<Claim> Claims => [];

    public virtual IReadOnlyList<Entry<Value>> Uncertainty => [];

    public virtual IReadOnlyList<FittedParameters> Fits => [];

    public virtual IEnumerable<string> VariantNames => [];

    public abstract Problem Lower();

    public abstract ModelSource With(IEnumerable<Entry<Value>> settings);

    public ModelSource With(string name, double value) =>
        With([new(new(name, new(name)), Formula.Of(value, new($"{name} = {NumberFormat.Show(value)}")))]);

    public virtual ModelSource Variant(Word name) =>
        throw new InputException(
            name.Position,
            $"only a scenario file has variants. Use {Setting.Parameter.Name()} instead."
        );
}

/// <summary>The names that a lowered model offers to measures and formulas.</summary>
internal interface INames
{
    /// <summary>Every parameter that is a plain number, with its value.</summary>
    IEnumerable<(string Name, double Value)> Numbers { get; }

    /// <summary>The rewards, and the named conditions beyond being down, for a format that can carry them.</summary>
    (IReadOnlyDictionary<string, Reward> Rewards, IReadOnlyDictionary<string, Expr> Labels) Exports =>
        (new Dictionary<string, Reward>(), new Dictionary<string, Expr>());

    /// <summary>With a <paramref name="time"/>, the measure may read <c>t</c>.</summary>
    Measure Measure(Word text, double? time = null);

    /// <summary>1 for a parameter that is known to be a time, -1 for a rate, and otherwise 0.</summary>
    int DimensionOfParameter(string name) => 0;

    /// <summary>An <see cref="Expr"/> or a distribution.</summary>
    object Meaning(Value value);
}
