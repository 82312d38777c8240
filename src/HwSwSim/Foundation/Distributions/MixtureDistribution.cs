using HwSwSim.Foundation.Vectors;

namespace HwSwSim.Foundation.Distributions;

/// <summary>One of several distributions, chosen by weights that sum to 1.</summary>
internal sealed class MixtureDistribution(IReadOnlyList<(double Weight, Distribution Distribution)> parts)
    : Distribution
{
    public static DistributionFamily<Distribution> Family { get; } = new("mixture", ["parts"], keys =>
        {
            IReadOnlyList<(double Weight, Distribution Distribution)> parts = keys.WeightedDistributions("parts");
            double total = parts.Sum(part => part.Weight);
            return total > 0
                ? DefectiveDistribution.Mix([
                    .. parts.Where(part => part.Weight > 0).Select(part => (part.Weight / total, part.Distribution)),
                ])
                : throw keys.Wrong("parts", "a mixture needs a part with a positive weight.");
        });

    /// <summary>The distributions in it that are not mixtures, counted at each use.</summary>
    public long Size { get; } = parts.Sum(part => SizeOf(part.Distribution));

    protected override object[] Identity =>
        [.. parts.SelectMany(part => new object[] { part.Weight, part.Distribution })];

    public override double Mean => Average(distribution => distribution.Mean);

    public override double Variance =>
        double.IsFinite(Mean)
            ? Average(distribution => distribution.Variance + Math.Pow(distribution.Mean - Mean, 2))
            : Mean;

    public override double Greatest => parts.Max(part => part.Distribution.Greatest);

    public override IReadOnlyList<Atom> Atoms =>
        field ??= [
            .. parts
                .SelectMany(part =>
                    part.Distribution.Atoms.Select(atom => atom with { Probability = atom.Probability * part.Weight })
                )
                .GroupBy(atom => atom.Value, (value, same) => new Atom(value, same.Sum(atom => atom.Probability)))
                .OrderBy(atom => atom.Value),
        ];

    public override IReadOnlyList<double> Corners =>
        field ??= [.. parts.SelectMany(part => part.Distribution.Corners).Distinct().Order()];

    public static long SizeOf(Distribution distribution) =>
        distribution switch
        {
            MixtureDistribution mixture => mixture.Size,
            ShiftedDistribution shifted => SizeOf(shifted.Inner),
            DefectiveDistribution defective => SizeOf(defective.Finite),
            _ => 1,
        };

    public override double Cdf(double x) => Average(distribution => distribution.Cdf(x));

    public override double Survival(double x) => Average(distribution => distribution.Survival(x));

    public override double LogSurvival(double x)
    {
        double largest = parts.Max(part => part.Distribution.LogSurvival(x));
        return double.IsFinite(largest)
            ? largest + Math.Log(Average(distribution => Math.Exp(distribution.LogSurvival(x) - largest)))
            : largest;
    }

    public override double Density(double x) => Average(distribution => distribution.Density(x));

    public override double Laplace(double s) => Average(distribution => distribution.Laplace(s));

    public override double DampedMoment(double s, int n) => Average(distribution => distribution.DampedMoment(s, n));

    public override Sampler CreateSampler(int lanes)
    {
        (double Weight, Sampler Sampler)[] choices =
        [
            .. parts.Select(part => (part.Weight, part.Distribution.CreateSampler(1))),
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

    protected override IEnumerable<double> FindLandmarks() => parts.SelectMany(part => part.Distribution.Landmarks);

    private double Average(Func<Distribution, double> of) => parts.Sum(part => part.Weight * of(part.Distribution));
}
