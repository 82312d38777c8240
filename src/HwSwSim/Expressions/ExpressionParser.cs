using System.Globalization;
using Parlot;
using Parlot.Fluent;

namespace HwSwSim.Expressions;

/// <summary>Reads the expression language of scenario files.</summary>
internal static class ExpressionParser
{
    private const string MissingOperand = "a number, a name or '(' is missing here";

    private static readonly Lazy<Parser<Syntax>> Grammar = new(BuildGrammar);

    public static Syntax Parse(string text, SourcePosition position)
    {
        // Most values are plain numbers, and a file of them need not pay for building the grammar.
        if (text.Length > 0 && text.Length == NumberLength(text))
        {
            return Number(0, text, position);
        }

        RefuseDeepNesting(text, position);
        var context = new PlacedContext(text, position);
        try
        {
            var result = default(ParseResult<Syntax>);
            Grammar.Value.Parse(context, ref result);
            context.SkipWhiteSpace();
            return context.Scanner.Cursor.Eof
                ? result.Value
                : throw Mistake(text, position, context.Scanner.Cursor.Offset, null);
        }
        catch (ParseException error)
        {
            throw Mistake(text, position, error.Position.Offset, error.Message);
        }
    }

    public static bool IsNamePart(char c) =>
        char.IsLetterOrDigit(c)
        || c == '_'
        || char.IsSurrogate(c)
        || char.GetUnicodeCategory(c)
            is UnicodeCategory.NonSpacingMark
                or UnicodeCategory.SpacingCombiningMark
                or UnicodeCategory.OtherNumber;

    /// <summary>A name as an expression must spell it.</summary>
    public static string Spell(string name) =>
        name.Length > 0 && name.All(IsNamePart) && !char.IsAsciiDigit(name[0]) ? name : $"`{name}`";

    private static Parser<Syntax> BuildGrammar()
    {
        Deferred<Syntax> expression = Deferred<Syntax>(),
            negation = Deferred<Syntax>(),
            signed = Deferred<Syntax>();
        Parser<string> word = Literals.Pattern(IsNamePart).Then(span => span.ToString());
        Parser<string> quoted = Between(
                Literals.Char('`'),
                Literals.Pattern(c => c != '`'),
                Literals.Char('`').ElseError("the closing ` is missing")
            )
            .Then(span => span.ToString());
        Parser<char> close = Terms.Char(')').ElseError("an operator or ')' is missing here");

        Parser<Syntax> number = Literals
            .Scan(NumberLength, "0123456789.")
            .WhenNotFollowedBy(word)
            .Then<Syntax>(
                (context, start, _, span) => Number(start, span.ToString(), ((PlacedContext)context).Position)
            );
        Parser<Syntax> call = word.AndSkip(Terms.Char('('))
            .And(Separated(Terms.Char(','), expression))
            .AndSkip(close)
            .Then<Syntax>((_, start, _, parts) => new CallSyntax(start, parts.Item1, parts.Item2));
        Parser<string> plain = word.When((_, text) => text is not ("and" or "or" or "not"));
        Parser<Syntax> name = quoted
            .Or(plain)
            .And(Literals.Char('.').SkipAnd(quoted.Or(word)).Else(""))
            .Then<Syntax>(
                (_, start, _, parts) => new NameSyntax(start, parts.Item1, parts.Item2.Length > 0 ? parts.Item2 : null)
            );
        Parser<Syntax> primary = SkipWhiteSpace(
                OneOf(number, Between(Literals.Char('('), expression, close), call, name)
            )
            .ElseError(MissingOperand);

        Parser<Syntax> power = Chain(primary, Terms.Text("^"), signed);
        signed.Parser = Prefix(Symbols("-", "+"), signed).Or(power);
        Parser<Syntax> product = Chain(signed, Symbols("*", "/"), signed);
        Parser<Syntax> sum = Chain(product, Symbols("+", "-"), product);
        Parser<Syntax> comparison = Chain(sum, Symbols("<=", ">=", "==", "!=", "<", ">", "="), sum);
        negation.Parser = Prefix(Keyword("not"), negation).Or(comparison);
        Parser<Syntax> conjunction = Chain(negation, Keyword("and"), negation);
        expression.Parser = Chain(conjunction, Keyword("or"), conjunction);
        return expression;

        Parser<string> Keyword(string keyword) => SkipWhiteSpace(word.When((_, text) => text == keyword));
    }

