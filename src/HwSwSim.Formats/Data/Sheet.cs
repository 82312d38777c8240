using HwSwSim.Formats.Files;

namespace HwSwSim.Formats.Data;

/// <summary>A row that is not empty: its trimmed cells up to the last that holds something.</summary>
internal readonly record struct SheetRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int Filled => Cells.Count(cell => cell.Length > 0);

    public static SheetRow Of(int line, string[] cells)
    {
        int used = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = Tidy(cells[i]);
            used = cells[i].Length > 0 ? i + 1 : used;
        }

        return new(line, used == cells.Length ? cells : cells[..used]);
    }

    /// <summary>Full-width forms, typographic minus signs and the many kinds of space become ASCII.</summary>
    private static string Tidy(string cell) =>
        System.Text.Ascii.IsValid(cell)
            ? cell.Trim()
            : string.Concat(
                    cell.Where(c => c is not ('\u200B' or '\u200E' or '\u200F' or '\uFEFF'))
                        .Select(c =>
                            c switch
                            {
                                >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFEE0),
                                '\u2212' or '\u2013' or '\u2014' => '-',
                                '\u2019' => '\'',
                                _ => char.IsWhiteSpace(c) ? ' ' : c,
                            }
                        )
                )
                .Trim();
}

/// <summary>The cells of a text file or of one worksheet, before anything is known of their meaning.</summary>
internal sealed record Sheet(string Path, string? Name, List<SheetRow> Rows)
{
    public const int MaxBytes = 64 << 20;
    public const int MaxRows = 2_000_000;
    public const int MaxCells = 20_000_000;

    /// <summary>Null for a worksheet, or for a single column.</summary>
    public char? Separator { get; init; }

    public SheetMarks Marks { get; } = new();

    /// <summary>For a message, the column of a row's cell: in a text file, the character at which it starts.</summary>
    public Func<SheetRow, int, int> ColumnOf { get; init; } = (_, cell) => cell + 1;

    public static IReadOnlyList<Sheet> Open(
        string path,
        DataOptions options,
        Action<string>? remark,
        SourcePosition? namedAt
    )
    {
        byte[] bytes = TextFile.ReadBytes(path, MaxBytes, namedAt);
        if (Workbook.Recognises(bytes))
        {
            return Workbook.Read(bytes, path, options["sheet"]?.Text);
        }

        options.Forbid("sheet", "this is a text file, not a workbook");
        return
        [
            DelimitedText.Read(
                TextFile.Decode(
                    bytes,
                    path,
                    remark,
                    options["encoding"] is { } name ? TextFile.EncodingNamed(name.Text, name.Position) : null
                ),
                path,
                options
            ),
        ];
    }

    public static InputException TooLarge(string path) =>
        new(
            new(path),
            $"this table has more than the limit of {NumberFormat.Count(MaxRows)} rows or "
                + $"{NumberFormat.Count(MaxCells)} cells. "
                + "Give equal rows once, with a count, and leave out other columns."
        );

    /// <summary>If the cell is unreadable, that is the problem, whatever came of it.</summary>
    public InputException Wrong(SheetRow row, int cell, string problem) =>
        new(
            new(Path, row.Line, ColumnOf(row, cell)),
            Name is null
                ? problem
                : $"on the sheet '{Name}', {Marks.Unreadable.GetValueOrDefault((row.Line, cell), problem)}"
        );

    public InputException Wrong(string problem) => new(new(Path, 1, 1), problem);
}
