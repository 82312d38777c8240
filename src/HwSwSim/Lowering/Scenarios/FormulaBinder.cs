using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>Gives the names and functions in one formula their meaning.</summary>
internal sealed class FormulaBinder(Scope scope, Formula formula)
{
    private const int MaxDerivative = 30;
    private const int DeepestTree = 5 * Limits.ExpressionDepth;

    private static readonly Dictionary<string, Operator> OneArgument = new()
    {
        ["abs"] = Operator.Abs,
        ["exp"] = Operator.Exp,
        ["log"] = Operator.Log,
        ["sqrt"] = Operator.Sqrt,
        ["sin"] = Operator.Sin,
        ["cos"] = Operator.Cos,
        ["floor"] = Operator.Floor,
        ["ceil"] = Operator.Ceil,
    };

    private static readonly string[] OtherFunctions =
    [
        "if",
        "min",
        "max",
        "mean",
        "laplace",
        "working",
        "degraded",
        "down",
        "satisfied",
        "connected",
        "stock",
        "busy",
        "waiting",
        "free",
    ];

    private StateBinder State => new(scope, formula);

    public Expr Bind() => Bind(formula.Syntax);

    private Expr Bind(Syntax syntax)
    {
        Expr bound = syntax switch
        {
            NumberSyntax number => Build.Number(number.Value),
            QuantitySyntax quantity => Build.Number(quantity.In(scope.Top.UnitFor(PositionOf(quantity)))),
            NameSyntax { Member: not null } or PathSyntax => TypeDefault(syntax) ?? State.Path(syntax),
            NameSyntax name => Name(name),
            PrefixSyntax { Operator: "not" } prefix => Build.Not(Bind(prefix.Operand)),
            PrefixSyntax prefix => Build.Scale(prefix.Operator == "-" ? -1 : 1, Bind(prefix.Operand)),
            ChainSyntax chain => Chain(chain),
            CallSyntax call => Call(call),
            _ => throw Exhaustive.Failed(syntax),
        };
        return Checked(bound, syntax);
    }

    private Expr Checked(Expr bound, Syntax syntax) =>
        bound.Depth <= DeepestTree && bound.Size <= Limits.ExpressionNodes
            ? bound
            : throw Wrong(
                syntax,
                "with its parameters written out, this expression is too deep or too large: the limits are "
                    + $"{DeepestTree} levels and {NumberFormat.Count(Limits.ExpressionNodes)} terms. Simplify it."
            );

    private Expr Chain(ChainSyntax chain)
    {
        Expr[] operands = [Bind(chain.First), .. chain.Rest.Select(link => Bind(link.Operand))];
        string symbol = chain.Rest[0].Operator;
        switch (symbol)
        {
            case "and" or "or":
                return Build.Junction(symbol == "and", operands);
            case "+" or "-":
                return Build.Sum(0, operands, [1, .. chain.Rest.Select(link => link.Operator == "-" ? -1.0 : 1.0)]);
            case "*" when operands.Length > 8 && chain.Rest.All(link => link.Operator == "*"):
                return Build.Fold(Operator.Multiply, operands);
            case "*" or "/":
                Expr product = operands[0];
                for (int link = 0; link < chain.Rest.Count; link++)
                {
                    Operator op = chain.Rest[link].Operator == "*" ? Operator.Multiply : Operator.Divide;
                    product = Checked(Build.Apply(op, product, operands[link + 1]), chain);
                }

                return product;
            case "^" when HasAUnit(chain.Rest[0].Operand):
                throw Wrong(
                    chain.Rest[0].Operand,
                    "a unit belongs to the one number before it, which here is an exponent. "
                        + "Write 1e6 h for 10^6 hours, and 2e-6 per y for 2*10^-6 per year."
                );
            case "^":
                return Build.Apply(Operator.Power, operands);
        }

        return operands.Length > 2
            ? throw Wrong(chain, "comparisons cannot be chained. Write a < b and b < c.")
            : symbol switch
            {
                "<" => Build.Apply(Operator.Less, operands),
                "<=" => Build.Apply(Operator.LessOrEqual, operands),
                ">" => Build.Apply(Operator.Less, operands[1], operands[0]),
                ">=" => Build.Apply(Operator.LessOrEqual, operands[1], operands[0]),
                "!=" => Build.Apply(Operator.NotEqual, operands),
                _ => Build.Apply(Operator.Equal, operands),
            };
    }

    private static bool HasAUnit(Syntax exponent) =>
        exponent is QuantitySyntax || (exponent is PrefixSyntax signed && HasAUnit(signed.Operand));

    private Expr Name(NameSyntax name) =>
        scope.Parameter(name.Name) switch
        {
            Expr value => value,
            Distribution => throw Wrong(
                name,
                $"'{name.Name}' is a distribution, and a number is needed here. "
                    + $"Use mean({name.Name}) or laplace({name.Name}, s)."
            ),
            _ => name.Name switch
            {
                "t" => new MissionTime(),
                "inf" => Build.Number(double.PositiveInfinity),
                "pi" => Build.Number(Math.PI),
                "true" => Constant.One,
                "false" => Constant.Zero,
                _ => throw Unknown(name),
            },
        };

