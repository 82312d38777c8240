using HwSwSim.Foundation.Algebra;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Studies.Derivations;

/// <summary>Numbers the formulas of a table's weights, and keeps the value that each has in that table.</summary>
internal sealed class TermTracer : IWeightTracer
{
    /// <summary>More products than this come from a loop of immediate transitions.</summary>
    private const int MaxProducts = 3_000;
    private const int MaxPower = 40;

    private readonly Interner<Term> terms = new();
    private readonly List<double> values = [1];

    public TermTracer() => terms.Number(Term.One);

    public (Term Term, double Value) this[int number] => (terms.Values[number], values[number]);

    public static NameTerm NameOf(string parameter) =>
        new(string.Join('.', parameter.Split('.').Select(ExpressionParser.Spell)));

    /// <summary>What an expression is in a state. Whatever decides a branch in it must have no symbol.</summary>
    public static Term TermOf(Expr expression, Valuation at)
    {
        if (!Symbol.In(expression).Any())
        {
            return expression.Evaluate(at);
        }

        return expression switch
        {
            Symbol { IsMean: true } law => new CallTerm("mean", NameOf(law.Name)),
            Symbol symbol => NameOf(symbol.Name),
            Sum sum => sum.Offset + Term.Sum(sum.Operands.Select((operand, i) => sum.Weights[i] * Of(operand))),
            Operation { Operator: Operator.If, Operands: [var test, var a, var b] } => Of(test.Holds(at) ? a : b),
            Operation { Operator: Operator.Multiply, Operands: [var a, var b] } => Of(a) * Of(b),
            Operation { Operator: Operator.Divide, Operands: [var a, var b] } => Of(a) / Of(b),
            Operation { Operator: Operator.Power, Operands: [var a, var b] } => Raise(Of(a), Of(b)),
            Operation call => new CallTerm(call.Operator.ToString().ToLowerInvariant(), [.. call.Operands.Select(Of)]),
            _ => Of(expression.Operands.Single()),
        };

        Term Of(Expr operand) => TermOf(operand, at);
    }

    public static Term Raise(Term basis, Term exponent) =>
        exponent is NumberTerm { Value: var power } && double.IsInteger(power) && Math.Abs(power) <= 1_000
            ? basis.Power((int)power)
            : new CallTerm(CallTerm.Raised, basis, exponent);

    public int Times(int product, Expr factor, Valuation at, int power)
    {
        if (power == 0 || !Symbol.In(factor).Any())
        {
            return product;
        }

        Term term = terms.Values[product] * TermOf(factor, at).Power(power);
        int number = terms.Number(term);
        if (number == values.Count)
        {
            values.Add(values[product] * Math.Pow(factor.Evaluate(at), power));
        }

        return number <= MaxProducts && Array.TrueForAll(ProductTerm.FactorsOf(term), one => one.Power <= MaxPower)
            ? number
            : throw new ShapingParametersException([.. Symbol.In(factor).Select(symbol => symbol.Name)]);
    }
}

/// <summary>There is no formula in some parameters, but there may be one if they are held fixed.</summary>
internal sealed class ShapingParametersException(string[] names) : Exception
{
    public string[] Names { get; } = names;
}
