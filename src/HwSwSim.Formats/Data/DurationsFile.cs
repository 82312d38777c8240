using System.Globalization;
using HwSwSim.Formats.Files;

namespace HwSwSim.Formats.Data;

/// <summary>The observations of an empirical law: one number on each line, under an optional heading.</summary>
internal static class DurationsFile
{
    public static IEnumerable<double> Read(string path, SourcePosition namedAt, Action<string>? remark) =>
        TextFile.Read(path, remark, namedAt).Split('\n').Select((line, index) => (Text: line.Trim(), Number: index + 1))
            .Where(line => line.Text.Length > 0 && !(line.Number == 1 && char.IsLetter(line.Text[0])))
            .Select(line => double.TryParse(line.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : throw new InputException(new(path, line.Number, 1), $"{Figures.Quote(line.Text)} is not a number. Give one duration on each line."));
}
