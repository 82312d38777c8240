namespace HwSwSim.Foundation.Algebra;

/// <summary>Lays a term out as signs, fractions, powers and brackets. A subclass gives the notation for each.</summary>
internal abstract class TermWriter
{
    private const int MaxDenominator = 48;

    public string Write(Term term) => string.Concat(Pieces(term));

    /// <summary>The addends, each with its sign, between which a line may break. A positive one comes first.</summary>
    public IEnumerable<string> Pieces(Term term)
    {
        List<(double Weight, Term Term)> addends = [.. SumTerm.AddendsOf(term)];
        if (addends.Count > 1 && SumTerm.Split(term) is (not 1 and var weight, var rest))
        {
            return [Multiple(weight, rest)];
        }

        if (addends.FindIndex(one => one.Weight > 0) is > 0 and var first)
        {
            addends.Insert(0, addends[first]);
            addends.RemoveAt(first + 1);
        }

        return addends.Count == 0
            ? [Number(0)]
            : addends.Select(
                (one, i) => Sign(one.Weight < 0, isFirst: i == 0) + Multiple(Math.Abs(one.Weight), one.Term)
            );
    }

    /// <summary>Of a number that is not negative.</summary>
    protected abstract string Number(double value);

    protected abstract string Name(NameTerm name);

    protected abstract string Sign(bool isMinus, bool isFirst);

    protected abstract string Times(IReadOnlyList<string> factors);

    /// <summary>Each side is a product, whose factors have their brackets unless it is a lone one.</summary>
    protected abstract string Fraction(Side above, Side below);

    protected abstract string Raise(string basis, string exponent);

    protected abstract string Bracket(string inner);

    protected abstract string Apply(CallTerm call);

    protected string AsABase(Term term) =>
        term is NameTerm or CallTerm { Function: "laplace" or "mean" }
        || (term is NumberTerm { Value: >= 0 } number && double.IsInteger(number.Value))
            ? Write(term)
            : Bracket(Write(term));

    /// <summary>A short decimal stays one. Any other ratio of small whole numbers is written as that.</summary>
    private static (double Above, double Below) AsARatio(double weight, bool hasDenominator)
    {
        int below = Enumerable
            .Range(1, MaxDenominator)
            .FirstOrDefault(k => Math.Abs((k * weight) - Math.Round(k * weight)) < 1e-13 * k * weight, 1);
        bool isDecimal = NumberFormat.Show(weight, 15) == NumberFormat.Show(weight, 9);
        return below == 1 || (isDecimal && !(hasDenominator && below <= 16))
            ? (weight, 1)
            : (Math.Round(weight * below), below);
    }

    private string Multiple(double weight, Term term)
    {
        (Term Base, int Power)[] factors = ProductTerm.FactorsOf(term);
        (double above, double below) = AsARatio(weight, Array.Exists(factors, one => one.Power < 0));
        Side top = SideOf(above, [.. factors.Where(one => one.Power > 0)]);
        Side bottom = SideOf(below, [.. factors.Where(one => one.Power < 0).Select(one => (one.Base, -one.Power))]);
        return below == 1 && Array.TrueForAll(factors, one => one.Power > 0) ? top.Bare : Fraction(top, bottom);
    }

    private Side SideOf(double number, (Term Base, int Power)[] factors)
    {
        string[] written =
        [
            .. number != 1 || factors.Length == 0 ? [Number(number)] : Array.Empty<string>(),
            .. factors.Select(one => one.Power == 1 ? Factor(one.Base) : Raise(AsABase(one.Base), Number(one.Power))),
        ];
        bool isLone = number == 1 && factors is [(_, 1)];
        return new(Times(written), isLone ? Unbracketed(factors[0].Base) : Times(written), written.Length > 1);
    }

    private string Factor(Term term) =>
        term is SumTerm or CallTerm { Function: CallTerm.Cases } ? Bracket(Unbracketed(term)) : Unbracketed(term);

    private string Unbracketed(Term term) =>
        term switch
        {
            NameTerm name => Name(name),
            CallTerm call => Apply(call),
            _ => Write(term),
        };

    /// <summary>
    /// One side of a fraction: with the brackets that its factors need, and without those around a lone one.
    /// </summary>
    protected sealed record Side(string Bracketed, string Bare, bool HasSeveralFactors);
}
