using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>
/// The event model while it is being put together, with the steps that components, shocks and spares share.
/// </summary>
internal sealed class ModelDraft(SymbolTable symbols)
{
    public SymbolTable Symbols { get; } = symbols;

    /// <summary>Whether to repeat the first release's mistakes. See <see cref="EventModel.Superseded"/>.</summary>
    public bool IsAsFirstReleased { get; init; }

    /// <summary>Whether one of those would have changed this model.</summary>
    public bool WasCorrected { get; set; }

    /// <summary>The parts that some shock hits.</summary>
    public HashSet<MemberPlan> Shocked { get; } = [];

    /// <summary>The copies that shocks hit, counted for each shock.</summary>
    public long ShockTargets { get; set; }

    public List<Variable> Variables { get; } = [];

    public List<Event> Events { get; } = [];

    public List<Pool> Pools { get; } = [];

    public List<IReadOnlyList<Copy>> Groups { get; } = [];

    /// <summary>The arrows of each state variable.</summary>
    public Dictionary<int, List<DiagramArc>> Arrows { get; } = [];

    /// <summary>The variable of each shelf.</summary>
    public List<int> Stocks { get; } = [];

    /// <summary>
    /// Expressions that are read in the middle of an instant, and so could tell the order of its events.
    /// </summary>
    public List<Expr> Watchers { get; } = [];

    /// <summary>Where each owner's events start: a part, or else something of this name in a subsystem.</summary>
    public List<(int FirstEvent, MemberPlan Plan, string? Name)> Owners { get; } = [];

    public void NoteOwner(MemberPlan plan, string? name = null) => Owners.Add((Events.Count, plan, name));

    public int Add(Variable variable)
    {
        Variables.Add(variable);
        return Variables.Count - 1;
    }

    public int AddFlag(string name, int initial = 0) => Add(new Variable(name, 0, 1, initial) { IsBookkeeping = true });

    public static Expr IsSet(int flag) => Build.In(flag, [false, true]);

    /// <summary>Until it is disposed of, what is added belongs to a copy of a subsystem.</summary>
    public Ownership Within(SubsystemCopy place) => new(this, place, Variables.Count, Events.Count);

    public void Reserve(long events, SourcePosition position) => RequireWithinLimit(Events.Count + events, position);

    public static void RequireWithinLimit(long events, SourcePosition position)
    {
        if (events > Limits.Transitions)
        {
            throw new InputException(
                position,
                "with their copies the components have more than the limit of "
                    + $"{NumberFormat.Count(Limits.Transitions)} transitions. Use fewer copies."
            );
        }
    }

    public Expr Watched(Scope scope, Formula? formula, string what, Expr byDefault)
    {
        Expr expression = formula is null ? byDefault : scope.OfState(formula, what);
        Watchers.Add(expression);
        return expression;
    }

    public Expr Probability(Scope scope, Formula? formula)
    {
        Expr probability = Watched(scope, formula, "a probability", Constant.One);
        return probability is not Constant { Value: var value } ? probability
            : ModelFaults.ForgiveRounding(value) is >= 0 and <= 1 + 1e-15 ? Build.Number(Math.Clamp(value, 0, 1))
            : throw new InputException(
                formula!.Position,
                $"this probability is {ModelFaults.Describe(value)}, but must be between 0 and 1."
            );
    }

    public CounterIncrement[] Increments(IReadOnlyList<Word> counters) =>
        counters.Count == 0
            ? []
            :
            [
                .. counters.Select(counter => new CounterIncrement(
                    Symbols.Counters.Number(counter.Text),
                    Constant.One
                )),
            ];

    /// <summary>
    /// The timing of a trigger at its own speed. An immediate one is returned as a clock of length 0.
    /// </summary>
    public static Timing TimingOf(Scope scope, Trigger trigger)
    {
        Expr speed = trigger.Speed is null
            ? Constant.One
            : Pace(scope.OfState(trigger.Speed, "'speed'"), trigger.Speed, "speed");
        switch (trigger.Kind)
        {
            case TimingKind.Every when scope.Top.Symbolic is { } symbolic && trigger.Offset is null:
                Expr length = scope.OfState(trigger.Timing, "the period in 'every'");
                double value = ((Constant)symbolic.Evaluated(length, isNeeded: false)).Value;
                symbolic.Periods[value] = length;
                return new CalendarTiming(value, value);
            case TimingKind.After
                when scope.Top.Symbolic is not null && SymbolicBinding.RateOf(scope, trigger.Timing) is { } rate:
                return new RateTiming(Build.Multiply(rate, speed));
            case TimingKind.Every:
                double period = scope.Positive(trigger.Timing, "the period in 'every'");
                double offset = trigger.Offset is null ? period : scope.NonNegative(trigger.Offset, "'offset'");
                Dimensions.RequireTime(scope, trigger.Timing);
                Dimensions.RequireTime(scope, trigger.Offset);
                return new CalendarTiming(period, offset);
            case TimingKind.After when scope.Meaning(trigger.Timing) is Constant { Value: double.PositiveInfinity }:
                return new RateTiming(Constant.Zero);
            case TimingKind.After:
                return TimingOf(scope.Duration(trigger.Timing, "the delay in 'after'"), speed, trigger.Resumes);
            case TimingKind.Rate or TimingKind.Mean:
                (Expr factor, Expr? profile) = Factorise(RateOf(scope, trigger));
                return new RateTiming(Build.Share(Build.Multiply(factor, speed)), profile);
            default:
                throw new ArgumentOutOfRangeException(nameof(trigger));
        }
    }

