using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HwSwSim.Vectors;

/// <summary>Eight lanes: AVX-512.</summary>
internal readonly unsafe struct Width8(Vector512<double> value) : IVector<Width8>
{
    public Vector512<double> Value { get; } = value;

    public Vector512<ulong> Bits => Value.AsUInt64();

    public static int Count => 8;

    [MethodImpl(AggressiveInlining)] public static Width8 Of(double value) => new(Vector512.Create(value));
    [MethodImpl(AggressiveInlining)] public static Width8 Of(Vector512<ulong> bits) => new(bits.AsDouble());
    [MethodImpl(AggressiveInlining)] public static Width8 Load(double* source) => new(Vector512.Load(source));
    [MethodImpl(AggressiveInlining)] public void Store(double* target) => Value.Store(target);
    [MethodImpl(AggressiveInlining)] public static Width8 operator +(Width8 a, Width8 b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Width8 operator -(Width8 a, Width8 b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Width8 operator *(Width8 a, Width8 b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Width8 operator /(Width8 a, Width8 b) => new(a.Value / b.Value);
    [MethodImpl(AggressiveInlining)] public static Width8 operator &(Width8 a, Width8 b) => Of(a.Bits & b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width8 operator |(Width8 a, Width8 b) => Of(a.Bits | b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width8 operator ^(Width8 a, Width8 b) => Of(a.Bits ^ b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width8 operator <<(Width8 a, int count) => Of(a.Bits << count);
    [MethodImpl(AggressiveInlining)] public static Width8 operator >>>(Width8 a, int count) => Of(a.Bits >>> count);
    [MethodImpl(AggressiveInlining)] public static Width8 OfBits(ulong bits) => Of(Vector512.Create(bits));
    [MethodImpl(AggressiveInlining)] public static Width8 AddBits(Width8 a, Width8 b) => Of(a.Bits + b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width8 MultiplyBits(Width8 a, Width8 b) => Of(a.Bits * b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width8 Fma(Width8 a, Width8 b, Width8 c) => new(Vector512.FusedMultiplyAdd(a.Value, b.Value, c.Value));
    [MethodImpl(AggressiveInlining)] public static Width8 Sqrt(Width8 a) => new(Vector512.Sqrt(a.Value));
    [MethodImpl(AggressiveInlining)] public static ulong LessMask(Width8 a, Width8 b) => Vector512.LessThan(a.Value, b.Value).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Width8 RotateLeft(Width8 a, byte count) =>
        Avx512F.IsSupported ? Of(Avx512F.RotateLeftVariable(a.Bits, Vector512.Create((ulong)count))) : (a << count) | (a >>> (64 - count));

    [MethodImpl(AggressiveInlining)]
    public static Width8 IfLess(Width8 a, Width8 b, Width8 then, Width8 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.Value, b.Value), then.Value, otherwise.Value));
}
