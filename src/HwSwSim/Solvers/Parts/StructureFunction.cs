using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Processes;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Parts;

/// <summary>An expression of independent parts, each solved apart, joined through a decision diagram.</summary>
internal sealed class StructureFunction
{
    /// <summary>
    /// The work on one diagram grows as the square of its parts, so more than these are split into modules.
    /// </summary>
    private const int MaxPartsInOneDiagram = 250;

    private readonly IStructureDiagram diagram;
    private readonly Interner<PartView> distinctViews = new();
    private readonly int[] viewOfPart;

    public StructureFunction(SolverContext context, Expr expression, Func<int, Part> partOf, Func<int, int>? causeOf)
    {
        Separation separation = context.Separate(expression, partOf);
        var views = new Dictionary<(Part, Expr), PartView>();
        Parts = [.. separation.Variables.Select(partOf)];
        Views =
        [
            .. Parts.Select(
                (part, p) =>
                {
                    (Part twin, Func<Expr, Expr> translate) = context.Partition.Representative(part);
                    Expr[] pieces =
                        twin == part ? separation.PiecesOf(p) : [.. separation.PiecesOf(p).Select(translate)];
                    (Part, Expr) key = (twin, new Junction(true, pieces));
                    return views.TryGetValue(key, out PartView? view)
                        ? view
                        : views[key] = context.View(context.Tables.Of(twin), pieces, causeOf);
                }
            ),
        ];
        viewOfPart = Array.ConvertAll(Views, distinctViews.Number);
        IReadOnlyList<double[]>[] conditions = Array.ConvertAll(Views, view => view.Conditions);
        diagram =
            Parts.Count > MaxPartsInOneDiagram
                ? new ModularDiagram(context, separation.Skeleton, conditions, viewOfPart)
                : context.Diagram(separation.Skeleton, conditions);
        Changes = [.. Views.SelectMany((view, p) => view.Changes.Select(change => (p, change.From, change.To)))];
    }

    public IReadOnlyList<Part> Parts { get; }

    public PartView[] Views { get; }

    /// <summary>If set, changes with any other cause have no flow.</summary>
    public int? OnlyCause { get; init; }

    /// <summary>Every view's changes, one view after another.</summary>
    public (int Part, int From, int To)[] Changes { get; }

    /// <summary>Whether no change in any part can make the expression true again once it is false.</summary>
    public bool NeverRecovers =>
        diagram
            .Criticality(
                [.. Views.Select(view => view.Conditions.Select(_ => 1.0).ToArray())],
                [.. Changes.Select(change => (change.Part, change.To, change.From))]
            )
            .All(ways => ways == 0);

    public double Mean(Func<StochasticProcess, double[]> reading, Func<double, double>? of = null) =>
        diagram.Mean(Marginals(reading), of ?? (value => value));

    public double[] Criticality(Func<StochasticProcess, double[]> reading) =>
        diagram.Criticality(Marginals(reading), Changes);

    /// <summary>What a reading says of each change.</summary>
    public double[] Flows(Func<StochasticProcess, double[]> reading)
    {
        double[] flows = [.. Views.SelectMany(view => reading(view.Process)[view.Conditions.Count..])];
        int next = 0;
        foreach (var change in OnlyCause is null ? [] : Views.SelectMany(view => view.Changes))
        {
            flows[next++] *=
                change.Cause == Outcome.SeveralCauses
                    ? throw new UnsupportedException("events with different causes fall in one instant")
                : change.Cause == OnlyCause ? 1
                : 0;
        }

        return flows;
    }

    public IEnumerable<double> Breaks(double from, double to) =>
        Views.Distinct().SelectMany(view => view.Process.Breaks(from, to));

    public Accuracy AccuracyOf(Func<StochasticProcess, Accuracy> of) =>
        Accuracy.Combine(
            $"{NumberFormat.Count(Views.Length, "independent part")} joined by a decision diagram",
            Views.Select(view => of(view.Process))
        );

    private double[][] Marginals(Func<StochasticProcess, double[]> reading)
    {
        List<double[]> distinct = distinctViews.Values.ConvertAll(view =>
            reading(view.Process)[..view.Conditions.Count]
        );
        return Array.ConvertAll(viewOfPart, view => distinct[view]);
    }
}
