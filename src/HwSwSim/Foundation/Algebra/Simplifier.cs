using HwSwSim.Foundation.Numerics;

namespace HwSwSim.Foundation.Algebra;

/// <summary>
/// Brings a small term to one fraction of factors, and cancels. It finds only those factors that it has met before, in
/// the term or in an earlier one, which is how they arise in an elimination.
/// </summary>
internal sealed class Simplifier
{
    private const int MaxMonomials = 48;
    private const int MaxFactors = 60;
    private const int MaxMultiplier = 120;

    private readonly Interner<Term> atoms = new();

    /// <summary>An atom is a factor too. Any other has no common atom, and a positive first monomial.</summary>
    private readonly List<Polynomial> factors = [];

    /// <summary>The shorter of a term and its cancelled form.</summary>
    public static Term Shortest(Term term) =>
        term.Size is > 2 and < 200 && new Simplifier().Cancel(term, _ => null) is { } other && other.Size < term.Size
            ? other
            : term;

    /// <summary>Null if it grows too large.</summary>
    /// <param name="term">Functions in it are left as they are.</param>
    /// <param name="definitionOf">What is put in the place of a name, or null to keep it.</param>
    public Term? Cancel(Term term, Func<NameTerm, Term?> definitionOf)
    {
        var known = new Dictionary<Term, Fraction?>();
        return Read(term) is { } whole ? Write(whole) : null;

        Fraction? Read(Term part) =>
            known.TryGetValue(part, out Fraction? fraction)
                ? fraction
                : known[part] = part switch
                {
                    NumberTerm number => new(number.Value, []),
                    NameTerm name when definitionOf(name) is { } meaning => Read(meaning),
                    SumTerm sum => sum.Addends.Aggregate((Fraction?)new(0, []), (total, one) =>
                        total is null ? null : Add(total, Multiply(new(one.Weight, []), Read(one.Term), 1))
                    ),
                    ProductTerm product => product.Factors.Aggregate((Fraction?)new(1, []), (total, one) =>
                        total is null ? null : Multiply(total, Read(one.Base), one.Power)
                    ),
                    _ => Factorise(Polynomial.Of([atoms.Number(part.Map(WrittenOut))])),
                };

        Term WrittenOut(Term part) =>
            part is NameTerm name && definitionOf(name) is { } meaning ? WrittenOut(meaning) : part.Map(WrittenOut);
    }

    private static Fraction? Multiply(Fraction a, Fraction? b, int power)
    {
        if (b is null || (b.Weight == 0 && power < 0))
        {
            return null;
        }

        SortedDictionary<int, int> powers = new(a.Powers);
        foreach ((int factor, int times) in b.Powers)
        {
            powers[factor] = powers.GetValueOrDefault(factor) + (times * power);
        }

        return new(a.Weight * Math.Pow(b.Weight, power), powers);
    }

    /// <summary>
    /// The least multiple at which weights with a common ratio are whole, or else that ratio's own scale.
    /// </summary>
    private static double ScaleOf(Polynomial polynomial)
    {
        double first = polynomial.Monomials[0].Weight;
        int multiplier = Enumerable
            .Range(1, MaxMultiplier)
            .FirstOrDefault(k =>
                Array.TrueForAll(polynomial.Monomials, one => double.IsInteger(NumberTerm.Tidy(k * one.Weight / first)))
            );
        return multiplier > 0 ? first / multiplier : Math.Sign(first);
    }

