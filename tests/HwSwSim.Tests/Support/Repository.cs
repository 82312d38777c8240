namespace HwSwSim.Tests.Support;

/// <summary>The checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(params string[] parts) => Path.Join([Root, .. parts]);

    public static string Scenario(string name) => File.ReadAllText(PathOf("scenarios", $"{name}.yaml"));

    public static string TestFile(params string[] parts) => PathOf(["tests", "HwSwSim.Tests", .. parts]);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "HwSwSim.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
