using System.Globalization;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Numbers as people type them: with a decimal point or comma, and with thousands set off by the other mark, a space or
/// an apostrophe.
/// </summary>
internal static class Numerals
{
    public static bool StartsLikeOne(string text) => text.AsSpan().TrimStart("+-<>.,") is [>= '0' and <= '9', ..];

    public static bool IsOne(string text) => StartsLikeOne(text) && (Parse(text, '.') ?? Parse(text, ',')) is not null;

    /// <summary>The decimal mark that a text proves to be in use. 1,234 proves nothing, and neither does 12.</summary>
    public static char? MarkShownBy(string text) =>
        !StartsLikeOne(text) || !text.AsSpan().ContainsAny('.', ',')
            ? null
            : (Parse(text, '.'), Parse(text, ',')) switch
            {
                (not null, null) => '.',
                (null, not null) => ',',
                _ => null,
            };

    /// <summary>Null unless it is a finite number under that decimal mark.</summary>
    public static double? Parse(string text, char mark)
    {
        char other = mark == '.' ? ',' : '.';
        if (text.AsSpan().ContainsAny(other, ' ', '\''))
        {
            int end = text.IndexOf(mark, StringComparison.Ordinal) is >= 0 and var at ? at : text.Length;
            string[] groups = text[..end].Split(other, ' ', '\'');

            // Indian grouping has pairs before the last three digits.
            bool isGrouped =
                groups.Length > 1
                && groups[0].TrimStart('-', '+') is [>= '1' and <= '9', ..] and { Length: <= 3 }
                && groups[^1].Length == 3
                && groups
                    .Skip(1)
                    .All(group => group.Length == 3 || (group.Length == 2 && other == ',' && groups[0].Length < 3))
                && groups.Skip(1).All(group => group.All(char.IsAsciiDigit));
            if (!isGrouped || text.AsSpan(end).Contains(other))
            {
                return null;
            }

            text = string.Concat(groups) + text[end..];
        }

        return
            double.TryParse(
                mark == '.' ? text : text.Replace(',', '.'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double number
            ) && double.IsFinite(number)
            ? number + 0.0
            : null;
    }
}
