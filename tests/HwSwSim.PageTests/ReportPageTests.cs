using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace HwSwSim.PageTests;

public sealed class ReportPageTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const int PhoneWidth = 360;

    /// <summary>A4 less its margins, in CSS pixels.</summary>
    private const int PaperWidth = 700;

    private readonly Tool tool = new();
    private readonly ConcurrentQueue<string> complaints = [];
    private readonly ConcurrentQueue<string> requests = [];

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("run scenarios/zhu-pham.yaml --trajectories 20000")]
    [InlineData("run scenarios/kumar-model-1.yaml --trajectories 20000")]
    [InlineData("check scenarios/kumar-model-2.yaml")]
    [InlineData("trace scenarios/kumar-model-1.yaml --until 500")]
    [InlineData("sweep scenarios/kumar-model-1.yaml --vary Cdh=0.3,0.9 --vary lh1=log:1e-3:1e-1:5 --by solve")]
    [InlineData("compare scenarios/zhu-pham.yaml --against mu1-high --measure mtsf --trajectories 20000")]
    [InlineData("sensitivity scenarios/kumar-model-1.yaml --measure mtsf")]
    [InlineData(
        "uncertainty scenarios/kumar-model-1.yaml --uncertain 'lh3={law: lognormal, median: "
            + "0.03, error_factor: 3}' --measure mtsf --draws 50"
    )]
    [InlineData("fit life scenarios/data/pump-lives.csv")]
    [InlineData("belief scenarios/belief-sensor.yaml")]
    [InlineData("derive scenarios/kumar-model-2.yaml")]
    [InlineData("reproduce")]
    public async Task Page_StandsAlone_AndFitsAPhoneAndPaper(string command)
    {
        IPage page = await Open(Tool.Split(command));

        string content = command.StartsWith("derive", StringComparison.Ordinal) ? "math" : "figure";
        Assert.NotEqual(0, await page.Locator(content).CountAsync());
        await ShouldBeSound(page);
    }

    [Fact]
    public async Task OddNames_AreShownAsText()
    {
        IPage page = await Open("run", tool.Write("odd.yaml", OddNames.Scenario), "--trajectories", "20000");

        Assert.Equal(OddNames.Title, await page.TitleAsync());
        Assert.Equal(OddNames.Title, await page.Locator("h1").TextContentAsync());
        Assert.Contains(OddNames.State, await page.Locator("svg text").AllTextContentsAsync());
        Assert.Equal(0, await page.Locator("script, b, i").CountAsync());
        await ShouldBeSound(page);
    }

    [Fact]
    public async Task LongNames_DoNotWidenThePage()
    {
        string name = new('W', 300);

        await ShouldBeSound(
            await Open(
                "check",
                tool.Write("long.yaml", $"name: {name}\ncomponents: {{{name}: {{failure: {{rate: 1}}}}}}")
            )
        );
    }

    private static Task<int> Overhang(IPage page) =>
        page.EvaluateAsync<int>("document.documentElement.scrollWidth - document.documentElement.clientWidth");

    private async Task<IPage> Open(params string[] words)
    {
        tool.Run([.. words, "--out", tool.PathOf("out")]).Succeeded();
        IPage page = await chromium.Browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = PhoneWidth, Height = 740 },
                Offline = true,
            }
        );
        page.Console += (_, message) => complaints.Enqueue(message.Text);
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Request += (_, request) => requests.Enqueue(request.Url);
        await page.GotoAsync(new Uri(tool.PathOf("out/report.html")).AbsoluteUri);
        return page;
    }

    private async Task ShouldBeSound(IPage page)
    {
        Assert.Equal(
            0,
            await page.EvaluateAsync<int>("[...document.images].filter(image => image.naturalWidth === 0).length")
        );
        Assert.Equal(0, await Overhang(page));

        await page.SetViewportSizeAsync(PaperWidth, 1000);
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        Assert.Equal(0, await Overhang(page));

        Assert.Empty(complaints);
        Assert.Equal([page.Url], requests.Where(url => !url.StartsWith("data:", StringComparison.Ordinal)));
        await page.CloseAsync();
    }
}