    private InputException Unknown(NameSyntax name)
    {
        string spelt = ExpressionParser.Spell(name.Name);
        string remedy =
            name.Name == "system" ? "Use system.working, system.up, system.degraded or system.down."
            : scope.Place?.VisibleNames.Contains(name.Name) == true
                ? $"It is a component: count its copies with working({spelt}), down({spelt}) or {spelt}.STATE."
            : BacktickAdvice(formula, scope.ParameterNames)
                ?? (
                    char.IsAsciiDigit(name.Name[0])
                        ? $"{SyntaxErrors.UnitAdvice}."
                        : Spelling.Remedy(name.Name, scope.ParameterNames, "Define it under 'parameters:'.")
                );
        return Wrong(name, $"{UserText.Quote(name.Name)} is not a parameter. {remedy}");
    }

    /// <summary>A name such as power-supply, written bare, reads as a subtraction.</summary>
    public static string? BacktickAdvice(Formula formula, IEnumerable<string> names) =>
        names.FirstOrDefault(known =>
            !known.All(ExpressionParser.IsNamePart)
            && formula.Text.Contains(known, StringComparison.Ordinal)
            && !formula.Text.Contains($"`{known}`", StringComparison.Ordinal)
        )
            is { } meant
            ? $"If you mean '{meant}', put it in backticks: `{meant}`."
            : null;

    /// <summary>TYPE.NAME, unless a component has the type's name.</summary>
    private Expr? TypeDefault(Syntax path) =>
        path is NameSyntax { Name: not "system" } name
        && scope.Top.IsTypeDefault($"{name.Name}.{name.Member}")
        && scope.Place?.VisibleNames.Contains(name.Name) != true
            ? scope.Top.Parameter($"{name.Name}.{name.Member}") as Expr
            : null;

    private Expr Call(CallSyntax call)
    {
        if (OneArgument.TryGetValue(call.Function, out Operator op))
        {
            return Build.Apply(op, Bind(Arguments(call, "x")[0]));
        }

        switch (call.Function)
        {
            case "min" or "max":
                return Build.Fold(
                    call.Function == "min" ? Operator.Min : Operator.Max,
                    [.. call.Arguments.Select(Bind)]
                );
            case "if":
                return Build.Apply(Operator.If, [.. Arguments(call, "condition", "a", "b").Select(Bind)]);
            case "mean":
                Distribution law = DistributionOf(Arguments(call, "law")[0]);
                return scope.Top.Symbolic?.MeanOf(law) ?? Build.Number(law.Mean);
            case "laplace":
                return Build.Number(Laplace(call.Arguments.Count == 3 ? call.Arguments : Arguments(call, "law", "s")));
            case "stock":
                return State.Stock(call, Arguments(call, "spares")[0]);
            case "busy":
                return State.Queue(call, Arguments(call, "crew")[0], QueueCount.Busy);
            case "waiting":
                return State.Queue(call, Arguments(call, "crew or spares")[0], QueueCount.Waiting);
            case "free":
                return State.Queue(call, Arguments(call, "spares")[0], QueueCount.Free);
            case "working":
                return State.Members(call, Arguments(call, "component")[0]).Count(Standing.Working);
            case "degraded":
                return State.Members(call, Arguments(call, "component")[0]).Count(Standing.Degraded);
            case "down":
                return State.Members(call, Arguments(call, "component")[0]).Count(Standing.Down);
            case "satisfied":
                return State.Members(call, Arguments(call, "component")[0]).Satisfied;
            case "connected":
                return State.Connected(
                    call.Arguments.Count == 1 ? call.Arguments : Arguments(call, "network", "a", "b")
                );
            default:
                string remedy =
                    call.Function == "ln"
                        ? "The natural logarithm is log."
                        : Spelling.Remedy(call.Function, [.. OtherFunctions, .. OneArgument.Keys]);
                throw Wrong(call, $"{UserText.Quote(call.Function)} is not a function. {remedy}");
        }
    }

    /// <summary>With a third argument n, its n-th derivative.</summary>
    private double Laplace(IReadOnlyList<Syntax> arguments)
    {
        if (scope.Top.Symbolic is not null)
        {
            throw new UnsupportedException("the model itself reads laplace(). Give that value a parameter of its own");
        }

        Distribution law = DistributionOf(arguments[0]);
        double s = scope.NonNegative(formula with { Syntax = arguments[1] }, "the s of laplace(law, s)");
        int order =
            arguments.Count < 3
                ? 0
                : scope.Whole(formula with { Syntax = arguments[2] }, "the n of laplace(law, s, n)", 0, MaxDerivative);
        return order == 0 ? law.Laplace(s) : Math.Pow(-1, order) * law.DampedMoment(s, order);
    }

    private IReadOnlyList<Syntax> Arguments(CallSyntax call, params string[] names) =>
        call.Arguments.Count == names.Length
            ? call.Arguments
            : throw Wrong(
                call,
                $"{call.Function} has {NumberFormat.Count(call.Arguments.Count, "argument")} here. "
                    + $"Write {call.Function}({string.Join(", ", names)}), with a point in decimals, not a comma."
            );

    private Distribution DistributionOf(Syntax name) =>
        scope.Duration(formula with { Syntax = name }, "the distribution");

    private SourcePosition PositionOf(Syntax at) => formula.Position.Shift(at.Offset);

    private InputException Wrong(Syntax at, string problem) => new(PositionOf(at), problem);
}
