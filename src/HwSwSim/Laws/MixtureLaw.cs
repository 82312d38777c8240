using HwSwSim.Vectors;

namespace HwSwSim.Laws;

/// <summary>One of several laws, chosen by weights that sum to 1.</summary>
internal sealed class MixtureLaw(IReadOnlyList<(double Weight, Law Law)> parts) : Law
{
    public static Family<Law> Family { get; } = new("mixture", ["parts"], keys =>
        {
            IReadOnlyList<(double Weight, Law Law)> parts = keys.WeightedLaws("parts");
            double total = parts.Sum(part => part.Weight);
            return total > 0
                ? DefectiveLaw.Mix([
                    .. parts.Where(part => part.Weight > 0).Select(part => (part.Weight / total, part.Law)),
                ])
                : throw keys.Wrong("parts", "a mixture needs a part with a positive weight.");
        });

    /// <summary>The laws in it that are not mixtures, counted at each use.</summary>
    public long Size { get; } = parts.Sum(part => SizeOf(part.Law));

    protected override object[] Arguments => [.. parts.SelectMany(part => new object[] { part.Weight, part.Law })];

    public override double Mean => Average(law => law.Mean);

    public override double Variance =>
        double.IsFinite(Mean) ? Average(law => law.Variance + Math.Pow(law.Mean - Mean, 2)) : Mean;

    public override double Greatest => parts.Max(part => part.Law.Greatest);

    public override IReadOnlyList<Atom> Atoms =>
        field ??= [
            .. parts
                .SelectMany(part =>
                    part.Law.Atoms.Select(atom => atom with { Probability = atom.Probability * part.Weight })
                )
                .GroupBy(atom => atom.Value, (value, same) => new Atom(value, same.Sum(atom => atom.Probability)))
                .OrderBy(atom => atom.Value),
        ];

    public override IReadOnlyList<double> Corners =>
        field ??= [.. parts.SelectMany(part => part.Law.Corners).Distinct().Order()];

    public static long SizeOf(Law law) =>
        law switch
        {
            MixtureLaw mixture => mixture.Size,
            ShiftedLaw shifted => SizeOf(shifted.Inner),
            DefectiveLaw defective => SizeOf(defective.Finite),
            _ => 1,
        };

    public override double Cdf(double x) => Average(law => law.Cdf(x));

    public override double Survival(double x) => Average(law => law.Survival(x));

    public override double LogSurvival(double x)
    {
        double largest = parts.Max(part => part.Law.LogSurvival(x));
        return double.IsFinite(largest)
            ? largest + Math.Log(Average(law => Math.Exp(law.LogSurvival(x) - largest)))
            : largest;
    }

    public override double Density(double x) => Average(law => law.Density(x));

    public override double Laplace(double s) => Average(law => law.Laplace(s));

    public override Sampler CreateSampler(int lanes)
    {
        (double Weight, Sampler Sampler)[] choices =
        [
            .. parts.Select(part => (part.Weight, part.Law.CreateSampler(1))),
        ];
        return Sampler.OneByOne(key =>
        {
            int chosen = 0;
            for (double u = Variates.Uniform(key); chosen < choices.Length - 1 && u >= choices[chosen].Weight; chosen++)
            {
                u -= choices[chosen].Weight;
            }

            return choices[chosen].Sampler.Draw(Variates.Word(key, 0));
        });
    }

    protected override IEnumerable<double> FindLandmarks() => parts.SelectMany(part => part.Law.Landmarks);

    private double Average(Func<Law, double> of) => parts.Sum(part => part.Weight * of(part.Law));
}
