using static ParamSweep.Compiler.Real;

namespace ParamSweep.Compiler.Functions;

/// <summary>Working on the parts of a floating-point number. None of it relies on a fused multiply-add.</summary>
internal static class Floats
{
    private static NumberFormat Format => NumberFormat.Current;

    /// <summary>Adding this to a small whole number leaves that number in the low bits of the sum.</summary>
    private static double Shifter => Math.ScaleB(1.5, Format.FractionBits);

    public static Real Round(Real x) => Floor(x + 0.5);

    /// <summary>A whole-valued real as an integer. It must be below a quarter of 1 / epsilon in size.</summary>
    public static Integer ToInteger(Real whole) => (whole + Shifter).Bits - Format.BitsOf(Shifter);

    /// <summary>2 to a whole power within the normal range.</summary>
    public static Real PowerOfTwo(Real exponent) =>
        ((exponent + (Shifter + Format.Bias)).Bits << Format.FractionBits).AsBits;

    /// <summary>The floor of log2 of a positive normal number.</summary>
    public static Real Exponent(Real x) =>
        ((x.Bits >>> Format.FractionBits) | Format.BitsOf(Shifter)).AsBits - (Shifter + Format.Bias);

    /// <summary>The upper half of a number's digits. The product of two such halves is exact.</summary>
    public static Real Head(Real x) => (x.Bits & (-1L << (Format.FractionBits / 2 + 1))).AsBits;

    /// <summary>A constant's leading binary digits.</summary>
    public static double Head(double x, int digits) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(x) & (-1L << (53 - digits)));

    /// <summary><paramref name="value"/>, negated where <paramref name="sign"/> is negative.</summary>
    public static Real TimesSign(Real value, Real sign) => (value.Bits ^ (sign.Bits & Format.BitsOf(-0.0))).AsBits;

    /// <summary>
    /// 1 / x to within 6%, by negating the exponent: one integer subtraction where a division would cost ten times as
    /// much. It is large but finite at 0.
    /// </summary>
    public static Real RoughReciprocal(Real x) =>
        ((Integer)(2 * Format.BitsOf(1) - (long)Math.ScaleB(0.1, Format.FractionBits)) - x.Bits).AsBits;

    /// <summary>A positive number to a power of about -1 / degree, by scaling the exponent.</summary>
    public static Real RoughInverseRoot(Real x, int degree)
    {
        long one = Format.BitsOf(1);
        (Integer scaled, long scaledOne) = degree switch
        {
            2 => (x.Bits >>> 1, one >> 1),
            3 => ((x.Bits >>> 2) + (x.Bits >>> 4), (one >> 2) + (one >> 4)),
            4 => (x.Bits >>> 2, one >> 2),
            5 => ((x.Bits >>> 2) - (x.Bits >>> 4), (one >> 2) - (one >> 4)),
            _ => ShareOfBits(x.Bits, one, 1.0 / degree),
        };
        return ((Integer)(one + scaledOne) - scaled).AsBits;
    }

    /// <summary>The sum of coefficient(j) x^j for j below the count, as two interleaved Horner chains.</summary>
    public static Real Series(Real x, int count, Func<int, Real> coefficient)
    {
        Real square = x * x;
        Real[] chains = [0, 0];
        for (int j = count - 1; j >= 0; j--)
        {
            chains[j % 2] = chains[j % 2] * square + coefficient(j);
        }

        return chains[0] + x * chains[1];
    }

    public static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);

    /// <summary>A share of two whole numbers, as the nearest sum or difference of two right shifts.</summary>
    private static (Integer Bits, long One) ShareOfBits(Integer bits, long one, double share)
    {
        int first = (int)Math.Round(-Math.Log2(share));
        double rest = share - Math.ScaleB(1, -first);
        if (rest == 0)
        {
            return (bits >>> first, one >> first);
        }

        int second = (int)Math.Round(-Math.Log2(Math.Abs(rest)));
        return rest > 0
            ? ((bits >>> first) + (bits >>> second), (one >> first) + (one >> second))
            : ((bits >>> first) - (bits >>> second), (one >> first) - (one >> second));
    }
}
