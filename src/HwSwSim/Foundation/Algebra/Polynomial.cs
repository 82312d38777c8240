namespace HwSwSim.Foundation.Algebra;

/// <summary>A sum of monomials in numbered atoms. A monomial lists its atoms in rising order, with repeats.</summary>
internal sealed class Polynomial
{
    private static readonly Comparer<int[]> ByDegree = Comparer<int[]>.Create(
        (a, b) => a.Length != b.Length ? a.Length.CompareTo(b.Length) : a.AsSpan().SequenceCompareTo(b)
    );

    public Polynomial(IEnumerable<(int[] Atoms, double Weight)> monomials)
    {
        var sums = new SortedDictionary<int[], double>(ByDegree);
        foreach ((int[] atoms, double weight) in monomials)
        {
            double total = sums.GetValueOrDefault(atoms) + weight;
            sums[atoms] = Math.Abs(total) < Term.Rounding * Math.Abs(weight) ? 0 : total;
        }

        Monomials = [.. sums.Where(pair => pair.Value != 0).Select(pair => (pair.Key, pair.Value))];
    }

    /// <summary>From the lowest degree.</summary>
    public (int[] Atoms, double Weight)[] Monomials { get; }

    /// <summary>The atoms that every monomial has.</summary>
    public int[] Content =>
        Monomials.Select(one => one.Atoms).Aggregate((common, atoms) => Without(common, Without(common, atoms)));

    public static Polynomial Of(int[] atoms, double weight = 1) => new([(atoms, weight)]);

    /// <summary>Some atoms, less one of them for each of some others.</summary>
    public static int[] Without(int[] atoms, int[] others)
    {
        List<int> left = [.. atoms];
        Array.ForEach(others, atom => left.Remove(atom));
        return [.. left];
    }

    public Polynomial Plus(Polynomial other) => new(Monomials.Concat(other.Monomials));

    public Polynomial Times(Polynomial other) =>
        new(
            Monomials.SelectMany(
                _ => other.Monomials,
                (a, b) => (a.Atoms.Concat(b.Atoms).Order().ToArray(), a.Weight * b.Weight)
            )
        );

    /// <summary>Null unless it divides exactly.</summary>
    public Polynomial? Over(Polynomial divisor)
    {
        var quotient = new List<(int[], double)>();
        (int[] leading, double weight) = divisor.Monomials[^1];
        for (Polynomial rest = this; rest.Monomials is [.., var top]; )
        {
            int[] atoms = Without(top.Atoms, leading);
            if (atoms.Length + leading.Length != top.Atoms.Length || quotient.Count > 4 * Monomials.Length)
            {
                return null;
            }

            quotient.Add((atoms, top.Weight / weight));
            rest = rest.Plus(divisor.Times(Of(atoms, -top.Weight / weight)));
        }

        return new(quotient);
    }
}
