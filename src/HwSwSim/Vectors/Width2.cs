using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HwSwSim.Vectors;

/// <summary>Two lanes: SSE or Neon.</summary>
internal readonly unsafe struct Width2(Vector128<double> value) : IVector<Width2>
{
    public Vector128<double> Value { get; } = value;

    public Vector128<ulong> Bits => Value.AsUInt64();

    public static int Count => 2;

    [MethodImpl(AggressiveInlining)] public static Width2 Of(double value) => new(Vector128.Create(value));
    [MethodImpl(AggressiveInlining)] public static Width2 Of(Vector128<ulong> bits) => new(bits.AsDouble());
    [MethodImpl(AggressiveInlining)] public static Width2 Load(double* source) => new(Vector128.Load(source));
    [MethodImpl(AggressiveInlining)] public void Store(double* target) => Value.Store(target);
    [MethodImpl(AggressiveInlining)] public static Width2 operator +(Width2 a, Width2 b) => new(a.Value + b.Value);
    [MethodImpl(AggressiveInlining)] public static Width2 operator -(Width2 a, Width2 b) => new(a.Value - b.Value);
    [MethodImpl(AggressiveInlining)] public static Width2 operator *(Width2 a, Width2 b) => new(a.Value * b.Value);
    [MethodImpl(AggressiveInlining)] public static Width2 operator /(Width2 a, Width2 b) => new(a.Value / b.Value);
    [MethodImpl(AggressiveInlining)] public static Width2 operator &(Width2 a, Width2 b) => Of(a.Bits & b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width2 operator |(Width2 a, Width2 b) => Of(a.Bits | b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width2 operator ^(Width2 a, Width2 b) => Of(a.Bits ^ b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width2 operator <<(Width2 a, int count) => Of(a.Bits << count);
    [MethodImpl(AggressiveInlining)] public static Width2 operator >>>(Width2 a, int count) => Of(a.Bits >>> count);
    [MethodImpl(AggressiveInlining)] public static Width2 OfBits(ulong bits) => Of(Vector128.Create(bits));
    [MethodImpl(AggressiveInlining)] public static Width2 AddBits(Width2 a, Width2 b) => Of(a.Bits + b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width2 MultiplyBits(Width2 a, Width2 b) => Of(a.Bits * b.Bits);
    [MethodImpl(AggressiveInlining)] public static Width2 Fma(Width2 a, Width2 b, Width2 c) => new(Vector128.FusedMultiplyAdd(a.Value, b.Value, c.Value));
    [MethodImpl(AggressiveInlining)] public static Width2 Sqrt(Width2 a) => new(Vector128.Sqrt(a.Value));
    [MethodImpl(AggressiveInlining)] public static ulong LessMask(Width2 a, Width2 b) => Vector128.LessThan(a.Value, b.Value).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Width2 RotateLeft(Width2 a, byte count) => (a << count) | (a >>> (64 - count));

    [MethodImpl(AggressiveInlining)]
    public static Width2 IfLess(Width2 a, Width2 b, Width2 then, Width2 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.Value, b.Value), then.Value, otherwise.Value));
}
