using HwSwSim.Scenarios;

namespace HwSwSim.Events.Lowering;

/// <summary>The horizon and the measures of a scenario that names none.</summary>
internal static class Defaults
{
    private const int MostOfAKind = 12;

    private static readonly int[] RoundSteps = [1, 2, 5];

    /// <summary>
    /// A round number near twice the mean time to the first change in one copy of every component, or in any copy of a
    /// series system.
    /// </summary>
    public static double Horizon(EventModel model, IEnumerable<Roster> rosters, bool isSeries)
    {
        var firstCopies = new HashSet<int>();
        foreach (Roster roster in rosters)
        {
            firstCopies.UnionWith(isSeries || roster.Variables.Length == 0 ? roster.Variables : [roster.Variables[0]]);
        }

        var firstEvents = new HashSet<int>();
        foreach (Diagram diagram in model.Diagrams.Where(diagram => firstCopies.Contains(diagram.Variable)))
        {
            for (int i = 0; i < diagram.Arrows.Count; i++)
            {
                if (diagram.Arrows[i].From == model.Variables[diagram.Variable].Initial)
                {
                    firstEvents.Add(diagram.Arrows[i].Event);
                }
            }
        }

        return Horizon(model, firstEvents);
    }

    public static double Horizon(EventModel model, IEnumerable<int> firstEvents)
    {
        var scale = new TimeScale(model);
        double rate = firstEvents.Sum(e => 1 / scale.Of(model.Events[e].Timing));
        if (!(rate is > 1e-25 and < 1e100))
        {
            return 1;
        }

        double decade = Math.Pow(10, Math.Floor(Math.Log10(2 / rate)));
        return double.Parse(
            Figures.Show(decade * RoundSteps.FirstOrDefault(step => step * decade * 1.5 >= 2 / rate, 10)),
            System.Globalization.CultureInfo.InvariantCulture
        );
    }

    public static IEnumerable<string> Measures(EventModel model, Vocabulary vocabulary, double horizon)
    {
        bool[] canFail = new bool[model.Causes.Count];
        bool repairable = false;
        foreach (Diagram diagram in model.Diagrams)
        {
            IReadOnlyList<Health> healths = model.Variables[diagram.Variable].Healths!;
            for (int i = 0; i < diagram.Arrows.Count; i++)
            {
                (int from, int to, int e) = diagram.Arrows[i];
                canFail[model.Events[e].Cause] |= healths[from] != Health.Down && healths[to] == Health.Down;
                repairable |= healths[from] == Health.Down && healths[to] != Health.Down;
            }
        }

        string h = Figures.Show(horizon, 15);
        string[] causes = [.. model.Causes.Where((_, cause) => canFail[cause])];
        bool longRun = repairable && !model.IsTimeVarying;
        return
        [
            $"reliability({h})",
            "mtsf",
            .. causes.Length is > 1 and <= MostOfAKind ? causes.Select(cause => $"cause({cause})") : [],
            .. longRun ? ["availability", "failure_frequency", "mean_down_time"]
            : repairable ? [$"availability({h})", $"mean_availability({h})"]
            : Array.Empty<string>(),
            .. model
                .Counters.Take(MostOfAKind)
                .Select(MeasureBinder.Spell)
                .Select(name => longRun ? $"frequency({name})" : $"events({name}, {h})"),
            .. vocabulary
                .Rewards.Keys.Take(MostOfAKind)
                .Select(MeasureBinder.Spell)
                .Select(name => longRun ? $"reward({name})" : $"reward({name}, {h})"),
        ];
    }
}
