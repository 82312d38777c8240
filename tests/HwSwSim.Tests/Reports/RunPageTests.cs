using System.Text.RegularExpressions;
using System.Xml.Linq;
using HwSwSim.Formats;
using HwSwSim.Models.Events;
using HwSwSim.Reports;
using HwSwSim.Reports.Charts;
using HwSwSim.Reports.Diagrams;
using HwSwSim.Reports.Runs;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Tests.Reports;

public sealed partial class RunPageTests : IDisposable
{
    private const string Model = """
        horizon: 100
        components:
          pump: {copies: 2, failure: {rate: 0.01, cause: hardware}, repair: {rate: 0.2, counter: visit}}
          code:
            states: {ok: up, slow: degraded, hung: down}
            transitions:
              - {from: ok, to: {slow: 0.75, hung: 0.25}, rate: 0.02}
              - {from: [slow, hung], to: ok, rate: 0.5}
        rewards: {profit: {per_time: 10 * system.working, per_event: {visit: -40}}}
        measures: [mtsf, reward(profit)]
        """;

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Fact]
    public void ASystemThatEndsDownForGood_IsDescribedOverItsHorizon()
    {
        const string Cased = """
            time_unit: h
            horizon: 10 y
            components:
              pump: {failure: {mtbf: 1000}, repair: {mttr: 10}}
              casing: {failure: {mtbf: 100 y}}
            """;

        tool.RunOn(Cased, "solve", "--measure", "availability", "--out", tool.Folder).Succeeded();

        // (1 - exp(-0.1)) / 0.1 * 1000 / 1010 = 0.9422
        Assert.Contains(
            "available 94.2% of the time over the first 10 y",
            File.ReadAllText(tool.PathOf("report.html"))
        );
    }

    [Fact]
    public void Page_HasTheAnswerFirst_ThenEveryChart_ThenHowToRepeat()
    {
        tool.RunOn(Model, "run", "--seed", "42", "--precision", "0.002", "--out", tool.Folder).Succeeded();
        string page = File.ReadAllText(tool.PathOf("report.html"));

        Assert.Equal(
            [
                "What causes the downtime",
                "How bad it can be",
                "Results",
                "Parts, crews and spares",
                "Over time",
                "Causes of the first failure",
                "What makes up reward(profit)",
                "State diagrams",
                "Methods and diagnostics",
                "To repeat this",
            ],
            Headings().Matches(page).Select(heading => heading.Groups[1].Value)
        );
        Assert.InRange(
            page.IndexOf("solver agree on 2 of 2", StringComparison.Ordinal),
            0,
            page.IndexOf("<figure", StringComparison.Ordinal)
        );
        Assert.All([$"hwswsim {Release.Version}", "the seed 42", "horizon: 100"], text =>
            Assert.Contains(text, page, StringComparison.Ordinal)
        );
        Assert.All(
            [
                "pareto",
                "histogram",
                "reliability",
                "availability",
                "residuals",
                "hazard",
                "causes",
                "reward",
                "convergence",
            ],
            name =>
            {
                Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(tool.PathOf($"{name}.png"))[1..4]);
                Assert.Contains(
                    Convert.ToBase64String(File.ReadAllBytes(tool.PathOf($"{name}.svg"))),
                    page,
                    StringComparison.Ordinal
                );
            }
        );
    }

    [Fact]
    public void Diagrams_AreOneForEachComponent_WithEveryStateAndMove()
    {
        Drawing[] drawings =
        [
            .. StateDiagrams.Of(ModelFile.Parse(Model, "model.yaml").Source.Lower()).OfType<Drawing>(),
        ];
        var code = XElement.Parse(drawings[1].Svg);

        Assert.Equal(["pump (2 copies)", "code"], drawings.Select(drawing => drawing.Caption));
        Assert.Equal((3, 4), (code.Elements("rect").Count(), code.Elements("polygon").Count()));
        Assert.Equal(
            ["ok", "(up)", "slow", "(degraded)", "hung", "(down)", "0.02, p = 0.75", "0.02, p = 0.25", "0.5", "0.5"],
            code.Elements("text").Select(text => text.Value)
        );
    }

    [Fact]
    public void RareFailures_GetALogAxis_AndSimulatedPointsOnTheClosedForm()
    {
        const string Rare =
            "horizon: 10\ncomponents: {a: {copies: 3, failure: {rate: 1e-4}}}\nsystem: {working: working(a) >= 1}";

        ModelSource source = ModelFile.Parse(Rare, "rare.yaml").Source;
        var analysis = new Analysis(Sides.Both, new());

        Findings findings = analysis.Run(source.Lower(), source);
        Chart chart = CurveFigures
            .Of(findings.Problem, RunDetails.Find(findings, analysis))
            .OfType<Figure>()
            .First()
            .Chart;
        Series points = chart.Series.Single(series => series.Mark == Mark.Points);

        // A 95% interval is about four standard errors wide.
        Assert.True(chart.LogY);
        Assert.All(points.X.Index(), point =>
        {
            double exact = Math.Pow(1 - Math.Exp(-1e-4 * point.Item), 3);
            double width = points.High![point.Index] - points.Low![point.Index];
            Assert.InRange(width, 0, 0.3 * exact);
            Assert.Equal(exact, points.Y[point.Index], width);
        });
    }

    [Theory]
    [InlineData(0, 100, "0 20 40 60 80 100")]
    [InlineData(-0.25, 0.35, "-0.2 -0.1 0 0.1 0.2 0.3")]
    [InlineData(0, 2e6, "0 5e5 1e6 1.5e6 2e6")]
    [InlineData(0.99996, 1.000001, "0.99996 0.999965 0.99997 0.999975 0.99998 0.999985 0.99999 0.999995 1")]
    public void LinearAxis_HasFewRoundLabels(double low, double high, string expected)
    {
        using var paint = ScottPlot.Paint.NewDisposablePaint();
        var ticks = Ticks.Linear(low, high);
        ticks.Regenerate(new(low, high + 1e-9), ScottPlot.Edge.Bottom, 800, paint, new());

        Assert.Equal(expected, string.Join(' ', ticks.Ticks.Select(tick => tick.Label)));
    }

    [GeneratedRegex("<h2>(.*?)</h2>")]
    private static partial Regex Headings();
}
