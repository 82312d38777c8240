using System.Text.Json.Nodes;

namespace HwSwSim.Tests.Fitting;

/// <summary>Tables as people keep them. An exponential rate is the failures over the time at risk.</summary>
public sealed class FieldLayoutTests : IDisposable
{
    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("time,event,entry\n30,1,10\n50,0,45\n25,1,0", "", 2 / 50.0)]
    [InlineData("x,c,n\n10,0,2\n20,1,3", "", 2 / 80.0)]
    [InlineData("x,c,n\n10,0,2\n20,1,3", "--column time=x", 2 / 80.0)]
    [InlineData("time,n.risk,n.event\n10,5,1\n20,3,1", "", 2 / 80.0)]
    [InlineData("lower,upper,event\n10,10,F\n30,30,Right", "", 1 / 40.0)]
    [InlineData("hours,status\n24,F\n2 days,F", "", 2 / 72.0)]
    [InlineData("hours,status\n24,F\n72,F", "--unit days", 2 / 4.0)]
    [InlineData("time,unit\n24,hours\n2,days", "", 2 / 72.0)]
    [InlineData("age (days),entry (hours),status\n3,24,F\n2,0,S", "--unit days", 1 / 4.0)]
    [InlineData("installed,removed\n2020-01-01,2020-01-21", "--from 2020-01-11", 1 / 10.0)]
    [InlineData("site,hours\nA,10\nA,25\nA Total,35\nB,15", "", 3 / 50.0)]
    [InlineData("hours,spare\n10,1\n30,0", "--ignore spare", 2 / 40.0)]
    [InlineData("time,event,censored\n10,2,1\n20,3,4", "", 5 / 170.0)]
    [InlineData("hours,status,mode\n10,F,a\n20,F,b\n30,S,a", "--failed a", 1 / 60.0)]
    [InlineData("Hours,Failure mode\n100,seal\n600,OK", "", 1 / 700.0)]
    public void ATable_GivesItsRate(string text, string flags, double rate) =>
        Parameter(Fit("life", text, $"--model exponential {flags}"), "rate").ShouldBe(rate, 1e-6);

    [Theory]
    [InlineData("life", "hours,status,note\n100,F,\"leak\n200,F,ok\n300,F,6\" pipe", "quotation mark")]
    [InlineData("life", "hours,status,note\n100,F,\"\n200,F,\"\n300,F,ok", "quotation mark")]
    [InlineData("life", "time\n100\n200\n30 days", "has no unit")]
    [InlineData("life", "hours\n110\n200\n300\n610", "may be a total")]
    [InlineData("life", "hours,,note\n100,7,a\n200,2,b\n300,7,c", "no heading")]
    [InlineData("life", "time,status,risk set size\n1,F,9\n2,F,4", "--ignore")]
    [InlineData("life", "time,status,censored\n1,F,0\n2,F,1", "disagree")]
    [InlineData("life", "time,failed,n\n1,2,9\n2,3,12", "--column inspected=n")]
    [InlineData("life", "time,status\n1,F\n2,Interval", "'lower' and 'upper'")]
    [InlineData("life", "time,event,entry\n5,1,9", "ends before")]
    [InlineData("life", "time,at risk,failures\n1,9,2\n2,12,3", "does not follow")]
    [InlineData("growth", "time,event\n1,1\n2,0\n3,1\n4,0", "column 'system'")]
    [InlineData("growth", "time,status\n1,fixed\n2,duplicate\n4,fixed", "--failed")]
    [InlineData("life", "time,d,n\n10,2,20\n20,3,18", "could change the fit")]
    [InlineData("life", "hours,status,start\n10,F,4\n20,S,5", "--ignore start")]
    [InlineData("life", "system,time,event\n1,12,1\n2,30,1\n1,41,1\n1,99,0\n2,99,0", "'fit growth'")]
    [InlineData("life", "Installed,Failed,Removed\n2020-01-01,2020-04-10,\n2020-01-01,,2020-07-19", "one column")]
    [InlineData("life", "time,inspected,failures (%)\n100,50,2\n200,50,10", "single units")]
    [InlineData("life", "Hours,Status,Number of pumps\n100,F,2\n300,S,10", "could change the fit")]
    public void ADoubtfulTable_IsRefused(string kind, string text, string remedy) =>
        tool.Run("fit", kind, tool.Write("d.csv", text)).ShouldBeRefused(2, "d.csv:", remedy);

    [Theory]
    [InlineData("<c><f>A2+50</f><v></v></c>", "", "formula")]
    [InlineData("<c t='e'><v>#DIV/0!</v></c>", "", "#DIV/0!")]
    [InlineData("", "<mergeCells><mergeCell ref=\"A3:B3\"/></mergeCells>", "merged")]
    public void AWorkbookCellThatOnlySeemsEmpty_IsRefused(string cell, string after, string words) =>
        tool.Run("fit", "life", Workbook($"<row><c><v>7</v></c>{cell}</row>", after)).ShouldBeRefused(2, ":3:", words);

    [Fact]
    public void AWorkbooksTotal_IsLeftOut_AndAHiddenRowIsNamed()
    {
        string path = Workbook(
            "<row hidden=\"true\"><c><v>30</v></c><c><v>30</v></c></row>"
                + "<row><c><f>SUM(A2:A3)</f><v>40</v></c></row>"
        );

        JsonNode result = tool.Run("fit", "life", path, "--model", "exponential", "--json").Succeeded().Json;

        Parameter(result, "rate").ShouldBe(2 / 40.0, 1e-6);
        Assert.Contains("hidden", (string)result["warnings"]![0]!);
    }

    [Fact]
    public void AScenario_TurnsItsDataIntoItsOwnUnit()
    {
        tool.Write("d.csv", "days\n1\n3");
        const string Scenario = "time_unit: h\ncomponents: {a: {failure: {after: {law: exponential, data: d.csv}}}}";

        JsonNode result = tool.RunOn(Scenario, "solve", "--measure", "mtsf", "--draws", "0", "--json").Succeeded().Json;

        ((double)result["results"]![0]!["exact"]!["value"]!).ShouldBe(48, 1e-6);
    }

    /// <summary>Four shipments, each read once a month until the same day.</summary>
    [Fact]
    public void OneSample_InEveryLayout_GivesOneFit()
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            (int Months, int Failed)[] units =
            [
                .. Enumerable
                    .Range(0, 120)
                    .Select(i => (Months: 1 + (i % 4), Life: 4 * Math.Pow(-Math.Log(random.NextDouble()), 0.7)))
                    .Select(unit => (unit.Months, unit.Life < unit.Months ? (int)Math.Ceiling(unit.Life) : 0)),
            ];
            int[] months = [1, 2, 3, 4];
            int Failed(int k) => units.Count(unit => unit.Failed == k);
            int Left(int k) => units.Count(unit => unit == (k, 0));
            int AtRisk(int k) => months.Where(later => later >= k).Sum(later => Failed(later) + Left(later));
            string Each(string header, Func<int, string> failed, Func<int, string> running) =>
                string.Join('\n', [header, .. units.Select(u => u.Failed > 0 ? failed(u.Failed) : running(u.Months))]);
            string Table(string header, Func<int, string> row) => string.Join('\n', [header, .. months.Select(row)]);
            string Returns(int age, int k) => k < 1 || k > age ? "" : $"{units.Count(unit => unit == (age, k))}";
            string[] layouts =
            [
                Each("lower,upper", k => $"{k - 1},{k}", k => $"{k},"),
                Each("lower,upper,event", k => $"{k - 1},{k},{(k == 1 ? "Left" : "Interval")}", k => $"{k},{k},Right"),
                Each("Last Inspected,State,State End Time", k => $"{k - 1},F,{k}", k => $"{k},S,{k}"),
                Each("xl,xr,c", k => $"{k - 1},{k},2", k => $"{k},{k},1"),
                Table("from,to,failures,withdrawn", k => $"{k - 1},{k},{Failed(k)},{Left(k)}"),
                Table("inspection,at risk,failures", k => $"{k},{AtRisk(k)},{Failed(k)}"),
                Table("month,shipped,Feb 2024,Mar 2024,Apr 2024,May 2024", m =>
                    $"2024-0{m},30,{string.Join(',', months.Select(k => Returns(5 - m, k - m + 1)))}"
                ),
                Table("month,shipped,1,2,3,4", m =>
                    $"2024-0{m},30,{string.Join(',', months.Select(k => Returns(5 - m, k)))}"
                ),
            ];

            string[] fits = [.. layouts.Select(text => Fit("life", text, "--model weibull")["fits"]!.ToJsonString())];

            Assert.All(fits, fit => Assert.Equal(fits[0], fit));
        }
    }

    /// <summary>With one end T for K systems, beta = n / Σ log(T / t) and lambda = n / (K T^beta).</summary>
    [Theory]
    [InlineData("system,time,event\nA,2,1\nB,5,1\nA,8,1\nA,10,0\nB,10,0", "")]
    [InlineData("system,time\nA,2\nB,5\nA,8", "--until 10")]
    [InlineData("unit,time,end\nA,2,10\nB,5,10\nA,8,10", "")]
    [InlineData("system,tbf,status\nA,2,F\nA,6,F\nA,2,S\nB,5,F\nB,5,S", "")]
    [InlineData("id,start,time,event\nA,0,2,1\nA,2,8,1\nA,8,10,0\nB,0,5,1\nB,5,10,0", "")]
    public void SeveralSystems_GiveTheRateOfOne(string text, string flags)
    {
        double beta = 3 / Math.Log(5 * 2 * 1.25);

        JsonNode result = Fit("growth", text, $"--model power-law {flags}");

        Parameter(result, "beta").ShouldBe(beta, 1e-5);
        Parameter(result, "lambda").ShouldBe(3 / (2 * Math.Pow(10, beta)), 1e-5);
        Assert.Equal([0.5, 1, 1.5], result["mcf"]!.AsArray().Select(point => (double)point!["value"]!));
    }

    private static double Parameter(JsonNode result, string name) => (double)result["fits"]![0]!["parameters"]![name]!;

    private JsonNode Fit(string kind, string text, string flags) =>
        tool.Run(["fit", kind, tool.Write("d.csv", text), "--json", .. Tool.Split(flags.Trim())]).Succeeded().Json;

    private string Workbook(string rows, string after = "")
    {
        const string Top =
            "<row><c t=\"inlineStr\"><is><t>lower</t></is></c><c t=\"inlineStr\"><is><t>upper</t></is></c></row>"
            + "<row><c><v>10</v></c><c><v>10</v></c></row>";
        return XlsxFile.Write(tool.PathOf("d.xlsx"), [$"<sheetData>{Top}{rows}</sheetData>{after}"]);
    }
}
