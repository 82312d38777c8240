namespace HwSwSim.Reports;

/// <summary>Names what a remark is about.</summary>
internal static class Subjects
{
    /// <summary>Each name once, as in "a, b, c and 2 more".</summary>
    public static string Listed(IEnumerable<string> names)
    {
        string[] distinct = [.. names.Distinct()];
        return distinct.Length > 4
            ? $"{string.Join(", ", distinct.Take(3))} and {distinct.Length - 3} more"
            : string.Join(", ", distinct);
    }
}
