using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace HwSwSim.Formats.Data;

/// <summary>Splits a text table into cells, at the separator that it declares or plainly uses.</summary>
internal static class DelimitedText
{
    private const int SampleLines = 400;

    private static readonly (string Name, char Separator)[] Separators =
    [
        ("tab", '\t'),
        ("semicolon", ';'),
        ("bar", '|'),
        ("comma", ','),
        ("space", ' '),
    ];

    public static string NameOf(char separator) =>
        Separators.FirstOrDefault(known => known.Separator == separator).Name ?? $"'{separator}'";

    public static Sheet Read(string text, string path, DataOptions options)
    {
        if (text.AsSpan().Count('\n') > Sheet.MaxRows + SampleLines)
        {
            throw Sheet.TooLarge(path);
        }

        char? declared = null;
        if (
            text.Split('\n', 2) is [var first, var rest]
            && first.Replace("\"", "", StringComparison.Ordinal)
                is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var named and not '\\', ..]
        )
        {
            declared = named;
            text = "\n" + rest;
        }

        char? separator = options.Choice(
            "separator",
            [.. Separators, .. Separators.Select(known => (known.Separator.ToString(), known.Separator))]
        )
            ?? declared
            ?? Detect(text, options);
        var lines = new Lazy<string[]>(() => text.Split('\n'));
        return new(path, null, Split(text, path, separator))
        {
            Separator = separator,
            ColumnOf = (row, cell) => StartOf(lines.Value.ElementAtOrDefault(row.Line - 1) ?? "", separator, cell),
        };
    }

    private static List<SheetRow> Split(string text, string path, char? separator)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = (separator ?? '\u001F').ToString(),
            IgnoreBlankLines = false,
            BadDataFound = null,
            WhiteSpaceChars = separator == ' ' ? [] : [' '],
            TrimOptions = separator == ' ' ? TrimOptions.None : TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(separator == ' ' ? text.Replace('\t', ' ') : text), settings);
        var rows = new List<SheetRow>();
        for (int line = 1, cells = 0; parser.Read(); line = parser.RawRow + 1)
        {
            // An open quotation mark would swallow every row after it.
            if (parser.RawRow > line && SwallowsRows(parser.RawRecord, separator))
            {
                throw new InputException(
                    new(path, line, 1),
                    "a quotation mark on this line is not closed, so the rows after it would be lost in one cell. "
                        + "Close it, or remove it."
                );
            }

            string[] record = (cells += parser.Count) <= Sheet.MaxCells ? parser.Record! : throw Sheet.TooLarge(path);
            if (
                SheetRow.Of(line, separator == ' ' ? [.. record.Where(cell => cell.Length > 0)] : record)
                    is { Cells: [var lead, ..] } row
                && !IsDecoration(row, lead)
            )
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    /// <summary>
    /// For a record of several lines. A second stray mark, as in 6" pipe, would close the first. Then it does not end a
    /// cell, or the lines between look like rows.
    /// </summary>
    private static bool SwallowsRows(string record, char? separator)
    {
        char mark = separator ?? '\u001F';
        string[] pieces = record.Split('"');
        if (pieces.Length % 2 == 0)
        {
            return true;
        }

        for (int quoted = 1; quoted < pieces.Length; quoted += 2)
        {
            string after = mark == ' ' ? pieces[quoted + 1] : pieces[quoted + 1].TrimStart(' ');
            if (
                pieces[quoted].Contains('\n', StringComparison.Ordinal)
                && after is [not ('\r' or '\n') and var next, ..]
                && next != mark
            )
            {
                return true;
            }
        }

        string[][] lines =
        [
            .. record.Trim().Split('\n').Select(line => line.Split(mark, StringSplitOptions.TrimEntries)),
        ];
        return lines
            .Skip(1)
            .Any(cells =>
                cells.Length > 1
                && cells
                    .Zip(lines[0])
                    .Any(pair => TableLayout.IsValue(pair.First) && TableLayout.IsValue(pair.Second.Trim('"')))
            );
    }

    /// <summary>A code fence, or the rule under a header.</summary>
    private static bool IsDecoration(SheetRow row, string lead) =>
        lead.StartsWith("```", StringComparison.Ordinal)
        || (
            !Numerals.StartsLikeOne(lead)
            && row.Cells.All(cell => cell.Length == 0 || (cell.Length > 2 && cell.AsSpan().Trim("-=:").IsEmpty))
        );

    private static char? Detect(string text, DataOptions options)
    {
        string[] lines =
        [
            .. text.Split('\n', SampleLines + 1)
                .Take(SampleLines)
                .Select(Unquoted)
                .Select(line => line.Trim(' '))
                .Where(line => line.Any(char.IsLetterOrDigit) && line is not ['#', ' ', ..]),
        ];
        string[] data = [.. lines.Where(line => line.Any(char.IsDigit))];
        bool MostHave(char separator) =>
            2
                * data.TakeLast(Math.Max(1, data.Length / 2))
                    .Count(line => line.Contains(separator, StringComparison.Ordinal))
            > data.Length / 2;
        bool IsCommaTable(char rival) =>
            lines.All(line => line.Contains(',', StringComparison.Ordinal))
            && !lines.All(line => line.Contains(rival, StringComparison.Ordinal));
        foreach (char separator in (char[])['\t', ';', '|'])
        {
            // A semicolon in a column of remarks is not in the header too.
            if (
                MostHave(separator)
                && (
                    data.TakeLast(20).All(line => line.Contains(separator, StringComparison.Ordinal))
                    || lines.Any(line => IsHeaderSplitAt(separator, line))
                )
                && !IsCommaTable(separator)
            )
            {
                return separator;
            }
        }

        // Lines such as 12,5 are one column if the header is one name, or if the comma is said to be decimal and there
        // is no header.
        string[] body = [.. lines.SkipWhile(line => !Numerals.IsOne(line)).Where(Numerals.StartsLikeOne)];
        string? header = lines.TakeWhile(line => !Numerals.IsOne(line)).LastOrDefault();
        bool isOneColumn =
            body.Length > 0
            && body.All(Numerals.IsOne)
            && (
                header is null
                    ? options["decimal"] is not null || !body.All(line => line.Contains(',', StringComparison.Ordinal))
                    : !Role.WithoutBrackets(header).Contains(',', StringComparison.Ordinal)
            );
        if (
            !isOneColumn
            && lines.Any(line => line.Contains(',', StringComparison.Ordinal))
            && (data.Length == 0 || MostHave(',') || header?.Contains(',', StringComparison.Ordinal) == true)
        )
        {
            return data.Length > 0 && data.TakeLast(3).All(IsSpelledDate) ? null : ',';
        }

        return
            data.Length > 0
            && !data.TakeLast(3).Any(IsSpelledDate)
            && data.TakeLast(20).All(HasSpacedCells)
            && !(isOneColumn && header?.Contains(' ', StringComparison.Ordinal) != true)
            ? ' '
            : null;
    }

    private static bool IsHeaderSplitAt(char separator, string line) =>
        line.Contains(separator, StringComparison.Ordinal)
        && !line.Split(separator, ',').Any(cell => Numerals.StartsLikeOne(cell.Trim()));

    private static bool IsSpelledDate(string line) =>
        Dates.IsOne(line) && line.Count(',') <= (char.IsLetter(line[0]) ? 1 : 0);

    private static bool HasSpacedCells(string line) =>
        line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, _, ..] cells
        && !Numerals.IsOne(line)
        && cells.Any(Numerals.IsOne)
        && !(cells.Length == 2 && (TimeUnits.Seconds(cells[1]) is not null && cells[1].Length > 1 || cells[1] == "h"));

    /// <summary>The line without the separators and spaces that stand inside quotation marks.</summary>
    private static string Unquoted(string line) =>
        string.Concat(
            line.Split('"')
                .Select(
                    (part, i) =>
                        i % 2 == 0
                            ? part
                            : string.Concat(part.Where(c => Separators.All(known => known.Separator != c)))
                )
        );

    private static int StartOf(string line, char? separator, int cell)
    {
        int at = separator == ' ' ? line.Length - line.TrimStart().Length : 0;
        for (bool isQuoted = false; at < line.Length && cell > 0; at++)
        {
            isQuoted ^= line[at] == '"';
            cell -=
                !isQuoted && line[at] == separator && !(separator == ' ' && line.ElementAtOrDefault(at + 1) == ' ')
                    ? 1
                    : 0;
        }

        return at + 1;
    }
}