    private Fraction? Add(Fraction a, Fraction? b)
    {
        if (b is null || a.Weight == 0 || b.Weight == 0)
        {
            return b?.Weight == 0 ? a : b;
        }

        SortedDictionary<int, int> common = new(
            a.Powers.Keys.Union(b.Powers.Keys)
                .ToDictionary(
                    factor => factor,
                    factor => Math.Min(a.Powers.GetValueOrDefault(factor), b.Powers.GetValueOrDefault(factor))
                )
        );
        return Expand(a) is { } first && Expand(b) is { } second
            ? Multiply(new(1, common), Factorise(first.Plus(second)), 1)
            : null;

        Polynomial? Expand(Fraction fraction)
        {
            Polynomial product = Polynomial.Of([], fraction.Weight);
            foreach ((int factor, int least) in common)
            {
                for (
                    int k = least;
                    k < fraction.Powers.GetValueOrDefault(factor) && product.Monomials.Length <= MaxMonomials;
                    k++
                )
                {
                    product = product.Times(factors[factor]);
                }
            }

            return product.Monomials.Length <= MaxMonomials ? product : null;
        }
    }

    private Fraction? Factorise(Polynomial polynomial)
    {
        if (polynomial.Monomials.Length == 0 || factors.Count > MaxFactors)
        {
            return polynomial.Monomials.Length == 0 ? new(0, []) : null;
        }

        SortedDictionary<int, int> powers = [];
        factors.AddRange(
            polynomial
                .Content.Distinct()
                .Where(atom => !factors.Exists(known => known.Monomials is [([var only], _)] && only == atom))
                .Select(atom => Polynomial.Of([atom]))
                .ToArray()
        );
        for (int factor = 0; factor < factors.Count; factor++)
        {
            while (polynomial.Over(factors[factor]) is { } quotient)
            {
                powers[factor] = powers.GetValueOrDefault(factor) + 1;
                polynomial = quotient;
            }
        }

        if (polynomial.Monomials is [([], var number)])
        {
            return new(number, powers);
        }

        double scale = ScaleOf(polynomial);
        powers[factors.Count] = 1;
        factors.Add(polynomial.Times(Polynomial.Of([], 1 / scale)));
        return new(scale, powers);
    }

    /// <summary>A minus sign goes into a factor that is a difference, where there is one.</summary>
    private Term Write(Fraction fraction)
    {
        int turned =
            fraction.Weight >= 0
                ? -1
                : fraction
                    .Powers.Where(pair => pair.Value % 2 != 0 && factors[pair.Key].Monomials.Any(one => one.Weight < 0))
                    .OrderByDescending(pair => pair.Value)
                    .Select(pair => pair.Key)
                    .FirstOrDefault(-1);
        Term product = Term.Product(
            fraction.Powers.Select(pair =>
                (pair.Key == turned ? -Write(factors[pair.Key]) : Write(factors[pair.Key]), pair.Value)
            )
        );
        return (turned < 0 ? fraction.Weight : -fraction.Weight) * product;
    }

    /// <summary>The atom that most monomials have is taken out of them, and so on within and beside that.</summary>
    private Term Write(Polynomial polynomial)
    {
        (int Atom, int Count) commonest = polynomial
            .Monomials.SelectMany(one => one.Atoms.Distinct())
            .CountBy(atom => atom)
            .Select(pair => (pair.Key, pair.Value))
            .OrderByDescending(pair => pair.Value * atoms.Values[pair.Key].Size)
            .FirstOrDefault(pair => pair.Value > 1);
        if (commonest.Count < 2)
        {
            return Term.Sum(
                polynomial.Monomials.Select(one =>
                    one.Weight * Term.Product(one.Atoms.Select(atom => (atoms.Values[atom], 1)))
                )
            );
        }

        ILookup<bool, (int[] Atoms, double Weight)> has = polynomial.Monomials.ToLookup(one =>
            one.Atoms.Contains(commonest.Atom)
        );
        double sign = Math.Sign(has[true].First().Weight);
        Polynomial within = new(
            has[true].Select(one => (Polynomial.Without(one.Atoms, [commonest.Atom]), sign * one.Weight))
        );
        return Write(new Polynomial(has[false])) + (sign * (Write(within) * atoms.Values[commonest.Atom]));
    }

    /// <summary>A number times powers of the factors, by their numbers.</summary>
    private sealed record Fraction(double Weight, SortedDictionary<int, int> Powers);
}
