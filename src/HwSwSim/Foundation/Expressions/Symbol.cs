namespace HwSwSim.Foundation.Expressions;

/// <summary>
/// A parameter that is kept by name, for deriving formulas. It has a value, but claims to read the state, so that
/// nothing folds it away.
/// </summary>
/// <param name="name">Of the parameter.</param>
/// <param name="value">What it evaluates to.</param>
/// <param name="isMean">Whether the parameter is a distribution, and this is its mean.</param>
internal sealed class Symbol(string name, double value, bool isMean = false)
    : Expr([], new(-1e100, 1e100), isInteger: false, name.GetHashCode(StringComparison.Ordinal), readsState: true)
{
    public string Name { get; } = name;

    public bool IsMean { get; } = isMean;

    /// <summary>With repeats.</summary>
    public static IEnumerable<Symbol> In(Expr expression) =>
        expression is Symbol symbol ? [symbol]
        : expression.ReadsState ? expression.Operands.SelectMany(In)
        : [];

    /// <summary>Whether an expression is the same in every state and at every time.</summary>
    public static bool IsFixed(Expr expression) => !expression.ReadsTime && !StateReads(expression).Any();

    public override double Evaluate(Valuation at) => value;

    protected override bool HasSameDetail(Expr other) => other is Symbol symbol && symbol.Name == Name;
}