    /// <summary>For a trigger that has a rate, or a mean that stands for one.</summary>
    public static Expr RateOf(Scope scope, Trigger trigger)
    {
        if (trigger.Kind == TimingKind.Rate)
        {
            Expr rate = scope.Expression(trigger.Timing, "a rate");
            Dimensions.RequireRate(scope, trigger.Timing);
            return Pace(rate, trigger.Timing, "rate");
        }

        Expr mean = trigger.Timing is Definition { IsGrowth: true }
            ? throw new InputException(trigger.Timing.Position, "a growth model is a rate. Give it to 'rate'.")
            : scope.Expression(trigger.Timing, "a mean time");
        Dimensions.RequireTime(scope, trigger.Timing);
        return mean is Constant { Value: not > 0 and var value }
            ? throw new InputException(
                trigger.Timing.Position,
                $"this mean time is {ModelFaults.Describe(value)}, but must be positive. "
                    + "For no time at all write 'after: 0', and for never, inf."
            )
            : Pace(Build.Apply(Operator.Divide, Constant.One, mean), trigger.Timing, "rate");
    }

    public static Timing TimingOf(Distribution distribution, Expr speed, bool resumes) =>
        distribution is DefectiveDistribution { Ends: 0 } ? new RateTiming(Constant.Zero)
        : distribution is ExponentialDistribution exponential ? new RateTiming(Build.Scale(exponential.Rate, speed))
        : new ClockTiming(distribution, Build.Share(speed), resumes);

    /// <summary>Whether an event with this timing can never fire.</summary>
    public static bool IsNever(Timing timing) =>
        timing is RateTiming { Factor: Constant { Value: 0 } } or ClockTiming { Speed: Constant { Value: 0 } };

    /// <summary>Adds an event, as an immediate one if its clock has length 0.</summary>
    public void Add(Event e)
    {
        if (e.Timing is ClockTiming { Distribution.Greatest: 0 } clock)
        {
            Watchers.Add(clock.Speed);
            e = e with { Timing = new ImmediateTiming(), Guard = Build.And(e.Guard, clock.Speed) };
        }

        Events.Add(e);
    }

    private static Expr Pace(Expr pace, Value written, string what) =>
        pace is Constant { Value: var value } && !ModelFaults.IsUsable(value)
            ? throw new InputException(
                written.Position,
                $"this {what} is {ModelFaults.Describe(value)}. It must be a finite number, zero or more."
            )
            : pace;

    /// <summary>Splits off the factors that read no time, so that one bound on the rest serves every state.</summary>
    private static (Expr Factor, Expr? Profile) Factorise(Expr rate)
    {
        switch (rate)
        {
            case { ReadsTime: false }:
                return (rate, null);
            case Sum { Offset: 0, Weights: [> 0 and var weight] }:
                return Times(Build.Number(weight), rate.Operands[0]);
            case Operation
            {
                Operator: Operator.Multiply,
                Operands: [{ ReadsTime: false, Range.Low: >= 0 } factor, var rest]
            }:
                return Times(factor, rest);
            case Operation
            {
                Operator: Operator.Multiply,
                Operands: [var rest, { ReadsTime: false, Range.Low: >= 0 } factor]
            }:
                return Times(factor, rest);
            default:
                return (Constant.One, rate);
        }

        static (Expr, Expr?) Times(Expr factor, Expr rest)
        {
            (Expr inner, Expr? profile) = Factorise(rest);
            return (Build.Multiply(factor, inner), profile);
        }
    }

    internal readonly record struct Ownership(ModelDraft Draft, SubsystemCopy Place, int FirstVariable, int FirstEvent)
        : IDisposable
    {
        public void Dispose()
        {
            for (SubsystemCopy copy = Place; copy.Outer is not null; copy = copy.Outer)
            {
                copy.Variables.AddRange(Enumerable.Range(FirstVariable, Draft.Variables.Count - FirstVariable));
                copy.Events.AddRange(Enumerable.Range(FirstEvent, Draft.Events.Count - FirstEvent));
            }
        }
    }
}
