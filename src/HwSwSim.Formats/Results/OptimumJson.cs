using System.Text.Json.Nodes;
using HwSwSim.Studies.Optimisation;

namespace HwSwSim.Formats.Results;

internal static class OptimumJson
{
    public static JsonObject Of(string scenario, Optimum optimum)
    {
        return StudyJson
            .Document(
                scenario,
                ("best", optimum.IsFeasible ? Point(optimum.Best) : null),
                (optimum.Goal.IsMaximised ? "maximise" : "minimise", optimum.Goal.Objective.Text),
                ("subject_to", Json.Array(optimum.Goal.Constraints, constraint => constraint.Text)),
                ("method", Json.Word<SearchMethod>(optimum.Method)),
                ("points", optimum.Tried.Count),
                ("surely_feasible", optimum.Goal.IsFeasible(optimum.Best)),
                ("flatness", Json.Array(optimum.Flatness.Index(), one => Flat(one.Index, one.Item))),
                ("rivals", Json.Array(optimum.Rivals, Point)),
                (
                    "skipped",
                    Json.Array(optimum.Skipped, trial => new JsonObject
                    {
                        ["parameters"] = Values(trial),
                        ["error"] = trial.Obstacle,
                    })
                )
            )
            .Optional("nearest_miss", optimum.IsFeasible ? null : Point(optimum.Best))
            .Optional("incomplete", optimum.WasInterrupted ? true : null);

        JsonObject Values(Trial trial) =>
            Json.Map(optimum.Axes.Select((axis, a) => (axis.Name, Json.Number(trial.At[a]))));

        JsonObject Point(Trial trial) =>
            new() { ["parameters"] = Values(trial), ["results"] = Json.Array(trial.Results, FindingsJson.Of) };

        JsonObject Flat(int axis, Flatness flatness) =>
            new()
            {
                ["parameter"] = optimum.Axes[axis].Name,
                ["tolerance"] = Flatness.Tolerance,
                ["low"] = flatness.Near.Low,
                ["high"] = flatness.Near.High,
                ["on_bound"] = optimum.BoundOf(axis) switch
                {
                    < 0 => "lower",
                    > 0 => "upper",
                    0 => null,
                },
            };
    }
}
