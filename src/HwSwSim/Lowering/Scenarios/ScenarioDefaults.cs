using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>The horizon and the measures of a scenario that names none.</summary>
internal static class ScenarioDefaults
{
    private const int MaxOfAKind = 12;

    private static readonly int[] RoundSteps = [1, 2, 5];

    /// <summary>
    /// A round number near twice the mean time to the first change in one copy of every component, or in any copy of a
    /// series system.
    /// </summary>
    public static double Horizon(EventModel model, IEnumerable<ComponentInstances> components, bool isSeries)
    {
        var firstCopies = new HashSet<int>();
        var met = new HashSet<MemberPlan>();
        foreach (ComponentInstances instances in components.Where(part => isSeries || met.Add(part.Plan)))
        {
            firstCopies.UnionWith(
                isSeries || instances.Variables.Length == 0 ? instances.Variables : [instances.Variables[0]]
            );
        }

        var firstEvents = new HashSet<int>();
        foreach (TransitionDiagram diagram in model.Diagrams.Where(diagram => firstCopies.Contains(diagram.Variable)))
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
        return NumberFormat.Rounded(decade * RoundSteps.FirstOrDefault(step => step * decade * 1.5 >= 2 / rate, 10), 6);
    }

    public static IEnumerable<string> Measures(EventModel model, SymbolTable symbols, double horizon)
    {
        bool[] canFail = new bool[model.Causes.Count];
        bool repairable = false;
        foreach (TransitionDiagram diagram in model.Diagrams)
        {
            IReadOnlyList<Health> healths = model.Variables[diagram.Variable].Healths!;
            for (int i = 0; i < diagram.Arrows.Count; i++)
            {
                (int from, int to, int e) = diagram.Arrows[i];
                canFail[model.Events[e].Cause] |= healths[from] != Health.Down && healths[to] == Health.Down;
                repairable |= healths[from] == Health.Down && healths[to] != Health.Down;
            }
        }

        string h = NumberFormat.Show(horizon, 15);
        string[] causes = [.. model.Causes.Where((_, cause) => canFail[cause])];
        bool steadyState = repairable && !model.IsTimeVarying;
        return
        [
            $"reliability({h})",
            "mtsf",
            .. causes.Length is > 1 and <= MaxOfAKind ? causes.Select(cause => $"cause({cause})") : [],
            .. steadyState ? ["availability", "failure_frequency", "mean_down_time"]
            : repairable ? [$"availability({h})", $"mean_availability({h})"]
            : Array.Empty<string>(),
            .. model
                .Counters.Take(MaxOfAKind)
                .Select(MeasureBinder.Spell)
                .Select(name => steadyState ? $"frequency({name})" : $"events({name}, {h})"),
            .. symbols
                .Rewards.Keys.Take(MaxOfAKind)
                .Select(MeasureBinder.Spell)
                .Select(name => steadyState ? $"reward({name})" : $"reward({name}, {h})"),
        ];
    }
}
