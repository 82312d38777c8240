using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Random;
using HwSwSim.Simulation.Trajectories;

namespace HwSwSim.Simulation.Engines.General;

/// <summary>
/// Through given times, instant by instant, with a column for each total. Some of those are discounted. The trajectory
/// must accumulate <see cref="RewardsFor"/>.
/// </summary>
internal sealed class DiscountedPath(ITrajectory trajectory, StreamFamily streams, PathPlan plan)
    : GeneralSource(trajectory, streams)
{
    private readonly PresentValue[] values = new PresentValue[plan.Rewards.Length];

    /// <summary>Each reward's rate and then its impulses, so that neither need be found by subtraction.</summary>
    public static Reward[] RewardsFor(PathPlan plan) =>
        [
            .. plan.Rewards.SelectMany(reward =>
                new[] { reward with { PerCount = [], PerFailure = 0 }, reward with { PerTime = Constant.Zero } }
            ),
        ];

    protected override void Follow(double[][] columns, int row)
    {
        Array.Clear(values);
        Catch();
        for (int column = 0; column < plan.Readings.Length; column++)
        {
            (int stop, int reward) = plan.Readings[column];
            while (Trajectory.Step(plan.Times[stop]))
            {
                Catch();
            }

            columns[column][row] = values[reward].Until(plan.Times[stop], plan.Rewards[reward].Discount);
        }

        Bookkeeper?.Close(plan.Times[^1]);
    }

    /// <summary>Takes in what the last instant changed.</summary>
    private void Catch()
    {
        double now = Trajectory.Now;
        for (int reward = 0; reward < values.Length; reward++)
        {
            ref PresentValue value = ref values[reward];
            double rate = Trajectory.RateOf(2 * reward);
            double impulses = plan.Rewards[reward].HasImpulses ? Trajectory.TotalOf((2 * reward) + 1, now) : 0;
            if (rate != value.Rate || impulses != value.Impulses)
            {
                double discount = plan.Rewards[reward].Discount;
                double weight = Math.Exp(-discount * now);
                double total = value.Until(now, discount) + (weight * (impulses - value.Impulses));
                value = new(total, now, weight, rate, impulses);
            }
        }
    }

    /// <summary>The discounted total at the time <c>Since</c>, with the weight, rate and plain impulses then.</summary>
    private readonly record struct PresentValue(double Total, double Since, double Weight, double Rate, double Impulses)
    {
        public double Until(double time, double discount)
        {
            double length = time - Since;
            return Rate == 0 ? Total
                : discount == 0 ? Total + (Rate * length)
                : Total - (Rate * Weight * Elementary.ExpM1(-discount * length) / discount);
        }
    }
}
