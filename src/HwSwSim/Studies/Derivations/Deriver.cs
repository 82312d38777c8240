using HwSwSim.Foundation.Algebra;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Derivations;

/// <summary>Derives formulas for a scenario's mean life and long run, in its own parameters, and tests them.</summary>
internal sealed class Deriver
{
    private const int MaxEvents = 1_000;

    /// <summary>
    /// A formula is also written out in the parameters if that takes no more names and numbers than this.
    /// </summary>
    private const int MaxClosedSize = 48;
    private const int MaxDefinitionsInAClosedForm = 40;

    private readonly SymbolicModel model;
    private readonly Worksheet sheet;
    private readonly Dictionary<EventModel, LongRunFormulas> longRuns = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<EventModel, LifeFormulas> lives = new(ReferenceEqualityComparer.Instance);

    private Deriver(SymbolicModel model, ScenarioSource source)
    {
        this.model = model;
        sheet = new(source.Parameters.Select(parameter => parameter.Name.Text).ToHashSet());
    }

    /// <summary>If the file's own measures have no formulas, it takes the mean life and the availability.</summary>
    /// <param name="source">The model.</param>
    /// <param name="asked">Empty for the file's own measures.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsupportedException">No measure has a formula.</exception>
    public static Derivation Derive(ModelSource source, IReadOnlyList<Word> asked, CancellationToken cancellation)
    {
        Problem problem = source.Lower().Asking(asked);
        if (source is not ScenarioSource scenario || problem.Model.Events.Count > MaxEvents)
        {
            throw new UnsupportedException(
                "formulas are derived only for a scenario file, "
                    + $"with at most {NumberFormat.Count(MaxEvents)} transitions among its copies"
            );
        }

        List<Measure> wanted = [.. problem.Measures.Where(measure => HasAFormula(measure.Query))];
        (Measure, string)[] others =
        [
            .. problem.HasDefaultMeasures
                ? []
                : problem
                    .Measures.Except(wanted)
                    .Select(measure => (measure, "only mtsf, cause and the measures of the steady state have one")),
        ];
        if (wanted.Count == 0 && asked.Count == 0)
        {
            wanted.AddRange(
                problem
                    .Asking([new("mtsf", scenario.Scenario.Position), new("availability", scenario.Scenario.Position)])
                    .Measures
            );
        }

        Derivation derivation =
            wanted.Count == 0
                ? new(problem.Name, [], [], [], [])
                : Best(scenario, wanted, new(source, problem), cancellation);
        derivation = derivation with { Skipped = [.. derivation.Skipped, .. others] };
        return derivation.Formulas.Count > 0
            ? derivation
            : throw new UnsupportedException(
                string.Join(
                    ". ",
                    derivation
                        .Skipped.GroupBy(one => one.Reason, one => one.Measure.Text)
                        .Select(alike => $"no formula for {string.Join(", ", alike)}: {alike.Key}")
                )
            );
    }

    private static bool HasAFormula(Query query) =>
        query is DerivedQuery derived
            ? HasAFormula(derived.Inner)
            : query is SteadyState or CauseProbability or MeanTimeToFailure { Limit: double.PositiveInfinity };

    /// <summary>A 0 or a 1 in the file may be all that keeps two clocks apart, as a dormancy of 0 does.</summary>
    private static Derivation Best(
        ScenarioSource source,
        List<Measure> wanted,
        ParameterDraws draws,
        CancellationToken cancellation
    )
    {
        Derivation general = Holding([]);
        string[] extreme = [.. draws.Roots.Where(root => root.Value is 0 or 1).Select(root => root.Name)];
        return
            general.Skipped.Count > 0
            && extreme.Length > 0
            && Holding([.. extreme]) is var special
            && special.Skipped.Count < general.Skipped.Count
            ? special
            : general;

        Derivation Holding(HashSet<string> held)
        {
            try
            {
                var model = new SymbolicModel(
                    source,
                    wanted.ConvertAll(measure => new Word(measure.Text, source.Scenario.Position)),
                    draws,
                    held,
                    cancellation
                );
                Derivation derived = new Deriver(model, source).Run();
                return derived.Formulas.Count == 0 ? derived : new FormulaTrial(source, model, derived).Run();
            }
            catch (ShapingParametersException shaping) when (!held.IsSupersetOf(shaping.Names))
            {
                return Holding([.. held, .. shaping.Names]);
            }
            catch (Exception obstacle) when (obstacle is ShapingParametersException or InputException)
            {
                string reason = obstacle is InputException fault
                    ? $"at other values of its parameters, {fault.Problem.TrimEnd('.')}"
                    : "one instant in it can end in too many ways";
                return new(source.Scenario.Name, [], [], [], [])
                {
                    Skipped = wanted.ConvertAll(measure => (measure, reason)),
                };
            }
        }
    }

    /// <summary>The long run comes first, so that its names are the plain ones.</summary>
    private Derivation Run()
    {
        Problem problem = model.Problem;
        var terms = new SortedDictionary<int, Term>();
        var skipped = new List<(Measure, string)>();
        IReadOnlyList<Query> routed = QueryRouting.Route(
            problem.Model,
            [.. problem.Measures.Select(measure => measure.Query)],
            sharesTrajectories: false
        );
        foreach ((int m, Query query) in routed.Index().OrderBy(one => one.Item is not SteadyState))
        {
            try
            {
                terms[m] = FormulaOf(problem.Model, query);
            }
            catch (UnsupportedException reason)
            {
                skipped.Add((problem.Measures[m], reason.Message));
            }
        }

        var all = new Derivation(problem.Name, sheet.States, sheet.Laws, [.. sheet.Definitions], []);
        IEnumerable<Term> basics = all
            .Definitions.Where(one =>
                one.Section is DerivationSection.Probabilities or DerivationSection.Sojourns
                && one.Name.Symbol?.Letter[0] != 'c'
            )
            .Select(one => one.Name);
        return all with
        {
            Definitions = all.DefinitionsOf([.. terms.Values, .. basics]),
            Formulas =
            [
                .. terms.Select(pair => new DerivedFormula(problem.Measures[pair.Key], pair.Value)
                {
                    Closed = Closed(all, pair.Value),
                }),
            ],
            Skipped = skipped,
            Held =
            [
                .. model
                    .Draws.Numbers.Where(number => model.Held.Contains(number.Name))
                    .Select(number => (number.Name, NumberFormat.Show(number.Value, 12))),
            ],
        };
    }

    private Term FormulaOf(EventModel own, Query query) =>
        query is DerivedQuery derived ? FormulaOf(derived.Model, derived.Inner)
        : query is SteadyState run
            ? (longRuns.GetValueOrDefault(own) ?? (longRuns[own] = new(model, own, sheet))).Of(run)
        : (lives.GetValueOrDefault(own) ?? (lives[own] = new(model, own, sheet))) is var life
        && query is CauseProbability cause
            ? life.ProbabilityOf(cause.Cause)
        : life.MeanLife;

    private Term? Closed(Derivation all, Term term) =>
        all.DefinitionsOf([term]).Length is > 0 and <= MaxDefinitionsInAClosedForm
        && new Simplifier().Cancel(term, sheet.MeaningOf) is { Size: <= MaxClosedSize } closed
            ? closed
            : null;
}
