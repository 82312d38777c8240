using HwSwSim.Simulation.Random;
using HwSwSim.Vectors;

namespace HwSwSim.Simulation.Lanes;

/// <summary>The lanes at whatever vector width was chosen. Each method returns the number of events.</summary>
internal interface ILaneKernel
{
    static ILaneKernel For(IEnumerable<LaneTable> tables, SimulationOptions options) =>
        VectorWidth.With(options.VectorLanes, new Factory([.. tables], options.MostEventsInATrajectory));

    long Run(LaneJob next, long first, int count, CancellationToken cancellation);

    /// <summary>Lowers each trajectory's time to that of the race if it is sooner, and records the cause.</summary>
    long Run(RacePlan plan, StreamFamily streams, long first, int count, double[] times, double[] causes);

    private sealed class Factory(LaneTable[] tables, long mostEvents) : IWidthVisitor<ILaneKernel>
    {
        public ILaneKernel Visit<TVector>()
            where TVector : unmanaged, IVector<TVector> =>
            new LaneKernel<TVector>(
                tables.Select(table => table.Slots).Append(0).Max(),
                tables.Select(table => table.Earnings.Length).Append(0).Max(),
                mostEvents
            );
    }
}
