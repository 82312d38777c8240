using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HwSwSim.Bench;

if (args is ["rare"])
{
    RareEventGain.Print();
    return;
}

// In process, because the benchmarks use internal types that a generated project could not see.
IConfig config = DefaultConfig
    .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault())
    .WithArtifactsPath(Path.Join(AppContext.BaseDirectory, "results"));
BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly).Run(args, config);
