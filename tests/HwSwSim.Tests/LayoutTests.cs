using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace HwSwSim.Tests;

/// <summary>The dependency rules of docs/architecture.md.</summary>
public sealed class LayoutTests
{
    [Theory]
    [InlineData("HwSwSim", "")]
    [InlineData("HwSwSim.Formats", "HwSwSim")]
    [InlineData("HwSwSim.Reports", "HwSwSim")]
    [InlineData("HwSwSim.Library", "HwSwSim.Formats")]
    [InlineData("HwSwSim.Cli", "HwSwSim.Formats HwSwSim.Reports")]
    public void AProject_ReferencesOnlyTheLayersBelow(string project, string references) =>
        Assert.Equal(
            references,
            string.Join(
                ' ',
                XDocument
                    .Load(Repository.PathOf("src", project, $"{project}.csproj"))
                    .Descendants("ProjectReference")
                    .Select(item => Path.GetFileNameWithoutExtension(item.Attribute("Include")!.Value))
            )
        );

    [Theory]
    [InlineData("HwSwSim", @"\b(Console|File|Directory)\.[A-Z]")]
    [InlineData("HwSwSim.Formats", @"\bConsole\.")]
    [InlineData("HwSwSim.Reports", @"\bConsole\.")]
    [InlineData("HwSwSim/Simulation", @"\bSolvers\b")]
    [InlineData("HwSwSim/Solvers", @"\bSimulation[.;]")]
    [InlineData("HwSwSim/StateSpace", @"\b(Simulation|Solvers)[.;]")]
    [InlineData("HwSwSim/Events", @"\b(Simulation|Solvers|StateSpace)[.;]")]
    [InlineData("HwSwSim/Simulation/General", @"\bStateSpace[.;]")]
    [InlineData("HwSwSim/Simulation/Reference", @"\bStateSpace[.;]")]
    public void AFolder_DoesNotUseWhatItMustStayIndependentOf(string folder, string forbidden)
    {
        string[] files = Directory.GetFiles(Repository.PathOf("src", folder), "*.cs", SearchOption.AllDirectories);

        Assert.NotEmpty(files);
        Assert.DoesNotContain(files, file =>
            File.ReadLines(file)
                .Any(line =>
                    !line.TrimStart().StartsWith("//", StringComparison.Ordinal) && Regex.IsMatch(line, forbidden)
                )
        );
    }
}
