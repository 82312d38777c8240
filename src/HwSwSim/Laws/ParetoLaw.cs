namespace HwSwSim.Laws;

internal sealed class ParetoLaw(double shape, double least) : Law
{
    public static Family<Law> Family { get; } =
        new("pareto", ["shape scale"], keys => new ParetoLaw(keys.Positive("shape"), keys.Positive("scale")));

    protected override object[] Arguments => [shape, least];

    public override double Mean => shape > 1 ? shape * least / (shape - 1) : double.PositiveInfinity;

    public override double Variance => shape > 2 ? Mean * Mean / (shape * (shape - 2)) : double.PositiveInfinity;

    public override IReadOnlyList<double> Corners => [least];

    public override double Cdf(double x) => x <= least ? 0 : -Elementary.ExpM1(-shape * Math.Log(x / least));

    public override double Survival(double x) => x <= least ? 1 : Math.Pow(least / x, shape);

    public override double LogSurvival(double x) => x <= least ? 0 : shape * Math.Log(least / x);

    public override double Density(double x) => x < least ? 0 : shape * Survival(x) / x;

    public override Sampler CreateSampler(int lanes) =>
        Sampler.InStages(
            new ExponentialLaw(shape).CreateSampler(lanes),
            Sampler.Of(new Exponentiation(1, 0, least), lanes)
        );
}
