using System.Globalization;
using HwSwSim.Formats.Data;
using HwSwSim.Formats.Scenarios;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Models.Events;
using HwSwSim.Studies.Parametric;

namespace HwSwSim.Cli.Options;

/// <summary>
/// Reads what a parameter is to run through: NAME=a,b,c or NAME=FROM:TO:COUNT or NAME=log:FROM:TO:COUNT.
/// </summary>
internal static class AxisText
{
    public static readonly Flag Vary = new(
        "--vary",
        "NAME=VALUES",
        "A list a,b,c (of distributions too), a range FROM:TO:COUNT, or log:FROM:TO:COUNT. Repeat it for a grid.",
        Repeats: true
    );

    public static Axis Axis(Word written, ModelSource source)
    {
        (string name, string values) = Split(written, "NAME=0.3,0.6,0.9 or NAME=0:1:11 or NAME=log:1e-4:1e-1:4");
        _ = source.With([new(written with { Text = name }, Formula.Of(0, written.Position))]);
        if (values.Contains('{', StringComparison.Ordinal) || !values.Contains(':', StringComparison.Ordinal))
        {
            return new(
                name,
                [
                    .. Items(values)
                        .Select(text =>
                        {
                            Entry<Value> setting = new ValueReader("", null).Setting(
                                $"{name}={text}",
                                written.Position
                            );
                            return new AxisValue(text, Number(text, source, written), model => model.With([setting]));
                        }),
                ]
            );
        }

        string[] words = values.Split(':', StringSplitOptions.TrimEntries);
        RequireFittingUnits(name, words, source, written);
        bool isLog = words[0] == "log";
        return
            words[(isLog ? 1 : 0)..].Select(word => Number(word, source, written)).ToArray()
                is [{ } from, { } to, >= 2 and <= Sweep.MaxPoints and { } count]
            && double.IsInteger(count)
            && (!isLog || (from > 0 && to > 0))
            ? Studies.Parametric.Axis.Of(name, Spacing.Between(from, to, (int)count, isLog), isLog)
            : throw new InputException(
                written.Position,
                $"{UserText.Quote(values)} must be FROM:TO:COUNT, "
                    + $"where COUNT is a whole number of points from 2 to {NumberFormat.Count(Sweep.MaxPoints)}, "
                    + "not a step. After 'log:' both ends must be positive."
            );
    }

    public static (string Name, Interval Range) Range(Word written, ModelSource source)
    {
        (string name, string values) = Split(written, "NAME=0:1000");
        RequireFittingUnits(name, values.Split(':'), source, written);
        return
            values.Split(':').Select(word => Number(word, source, written)).ToArray() is [{ } low, { } high]
            && low < high
            ? (name, new(low, high))
            : throw new InputException(
                written.Position,
                $"{UserText.Quote(values)} must be LOW:HIGH, two numbers in rising order."
            );
    }

    /// <summary>A plain number, or one with a unit. Null for any other text.</summary>
    public static double? Number(string text, ModelSource source, Word written)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return double.IsFinite(number) ? number : null;
        }

        return QuantityOf(text, source, written)
            ?.In(new SymbolTable(((ScenarioSource)source).Scenario).UnitFor(written.Position));
    }

    /// <summary>
    /// A value must have a unit that --set would take. One that is invalid without it too is left to the study.
    /// </summary>
    public static void RequireFittingUnits(string name, IEnumerable<string> values, ModelSource source, Word written)
    {
        IEnumerable<string> withUnits = values.Where(text => QuantityOf(text, source, written) is not null);
        foreach (string text in withUnits.DistinctBy(text => QuantityOf(text, source, written)!.IsRate))
        {
            Entry<Value> setting = new ValueReader("", null).Setting($"{name}={text}", written.Position);
            if (
                FaultIn(source.With([setting])) is { } fault
                && FaultIn(source.With(name, Number(text, source, written)!.Value)) is null
            )
            {
                throw fault;
            }
        }

        static InputException? FaultIn(ModelSource model)
        {
            try
            {
                _ = model.Lower();
                return null;
            }
            catch (InputException fault)
            {
                return fault;
            }
        }
    }

    public static (string Name, string Values) Split(Word written, string example) =>
        written.Text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } values]
            ? (name.Trim('`'), values)
            : throw new InputException(
                written.Position,
                $"{UserText.Quote(written.Text)} must be written as {example}."
            );

    /// <summary>Splits at the commas that are outside all brackets.</summary>
    public static IEnumerable<string> Items(string list)
    {
        for (int i = 0, start = 0, depth = 0; i <= list.Length; i++)
        {
            if (i == list.Length || (list[i] == ',' && depth == 0))
            {
                yield return list[start..i].Trim();
                start = i + 1;
            }
            else
            {
                depth +=
                    list[i] is '(' or '{' or '[' ? 1
                    : list[i] is ')' or '}' or ']' ? -1
                    : 0;
            }
        }
    }

    private static QuantitySyntax? QuantityOf(string text, ModelSource source, Word written) =>
        source is ScenarioSource && Numerals.StartsLikeOne(text.Trim()) && !text.Contains(':', StringComparison.Ordinal)
            ? Formula.Parse(text, written.Position).Syntax as QuantitySyntax
            : null;
}
