using System.Runtime.CompilerServices;
using HwSwSim.Expressions;
using HwSwSim.Laws;
using HwSwSim.Simulation.Random;
using HwSwSim.Vectors;

namespace HwSwSim.Simulation.Lanes;

/// <summary>Where a lane's next time comes from: a law run at a speed, or a time-varying rate times a factor.</summary>
internal sealed record TimeSource(Sampler? Sampler, Envelope? Envelope, double Pace);

/// <summary>Draws the next time of one source for many lanes at once.</summary>
internal sealed unsafe class BulkDraws<T>(int capacity)
    where T : unmanaged, IVector<T>
{
    private const int MostRounds = 1_000_000;

    private readonly Buffer64 keys = new(capacity), masses = new(capacity), gaps = new(capacity), uniforms = new(capacity);
    private readonly int[] places = new int[capacity];
    private readonly Valuation scratch = new([]);

    /// <summary>Replaces each key by the time at which the source fires, counting from <paramref name="now"/>, or from 0 if that is null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(TimeSource source, double* times, double* now, int count, double horizon)
    {
        if (source.Sampler is null)
        {
            Thin(source.Envelope!, source.Pace, times, now, count, horizon);
            return;
        }

        source.Sampler.Fill(times, count);
        T stretch = T.Of(1 / source.Pace);
        for (int i = 0; i < count; i += T.Count)
        {
            T.Fma(T.Load(times + i), stretch, now is null ? T.Of(0) : T.Load(now + i)).Store(times + i);
        }
    }

    /// <summary>In rounds: all lanes that are still searching draw their next candidate together, and the rejected ones are packed for the next round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Thin(Envelope envelope, double factor, double* times, double* now, int count, double horizon)
    {
        double* key = keys.Start, mass = masses.Start, gap = gaps.Start, uniform = uniforms.Start;
        for (int i = 0; i < count; i++)
        {
            (key[i], mass[i], places[i]) = (times[i], now is null ? 0 : envelope.MassAt(now[i]), i);
        }

        for (ulong round = 0; count > 0; round++)
        {
            for (int i = 0; i < count; i += T.Count)
            {
                T bits = T.Load(key + i);
                T.Fma(Variates.Exponential(Variates.Word(bits, 2 * round)), T.Of(1 / factor), T.Load(mass + i)).Store(gap + i);
                Variates.Uniform(Variates.Word(bits, (2 * round) + 1)).Store(uniform + i);
            }

            int rejected = 0;
            for (int i = 0; i < count; i++)
            {
                if (envelope.Try(gap[i], uniform[i], horizon, scratch, out double time))
                {
                    times[places[i]] = now is null ? time : Math.Max(time, now[places[i]]);
                }
                else
                {
                    (key[rejected], mass[rejected], places[rejected]) = (key[i], gap[i], places[i]);
                    rejected++;
                }
            }

            count = round < MostRounds ? rejected : throw new CutShortException();
        }
    }
}
