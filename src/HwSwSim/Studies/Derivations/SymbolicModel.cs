using HwSwSim.Foundation.Algebra;
using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Studies.Derivations;

/// <summary>
/// A scenario lowered with its parameters kept by name. Their values there are random, so that no rate is 0 and no
/// branch is left out just because the file's own values make it so.
/// </summary>
internal sealed class SymbolicModel
{
    private readonly ScenarioSource source;
    private readonly IReadOnlyList<Word> measures;

    /// <param name="source">The scenario.</param>
    /// <param name="measures">They must be about the long run or the first failure.</param>
    /// <param name="draws">Its parameters.</param>
    /// <param name="held">Those to keep at their values. Any others that shape the states are added.</param>
    /// <param name="cancellation">Stops the work.</param>
    public SymbolicModel(
        ScenarioSource source,
        IReadOnlyList<Word> measures,
        ParameterDraws draws,
        HashSet<string> held,
        CancellationToken cancellation
    )
    {
        this.source = source;
        this.measures = measures;
        Draws = draws;
        Held = held;
        Cancellation = cancellation;
        Signs = new(
            draws
                .Numbers.Concat(draws.Laws.Select(law => (law.Name, law.Law.Mean)))
                .ToDictionary(one => (Term)TermTracer.NameOf(one.Item1), one => one.Item2)
        );
        for (int before = -1; before < held.Count; held.UnionWith(Binding.Needed))
        {
            before = held.Count;
            (Problem, Binding) = Lower(draws.Numbers);
            held.UnionWith(ShapingSymbols().Select(symbol => symbol.Name));
        }

        (Problem, Binding) = Lower(source.With(draws.Draw(new(0), held)).Lower().Names.Numbers);
    }

    public Problem Problem { get; } = null!;

    public SymbolicBinding Binding { get; } = null!;

    public ParameterDraws Draws { get; }

    public IReadOnlySet<string> Held { get; }

    public TermSigns Signs { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>
    /// For clocks that overlap: how to get a formula after all, if the file makes one of them exponential.
    /// </summary>
    public string AdviceOn(IEnumerable<RunningClock> clocks) =>
        clocks
            .Select(clock => Binding.Laws.GetValueOrDefault(clock.Distribution)?.Name)
            .FirstOrDefault(name => Draws.Laws.Any(law => law.Name == name && law.Law is ExponentialDistribution))
            is { } exponential
            ? $". A named distribution stays general: to keep '{exponential}' exponential, write rate: "
                + $"1 / mean({ExpressionParser.Spell(exponential)})"
            : "";

    /// <summary>Those that decide something in an amount, rather than scale it.</summary>
    private static IEnumerable<Symbol> Deciding(Expr amount) =>
        amount switch
        {
            { ReadsState: false } => [],
            Operation { Operator: Operator.If } choice => Symbol
                .In(choice.Operands[0])
                .Concat(choice.Operands.Skip(1).SelectMany(Deciding)),
            Operation { Operator: Operator.Min or Operator.Max } extreme when Symbol.IsFixed(extreme) =>
                extreme.Operands.SelectMany(Deciding),
            Sum
            or SharedExpr
            or Operation
            {
                Operator: Operator.Multiply
                    or Operator.Divide
                    or Operator.Power
                    or Operator.Exp
                    or Operator.Log
                    or Operator.Sqrt
            } => amount.Operands.SelectMany(Deciding),
            Symbol => [],
            _ => Symbol.In(amount),
        };

    private (Problem, SymbolicBinding) Lower(IEnumerable<(string Name, double Value)> numbers)
    {
        var binding = new SymbolicBinding(
            numbers.Where(number => double.IsFinite(number.Value) && !Held.Contains(number.Name)),
            Draws.Laws.Select(law => (law.Name, law.Law.TypicalLength))
        );
        Scenario asked = source.Scenario with
        {
            Horizon = Formula.Of(1, source.Scenario.Position),
            Measures = measures,
        };
        return (ScenarioLowering.LowerSymbolically(asked, binding), binding);
    }

    private Symbol[] ShapingSymbols()
    {
        EventModel model = Problem.Model;
        IEnumerable<Effect> effects = model.Events.SelectMany(e => e.Effects);
        IEnumerable<Expr> conditions =
        [
            model.Working,
            .. model.Events.Select(e => e.Guard),
            .. effects.Select(effect => effect.Condition),
            .. model.Pools.SelectMany(pool =>
                pool.Members.SelectMany(member => new[] { member.Wants, member.Priority }).Append(pool.Capacity)
            ),
        ];
        IEnumerable<Expr> amounts =
        [
            .. model.Events.SelectMany(e => e.Timing.Reads),
            .. effects.SelectMany(effect => effect.Branches).Select(branch => branch.Probability),
            .. Problem.Measures.SelectMany(measure => measure.Query.Rewards).Select(reward => reward.PerTime),
            .. Binding.Amounts.Values.SelectMany(all => all),
            .. Binding.Periods.Values,
            .. Binding
                .Laws.Values.SelectMany(law => new[] { law.Fixed, law.Gamma?.Shape, law.Gamma?.Scale })
                .OfType<Expr>(),
        ];
        Symbol[] shaping = [.. conditions.SelectMany(Symbol.In), .. amounts.SelectMany(Deciding)];
        return Array.Find(shaping, symbol => symbol.IsMean) is { } mean
            ? throw new UnsupportedException($"the mean of '{mean.Name}' decides which states it has")
            : shaping;
    }
}
