using HwSwSim.Foundation.Algebra;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Solvers;
using HwSwSim.Solvers.Results;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Derivations;

/// <summary>
/// Holds derived formulas against the solver. It evaluates their text with the scenario's own reader, as a claim would
/// be, so what is printed is what was tested.
/// </summary>
internal sealed class FormulaTrial(ScenarioSource source, SymbolicModel model, Derivation derivation)
{
    private const int Points = 4;
    private const double Tolerance = 1e-6;

    /// <summary>A formula that rounding moves by more than this has not been tested.</summary>
    private const double MaxNoise = 1e-3;

    private static readonly SourcePosition Position = new("the derived formula");

    /// <summary>The derivation with its values at the file's own parameters, less any formula that failed.</summary>
    public Derivation Run()
    {
        var random = new Random(1);
        TrialReading[][] readings = [.. Enumerable.Range(0, Points).Select(point => Read(Draw(random, point)))];
        TrialReading[] own = Read([]);
        var passed = new List<DerivedFormula>();
        List<(Measure, string)> skipped = [.. derivation.Skipped];
        foreach ((int f, DerivedFormula formula) in derivation.Formulas.Index())
        {
            if (readings.Select(point => point[f]).FirstOrDefault(reading => reading.IsRefuted) is { } wrong)
            {
                skipped.Add(
                    (
                        formula.Measure,
                        $"its formula gave {NumberFormat.Show(wrong.Derived, 10)} where the solver gives "
                            + $"{NumberFormat.Show(wrong.Solved, 10)}. That is a fault in hwswsim: please report it"
                    )
                );
            }
            else if (!readings.Any(point => point[f].IsConfirmed))
            {
                skipped.Add(
                    (formula.Measure, "its formula could not be tested against the solver, for want of digits")
                );
            }
            else
            {
                passed.Add(formula with { Value = own[f].Derived, Doubt = DoubtOf(own[f]) });
            }
        }

        return derivation with
        {
            Formulas = passed,
            Skipped = skipped,
            Tests = readings.Count(point =>
                point
                    .Where((_, f) => passed.Exists(one => one.Measure == derivation.Formulas[f].Measure))
                    .All(reading => reading.IsConfirmed)
            ),
        };
    }

    private static string? DoubtOf(TrialReading own) =>
        double.IsNaN(own.Solved) || own.Miss <= Tolerance ? null
        : !double.IsFinite(own.Derived)
            ? "At the file's own values it divides by 0, and only its limit is right. "
                + $"The solver gives {NumberFormat.Show(own.Solved, 10)}."
        : $"At the file's own values it is off by {NumberFormat.Percent(own.Miss)}, "
            + $"from rounding or because a rate is 0 there. The solver gives {NumberFormat.Show(own.Solved, 10)}.";

    /// <summary>
    /// The first point is near the file's values. At the others, delays are long enough and rates high enough to matter
    /// to each other, which keeps the formulas from cancelling.
    /// </summary>
    private List<Entry<Value>> Draw(Random random, int point)
    {
        List<Entry<Value>> numbers = model.Draws.Draw(random, model.Held, least: point == Points - 1 ? 0.02 : 0);
        List<Entry<Value>> near =
        [
            .. numbers,
            .. model.Draws.Laws.Select(one => DrawLaw(random, one.Name, one.Law.TypicalLength)),
        ];
        IEnumerable<Event> events = point == 0 ? [] : source.With(near).Lower().Model.Events;
        double[] rates =
        [
            .. events
                .Select(e => (e.Timing as RateTiming)?.Factor.Range.High ?? 0)
                .Where(rate => rate is > 0 and < 1e100),
        ];
        return rates.Length == 0
            ? near
            :
            [
                .. numbers,
                .. model.Draws.Laws.Select(one =>
                    DrawLaw(random, one.Name, 1 / (point == 1 ? rates.Min() : rates.Max()))
                ),
            ];
    }

    private static Entry<Value> DrawLaw(Random random, string name, double typical)
    {
        double mean = typical * double.Lerp(0.3, 1.5, random.NextDouble());
        return random.Next(3) switch
        {
            0 => ParameterDraws.Setting(name, "gamma", ("mean", mean), ("cv", 0.6)),
            1 => ParameterDraws.Setting(name, "lognormal", ("mean", mean), ("cv", 0.8)),
            _ => ParameterDraws.Setting(name, "uniform", ("min", 0.4 * mean), ("max", 1.6 * mean)),
        };
    }

    private TrialReading[] Read(List<Entry<Value>> settings)
    {
        try
        {
            Scenario scenario = WithDefinitions(settings);
            Problem problem = ScenarioLowering.Lower(scenario);
            Solution[] solved = Solver.Solve(
                problem.Model,
                [.. problem.Measures.Select(measure => measure.Query)],
                model.Cancellation
            );
            model.Cancellation.ThrowIfCancellationRequested();
            var rounding = new RoundingBound(scenario.Parameters, problem.Names);
            return
            [
                .. derivation.Formulas.Zip(solved, (formula, solution) =>
                    ReadingOf(formula, solution.Exact, problem, rounding)
                ),
            ];
        }
        catch (InputException)
        {
            return [.. derivation.Formulas.Select(_ => new TrialReading(double.NaN, double.NaN, 0))];
        }
    }

    /// <summary>Of a formula's two forms, the one that is further off.</summary>
    private static TrialReading ReadingOf(
        DerivedFormula formula,
        SolvedValue? exact,
        Problem problem,
        RoundingBound rounding
    )
    {
        TrialReading shown = Of(formula.Shortest);
        return
            formula.Closed is not null
            && Of(formula.Term) is { IsRefuted: true } steps
            && double.IsFinite(steps.Derived)
            ? steps
            : shown;

        TrialReading Of(Term term)
        {
            var text = Formula.Parse(TermText.Of(term), Position);
            var reading = new TrialReading(
                ((Constant)problem.Names.Meaning(text)).Value,
                exact?.Value ?? double.NaN,
                0
            );
            return reading.IsRefuted
                ? reading with
                {
                    Noise = (exact!.Error + rounding.Of(text)) / reading.Scale,
                }
                : reading;
        }
    }

    private Scenario WithDefinitions(List<Entry<Value>> settings)
    {
        Scenario scenario = source.Scenario.With(settings);
        IEnumerable<Entry<Value>> added =
        [
            .. derivation.Laws.Select(law => new Entry<Value>(new(law.Name.Text, Position), law.Written)),
            .. derivation.Definitions.Select(one => new Entry<Value>(
                new(one.Name.Text, Position),
                Formula.Parse(TermText.Of(one.Term), Position)
            )),
        ];
        Word[] measures = [.. derivation.Formulas.Select(formula => new Word(formula.Measure.Text, Position))];
        return scenario with { Parameters = [.. scenario.Parameters, .. added], Measures = measures };
    }

    /// <summary><c>Noise</c> is the relative difference that rounding and the solver's error can explain.</summary>
    private sealed record TrialReading(double Derived, double Solved, double Noise)
    {
        public double Scale => Solved == 0 ? 1e-8 : Math.Abs(Solved);

        public double Miss => Derived == Solved ? 0 : Math.Abs(Derived - Solved) / Scale;

        public bool IsRefuted => !double.IsNaN(Solved) && !(Miss <= Tolerance + Noise);

        public bool IsConfirmed => Miss <= Tolerance + Noise && Noise < MaxNoise;
    }
}
