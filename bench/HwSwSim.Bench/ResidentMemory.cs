namespace HwSwSim.Bench;

/// <summary>The peak resident size of a process, which should not depend on how long it runs.</summary>
internal static class ResidentMemory
{
    public static void Print()
    {
        Console.WriteLine("| trajectories | peak resident MB |\n| --- | --- |");
        foreach (string trajectories in (string[])["1e7", "1e9"])
        {
            var run = Command.Tool([
                "stress",
                "scenarios/zhu-pham.yaml",
                "--measure",
                "mtsf",
                "--threads",
                "1",
                "--trajectories",
                trajectories,
            ]);
            Console.WriteLine($"| {trajectories} | {(double)run.Json["measured"]![0]!["peak_bytes"]! / 1e6:0} |");
        }
    }
}
