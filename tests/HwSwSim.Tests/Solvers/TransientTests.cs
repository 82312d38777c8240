using HwSwSim.Solvers.Chains;
using static HwSwSim.Tests.HardModels.Formulas;
using static HwSwSim.Tests.Solvers.KnownChains;

namespace HwSwSim.Tests.Solvers;

/// <summary>Each way through time, on independent units, whose joint distribution is a product.</summary>
public sealed class TransientTests
{
    private static readonly (double Failure, double Repair)[] Mild = [(1e-9, 2), (0.3, 0.01), (1e-4, 0.5)];
    private static readonly (double Failure, double Repair)[] Stiff = [(1e-9, 1e4), (1e-7, 1e-6), (1e-3, 1)];

    [Theory, InlineData(1e-6), InlineData(1), InlineData(500)]
    public void Uniformisation_KeepsTheDigitsOfRareStates(double time)
    {
        double[] distribution = AllUp(Mild);
        double[] times = new double[distribution.Length];

        new Uniformisation(Units(Mild)).Advance(distribution, time, times, default);

        ShouldBeTheProduct(Mild, time, distribution, 1e-12);
        TimeDown(times, unit: 0).ShouldBe(TimeDown(Mild[0], time), 1e-12);
    }

    [Theory, InlineData(3), InlineData(1e6), InlineData(1e12)]
    public void Squaring_CrossesAnyNumberOfSteps(double time)
    {
        Chain chain = Units(Stiff);
        double[] distribution = AllUp(Stiff);
        double[] times = new double[distribution.Length];

        new RepeatedSquaring(chain, new(chain)).Advance(distribution, time, times, default);

        ShouldBeTheProduct(Stiff, time, distribution, 1e-12);
        TimeDown(times, unit: 1).ShouldBe(TimeDown(Stiff[1], time), 1e-12);
    }

    [Theory, InlineData(3), InlineData(1e6), InlineData(1e12)]
    public void ImplicitSteps_AreWithinTheirStatedError(double time)
    {
        Chain chain = Units(Stiff);
        double[] distribution = AllUp(Stiff);
        double[] secondIsDown = [.. distribution.Select((_, state) => (double)(state >> 1 & 1))];
        double[] totals = [0];
        double step = 0;
        var steps = new ImplicitExtrapolation(new Propagator(chain, [secondIsDown], default), chain.Count, default);

        steps.Advance(distribution, totals, 0, time, ref step);

        ShouldBeTheProduct(Stiff, time, distribution, steps.RelativeError);
        totals[0].ShouldBe(TimeDown(Stiff[1], time), steps.RelativeError);
    }

    /// <summary>
    /// The slow unit moves too little in a stretch to show, and is in balance only if half of it is down.
    /// </summary>
    [Theory, InlineData(0.3, false), InlineData(0.5, true)]
    public void AChainThatSeemsSettled_IsTakenToBeOnlyIfItsFlowsBalance(double slowIsDown, bool isSettled)
    {
        var steps = new Uniformisation(Units([(1e-17, 1e-17), (0.5, 1)]));
        double[] before = [1 - slowIsDown, slowIsDown, 0, 0, 0];
        steps.Advance(before, 100, null, default);
        double[] after = [.. before];
        steps.Advance(after, 100, null, default);

        Assert.Equal(isSettled, steps.TryCoast(before, after, 1e17, 1e15, null));
    }

    private static double[] AllUp((double, double)[] units) => [1, .. new double[1 << units.Length]];

    private static double TimeDown(double[] byState, int unit) => byState.Where((_, s) => (s >> unit & 1) == 1).Sum();

    private static double TimeDown((double Failure, double Repair) unit, double time) =>
        unit.Failure / Math.Pow(unit.Failure + unit.Repair, 2) * ExpRemainder((unit.Failure + unit.Repair) * time);

    private static void ShouldBeTheProduct(
        (double Failure, double Repair)[] units,
        double time,
        double[] distribution,
        double tolerance
    )
    {
        for (int state = 0; state < 1 << units.Length; state++)
        {
            double expected = 1;
            foreach ((int bit, (double failure, double repair)) in units.Index())
            {
                double down = failure / (failure + repair) * OneMinusExp((failure + repair) * time);
                expected *= (state >> bit & 1) == 1 ? down : 1 - down;
            }

            distribution[state].ShouldBe(expected, tolerance);
        }
    }
}
