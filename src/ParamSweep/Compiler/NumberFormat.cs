using ParamSweep.Sweeps;

namespace ParamSweep.Compiler;

/// <summary>The layout and limits of the IEEE 754 format that a kernel computes in.</summary>
/// <param name="Tiny">Below this a state counts as 0. It leaves room for rates, which may be smaller still.</param>
internal sealed record NumberFormat(int Bits, int FractionBits, int Bias, double Tiny)
{
    private static readonly NumberFormat Binary64 = new(64, 52, 1023, 1e-295);
    private static readonly NumberFormat Binary32 = new(32, 23, 127, 1e-35);

    /// <summary>The format of the kernel being traced.</summary>
    public static NumberFormat Current => Of(Tracer.Current.Precision);

    public bool IsSingle => Bits == 32;

    /// <summary>The gap between 1 and the next number.</summary>
    public double Epsilon => Math.ScaleB(1, -FractionBits);

    /// <summary>A relative error of a few roundings, which cannot be told from none.</summary>
    public double FinestError => 4 * Epsilon;

    /// <summary>The largest power of two that leaves its reciprocal a normal number.</summary>
    public double Huge => Math.ScaleB(1, Bias - 2);

    /// <summary>Every bit but the sign.</summary>
    public long MagnitudeBits => IsSingle ? int.MaxValue : long.MaxValue;

    public static NumberFormat Of(Precision precision) => precision == Precision.Single ? Binary32 : Binary64;

    public double FromBits(long bits) =>
        IsSingle ? BitConverter.Int32BitsToSingle((int)bits) : BitConverter.Int64BitsToDouble(bits);

    public long BitsOf(double value) =>
        IsSingle ? BitConverter.SingleToInt32Bits((float)value) : BitConverter.DoubleToInt64Bits(value);
}
