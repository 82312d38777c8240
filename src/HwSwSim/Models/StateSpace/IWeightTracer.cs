using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Models.StateSpace;

/// <summary>
/// Lets a table say which formulas each arc's weight is the product of. It numbers such products, and 0 is 1.
/// </summary>
internal interface IWeightTracer
{
    /// <summary>The number of a product, times a power of what an expression is in a state.</summary>
    int Times(int product, Expr factor, Valuation at, int power);
}
