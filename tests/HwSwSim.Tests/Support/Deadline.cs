namespace HwSwSim.Tests.Support;

/// <summary>Turns a hang into a failure. No machine should come near it.</summary>
internal static class Deadline
{
    public static TimeSpan Span { get; } = TimeSpan.FromMinutes(3);

    public static void WaitUntil(Func<bool> condition, string what)
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(clock.Elapsed < Span, $"Gave up waiting until {what}.");
            Thread.Sleep(5);
        }
    }
}
