using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace HwSwSim.Formats.Data;

/// <summary>Reads the worksheets of an xlsx or xls file.</summary>
internal sealed partial class Workbook
{
    /// <summary>From the day zero of the 1900 system to that of the 1904 system.</summary>
    private const int DaysTo1904 = 1_462;

    /// <summary>A number of days that is shown as a time of day is a length below this, and a date above.</summary>
    private const int LeastDate = 20_000;

    private readonly string path;
    private readonly IExcelDataReader reader;
    private readonly XlsxMarkup? markup;
    private readonly bool countsFrom1904;
    private readonly bool readerCountsFrom1904;
    private readonly Dictionary<string, (string? Unit, bool IsTimeOfDay)> formats = [];
    private long cells;

    private Workbook(byte[] bytes, string path, IExcelDataReader reader, XlsxMarkup? markup)
    {
        this.path = path;
        this.reader = reader;
        this.markup = markup;

        // In an xls file, the record Date1904 with the value 1, and the start of CalcPrecision, which follows it.
        ReadOnlySpan<byte> record = [0x22, 0, 2, 0, 1, 0, 0x0E, 0, 2, 0];
        countsFrom1904 = markup is null ? bytes.AsSpan().IndexOf(record) >= 0 : XlsxMarkup.IsYes(markup.Date1904);
        readerCountsFrom1904 = countsFrom1904 && markup?.Date1904 != "true";
    }

    public static bool Recognises(byte[] bytes) =>
        bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>A hidden sheet is left empty, unless <paramref name="wanted"/> is its name or number.</summary>
    public static List<Sheet> Read(byte[] bytes, string path, string? wanted)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using XlsxMarkup? markup = bytes[0] == 'P' ? new(bytes, path) : null;
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var workbook = new Workbook(bytes, path, reader, markup);
            var sheets = new List<Sheet>();
            do
            {
                bool isHidden = reader.VisibleState is not (null or "visible");
                bool isWanted =
                    reader.Name.Trim().Equals(wanted, StringComparison.OrdinalIgnoreCase)
                    || wanted == $"{sheets.Count + 1}";
                Sheet sheet = !isHidden || isWanted ? workbook.ReadSheet() : new(path, reader.Name, []);
                sheet.Marks.IsHidden = isHidden;
                sheets.Add(sheet);
            } while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // ExcelDataReader passes on whatever its ZIP and XML readers throw.
            throw new InputException(
                new(path),
                "this is not a readable Excel workbook: "
                    + "it is damaged, has a password, or is in another format. Save it as xlsx or CSV."
            );
        }
    }

    /// <summary>A fourth decimal keeps the number 1.234 from being taken for text with a thousands point.</summary>
    private static string Unambiguous(string number) =>
        number is [.., '.', _, _, _] && !number.Contains('E', StringComparison.Ordinal) ? number + "0" : number;

    private static string Clock(TimeSpan span) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{(long)span.TotalHours}:{span.Minutes:00}:{span.Seconds:00}.{span.Milliseconds:000}"
        );

    /// <summary>A format writes text in quotes, or each letter after a backslash.</summary>
    [GeneratedRegex(@"""(?<text>[^""]*)""|\\(?<text>.)|\[[^\]]*\]")]
    private static partial Regex Literal();

    private Sheet ReadSheet()
    {
        var sheet = new Sheet(path, reader.Name, []);
        SheetMarks marks = sheet.Marks;
        marks.DayOffset = countsFrom1904 ? DaysTo1904 : 0;
        Dictionary<(int Line, int Cell), string> texts = markup?.Mark(reader.Name, marks) ?? [];
        int width = Math.Max(reader.FieldCount, texts.Keys.Select(place => place.Cell + 1).DefaultIfEmpty().Max());
        for (int line = 1; reader.Read(); line++)
        {
            string[] all = (cells += width) <= Sheet.MaxCells ? new string[width] : throw Sheet.TooLarge(path);
            for (int cell = 0; cell < width; cell++)
            {
                all[cell] = texts.GetValueOrDefault((line, cell))
                    ?? (cell < reader.FieldCount ? Text(marks, line, cell) : "");
            }

            if (SheetRow.Of(line, all) is { Cells.Length: > 0 } row)
            {
                sheet.Rows.Add(row);
                marks.HiddenLines.UnionWith(markup is null && reader.RowHeight == 0 ? [line] : []);
            }
        }

        // The reader counts rows from 0, and gives null where nothing is merged.
        marks.Merged.AddRange(
            (reader.MergeCells ?? []).Select(range => new MergedRange(
                range.FromRow + 1,
                range.ToRow + 1,
                range.FromColumn,
                range.ToColumn
            ))
        );
        return sheet;
    }

    private string Text(SheetMarks marks, int line, int cell)
    {
        switch (reader.GetValue(cell))
        {
            case double number:
                if (FormatOf(cell).Unit is { } unit)
                {
                    marks.ShownUnits[(line, cell)] = unit;
                }

                return Unambiguous(number.ToString("R", CultureInfo.InvariantCulture));
            case DateTime moment:
                TimeSpan length = moment - (readerCountsFrom1904 ? new DateTime(1904, 1, 1) : new(1899, 12, 31));
                if (length.TotalDays < 1 && (moment.Year < 1900 || FormatOf(cell).IsTimeOfDay))
                {
                    return Clock(moment.TimeOfDay);
                }

                if (length.TotalDays < LeastDate && FormatOf(cell).IsTimeOfDay)
                {
                    marks.Unreadable[(line, cell)] =
                        $"this cell shows {moment:H:mm}, but holds more than a day, which its format hides. "
                        + "Give it the format [h]:mm, and check it.";
                    return SheetMarks.Placeholder;
                }

                return moment
                    .AddDays(countsFrom1904 && !readerCountsFrom1904 ? DaysTo1904 : 0)
                    .AddTicks(TimeSpan.TicksPerMillisecond / 2)
                    .ToString(
                        moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.fff",
                        CultureInfo.InvariantCulture
                    );
            case TimeSpan span:
                return span < TimeSpan.Zero ? $"-{Clock(-span)}" : Clock(span);
            case var other:
                return Convert.ToString(other, CultureInfo.InvariantCulture) ?? "";
        }
    }

    private (string? Unit, bool IsTimeOfDay) FormatOf(int cell)
    {
        string format = reader.GetNumberFormatString(cell) ?? "";
        if (!formats.TryGetValue(format, out var known))
        {
            string section = format.Split(';')[0];
            string text = string.Concat(Literal().Matches(section).Select(match => match.Groups["text"].Value));
            string codes = Literal().Replace(section, "").ToLowerInvariant();
            formats[format] = known = (
                HeadingUnit.Parse(text) is null ? null : text.Trim(),
                codes.AsSpan().ContainsAny('h', 's') && !codes.AsSpan().ContainsAny('d', 'y')
            );
        }

        return known;
    }
}
