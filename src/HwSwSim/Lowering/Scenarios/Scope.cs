using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>
/// The names that a formula can see at one place in a scenario, and the way from it to a checked expression, number or
/// distribution. What is not found here is looked for one level up, and at last in the <see cref="SymbolTable"/>.
/// </summary>
internal class Scope
{
    private const int LongestChain = 1_000;

    private readonly Scope? outer;
    private readonly TypeUse? type;

    /// <summary>Whatever reads no state is the same in every copy, so their scopes share this.</summary>
    private readonly Dictionary<Value, object>? constants;

    /// <summary>
    /// For the arguments of a type: the scope whose parameters they read if no outer one has the name.
    /// </summary>
    private readonly Scope? lastResort;

    private Dictionary<string, object>? meanings;
    private Dictionary<string, int?>? dimensions;

    public Scope(Scope outer, TypeUse? type, Dictionary<Value, object>? constants)
    {
        this.outer = outer;
        this.type = type;
        this.constants = constants;
        Top = outer.Top;
        Place = outer.Place;
    }

    protected Scope() => Top = (SymbolTable)this;

    private Scope(Scope typed)
        : this(typed.outer!, null, typed.constants) => lastResort = typed;

    public SymbolTable Top { get; }

    /// <summary>The copy whose members it sees first. Null until every component's number of copies is known.</summary>
    public SubsystemCopy? Place { get; set; }

    public virtual IEnumerable<string> ParameterNames => (type?.Type.AllParameters ?? []).Union(outer!.ParameterNames);

    /// <summary>
    /// A parameter's <see cref="Expr"/> or <see cref="Distribution"/>, or null if there is no such parameter.
    /// </summary>
    public virtual object? Parameter(string name) =>
        OwnParameter(name) ?? outer!.Parameter(name) ?? lastResort?.OwnParameter(name);

    /// <summary>An <see cref="Expr"/> or a <see cref="Distribution"/>.</summary>
    public object Meaning(Value value)
    {
        if (constants?.GetValueOrDefault(value) is { } known)
        {
            return known;
        }

        object meaning = Bind(value);
        if (meaning is not Expr { ReadsState: true } && Top.Readers is null)
        {
            constants?.Add(value, meaning);
        }

        return meaning;
    }

    /// <summary>An expression that may read the state and the time.</summary>
    public Expr Expression(Value value, string what) =>
        Meaning(value) as Expr
        ?? throw new InputException(
            value.Position,
            $"{what} must be a number, but this is a distribution. "
                + "Use mean(...) for its mean, or give the distribution to 'after'."
        );

    public Expr OfState(Value value, string what)
    {
        Expr expression = Expression(value, what);
        return !expression.ReadsTime
            ? expression
            : throw new InputException(
                value.Position,
                $"{what} cannot depend on the time t; only a rate can. "
                    + "Use a rate such as if(t > 100, a, b), or a component that changes state 'after' a delay."
            );
    }

    /// <summary>A number, which may be infinite but is not NaN.</summary>
    public double Number(Value value, string what) =>
        (Top.Symbolic?.Evaluated(OfState(value, what)) ?? OfState(value, what)) switch
        {
            Constant { Value: double.NaN } => throw new InputException(
                value.Position,
                $"{what} is not a number (NaN). Look for 0 / 0, or the root or logarithm of a negative number."
            ),
            Constant constant => constant.Value,
            _ => throw new InputException(
                value.Position,
                $"{what} must be a constant, but it depends on the state. "
                    + "To make a clock follow the state, use 'speed'."
            ),
        };

    public double Number(Value value, string what, Func<double, bool> holds, string wanted)
    {
        double number = Number(value, what);
        return double.IsFinite(number) && holds(number)
            ? number
            : throw new InputException(
                value.Position,
                $"{what} is {ModelFaults.Describe(number)}, but must be {wanted}."
            );
    }

    public double NonNegative(Value value, string what) =>
        Number(value, what, number => number >= 0, "a finite number, zero or more");

    public double Positive(Value value, string what) =>
        Number(value, what, number => number > 0, "a finite, positive number");

    public double Fraction(Value value, string what) =>
        Number(value, what, number => number is >= 0 and <= 1, "between 0 and 1");

