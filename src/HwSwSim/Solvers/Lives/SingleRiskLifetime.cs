using HwSwSim.Laws;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers.Lives;

/// <summary>
/// The life of a part that has one state, and one clock or growth model that ends it. Its curve has a closed form.
/// </summary>
internal abstract class SingleRiskLifetime : Lifetime
{
    /// <summary>What the special functions keep at the least, which is at a gamma shape of a million.</summary>
    private const double RelativeError = 1e-9;

    /// <summary>By route, its share of the failures.</summary>
    private readonly double[] shares;

    private SingleRiskLifetime(StateTable table, int[] causes, CancellationToken cancellation)
        : base(cancellation)
    {
        var routes = new Route[table.ArcsOf(0).Length];
        shares = new double[routes.Length];
        for (int route = 0; route < routes.Length; route++)
        {
            ArcKind kind = table.Kinds[table.Arcs[route].Kind];
            routes[route] = new(Array.IndexOf(causes, kind.Cause), this);
            shares[route] = kind.Weight;
        }

        Routes = routes;
        Weight = Numerics.Vec.Sum(shares);
        Numerics.Vec.Scale(shares, 1 / Weight);
    }

    public override Accuracy Accuracy => new("closed form", RelativeError);

    public override IReadOnlyList<Route> Routes { get; }

    /// <summary>Of all its arcs together.</summary>
    private double Weight { get; }

    /// <summary>Null if the table is not of this kind.</summary>
    public static Lifetime? TryOf(StateTable table, int[] causes, CancellationToken cancellation)
    {
        if (table is not { Count: 1, StartArcs: [{ Target: 0 }], Timetable: null } || table.ArcsOf(0).IsEmpty)
        {
            return null;
        }

        ArcKind first = table.Kinds[table.Arcs[0].Kind];
        foreach (Arc arc in table.ArcsOf(0))
        {
            ArcKind kind = table.Kinds[arc.Kind];
            if (arc.Target != table.Failed || kind.Trigger != first.Trigger || kind.Index != first.Index)
            {
                return null;
            }
        }

        return first.Trigger switch
        {
            TriggerKind.Clocks when table.ClocksOf(0) is [var only] => new OfClock(only, table, causes, cancellation),
            TriggerKind.Profile
                when table.Profiles[first.Index].Profile is { Rate: GrowthCurve curve } profile
                    && double.IsInfinity(profile.ValidUntil) => new OfGrowth(curve, table, causes, cancellation),
            _ => null,
        };
    }

    public override Integrands RoutesAt(double time)
    {
        var routes = new Integrands(new double[shares.Length], new double[shares.Length]);
        double failed = At(time).Failed;
        for (int route = 0; route < shares.Length; route++)
        {
            routes.Weights[route] = 1;
            routes.Cumulatives[route] = shares[route] * failed;
        }

        return routes;
    }

    public override Exact[] CauseShares(int causes)
    {
        double[] chances = new double[causes];
        for (int route = 0; route < shares.Length; route++)
        {
            if (Routes[route].Cause >= 0)
            {
                chances[Routes[route].Cause] += shares[route] * Eventually.Fate.Failed;
            }
        }

        return Array.ConvertAll(chances, Accuracy.Of);
    }

    private sealed class OfClock(RunningClock clock, StateTable table, int[] causes, CancellationToken cancellation)
        : SingleRiskLifetime(table, causes, cancellation)
    {
        private readonly Law law = clock.Law;

        public override (Fate Fate, Accuracy Accuracy) Eventually => (new(0, 1), Accuracy);

        public override Fate At(double time)
        {
            double age = (law.Atoms.Count > 0 ? Events.Timing.EndOfInstant(time) : time) * clock.Speed;
            return new(law.Survival(age), law.Cdf(age));
        }

        public override IEnumerable<double> Breaks(double from, double to)
        {
            var breaks = new List<double>();
            foreach (double landmark in law.Landmarks)
            {
                if (landmark / clock.Speed > from && landmark / clock.Speed <= to)
                {
                    breaks.Add(landmark / clock.Speed);
                }
            }

            return breaks;
        }

        public override Exact Mean(double limit) =>
            double.IsFinite(limit) ? base.Mean(limit) : Accuracy.Of(law.Mean / clock.Speed);
    }

    private sealed class OfGrowth(GrowthCurve curve, StateTable table, int[] causes, CancellationToken cancellation)
        : SingleRiskLifetime(table, causes, cancellation)
    {
        public override (Fate Fate, Accuracy Accuracy) Eventually => (At(double.PositiveInfinity), Accuracy);

        public override Fate At(double time)
        {
            double expected = Weight * curve.ExpectedBy(time);
            return new(Math.Exp(-expected), -Elementary.ExpM1(-expected));
        }

        public override IEnumerable<double> Breaks(double from, double to) => [];
    }
}
