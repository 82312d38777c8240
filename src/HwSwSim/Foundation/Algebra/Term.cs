using System.Globalization;

namespace HwSwSim.Foundation.Algebra;

/// <summary>
/// A formula in names. Sums and products are kept flat, with like parts joined, and nothing is multiplied out. Two
/// terms are equal if they differ only in the order of their parts.
/// </summary>
internal abstract class Term : IEquatable<Term>
{
    /// <summary>A sum of coefficients that is this small beside them is rounding, and counts as 0.</summary>
    public const double Rounding = 1e-12;

    protected Term(string key, int size)
    {
        Key = key;
        Size = size;
    }

    public static Term Zero { get; } = new NumberTerm(0);

    public static Term One { get; } = new NumberTerm(1);

    public string Key { get; }

    /// <summary>How many names and numbers are written in it.</summary>
    public int Size { get; }

    public bool IsZero => this is NumberTerm { Value: 0 };

    public abstract IEnumerable<Term> Parts { get; }

    public static implicit operator Term(double value) => new NumberTerm(value);

    public static Term operator +(Term a, Term b) => Sum([a, b]);

    public static Term operator -(Term a) => Product([(-1.0, 1), (a, 1)]);

    public static Term operator -(Term a, Term b) => Sum([a, -b]);

    public static Term operator *(Term a, Term b) => Product([(a, 1), (b, 1)]);

    public static Term operator /(Term a, Term b) => Product([(a, 1), (b, -1)]);

    public static Term Sum(IEnumerable<Term> terms)
    {
        var weights = new OrderedDictionary<Term, double>();
        foreach ((double weight, Term term) in terms.SelectMany(SumTerm.AddendsOf))
        {
            double total = weights.GetValueOrDefault(term) + weight;
            weights[term] = Math.Abs(total) < Rounding * Math.Abs(weight) ? 0 : total;
        }

        return weights.Where(pair => pair.Value != 0).Select(pair => (pair.Value, pair.Key)).ToArray() switch
        {
            [] => Zero,
            [(var value, NumberTerm)] => value,
            [(var weight, var only)] when NumberTerm.Tidy(weight) == 1 => only,
            var addends => new SumTerm(addends),
        };
    }

    public static Term Product(IEnumerable<(Term Base, int Power)> factors)
    {
        double coefficient = 1;
        var powers = new OrderedDictionary<Term, int>();
        foreach ((Term factor, int power) in factors.Where(factor => factor.Power != 0))
        {
            (double weight, Term rest) = factor.IsZero ? (0, One) : SumTerm.Split(factor);
            coefficient *= Math.Pow(weight, power);
            foreach ((Term inner, int times) in ProductTerm.FactorsOf(rest))
            {
                powers[inner] = powers.GetValueOrDefault(inner) + (times * power);
            }
        }

        Term product = powers.Where(pair => pair.Value != 0).Select(pair => (pair.Key, pair.Value)).ToArray() switch
        {
            [] => One,
            [(var only, 1)] => only,
            var kept => new ProductTerm(kept),
        };
        return coefficient == 0 ? Zero
            : coefficient == 1 ? product
            : Sum(
                SumTerm.AddendsOf(product).Select(addend => new SumTerm([(coefficient * addend.Weight, addend.Term)]))
            );
    }

    public Term Power(int power) => Product([(this, power)]);

    /// <summary>The names in it, with repeats.</summary>
    public IEnumerable<NameTerm> Names() => this is NameTerm name ? [name] : Parts.SelectMany(part => part.Names());

    /// <summary>The same operation on changed parts.</summary>
    public abstract Term Map(Func<Term, Term> change);

    public bool Equals(Term? other) => other?.Key == Key;

    public sealed override bool Equals(object? obj) => Equals(obj as Term);

    public sealed override int GetHashCode() => Key.GetHashCode(StringComparison.Ordinal);

    protected static string Unordered(IEnumerable<string> keys) => string.Join(';', keys.Order(StringComparer.Ordinal));

    protected static string KeyOf(double number) =>
        NumberTerm.Tidy(number).ToString("G13", CultureInfo.InvariantCulture);
}

internal sealed class NumberTerm(double value) : Term(KeyOf(value), 1)
{
    public double Value { get; } = Tidy(value);