    public int Whole(Value value, string what, int min, int max) =>
        (int)
            Math.Round(
                Number(
                    value,
                    what,
                    number => Math.Abs(number - Math.Round(number)) < 1e-9 && number >= min && number <= max,
                    $"a whole number from {min} to the limit of {NumberFormat.Count(max)}"
                )
            );

    /// <summary>A distribution, or a number that stands for a fixed delay.</summary>
    public Distribution Duration(Value value, string what)
    {
        if (Top.Symbolic is { } symbolic)
        {
            return symbolic.Delay(this, value);
        }

        Distribution duration = Meaning(value) switch
        {
            Distribution distribution => distribution,
            Expr { ReadsTime: true } when value is Definition => throw new InputException(
                value.Position,
                "a growth model is a rate. Give it to 'rate', not to 'after'."
            ),
            _ => new DiscreteDistribution(NonNegative(value, what)),
        };
        Dimensions.RequireTime(this, value);
        return duration;
    }

    /// <summary>The meaning of a name here, which is worked out at the first call.</summary>
    /// <exception cref="InputException">It depends on itself.</exception>
    public object Once(Word name, Func<object> resolve)
    {
        if (meanings?.GetValueOrDefault(name.Text) is { } known)
        {
            return known;
        }

        List<(Scope Scope, Word Name)> resolving = Top.Resolving;
        int earlier = resolving.FindIndex(open => open.Scope == this && open.Name.Text == name.Text);
        if (earlier >= 0)
        {
            string chain = string.Join(" -> ", resolving[earlier..].Take(20).Select(open => open.Name));
            throw new InputException(
                name.Position,
                $"these definitions form a cycle: {chain} -> {name}. Give one of them a value of its own."
            );
        }

        if (resolving.Count >= LongestChain || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InputException(
                name.Position,
                "parameters refer to one another too deep. Define each after those that it uses, or shorten the chain."
            );
        }

        resolving.Add((this, name));
        try
        {
            object meaning = resolve();
            meanings ??= [];
            meanings[name.Text] = meaning;
            return meaning;
        }
        finally
        {
            resolving.RemoveAt(resolving.Count - 1);
        }
    }

    /// <summary>That of a parameter which has been read, if its units show it. See <see cref="Dimensions"/>.</summary>
    public int? DimensionOf(string parameter) =>
        HasParameter(parameter) ? dimensions?.GetValueOrDefault(parameter) : outer?.DimensionOf(parameter);

    protected virtual bool HasParameter(string name) => type?.Type.DefaultOf(name) is not null;

    protected object Resolve(Entry<Value> parameter) => Resolve(parameter.Name.Text, parameter, this);

    private object Resolve(string name, Entry<Value> definition, Scope whereWritten) => Once(definition.Name, () =>
        {
            object meaning = whereWritten.SharedMeaning(definition.Value);
            if (Dimensions.Of(whereWritten, definition.Value) is { } dimension)
            {
                dimensions ??= [];
                dimensions[name] = dimension;
            }

            return meaning;
        });

    private object SharedMeaning(Value value) =>
        Meaning(value) switch
        {
            Expr expression => Build.Share(expression),
            var distribution => distribution,
        };

    /// <summary>
    /// An argument is read where it was written, so that <c>crash: 2 * crash</c> means the outer one.
    /// </summary>
    private object? OwnParameter(string name)
    {
        if (type?.Type.DefaultOf(name) is not { } qualified)
        {
            return null;
        }

        Entry<Value> byDefault = Top.Use(qualified);
        return type.Arguments.FirstOrDefault(argument => argument.Name.Text == name) is { } given
            ? Resolve(name, given, new(this))
            : Top.Symbolic?.MeaningOf(qualified) ?? Resolve(name, byDefault, this);
    }

    private object Bind(Value value) =>
        value switch
        {
            Formula { Syntax: NameSyntax { Member: null } name }
                when Parameter(name.Name) is Distribution distribution => distribution,
            Formula formula => new FormulaBinder(this, formula).Bind(),
            Definition { IsGrowth: true } growth => DefinitionBinder.Growth(this, growth),
            Definition distribution when Top.Symbolic is { } symbolic => symbolic.Delay(this, distribution),
            Definition distribution => DefinitionBinder.Distribution(this, distribution),
            _ => throw new InputException(
                value.Position,
                "a list cannot stand here. Give a number, an expression or a distribution."
            ),
        };
}
