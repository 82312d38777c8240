using System.Text.RegularExpressions;

namespace HwSwSim.Reports.Studies;

/// <summary>
/// Gives each kind of note once, where many points of a study have notes that differ only in numbers.
/// </summary>
internal static partial class RecurringNotes
{
    private const int MaxKinds = 10;

    /// <summary>Each is given in the words of its first point, with the measures that have it.</summary>
    public static IEnumerable<ReportBlock> Of(IEnumerable<(string Measure, string? Note)> notes, string noun)
    {
        (string Measure, string? Note)[] all = [.. notes];
        return all.SelectMany(
                one => Sides().Split(one.Note ?? "").Where(note => note.Length > 0),
                (one, note) => (one.Measure, Note: note)
            )
            .GroupBy(one => KindOf(one.Note))
            .Take(MaxKinds)
            .Select(same =>
            {
                string who = Subjects.Listed(same.Select(one => one.Measure));
                int points = same.CountBy(one => one.Measure).Max(count => count.Value);
                string example = same.All(one => one.Note == same.First().Note) ? "" : ", as at the first";
                return new Paragraph(
                    $"{who}, at {NumberFormat.Count(points, noun)}{example}: {same.First().Note}",
                    Tone.Unsure
                );
            });
    }

    /// <summary>As in "No result at x = 0, and at 3 more points: ...".</summary>
    public static IEnumerable<ReportBlock> Faults(
        string lead,
        IEnumerable<(string Where, string Fault)> faults,
        Tone tone
    ) =>
        faults
            .GroupBy(one => PlaceAndKindOf(one.Fault))
            .Take(MaxKinds)
            .Select(same =>
            {
                string more = same.Count() > 1 ? $", and at {NumberFormat.Count(same.Count() - 1, "more point")}" : "";
                return new Paragraph($"{lead} {same.First().Where}{more}: {same.First().Fault}", tone);
            });

    /// <summary>A fault goes on to describe its state in brackets, which differs from point to point.</summary>
    private static (string, string) PlaceAndKindOf(string fault) =>
        (fault.Split(": ")[0], KindOf(fault.Split(" (")[0]));

    private static string KindOf(string note) => Numbers().Replace(note, "#");

    [GeneratedRegex(@"-?\d[\d,.]*(e-?\d+)?")]
    private static partial Regex Numbers();

    /// <summary>Where the solver's note follows the simulation's.</summary>
    [GeneratedRegex(" (?=Not solved: )")]
    private static partial Regex Sides();
}
