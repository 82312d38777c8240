namespace HwSwSim.Tests.Support;

/// <summary>
/// A scenario whose names would be markup, a formula or a path if anything read them as more than text.
/// </summary>
internal static class OddNames
{
    public const string Title = "<b>泵站</b> [red]λ[/] \"q\" & ../x";
    public const string Formula = "=1+1";
    public const string Path = "../泵/αβγ";
    public const string State = "a'\"<i>";
    public const string Script = "<script>go()</script>";

    public const string Scenario = """
        name: "<b>泵站</b> [red]λ[/] \"q\" & ../x"
        time_unit: "</svg>"
        horizon: 500
        components:
          "=1+1":
            failure: {rate: 0.02, cause: "<script>go()</script>"}
            repair: {rate: 0.2}
          "../泵/αβγ":
            states: {好: up, "a'\"<i>": degraded, "..\\坏": down}
            transitions:
              - {from: 好, to: "a'\"<i>", rate: 0.05}
              - {from: "a'\"<i>", to: {"..\\坏": 0.5, 好: 0.5}, rate: 0.1}
              - {from: "..\\坏", to: 好, rate: 0.2}
        measures: [mtsf]
        """;
}
