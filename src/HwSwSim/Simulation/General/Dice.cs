using System.Runtime.CompilerServices;
using HwSwSim.Simulation.Random;
using HwSwSim.Vectors;

namespace HwSwSim.Simulation.General;

/// <summary>One trajectory's random stream.</summary>
internal sealed class Dice
{
    private Xoshiro<Width1> stream;

    public void Reset(ulong key) => stream = Xoshiro<Width1>.FromKey(Width1.OfBits(key));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Bits() => stream.Next().Bits;

    public double Uniform() => Variates.Uniform(Bits());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Exponential() => Variates.Exponential(stream.Next()).Value;
}
