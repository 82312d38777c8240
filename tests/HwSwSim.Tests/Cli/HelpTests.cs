using HwSwSim.Cli;

namespace HwSwSim.Tests.Cli;

public sealed class HelpTests : IDisposable
{
    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Fact]
    public void Help_NamesEveryFlagAndExample() => Assert.All(App.Commands, command =>
        {
            string help = tool.Run(command.Name, "--help").Succeeded().Out;

            Assert.Contains($"hwswsim {command.Name} ", help);
            Assert.All(command.Flags, flag => Assert.Matches($"  {flag.Name}[ ,]", help));
            Assert.All(command.Examples, example => Assert.Contains(example, help));
        });

    [Theory]
    [InlineData("hwswsim si", "simulate")]
    [InlineData("/opt/bin/hwswsim run a.yaml --ma", "--max-events")]
    [InlineData("hwswsim run a.yaml --engine ", "auto general lanes")]
    [InlineData("hwswsim sweep a.yaml --by s", "simulate solve")]
    [InlineData("hwswsim fit ", "fleet growth interaction life")]
    [InlineData("hwswsim fit life ", "")]
    [InlineData("hwswsim solve --he", "--help")]
    [InlineData("hwswsim run ", "")]
    [InlineData("hwswsim run 'an open quo", "")]
    [InlineData("hwswsim run @a", "")]
    public void Completion_OffersCommandsFlagsAndChoices(string line, string expected) =>
        Assert.Equal(expected, tool.Run("completion", $"--line={line}").Succeeded().Out.Trim().Replace('\n', ' '));

    [Fact]
    public void Solve_TakesThreads() => tool.Run("solve", "scenarios/zhu-pham.yaml", "--threads", "1").Succeeded();
}
