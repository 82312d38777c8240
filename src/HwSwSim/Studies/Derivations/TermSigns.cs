using HwSwSim.Foundation.Algebra;

namespace HwSwSim.Studies.Derivations;

/// <summary>Judges whether a term can be 0, by trying values.</summary>
/// <param name="own">The file's values, by term. A distribution stands for its mean.</param>
internal sealed class TermSigns(IReadOnlyDictionary<Term, double> own)
{
    private const int Tries = 200;

    /// <summary>
    /// 1 or -1 if it has that sign at the file's values and wherever all parameters lie between 0 and 1, and otherwise
    /// 0. Rates can be scaled into that range, and probabilities fill it.
    /// </summary>
    public int Of(Term term)
    {
        var random = new Random(1);
        double first = ValueOf(term, name => own.GetValueOrDefault(name, double.NaN));
        for (int i = 0; i < Tries && Math.Abs(first) > 0; i++)
        {
            Dictionary<Term, double> drawn = term.Names()
                .Distinct()
                .ToDictionary(name => (Term)name, _ => Math.Pow(random.NextDouble(), 1 + (i % 12)));
            first = ValueOf(term, name => drawn[name]) * first > 0 ? first : 0;
        }

        return double.IsNaN(first) ? 0 : Math.Sign(first);
    }

    private static double ValueOf(Term term, Func<Term, double> valueOf) =>
        term switch
        {
            NumberTerm number => number.Value,
            NameTerm => valueOf(term),
            SumTerm sum => sum.Addends.Sum(one => one.Weight * ValueOf(one.Term, valueOf)),
            ProductTerm product => product.Factors.Aggregate(1.0, (value, one) =>
                value * Math.Pow(ValueOf(one.Base, valueOf), one.Power)
            ),
            CallTerm { Function: "mean" } law => valueOf(law.Arguments[0]),
            CallTerm { Function: "sqrt" } root => Math.Sqrt(ValueOf(root.Arguments[0], valueOf)),
            _ => double.NaN,
        };
}
