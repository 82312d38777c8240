using HwSwSim.Foundation.Vectors;

namespace HwSwSim.Foundation.Distributions;

/// <summary>
/// A duration that may be infinite, as the life of a batch in which only some items have a flaw. The lowering turns it
/// into a draw of whether it ends and a clock with the <see cref="Finite"/> distribution, so engines and solvers never
/// meet one.
/// </summary>
/// <param name="finite">The duration, given that it ends.</param>
/// <param name="ends">The probability that it does.</param>
/// <param name="never">The probability that it does not. Both are kept, since either may be tiny.</param>
internal sealed class DefectiveDistribution(Distribution finite, double ends, double never) : Distribution
{
    public static DefectiveDistribution Endless { get; } = new(new DiscreteDistribution(1), 0, 1);

    public Distribution Finite { get; } = finite;

    public double Ends { get; } = ends;

    public double Never { get; } = never;

    public override double Mean => double.PositiveInfinity;

    public override double Variance => double.PositiveInfinity;

    protected override object[] Identity => [Finite, Ends, Never];

    /// <summary>A mixture, some of whose parts may be defective. The weights sum to 1.</summary>
    public static Distribution Mix(IReadOnlyList<(double Weight, Distribution Distribution)> parts)
    {
        double never = parts.Sum(part => part.Weight * ((part.Distribution as DefectiveDistribution)?.Never ?? 0));
        if (never == 0)
        {
            return new MixtureDistribution(parts);
        }

        (double Weight, Distribution Distribution)[] finite =
        [
            .. parts
                .Select(part =>
                    part.Distribution is DefectiveDistribution inner ? (part.Weight * inner.Ends, inner.Finite) : part
                )
                .Where(part => part.Item1 > 0),
        ];
        double ends = finite.Sum(part => part.Weight);
        return finite switch
        {
            [] => Endless,
            [var only] => new DefectiveDistribution(only.Distribution, ends, never),
            _ => new DefectiveDistribution(
                new MixtureDistribution([.. finite.Select(part => (part.Weight / ends, part.Distribution))]),
                ends,
                never
            ),
        };
    }

    public DefectiveDistribution Shifted(double shift) => new(new ShiftedDistribution(Finite, shift), Ends, Never);

    /// <summary>What remains of it at an age. Having lasted so long makes it likelier never to end.</summary>
    public DefectiveDistribution Aged(double age)
    {
        double yetToEnd = Ends * Finite.Survival(age);
        Distribution remaining = Finite is ExponentialDistribution ? Finite : new AgedDistribution(Finite, age);
        return yetToEnd > 1e-200 ? new(remaining, yetToEnd / (yetToEnd + Never), Never / (yetToEnd + Never)) : Endless;
    }

    public override double Cdf(double x) => Ends * Finite.Cdf(x);

    public override double Survival(double x) => Never + (Ends * Finite.Survival(x));

    public override double Density(double x) => Ends * Finite.Density(x);

    public override double Laplace(double s) => Ends * Finite.Laplace(s);

    public override double DampedMoment(double s, int n) =>
        s == 0 ? double.PositiveInfinity : Ends * Finite.DampedMoment(s, n);

    public override Sampler CreateSampler(int lanes)
    {
        Sampler ending = Finite.CreateSampler(1);
        return Sampler.OneByOne(key =>
            Variates.Uniform(key) < Ends ? ending.Draw(Variates.Word(key, 0)) : double.PositiveInfinity
        );
    }
}
