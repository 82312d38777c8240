using HwSwSim.Foundation.Algebra;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Lowering.Scenarios;
using MathNet.Numerics;

namespace HwSwSim.Studies.Derivations;

/// <summary>
/// For one delay X, the divided differences of its transform. With rates a0 to an, h is E[f(X)], where f is the
/// convolution of the functions exp(-a t). So it is the probability, per unit of the rates between them, that X ends in
/// the last of a row of exponential stages. A further rate of 0 gives the mean time spent in that stage before X ends.
/// </summary>
internal sealed class LawTransform(SymbolicLaw law, Worksheet sheet, TermSigns signs)
{
    private static readonly Valuation Nowhere = new([]);

    private readonly Dictionary<string, Term> known = [];

    public Term Mean => Moment(0, 1);

    /// <summary>As a state's list says it.</summary>
    public string Description =>
        law switch
        {
            { Fixed: { } length } => $"fixed at {TermText.Of(TermTracer.TermOf(length, Nowhere))}",
            { Gamma: not null } => "gamma",
            _ => Name.Text,
        };

    private NameTerm Name => law.Name is { } name ? TermTracer.NameOf(name) : sheet.NameOf(law.Written!);

    public Term Of(IEnumerable<Term> rates)
    {
        Term[] all = [.. rates.OrderBy(rate => rate.Key, StringComparer.Ordinal)];
        string key = string.Join(';', all.Select(rate => rate.Key));
        return known.TryGetValue(key, out Term? found) ? found : known[key] = Difference(all);
    }

    private static List<Term> Without(Term[] rates, Term one)
    {
        List<Term> rest = [.. rates];
        rest.Remove(one);
        return rest;
    }

    /// <summary>
    /// Two rates that may be equal get a case for that, in which a derivative takes the place of a difference.
    /// </summary>
    private Term Difference(Term[] rates)
    {
        Term[] distinct = [.. rates.Distinct()];
        if (distinct is [var only])
        {
            return Moment(only, rates.Length - 1) / SpecialFunctions.Factorial(rates.Length - 1);
        }

        (Term low, Term high, bool areApart) = distinct
            .SelectMany((a, i) => distinct.Skip(i + 1), (a, b) => (a, b, Sign: signs.Of(b - a)))
            .Select(pair =>
                pair.Sign < 0 || pair.b.IsZero ? (pair.b, pair.a, pair.Sign != 0) : (pair.a, pair.b, pair.Sign != 0)
            )
            .MaxBy(pair => pair.Item3);
        Term apart = (Of(Without(rates, high)) - Of(Without(rates, low))) / Named(Simplifier.Shortest(high - low));
        if (areApart)
        {
            return apart.Size > 14 ? sheet.Name(DerivationSection.Transforms, "h", Simplifier.Shortest(apart)) : apart;
        }

        Term equal = Of(rates.Select(rate => rate.Equals(high) ? low : rate));
        return sheet.Name(
            DerivationSection.Transforms,
            "h",
            new CallTerm(CallTerm.Cases, Named(low), Named(high), apart, equal)
        );
    }

    private Term Named(Term rate) => sheet.NameIfLong(DerivationSection.Rates, "a", rate);

    /// <summary>E[X^n exp(-sX)].</summary>
    private Term Moment(Term rate, int n)
    {
        Term s = Named(rate);
        switch (law)
        {
            case var _ when s.IsZero && n == 0:
                return 1;
            case { Fixed: { } length }:
                Term delay = TermTracer.TermOf(length, Nowhere);
                return delay.Power(n) * (s.IsZero ? 1 : new CallTerm("exp", -(s * delay)));
            case { Gamma: var (shapeOf, scaleOf) }:
                Term shape = TermTracer.TermOf(shapeOf, Nowhere);
                Term scale = TermTracer.TermOf(scaleOf, Nowhere);
                Term rising = Term.Product(Enumerable.Range(0, n).Select(k => (shape + k, 1)));
                return rising * scale.Power(n) / (s.IsZero ? 1 : TermTracer.Raise(1 + (s * scale), shape + n));
            default:
                return s.IsZero && n == 1 ? new CallTerm("mean", Name)
                    : n == 0 ? new CallTerm("laplace", Name, s)
                    : Math.Pow(-1, n) * new CallTerm("laplace", Name, s, n);
        }
    }
}
