using HwSwSim.Solvers.Parts;
using MathNet.Numerics.Integration;

namespace HwSwSim.Solvers.Lives;

/// <summary>
/// The life, at finite times, of parts that are independent but for a few drivers. Given when those fire, reliabilities
/// multiply, so the product is integrated over their times: one nested Gauss rule for each driver that the system can
/// outlive.
/// </summary>
internal sealed class DrivenLifetime(DrivenParts parts, CancellationToken cancellation) : Lifetime(cancellation)
{
    private const double Tolerance = 1e-8;
    private const long MostWorkForOneTime = 2_000_000_000;
    private const long MostWork = 4 * MostWorkForOneTime;
    private const int MostNodes = 200;

    private readonly CancellationToken cancellation = cancellation;
    private (double Time, Fate Fate) last = (double.NaN, default);
    private double error = 1e-11,
        gaveUpAt = double.PositiveInfinity;
    private long workLimit;

    public override Accuracy Accuracy =>
        new(
            $"{Figures.Count(parts.Followers.Length)} parts solved apart, integrated over the times of {Figures.Count(parts.Drivers.Length, "event")} that they share",
            error
        );

    public override (Fate Fate, Accuracy Accuracy) Eventually => throw OnlyFiniteTimes();

    public override IReadOnlyList<Route> Routes => [];

    private long Work => parts.Followers.Sum(follower => follower.Work);

    public override Fate At(double time) => last.Time == time ? last.Fate : (last = (time, Converge(time))).Fate;

    public override Integrands RoutesAt(double time) => throw OnlyFiniteTimes();

    public override IEnumerable<double> Breaks(double from, double to) => [];

    private static DeclinedException OnlyFiniteTimes() =>
        new("parts that share an event are solved apart only up to a finite time");

    /// <summary>
    /// Raises the order until two in a row agree and no probability is lost. The first has nodes near enough to its
    /// ends to see the fastest rate.
    /// </summary>
    private Fate Converge(double time)
    {
        workLimit = Math.Min(MostWork, Work + MostWorkForOneTime);
        var before = new Fate(double.NaN, double.NaN);
        for (
            double order = 3 + Math.Floor(Math.Sqrt(parts.Followers.Sum(follower => follower.FastestRate) * time));
            order <= MostNodes && time < gaveUpAt;
            order = Math.Ceiling(1.3 * order)
        )
        {
            Fate fate = Continue(
                new GaussLegendreRule(0, 1, (int)order),
                [.. parts.Followers.Select(follower => follower.Start)],
                0,
                0,
                time
            );
            double change =
                Math.Max(Change(before.Survived, fate.Survived), Change(before.Failed, fate.Failed))
                + Math.Abs(fate.Survived + fate.Failed - 1);
            if (change <= Tolerance)
            {
                error = Math.Max(error, change);
                return fate.Failed < 0.5 ? new(1 - fate.Failed, fate.Failed) : new(fate.Survived, 1 - fate.Survived);
            }

            before = fate;
        }

        throw GiveUp(time);

        static double Change(double a, double b) => a == b ? 0 : Math.Abs(a - b) / Math.Max(a, b);
    }

    private DeclinedException GiveUp(double time)
    {
        gaveUpAt = Math.Min(gaveUpAt, time);
        return new("the integral over the times of its shared events is past the work limit");
    }

    /// <summary>
    /// The fate at the end, jointly with no other driver having fired by now, given the followers' distributions now.
    /// </summary>
    private Fate Continue(GaussLegendreRule rule, double[][] distributions, int fired, double now, double end)
    {
        cancellation.ThrowIfCancellationRequested();
        if (Work > workLimit)
        {
            throw GiveUp(end);
        }

        int[] waiting = [.. Enumerable.Range(0, parts.Drivers.Length).Where(d => (fired >> d & 1) == 0)];
        (double survived, double failed) = (Quiet(waiting, end), 0);
        foreach (double[] distribution in Run(distributions, fired, end - now))
        {
            (survived, failed) = (
                survived * distribution.Take(distribution.Length - 1).Sum(),
                failed + (survived * distribution[^1])
            );
        }

        if (!waiting.Any(d => CanSurvive(fired | (1 << d))))
        {
            // Any further driver is fatal, whenever it comes. Each term is the chance that one is the first in the list
            // to come.
            return new(
                survived,
                failed
                    + waiting
                        .Select(
                            (d, i) =>
                                Quiet(waiting[..i], end)
                                * parts.Drivers[d].Law.Between(now, end)
                                * Quiet(waiting[(i + 1)..], now)
                        )
                        .Sum()
            );
        }

        for (int node = 0; node < rule.Order && end > now; node++)
        {
            double time = now + ((end - now) * rule.GetAbscissa(node));
            double[][] then = Run(distributions, fired, time - now);
            foreach (int d in waiting)
            {
                Fate rest = CanSurvive(fired | (1 << d))
                    ? Continue(
                        rule,
                        [.. parts.Followers.Select((follower, f) => follower.Jump(then[f], fired, d))],
                        fired | (1 << d),
                        time,
                        end
                    )
                    : new(0, Quiet(waiting.Where(other => other != d), time));
                double weight = (end - now) * rule.GetWeight(node) * parts.Drivers[d].Law.Density(time);
                (survived, failed) = (survived + (weight * rest.Survived), failed + (weight * rest.Failed));
            }
        }

        return new(survived, failed);
    }

    private bool CanSurvive(int fired) => Array.TrueForAll(parts.Followers, follower => follower.CanSurvive(fired));

    private double Quiet(IEnumerable<int> drivers, double time) =>
        drivers.Aggregate(1.0, (product, d) => product * parts.Drivers[d].Law.Survival(time));

    private double[][] Run(double[][] distributions, int fired, double time) =>
        [.. parts.Followers.Select((follower, f) => follower.Run(distributions[f], fired, time))];
}
