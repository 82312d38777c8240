using System.Runtime.CompilerServices;
using System.Text;
using Wcwidth;

namespace HwSwSim.Cli.Output;

/// <summary>Measures and wraps text in the cells of a terminal, of which a Chinese character takes two.</summary>
internal static class ScreenText
{
    /// <summary>Of its longest line.</summary>
    public static int WidthOf(string text)
    {
        int widest = 0;
        int width = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            width = rune.Value == '\n' ? 0 : width + WidthOf(rune);
            widest = Math.Max(widest, width);
        }

        return widest;
    }

    /// <summary>Breaks lines at spaces, and a word only if it is wider than a whole line.</summary>
    public static List<string> Wrap(string text, int width)
    {
        var lines = new List<string>();
        foreach (string paragraph in text.Split('\n'))
        {
            string rest = paragraph;
            for (int fitting; (fitting = LengthThatFits(rest, width)) < rest.Length; )
            {
                int space = rest.LastIndexOf(' ', fitting);
                int end = space > 0 ? space : fitting;
                lines.Add(rest[..end].TrimEnd(' '));
                rest = rest[end..].TrimStart(' ');
            }

            lines.Add(rest);
        }

        return lines;
    }

    private static int WidthOf(Rune rune) => rune.IsAscii ? 1 : WidthFromTables(rune);

    /// <summary>A method of its own, so that plain text never loads the tables.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int WidthFromTables(Rune rune) => Math.Max(0, UnicodeCalculator.GetWidth(rune));

    /// <summary>At least one character fits any width.</summary>
    private static int LengthThatFits(string line, int width)
    {
        int length = 0;
        foreach (Rune rune in line.EnumerateRunes())
        {
            width -= WidthOf(rune);
            if (width < 0 && length > 0)
            {
                break;
            }

            length += rune.Utf16SequenceLength;
        }

        return length;
    }
}
