using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Studies.Optimisation;

namespace HwSwSim.Cli.Options;

/// <summary>Reads the ranges and the constraints of <c>optimise</c>.</summary>
internal static class SearchText
{
    private const string Ranges = "NAME=LOW:HIGH for any number, NAME=0..6 for whole numbers, or a list NAME=a,b,c";

    public static SearchAxis Axis(Word written, ModelSource source)
    {
        (string name, string values) = AxisText.Split(written, Ranges);
        _ = source.With([new(written with { Text = name }, Formula.Of(0, written.Position))]);
        if (values.Contains("..", StringComparison.Ordinal))
        {
            return
                Numbers(values, "..") is [{ } first, { } last]
                && double.IsInteger(first)
                && double.IsInteger(last)
                && last - first is >= 0 and < SearchAxis.MaxChoices
                ? SearchAxis.Whole(name, first, last)
                : throw Wrong(
                    $"two whole numbers in rising order, less than {NumberFormat.Count(SearchAxis.MaxChoices)} "
                        + "apart. For any number between two, write LOW:HIGH"
                );
        }

        if (!values.Contains(':', StringComparison.Ordinal))
        {
            return Numbers(values, ",") is [_, _, ..] list && !list.Contains(null)
                ? SearchAxis.Among(name, list.Select(value => value!.Value))
                : throw Wrong($"written as {Ranges}. To give a parameter one value, use --set");
        }

        bool isLogarithmic = values.StartsWith("log:", StringComparison.Ordinal);
        return Numbers(values[(isLogarithmic ? "log:".Length : 0)..], ":") switch
        {
            [{ } low, { } high] when low < high && double.IsFinite(high - low) && (low > 0 || !isLogarithmic) =>
                SearchAxis.Continuous(name, new(low, high), isLogarithmic),
            [_, _] => throw Wrong("LOW:HIGH, two numbers in rising order, which after 'log:' are positive"),
            _ => throw Wrong("LOW:HIGH, with no count, since the search chooses its own points"),
        };

        double?[] Numbers(string text, string separator)
        {
            string[] words = text.Split(separator, StringSplitOptions.TrimEntries);
            AxisText.RequireFittingUnits(name, words, source, written);
            return [.. words.Select(word => AxisText.Number(word, source, written))];
        }

        InputException Wrong(string wanted) => new(written.Position, $"{UserText.Quote(values)} must be {wanted}.");
    }

    /// <summary>
    /// As in <c>unavailability &lt;= 1e-3</c>. The limit is a constant, which may end in a percent sign.
    /// </summary>
    public static Constraint Constraint(Word written, Problem problem)
    {
        string text = written.Text;
        if (Comparisons(text).ToArray() is not [> 0 and var at])
        {
            throw new InputException(
                written.Position,
                $"{UserText.Quote(text)} must be a measure, then <= or >=, then a number, "
                    + "as in 'availability >= 0.999'. "
                    + "Put it in quotes, and repeat the flag for each constraint."
            );
        }

        bool isStrict = !text.AsSpan(at + 1).StartsWith("=");
        string limit = text[(at + (isStrict ? 1 : 2))..].Trim();
        var formula = Formula.Parse(limit.TrimEnd('%'), written.Position);
        double value =
            !formula.Syntax.ReadsNames()
            && problem.Names.Meaning(formula) is Constant { Value: var number }
            && double.IsFinite(number)
                ? number / (limit.EndsWith('%') ? 100 : 1)
                : throw new InputException(
                    written.Position,
                    $"the limit {UserText.Quote(limit)} must be a finite number, with no names in it."
                );
        Word measure = Measure(written with { Text = text[..at].Trim() }, problem);
        if (
            formula.Syntax is QuantitySyntax quantity
            && (quantity.IsRate ? -1 : 1) != problem.Asking([measure]).Measures[0].Dimension
        )
        {
            throw new InputException(
                written.Position,
                $"{UserText.Quote(limit)} is a {(quantity.IsRate ? "rate" : "time")}, and {measure.Text} is not. "
                    + "A fraction of the time is written as 30 h / 1 y."
            );
        }

        return new(text, measure, text[at] == '<', value, isStrict);
    }

    /// <summary>A formula of parameters, such as a price, is read as its own mean over one unit of time.</summary>
    public static Word Measure(Word written, Problem problem)
    {
        try
        {
            _ = problem.Asking([written]);
            return written;
        }
        catch (InputException) when (IsOfParameters(written, problem.Names))
        {
            return written with { Text = $"average({written.Text}, 1)" };
        }
    }

    private static bool IsOfParameters(Word written, INames names)
    {
        try
        {
            return names.Meaning(Formula.Parse(written.Text, written.Position)) is Constant;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>The places of the signs that are outside all brackets and quotes.</summary>
    private static IEnumerable<int> Comparisons(string text)
    {
        bool isQuoted = false;
        for (int i = 0, depth = 0; i < text.Length; i++)
        {
            isQuoted ^= text[i] is '`' or '"';
            depth +=
                isQuoted ? 0
                : text[i] is '(' or '[' ? 1
                : text[i] is ')' or ']' ? -1
                : 0;
            if (text[i] is '<' or '>' && depth == 0 && !isQuoted)
            {
                yield return i;
            }
        }
    }
}
