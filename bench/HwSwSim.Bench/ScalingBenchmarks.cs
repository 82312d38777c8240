using HwSwSim.Simulation;

namespace HwSwSim.Bench;

/// <summary>How the general engine's cost grows with the number of distinct parts.</summary>
public class ScalingBenchmarks
{
    private const int Events = 3_000_000;

    private string scenario = "";
    private Workload? workload;

    [Params(100, 10_000)]
    public int Parts { get; set; }

    [GlobalSetup]
    public void Plan()
    {
        scenario = Workload.Fleet(Parts, "after: {law: lognormal, mean: 10, cv: 1}");
        workload = new(scenario, "mean_availability(3000)", Engine.General, batch: 1);
    }

    [Benchmark(OperationsPerInvoke = Events)]
    public long Event() => workload!.Run(Events);

    [Benchmark]
    public object Load() => new Workload(scenario, "mean_availability(3000)", Engine.General, batch: 1);
}