    public override IEnumerable<Term> Parts => [];

    /// <summary>Rids a number of the rounding that arithmetic on short decimals leaves.</summary>
    public static double Tidy(double value)
    {
        double rounded = NumberFormat.Rounded(value, 11);
        return (Math.Abs(rounded - value) <= 1e-14 * Math.Abs(value) ? rounded : value) + 0.0;
    }

    public override Term Map(Func<Term, Term> change) => this;
}

/// <summary>A parameter, a distribution, or a definition.</summary>
/// <param name="text">As the scenario language spells it.</param>
internal sealed class NameTerm(string text) : Term($"'{text}'", 1)
{
    public string Text { get; } = text;

    /// <summary>For a definition, the letter and the subscript with which it is typeset.</summary>
    public (string Letter, string Subscript)? Symbol { get; init; }

    public override IEnumerable<Term> Parts => [];

    public override Term Map(Func<Term, Term> change) => this;
}

/// <summary>
/// Weighted terms, none of which is a sum. A constant is a weight on 1, and a lone multiple is a sum too.
/// </summary>
internal sealed class SumTerm((double Weight, Term Term)[] addends)
    : Term(
        $"({Unordered(addends.Select(one => $"{one.Term.Key}#{KeyOf(one.Weight)}"))})",
        addends.Sum(one => one.Term.Size + (Math.Abs(one.Weight) == 1 || one.Term is NumberTerm ? 0 : 1))
    )
{
    public (double Weight, Term Term)[] Addends { get; } =
        Array.ConvertAll(addends, one => (NumberTerm.Tidy(one.Weight), one.Term));

    public override IEnumerable<Term> Parts => Addends.Select(one => one.Term);

    /// <summary>Any term, seen as a sum.</summary>
    public static (double Weight, Term Term)[] AddendsOf(Term term) =>
        term switch
        {
            SumTerm sum => sum.Addends,
            NumberTerm number => number.IsZero ? [] : [(number.Value, One)],
            _ => [(1, term)],
        };

    /// <summary>A term that is not 0, as a weight on one whose addends share no number.</summary>
    public static (double Weight, Term Unit) Split(Term term) =>
        AddendsOf(term) switch
        {
            [var only] => only,
            var all
                when Math.Abs(all[0].Weight) is not 1 and var size
                    && Array.TrueForAll(all, one => Math.Abs(one.Weight) == size) => (
                size,
                new SumTerm(Array.ConvertAll(all, one => (one.Weight / size, one.Term)))
            ),
            _ => (1, term),
        };

    public override Term Map(Func<Term, Term> change) => Sum(Addends.Select(one => one.Weight * change(one.Term)));
}

/// <summary>Whole powers of terms, none of which is a number, a multiple or a product.</summary>
internal sealed class ProductTerm((Term Base, int Power)[] factors)
    : Term($"[{Unordered(factors.Select(one => $"{one.Base.Key}^{one.Power}"))}]", factors.Sum(one => one.Base.Size))
{
    public (Term Base, int Power)[] Factors { get; } = factors;

    public override IEnumerable<Term> Parts => Factors.Select(one => one.Base);

    /// <summary>Any term but a number other than 1, seen as a product.</summary>
    public static (Term Base, int Power)[] FactorsOf(Term term) =>
        term switch
        {
            ProductTerm product => product.Factors,
            NumberTerm => [],
            _ => [(term, 1)],
        };

    public override Term Map(Func<Term, Term> change) => Product(Factors.Select(one => (change(one.Base), one.Power)));
}

/// <summary>A function of the scenario language, or one of the two here.</summary>
internal sealed class CallTerm(string function, params Term[] arguments)
    : Term($"{function}<{string.Join(',', arguments.Select(one => one.Key))}>", 1 + arguments.Sum(one => one.Size))
{
    /// <summary>Its first argument to the power of its second.</summary>
    public const string Raised = "^";

    /// <summary>Its third argument if the first two differ, and otherwise its fourth.</summary>
    public const string Cases = "cases";

    public string Function { get; } = function;

    public Term[] Arguments { get; } = arguments;

    public override IEnumerable<Term> Parts => Arguments;

    public override Term Map(Func<Term, Term> change) => new CallTerm(Function, [.. Arguments.Select(change)]);
}
