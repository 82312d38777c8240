using HwSwSim.Events;

namespace HwSwSim.Studies;

/// <summary>The measure that components are ranked on, with a remark if it is not the one that was asked for.</summary>
internal sealed record Risk(string Measure, string? Note = null)
{
    private static readonly Dictionary<string, string> Complements = new()
    {
        ["reliability"] = "unreliability",
        ["availability"] = "unavailability",
        ["mean_availability"] = "mean_unavailability",
    };

    /// <summary>
    /// A problem's first measure, or the chance of its opposite. A time to failure is no risk, so the unreliability
    /// stands in for it.
    /// </summary>
    public static Risk Of(Problem problem)
    {
        (string text, Query query) = problem.Measures[0];
        if (query is MeanLife or LifeQuantile or Total or Derived)
        {
            double time = double.IsFinite(query.Until) ? query.Until : problem.Horizon;
            string standIn = $"unreliability({Figures.Show(time, 15)})";
            return new(standIn, $"{text} is not a risk, so components are ranked on {standIn} instead.");
        }

        string name = text.Split('(')[0].Trim();
        return new(
            Complements.TryGetValue(name, out string? opposite) ? opposite + text.TrimStart()[name.Length..] : text
        );
    }
}
