using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace HwSwSim.Formats.Data;

/// <summary>
/// Reads from an xlsx file what ExcelDataReader 3.6 passes over. It gives errors, and formulas that have no stored
/// value, as empty cells, which would pass for "still running". It also takes only 1, and not true, for a yes.
/// </summary>
/// <remarks>ECMA-376 part 1, sections 18.2 and 18.3.</remarks>
internal sealed partial class XlsxMarkup : IDisposable
{
    private const long MaxUnpackedBytes = 256 << 20;
    private const int MaxColumns = 16_384;

    private const string NoValue =
        "this cell has a formula, but the file does not hold its value. "
        + "Open the workbook in a spreadsheet program, and save it again.";

    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Prohibit };

    private readonly ZipArchive archive;
    private readonly XElement[] workbook;

    public XlsxMarkup(byte[] bytes, string path)
    {
        archive = new(new MemoryStream(bytes));
        if (archive.Entries.Sum(entry => entry.Length) > MaxUnpackedBytes)
        {
            throw new InputException(
                new(path),
                $"unpacked, this workbook is larger than the limit of {MaxUnpackedBytes >> 20} MB. "
                    + "Save the one sheet as CSV."
            );
        }

        workbook = ElementsOf("xl/workbook.xml");
    }

    /// <summary>As written: it says that days count from 1904.</summary>
    public string? Date1904 => Attribute(workbook.FirstOrDefault(Named("workbookPr")), "date1904");

    public static bool IsYes(string? value) => value is "1" or "true";

    public void Dispose() => archive.Dispose();

    /// <summary>Adds to a sheet's marks, and returns the texts of the cells that the reader leaves empty.</summary>
    public Dictionary<(int Line, int Cell), string> Mark(string sheet, SheetMarks marks)
    {
        Dictionary<(int, int), string> texts = [];
        List<(int, int)> zeros = [];
        bool hasOtherResults = false;
        int line = 0;
        int cell = -1;
        using XmlReader xml = XmlReader.Create(Part(PartOf(sheet)).Open(), Settings);
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                case "col" when IsYes(xml.GetAttribute("hidden")):
                    int first = XmlConvert.ToInt32(xml.GetAttribute("min")!);
                    int last = Math.Min(MaxColumns, XmlConvert.ToInt32(xml.GetAttribute("max")!));
                    marks.HiddenCells.UnionWith(Enumerable.Range(first - 1, last - first + 1));
                    break;
                case "row":
                    line = int.TryParse(xml.GetAttribute("r"), out int number) ? number : line + 1;
                    cell = -1;
                    marks.HiddenLines.UnionWith(IsYes(xml.GetAttribute("hidden")) ? [line] : []);
                    break;
                case "c":
                    cell = xml.GetAttribute("r") is { } reference ? CellOf(reference) : cell + 1;
                    ReadCell();
                    break;
            }
        }

        // Some libraries store 0 for every formula, and ask the spreadsheet program to work them out.
        if (!hasOtherResults && IsYes(Attribute(workbook.FirstOrDefault(Named("calcPr")), "fullCalcOnLoad")))
        {
            zeros.ForEach(Withhold);
        }

        return texts;

        void Withhold((int, int) place)
        {
            texts[place] = SheetMarks.Placeholder;
            marks.Unreadable[place] = NoValue;
        }

        void ReadCell()
        {
            string? type = xml.GetAttribute("t");
            (string? formula, string? value) = ContentOf(xml, needsValue: type == "e");
            if (type == "e")
            {
                texts[(line, cell)] = value ?? SheetMarks.Placeholder;
                marks.Unreadable[(line, cell)] =
                    $"this cell holds the error {UserText.Quote(value ?? "")}. Correct it.";
            }
            else if (formula is not null && type != "inlineStr" && (value is null || (value == "" && type != "str")))
            {
                Withhold((line, cell));
            }

            zeros.AddRange(formula is not null && value == "0" ? [(line, cell)] : []);
            hasOtherResults |= formula is not null && value is not (null or "" or "0");
            marks.TotalLines.UnionWith(formula is not null && SumsUp(formula, cell) ? [line] : []);
        }
    }

    /// <summary>Reads to the end of a cell. A plain value is not needed, and is left out.</summary>
    private static (string? Formula, string? Value) ContentOf(XmlReader xml, bool needsValue)
    {
        string? formula = null;
        string? value = null;
        string inside = "";
        for (
            int depth = xml.Depth;
            !(xml.Depth == depth && (xml.IsEmptyElement || xml.NodeType == XmlNodeType.EndElement)) && xml.Read();

        )
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                inside = xml.LocalName;
                formula ??= inside == "f" ? "" : null;
                value ??= inside == "v" ? "" : null;
            }
            else if (xml.NodeType == XmlNodeType.Text)
            {
                formula = inside == "f" ? xml.Value : formula;
                value = inside == "v" && (needsValue || formula is not null) ? xml.Value : value;
            }
        }

        return (formula, value);
    }

    private static bool SumsUp(string formula, int cell) =>
        Aggregate().Match(formula) is { Success: true } match
        && (
            match.Groups["table"].Success
            || (CellOf(match.Groups["first"].Value) == cell && CellOf(match.Groups["last"].Value) == cell)
        );

    /// <summary>From a reference such as AB12, counted from 0.</summary>
    private static int CellOf(string reference)
    {
        int column = 0;
        for (int i = 0; i < reference.Length && char.IsAsciiLetter(reference[i]); i++)
        {
            column = (26 * column) + char.ToUpperInvariant(reference[i]) - 'A' + 1;
        }

        return column - 1;
    }

    private static Func<XElement, bool> Named(string name) => element => element.Name.LocalName == name;

    private static string? Attribute(XElement? element, string name) =>
        element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    /// <summary>A whole formula that is one function of a range, or the totals row of a table.</summary>
    [GeneratedRegex(
        @"^=?\+?(ROUND\()?(SUM|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|COUNTIF|(_xlfn\.)?STDEV[.A-Z]*|SUBTOTAL)"
            + @"\(([0-9]+, ?)?"
            + @"(\$?(?<first>[A-Z]+)\$?[0-9]+:\$?(?<last>[A-Z]+)\$?[0-9]+(,[^(),]+)?"
            + @"|(?<=10[0-9], ?)(?<table>\w*\[[^\]]+\]))\)(, ?[0-9]\))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Aggregate();

    private string PartOf(string sheet)
    {
        string? id = Attribute(workbook.Where(Named("sheet")).First(one => Attribute(one, "name") == sheet), "id");
        string target = Attribute(
            ElementsOf("xl/_rels/workbook.xml.rels").First(link => Attribute(link, "Id") == id),
            "Target"
        )!;
        return target.StartsWith('/') ? target[1..] : $"xl/{target}";
    }

    private ZipArchiveEntry Part(string name) =>
        archive.Entries.First(entry =>
            entry.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase)
        );

    private XElement[] ElementsOf(string part)
    {
        using XmlReader xml = XmlReader.Create(Part(part).Open(), Settings);
        return [.. XDocument.Load(xml).Descendants()];
    }
}
