using HwSwSim.Events;
using HwSwSim.Formats;
using HwSwSim.Formats.Scenarios;
using HwSwSim.Scenarios;

namespace HwSwSim.Cli.Options;

/// <summary>A model file with the variant, settings and measures that the flags ask for.</summary>
internal sealed record OpenModel(ModelFile File, ModelSource Source, IReadOnlyList<Word> Measures)
{
    public Problem Problem => field ??= Source.Lower().Asking(Measures);
}

/// <summary>The flags that say which model is meant and what is asked of it.</summary>
internal static class ModelFlags
{
    public static Flag Measure { get; } = new("--measure", "M", "A measure, such as mtsf or 'reliability(100)'. Repeatable; replaces the file's list.", Repeats: true);

    public static Flag Set { get; } = new("--set", "NAME=VALUE", "Another value for a parameter: a number, an expression or a law. Repeatable.", Repeats: true);

    public static Flag Variant { get; } = new("--variant", "NAME", "One of the file's variants. --set applies on top of it.");

    /// <summary>The flags that say which model is meant.</summary>
    public static IReadOnlyList<Flag> Choosing { get; } = [Set, Variant];

    public static IReadOnlyList<Flag> All { get; } = [Measure, .. Choosing];

    public static OpenModel Open(Invocation call, string? path = null, Flag? variantFlag = null)
    {
        var file = ModelFile.Open(path ?? call.Arguments[0], call.Terminal.Remark);
        Word? variant = call.All(variantFlag ?? Variant).FirstOrDefault();
        ModelSource source = (variant is null ? file.Source : file.Source.Variant(variant)).With(Settings(call, Set));
        return call.All(Measure) is { Length: <= Limits.Measures } measures
            ? new(file, source, measures)
            : throw Measure.Wrong($"there are more than the limit of {Figures.Count(Limits.Measures)}. Split them between runs.");
    }

    public static Entry<Value>[] Settings(Invocation call, Flag flag) => [.. call.All(flag).Select(word => new ValueReader("", call.Terminal.Remark).Setting(word.Text, word.Position))];
}