    private static Parser<string> Symbols(params string[] symbols) =>
        OneOf([.. symbols.Select(symbol => Terms.Text(symbol))]);

    private static Parser<Syntax> Prefix(Parser<string> symbol, Parser<Syntax> operand) =>
        symbol.And(operand).Then<Syntax>((_, start, _, parts) => new PrefixSyntax(start, parts.Item1, parts.Item2));

    private static Parser<Syntax> Chain(Parser<Syntax> first, Parser<string> symbol, Parser<Syntax> next) =>
        first
            .And(ZeroOrMany(symbol.And(next)))
            .Then(parts => parts.Item2.Count == 0 ? parts.Item1 : new ChainSyntax(parts.Item1, parts.Item2));

    /// <summary>The length of the number that a text starts with, such as 12, 1.5, .5 or 2e-3, or else 0.</summary>
    private static int NumberLength(ReadOnlySpan<char> text)
    {
        int whole = SkipDigits(text, 0);
        int end = text[whole..].StartsWith('.') ? SkipDigits(text, whole + 1) : whole;
        if (whole == 0 && end <= 1)
        {
            return 0;
        }

        int exponent = text[end..] switch
        {
            ['e' or 'E', '+' or '-', ..] => end + 2,
            ['e' or 'E', ..] => end + 1,
            _ => end,
        };
        return SkipDigits(text, exponent) is var last && last > exponent ? last : end;
    }

    private static int SkipDigits(ReadOnlySpan<char> text, int position)
    {
        while (position < text.Length && char.IsAsciiDigit(text[position]))
        {
            position++;
        }

        return position;
    }

    private static NumberSyntax Number(int offset, string text, SourcePosition position)
    {
        double value = double.Parse(text, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? new(offset, value)
            : throw new InputException(
                position.Shift(offset),
                $"{Figures.Quote(text)} is too large a number. The largest is 1.7e308."
            );
    }

    private static void RefuseDeepNesting(string text, SourcePosition position)
    {
        for (int i = 0, depth = 0; i < text.Length; i++)
        {
            depth +=
                text[i] == '(' ? 1
                : text[i] == ')' ? -1
                : 0;
            if (depth > Limits.ExpressionDepth)
            {
                throw TooDeep(position.Shift(i));
            }
        }
    }

    private static InputException TooDeep(SourcePosition position) =>
        new(
            position,
            $"this expression is nested too deep: the limit is {Limits.ExpressionDepth} levels. Remove brackets, or name its parts as parameters."
        );

    private static InputException Mistake(string text, SourcePosition position, int offset, string? problem)
    {
        if (problem is not null && problem.Contains("depth", StringComparison.OrdinalIgnoreCase))
        {
            return TooDeep(position);
        }

        string rest = text[Math.Min(offset, text.Length)..].TrimStart();
        offset = text.Length - rest.Length;
        bool betweenDigits =
            offset > 0 && char.IsAsciiDigit(text[offset - 1]) && rest.Length > 1 && char.IsAsciiDigit(rest[1]);
        string advice = rest switch
        {
            [',', ..] when betweenDigits =>
                "this looks like a decimal comma. Write numbers with a point and no separators, as in 0.05 or 10000",
            ['&', ..] or ['|', ..] or ['!', ..] => "logic is written with the words 'and', 'or' and 'not'",
            ['*', ..] when offset > 0 && text[offset - 1] == '*' => "a power is written with ^, as in x^2",
            ['%', ..] => "write a percentage as a fraction, as in 0.05",
            ['\u2212' or '\u2013' or '\u00D7' or '\u00B7', ..] =>
                $"'{rest[0]}' is a typographic sign. Type a plain - or *",
            [')', ..] when problem is null => "this ')' has no '('. Remove it",
            [] when text.Count('(') > text.Count(')') =>
                "a ')' is missing. If the expression has a comma inside {...} or [...], YAML has split it there: put it in quotes",
            _ => problem ?? "an operator is missing here. Numbers take no unit, and a product needs *",
        };
        return new(position.Shift(offset), $"cannot read {Figures.Quote(text)}: {advice}.");
    }

    /// <summary>Each bracket costs three levels of the grammar's recursion.</summary>
    private sealed class PlacedContext(string text, SourcePosition position)
        : ParseContext(
            new Scanner(text),
            maxRecursionDepth: 4 * Limits.ExpressionDepth,
            useNewLines: false,
            disableLoopDetection: true,
            CancellationToken.None
        )
    {
        public SourcePosition Position { get; } = position;
    }
}
