namespace HwSwSim.Formats.Data;

/// <summary>Merged cells. Only the first has the value.</summary>
internal readonly record struct MergedRange(int FirstLine, int LastLine, int FirstCell, int LastCell);

/// <summary>What a worksheet knows of its cells beyond their values. A text file has none of it.</summary>
internal sealed class SheetMarks
{
    /// <summary>The text of a cell that is <see cref="Unreadable"/>. It is no value, and is not empty.</summary>
    public const string Placeholder = "#N/A";

    public List<MergedRange> Merged { get; } = [];

    /// <summary>The units that number formats such as <c>0 "years"</c> show after a number.</summary>
    public Dictionary<(int Line, int Cell), string> ShownUnits { get; } = [];

    /// <summary>What is wrong with a cell, and its remedy. It matters only if the cell is needed.</summary>
    public Dictionary<(int Line, int Cell), string> Unreadable { get; } = [];

    /// <summary>The lines with a formula that sums up rows of its own column.</summary>
    public HashSet<int> TotalLines { get; } = [];

    public HashSet<int> HiddenLines { get; } = [];

    public HashSet<int> HiddenCells { get; } = [];

    /// <summary>What must be added to a day number to count it from 1900.</summary>
    public int DayOffset { get; set; }

    public bool IsHidden { get; set; }
}
