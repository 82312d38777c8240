using System.Runtime.CompilerServices;
using HwSwSim.Vectors;

namespace HwSwSim.Laws;

/// <summary>A sampling formula, written once for every vector width. Its key is 64 random bits.</summary>
internal interface IDraw
{
    T Draw<T>(T key)
        where T : unmanaged, IVector<T>;
}

/// <summary>Draws from a law. A draw is a function of its key alone, and is the same singly or in bulk.</summary>
internal abstract unsafe class Sampler
{
    public static Sampler Of<TDraw>(TDraw draw, int lanes)
        where TDraw : struct, IDraw => VectorWidth.With(lanes, new Factory<TDraw>(draw));

    /// <summary>A sampler for a law that has no vector formula.</summary>
    public static Sampler OneByOne(Func<ulong, double> draw) => new Scalar(draw);

    public abstract double Draw(ulong key);

    /// <summary>Replaces each key by its draw. It may run on to the end of the last vector.</summary>
    public virtual void Fill(double* keys, int count)
    {
        for (int i = 0; i < count; i++)
        {
            keys[i] = Draw(((ulong*)keys)[i]);
        }
    }

    private sealed class Scalar(Func<ulong, double> draw) : Sampler
    {
        public override double Draw(ulong key) => draw(key);
    }

    private sealed class Factory<TDraw>(TDraw draw) : IWidthVisitor<Sampler>
        where TDraw : struct, IDraw
    {
        public Sampler Visit<TVector>()
            where TVector : unmanaged, IVector<TVector> => new Vectorised<TDraw, TVector>(draw);
    }

    private sealed class Vectorised<TDraw, T>(TDraw draw) : Sampler
        where TDraw : struct, IDraw
        where T : unmanaged, IVector<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override double Draw(ulong key) => draw.Draw(Width1.OfBits(key)).Value;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Fill(double* keys, int count)
        {
            TDraw local = draw;
            for (int i = 0; i < count; i += T.Count)
            {
                local.Draw(T.Load(keys + i)).Store(keys + i);
            }
        }
    }
}
