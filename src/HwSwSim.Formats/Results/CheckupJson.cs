using System.Text.Json;
using System.Text.Json.Nodes;
using HwSwSim.Checking;
using HwSwSim.Events;

namespace HwSwSim.Formats.Results;

internal static class CheckupJson
{
    public static JsonObject Of(Checkup checkup)
    {
        EventModel model = checkup.Problem.Model;
        return StudyJson.Document(
            checkup.Problem.Name,
            ("horizon", checkup.Problem.Horizon),
            ("components", Json.Array(Unit.AllOf(model), unit => Of(unit, model.Variables[unit.Variables[0]]))),
            ("events", model.Events.Count),
            ("causes", Json.Array(model.Causes, cause => cause)),
            ("counters", Json.Array(model.Counters, counter => counter)),
            ("variants", Json.Array(checkup.Source.VariantNames, name => name)),
            ("claims", checkup.Source.Claims.Count),
            (
                "measures",
                Json.Array(checkup.Routes, route =>
                    Json.Map([
                        ("measure", route.Measure),
                        ("simulation", Of(route.Simulation)),
                        ("solver", Of(route.Solver)),
                    ])
                )
            ),
            (
                "warnings",
                Json.Array(checkup.Concerns, concern =>
                    Json.Map([
                        ("kind", JsonNamingPolicy.SnakeCaseLower.ConvertName(concern.Kind.ToString())),
                        ("subject", concern.Subject),
                        ("message", concern.Text),
                    ])
                )
            ),
            ("unchecked", Json.Array(checkup.Gaps, gap => gap))
        );
    }

    private static JsonObject Of(Unit unit, Variable variable) =>
        new JsonObject { ["name"] = unit.Name, ["copies"] = unit.Variables.Length }
            .Optional("states", variable.ValueNames is { } names ? Json.Array(names, name => name) : null)
            .Optional("range", variable.ValueNames is null ? new JsonArray(variable.Min, variable.Max) : null);

    private static JsonObject Of(Way way) =>
        new JsonObject { ["method"] = way.Method }
            .Optional("engine", way.Engine)
            .Optional("note", way.Note);
}
