using HwSwSim.Solvers.Parts;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers.Lives;

/// <summary>
/// The life of independent parts under a structure function that never recovers, for which reliability is availability.
/// </summary>
internal sealed class StructureLifetime(Structure structure, CancellationToken cancellation) : Lifetime(cancellation)
{
    private (double Time, Fate Fate) last = (double.NaN, default);

    public override Accuracy Accuracy => structure.Accuracy(process => process.Accuracy);

    public override (Fate Fate, Accuracy Accuracy) Eventually =>
        (FateBy(process => process.Limit.Rate), structure.Accuracy(process => process.Limit.Accuracy));

    public override IReadOnlyList<Route> Routes { get; } =
    [.. structure.Views.SelectMany((view, p) => view.Changes.Select(change => new Route(change.Cause, p)))];

    public override Fate At(double time) =>
        last.Time == time ? last.Fate : (last = (time, FateBy(process => process.At(time).Now))).Fate;

    public override Integrands RoutesAt(double time) =>
        Routes.Any(route => route.Cause == Outcome.SeveralCauses)
            ? throw new DeclinedException(
                "events with different causes share an instant in one part, and its states apart do not say which one fails the system"
            )
            : new(
                structure.Criticality(process => process.At(time).Now),
                structure.Flows(process => process.At(time).Total)
            );

    public override IEnumerable<double> Breaks(double from, double to) => structure.Breaks(from, to);

    private Fate FateBy(Func<Process, double[]> reading) =>
        new(Math.Clamp(structure.Mean(reading), 0, 1), Math.Clamp(structure.Mean(reading, works => 1 - works), 0, 1));
}
