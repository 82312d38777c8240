namespace HwSwSim.Laws;

/// <summary>Every law and growth model that a scenario can name.</summary>
internal static class Catalogue
{
    public static IReadOnlyList<Family<Law>> Laws { get; } =
    [
        ExponentialLaw.Family,
        DiscreteLaw.Deterministic,
        UniformLaw.Family,
        TriangularLaw.Family,
        WeibullLaw.Family,
        LognormalLaw.Family,
        GammaLaw.Family,
        GammaLaw.Erlang,
        NormalLaw.Family,
        ParetoLaw.Family,
        MixtureLaw.Family,
        DiscreteLaw.Empirical,
    ];

    public static IReadOnlyList<Family<GrowthModel>> GrowthModels { get; } =
    [GoelOkumoto.Family, DelayedS.Family, InflectionS.Family, MusaOkumoto.Family, PowerLawProcess.Family];
}
