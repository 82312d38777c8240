namespace HwSwSim.Expressions;

/// <summary>The <c>and</c> or the <c>or</c> of any number of operands.</summary>
internal sealed class Junction(bool isAnd, Expr[] operands)
    : Expr(operands, Interval.Unit, isInteger: true, isAnd ? 3 : 4)
{
    public bool IsAnd { get; } = isAnd;

    public override double Evaluate(Valuation at)
    {
        foreach (Expr operand in Operands)
        {
            if (operand.Holds(at) != IsAnd)
            {
                return IsAnd ? 0 : 1;
            }
        }

        return IsAnd ? 1 : 0;
    }

    public override Interval Bound(Interval time)
    {
        Interval[] bounds = [.. Operands.Select(operand => operand.Bound(time))];
        return IsAnd
            ? Interval.Truth(bounds.All(b => b.IsTrue), bounds.Any(b => b.IsFalse))
            : Interval.Truth(bounds.Any(b => b.IsTrue), bounds.All(b => b.IsFalse));
    }

    public override bool IsSmoothOver(Interval time) => !ReadsTime || Bound(time).IsPoint;

    public override Expr With(Expr[] operands) => Build.Junction(IsAnd, operands);

    protected override bool HasSameDetail(Expr other) => other is Junction junction && junction.IsAnd == IsAnd;
}
