using Microsoft.Playwright;

namespace HwSwSim.PageTests;

/// <summary>
/// One headless browser for all the tests: the program that HWSWSIM_CHROMIUM names, or else Playwright's own.
/// </summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright? playwright;

    public IBrowser Browser { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        playwright = await Playwright.CreateAsync();
        Browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Environment.GetEnvironmentVariable("HWSWSIM_CHROMIUM") }
        );
    }

    public async ValueTask DisposeAsync()
    {
        await (Browser?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
    }
}
