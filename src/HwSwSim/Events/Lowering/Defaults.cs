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
        HashSet<int> firstCopies =
        [
            .. rosters.SelectMany(roster => roster.Variables.Take(isSeries ? int.MaxValue : 1)),
        ];
        return Horizon(
            model,
            model
                .Diagrams.Where(diagram => firstCopies.Contains(diagram.Variable))
                .SelectMany(diagram =>
                    diagram
                        .Arrows.Where(arrow => arrow.From == model.Variables[diagram.Variable].Initial)
                        .Select(arrow => arrow.Event)
                )
                .Distinct()
        );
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
        Dictionary<int, Roster> owners = vocabulary
            .Rosters!.Values.SelectMany(roster => roster.Variables, KeyValue)
            .ToDictionary();
        (bool Fails, bool Recovers, int Cause)[] arrows =
        [
            .. model.Diagrams.SelectMany(
                diagram => diagram.Arrows,
                (diagram, arrow) =>
                {
                    Health from = owners[diagram.Variable].HealthOf(arrow.From),
                        to = owners[diagram.Variable].HealthOf(arrow.To);
                    return (
                        from != Health.Down && to == Health.Down,
                        from == Health.Down && to != Health.Down,
                        model.Events[arrow.Event].Cause
                    );
                }
            ),
        ];
        string h = Figures.Show(horizon, 15);
        int[] causes = [.. arrows.Where(arrow => arrow.Fails).Select(arrow => arrow.Cause).Distinct().Order()];
        bool repairable = arrows.Any(arrow => arrow.Recovers),
            longRun = repairable && !model.IsTimeVarying;
        return
        [
            $"reliability({h})",
            "mtsf",
            .. causes.Length is > 1 and <= MostOfAKind ? causes.Select(cause => $"cause({model.Causes[cause]})") : [],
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

        static KeyValuePair<int, Roster> KeyValue(Roster roster, int variable) => new(variable, roster);
    }
}
