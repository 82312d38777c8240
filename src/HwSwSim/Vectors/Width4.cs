using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HwSwSim.Vectors;

/// <summary>Four lanes: AVX2.</summary>
internal readonly unsafe struct Width4(Vector256<double> value) : IVector<Width4>
{
    public Vector256<double> Value { get; } = value;

    public Vector256<ulong> Bits => Value.AsUInt64();

    public static int Count => 4;

    [MethodImpl(AggressiveInlining)] public static Width4 Of(double value) => new(Vector256.Create(value));
    [MethodImpl(AggressiveInlining)] public static Width4 Of(Vector256<ulong> bits) => new(bits.AsDouble());
    [MethodImpl(AggressiveInlining)] public static Width4 Load(double* source) => new(Vector256.Load(source));
    [MethodImpl(AggressiveInlining)] public void Store(double* target) => Value.Store(target);
    [MethodImpl(AggressiveInlining)] public static Width4 operator +(Width4 a, Width4 b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Width4 operator -(Width4 a, Width4 b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Width4 operator *(Width4 a, Width4 b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Width4 operator /(Width4 a, Width4 b) => new(a.Value / b.Value);
    [MethodImpl(AggressiveInlining)] public static Width4 operator &(Width4 a, Width4 b) => Of(a.Bits & b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width4 operator |(Width4 a, Width4 b) => Of(a.Bits | b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width4 operator ^(Width4 a, Width4 b) => Of(a.Bits ^ b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width4 operator <<(Width4 a, int count) => Of(a.Bits << count);
    [MethodImpl(AggressiveInlining)] public static Width4 operator >>>(Width4 a, int count) => Of(a.Bits >>> count);
    [MethodImpl(AggressiveInlining)] public static Width4 OfBits(ulong bits) => Of(Vector256.Create(bits));
    [MethodImpl(AggressiveInlining)] public static Width4 AddBits(Width4 a, Width4 b) => Of(a.Bits + b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width4 MultiplyBits(Width4 a, Width4 b) => Of(a.Bits * b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width4 Fma(Width4 a, Width4 b, Width4 c) => new(Vector256.FusedMultiplyAdd(a.Value, b.Value, c.Value));
    [MethodImpl(AggressiveInlining)] public static Width4 Sqrt(Width4 a) => new(Vector256.Sqrt(a.Value));
    [MethodImpl(AggressiveInlining)] public static ulong LessMask(Width4 a, Width4 b) => Vector256.LessThan(a.Value, b.Value).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Width4 RotateLeft(Width4 a, byte count) =>
        Avx512F.VL.IsSupported ? Of(Avx512F.VL.RotateLeftVariable(a.Bits, Vector256.Create((ulong)count))) : (a << count) | (a >>> (64 - count));

    [MethodImpl(AggressiveInlining)]
    public static Width4 IfLess(Width4 a, Width4 b, Width4 then, Width4 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.Value, b.Value), then.Value, otherwise.Value));
}
