using System.Text.Json.Nodes;

namespace HwSwSim.Tests.Samples;

/// <summary>
/// Files of each released format version. They are never edited: a later release must still open the scenario, and
/// still write every field of the result.
/// </summary>
public sealed class ReleasedFormatTests
{
    [Fact]
    public void AFormatOneScenario_StillGivesEveryFieldOfItsStoredResult()
    {
        using var tool = new Tool();
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Repository.TestFile("Samples", "result-1.json")))!;

        JsonNode now = tool.Run(
                "run",
                Repository.TestFile("Samples", "scenario-1.yaml"),
                "--trajectories",
                "2000",
                "--draws",
                "20",
                "--json"
            )
            .Succeeded()
            .Json;

        Assert.Empty(Fields(stored, "").Except(Fields(now, "")));
        Assert.All(stored["results"]!.AsArray().Zip(now["results"]!.AsArray()), pair =>
            ((double)pair.Second!["exact"]!["value"]!).ShouldBe((double)pair.First!["exact"]!["value"]!, 1e-6)
        );
    }

    private static IEnumerable<string> Fields(JsonNode? node, string path) =>
        node switch
        {
            JsonObject fields => fields
                .Where(field => field.Key != "note")
                .SelectMany(field => Fields(field.Value, $"{path}.{field.Key}")),
            JsonArray items => items.SelectMany(item => Fields(item, $"{path}[]")),
            _ => [$"{path}: {node?.GetValueKind()}"],
        };
}
