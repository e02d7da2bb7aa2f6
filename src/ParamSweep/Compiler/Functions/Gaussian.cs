using static ParamSweep.Compiler.Functions.Floats;

namespace ParamSweep.Compiler.Functions;

/// <summary>
/// Normal and lognormal numbers from random bits. They are good to seven digits, which no sample could tell from exact,
/// and so cost half as much as the elementary functions would.
/// </summary>
internal static class Gaussian
{
    /// <summary>The exponential of this is still a normal number in single precision.</summary>
    private const double LeastExponent = -80;

    private static readonly double Ln2 = Math.Log(2);

    private static NumberFormat Format => NumberFormat.Current;

    /// <summary>Two independent standard normals from two words of 32 bits, by Box and Muller's method.</summary>
    public static (Real First, Real Second) Pair(Integer first, Integer second)
    {
        Real uniform = Share(first);
        Real radius = Real.Sqrt(MinusTwiceLog(uniform));

        // The angle covers half the circle, and the first word's spare bit chooses which half.
        Real angle = Math.PI * Share(second) - Math.PI / 2;
        Real sine = angle * Series(angle * angle, 6, j => Math.Pow(-1, j) / Factorial(2 * j + 1));
        Real cosine = Series(angle * angle, 7, j => Math.Pow(-1, j) / Factorial(2 * j));
        return (((radius * cosine).Bits ^ (first << (Format.Bits - 1))).AsBits, radius * sine);
    }

    /// <summary>The exponential of a normal number whose mean is not above 0.</summary>
    public static Real Exp(Real normal)
    {
        Real x = Real.If(normal < LeastExponent, LeastExponent, normal);
        Real doublings = Round(x * (1 / Ln2));
        return Series(x - doublings * Ln2, 8, j => 1 / Factorial(j)) * PowerOfTwo(doublings);
    }

    /// <summary>A word's upper 31 bits as a uniform number, which is above 0.</summary>
    private static Real Share(Integer word)
    {
        if (Format.IsSingle)
        {
            return (word >>> 1).ToReal * Math.ScaleB(1, -31) + Math.ScaleB(1, -32);
        }

        // Few processors convert long integers, so the bits are made the fraction of a number between 1 and 2.
        const int Unused = 52 - 32;
        return ((word << Unused) | (Format.BitsOf(1) | (1L << Unused))).AsBits - 1;
    }

    private static Real MinusTwiceLog(Real x)
    {
        // x is a power of two times a mantissa between the square roots of 1/2 and 2.
        long lowest = Format.BitsOf(Math.Sqrt(0.5));
        Integer shifted = x.Bits + (Format.BitsOf(1) - lowest);
        Real mantissa = ((shifted & ((1L << Format.FractionBits) - 1)) + lowest).AsBits;
        Real s = (mantissa - 1) / (mantissa + 1);
        return -2 * Ln2 * Exponent(shifted.AsBits) + s * Series(s * s, 5, j => -4.0 / (2 * j + 1));
    }
}
