using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Studies.Validation;

/// <summary>
/// About how far rounding may have moved a formula's value, by running error analysis. A closed form for rare failures
/// often subtracts numbers that agree in most of their digits.
/// </summary>
/// <param name="parameters">Their definitions are followed.</param>
/// <param name="names">Gives the value of each part.</param>
internal sealed class RoundingBound(IReadOnlyList<Entry<Value>> parameters, INames names)
{
    private const double OfAnOperation = 2.3e-16;

    /// <summary>Of a transform, which may come from quadrature.</summary>
    private const double OfATransform = 1e-14;

    private readonly Dictionary<string, double> known = [];

    /// <summary>An absolute error. The formula must not read the time.</summary>
    public double Of(Formula formula) => Of(formula, formula.Syntax);

    private double ValueOf(Formula formula, Syntax part) =>
        (names.Meaning(formula with { Syntax = part }) as Constant)?.Value ?? 0;

    private double Of(Formula formula, Syntax part) =>
        part switch
        {
            NameSyntax name => OfParameter(name.Name),
            PrefixSyntax prefix => Of(formula, prefix.Operand),
            ChainSyntax chain => OfChain(formula, chain),
            CallSyntax { Function: "if", Arguments: [var test, var a, var b] } => Of(
                formula,
                ValueOf(formula, test) != 0 ? a : b
            ),
            CallSyntax { Function: "log", Arguments: [var x] } => Of(formula, x) / Math.Abs(ValueOf(formula, x)),
            CallSyntax call => Math.Abs(ValueOf(formula, call))
                * (call.Function == "laplace" ? OfATransform : OfAnOperation),
            NumberSyntax or QuantitySyntax or PathSyntax => 0,
            _ => throw Exhaustive.Failed(part),
        };

    private double OfParameter(string name) =>
        known.TryGetValue(name, out double error)
            ? error
            : known[name] = parameters.FirstOrDefault(one => one.Name.Text == name)?.Value is Formula own ? Of(own) : 0;

    private double OfChain(Formula formula, ChainSyntax chain)
    {
        double value = ValueOf(formula, chain.First);
        double error = Of(formula, chain.First);
        foreach ((string sign, Syntax operand) in chain.Rest)
        {
            double other = ValueOf(formula, operand);
            double itsError = Of(formula, operand);
            (value, error) = sign switch
            {
                "+" => (value + other, error + itsError),
                "-" => (value - other, error + itsError),
                "*" => (value * other, (error * Math.Abs(other)) + (itsError * Math.Abs(value)) + (error * itsError)),
                "/" => (
                    value / other,
                    itsError >= Math.Abs(other)
                        ? double.PositiveInfinity
                        : (error + (itsError * Math.Abs(value / other))) / (Math.Abs(other) - itsError)
                ),
                "^" => (Math.Pow(value, other), error == 0 ? 0 : Math.Abs(other * Math.Pow(value, other - 1)) * error),
                _ => (0, 0),
            };
            error += OfAnOperation * Math.Abs(value);
        }

        return error;
    }
}
