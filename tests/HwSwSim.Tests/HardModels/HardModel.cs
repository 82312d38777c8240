namespace HwSwSim.Tests.HardModels;

/// <summary>A scenario, with the true values of some measures from a closed form or a product form.</summary>
internal sealed record HardModel(string Text, params (string Measure, double Truth)[] Answers)
{
    private static readonly (string Kind, Func<Dial, HardModel> Create)[] Families =
    [
        ("stiff", StiffModels.SharedCrew),
        ("stiff", StiffModels.Transient),
        ("stiff", StiffModels.VaryingRates),
        ("nearly decomposable", SlowModels.TwoBasins),
        ("nearly decomposable", SlowModels.SlowEnvironment),
        ("slow to mix", SlowModels.RandomWalk),
        ("slow to mix", SlowModels.Shelf),
        ("slow to mix", SlowModels.LostProtection),
        ("rare", RareModels.ColdStandby),
        ("rare", RareModels.ParallelRenewals),
        ("rare", RareModels.CostlyEvent),
        ("rare", RareModels.ShortMission),
        ("rare", RareModels.LongOutage),
        ("rare", RareModels.ProofTests),
        ("rare", HiddenStateModels.Escalation),
        ("rare", HiddenStateModels.LuckyLife),
        ("rare", HiddenStateModels.DearOutage),
        ("heavy-tailed", HeavyTailedModels.SuspendedSeries),
        ("heavy-tailed", HeavyTailedModels.MeanLife),
        ("heavy-tailed", HeavyTailedModels.SteepRisk),
        ("features in pairs", FeaturedGroup.Create),
        ("features in pairs", FeaturedGroup.Create),
        ("features in pairs", FeaturedWear.Life),
        ("features in pairs", FeaturedWear.Life),
        ("features in pairs", FeaturedWear.MinimalRepair),
    ];

    public string Kind { get; private init; } = "";

    /// <summary>The families take turns.</summary>
    public static HardModel Number(int seed)
    {
        (string kind, Func<Dial, HardModel> create) = Families[seed % Families.Length];
        return create(new(seed)) with { Kind = kind };
    }
}
