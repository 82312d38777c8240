using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace HwSwSim.Formats.Results;

/// <summary>Writes tables that a spreadsheet opens safely: a text that starts like a formula stays text.</summary>
internal static class Csv
{
    /// <summary>A cell is a number, a text or null.</summary>
    public static string Text(IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        using var text = new StringWriter();
        using var csv = new CsvWriter(text, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\r\n" });
        foreach (IEnumerable<object?> row in rows.Prepend(header))
        {
            foreach (object? cell in row)
            {
                // CsvHelper's own escaping would also turn negative numbers into text.
                csv.WriteField(
                    cell is string word && word is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
                        ? $"'{word}"
                        : Convert.ToString(cell, CultureInfo.InvariantCulture)
                );
            }

            csv.NextRecord();
        }

        csv.Flush();

        // Without the mark, Excel reads Greek or Chinese as mojibake.
        return System.Text.Ascii.IsValid(text.ToString()) ? text.ToString() : "\uFEFF" + text;
    }
}
