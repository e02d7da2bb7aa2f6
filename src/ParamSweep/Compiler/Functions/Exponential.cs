using static ParamSweep.Compiler.Functions.Floats;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Compiler.Functions;

/// <summary>The exponential, the logarithm and their relatives, in arithmetic that every back end has.</summary>
internal static class Exponential
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>What <see cref="Ln2"/> lacks of the true value.</summary>
    private const double Ln2Rest = 2.3190468138462996e-17;

    private static NumberFormat Format => NumberFormat.Current;

    /// <summary>Short enough for its product with any exponent to be exact.</summary>
    private static double Ln2Head => Head(Ln2, Format.IsSingle ? 12 : 32);

    private static double Ln2Tail => Ln2 - Ln2Head + Ln2Rest;

    /// <summary>Past this size of argument the exponential is 0 or infinite.</summary>
    private static double Saturation => (Format.Bias + Format.FractionBits + 2) * Ln2;

    public static Real Exp(Real x) => Exp(Limit(x, Saturation), 0);

    public static Real Log(Real x)
    {
        if (x.IsKnown)
        {
            return Math.Log(x.Known);
        }

        (Real exponent, Real f) = Decompose(x);
        Real s = f / (2 + f);
        Real halfSquare = 0.5 * f * f;
        Real log = exponent * Ln2Head + (f - (halfSquare - (s * (halfSquare + AtanhTail(s)) + exponent * Ln2Tail)));
        Real special = If(x.Is(0), double.NegativeInfinity, If(x < 0, double.NaN, x));
        return If((x > 0) & (x < double.PositiveInfinity), log, special);
    }

    public static Real Expm1(Real x)
    {
        // Below the first the result is -1 to every digit, and above the second it overflows.
        double lowest = -(Format.FractionBits + 3) * Ln2;
        double highest = (Format.Bias + 1.25) * Ln2;
        (Real k, Real growth) = Reduce(If(x > highest, highest, If(x < lowest, lowest, x)), 0);

        // Half of 2^k is finite wherever the result is.
        Real half = PowerOfTwo(k - 1);
        return 2 * (half * growth + (half - 0.5));
    }

    public static Real Log1p(Real x)
    {
        // What the sum lost in rounding is put back by the logarithm's slope.
        Real sum = 1 + x;
        Real correction = (x - (sum - 1)) / sum;
        return Log(sum) + If(correction.IsFinite, correction, 0);
    }

    public static Real Power(Real x, Real y)
    {
        // The logarithm is carried in two parts, as its rounding error is multiplied by y.
        Real size = Abs(x);
        (Real exponent, Real f) = Decompose(size);
        Real reciprocal = 1 / (2 + f);
        Real s = f * reciprocal;
        Real sHead = Head(s);
        Real sTail = (f - 2 * sHead - sHead * Head(f) - sHead * (f - Head(f))) * reciprocal;
        Real rest = 2 * sTail + s * AtanhTail(s) + exponent * Ln2Tail;
        Real logHead = Head(exponent * Ln2Head + 2 * sHead + rest);
        Real logTail = exponent * Ln2Head - logHead + 2 * sHead + rest;

        Real head = Head(y) * logHead;
        Real tail = (y - Head(y)) * logHead + y * logTail;
        Real power = Exp(Limit(head, Saturation), If(Abs(head) < Saturation, tail, 0));

        Flag ordinary = (size > 0) & (size < double.PositiveInfinity);
        Real magnitude = If(ordinary, power, If(y > 0, size, If(size.Is(0), double.PositiveInfinity, size - size)));
        magnitude = If(size.Is(double.PositiveInfinity) & (y < 0), 0, magnitude);
        Real negative = If(Floor(y).Is(y), If((2 * Floor(0.5 * y)).Is(y), magnitude, -magnitude), double.NaN);
        return If(y.Is(0) | x.Is(1), 1, If(y.IsNaN, y, If(x < 0, negative, magnitude)));
    }

    public static Real Sinh(Real x)
    {
        Real size = Abs(x);
        Real grown = ExpMinusOne(Min(size, 1));
        return TimesSign(If(size < 1, 0.5 * (grown + grown / (grown + 1)), HalfExp(size) - 0.25 / HalfExp(size)), x);
    }

    public static Real Cosh(Real x) => HalfExp(Abs(x)) + 0.25 / HalfExp(Abs(x));

    public static Real Tanh(Real x)
    {
        // At 20, tanh is 1 to every digit.
        Real grown = ExpMinusOne(Abs(2 * Limit(x, 20)));
        return TimesSign(grown / (grown + 2), x);
    }

    /// <summary>Clamps, but leaves NaN as it is.</summary>
    private static Real Limit(Real x, double size) => If(x > size, size, If(x < -size, -size, x));

    private static Real HalfExp(Real x) => Exp(Limit(x, Saturation), 0, -1);

    /// <summary>exp(head + tail) times 2^shift.</summary>
    private static Real Exp(Real head, Real tail, int shift = 0)
    {
        (Real k, Real growth) = Reduce(head, tail);

        // The power of two is applied in halves, so that the result can be subnormal or overflow.
        Real half = Floor(0.5 * k);
        return (1 + growth) * PowerOfTwo(half) * PowerOfTwo(k - half + shift);
    }

    /// <summary>exp(x) - 1 of an argument that is known to be moderate.</summary>
    private static Real ExpMinusOne(Real x)
    {
        (Real k, Real growth) = Reduce(x, 0);
        Real scale = PowerOfTwo(k);
        return scale * growth + (scale - 1);
    }

    /// <summary>k and g with exp(head + tail) = 2^k (1 + g).</summary>
    private static (Real K, Real Growth) Reduce(Real head, Real tail)
    {
        Real k = Round((head + tail) * (1 / Ln2));
        Real r = head - k * Ln2Head + (tail - k * Ln2Tail);
        return (k, r + r * r * Series(r, Format.IsSingle ? 6 : 12, j => 1 / Factorial(j + 2)));
    }

    /// <summary>e and f with x = 2^e (1 + f), and 1 + f between the square roots of 1/2 and 2.</summary>
    private static (Real Exponent, Real Fraction) Decompose(Real x)
    {
        int lift = Format.FractionBits + 2;
        Flag subnormal = x < Math.ScaleB(1, 1 - Format.Bias);
        Real normal = If(subnormal, x * Math.ScaleB(1, lift), x);
        long lowest = Format.BitsOf(Math.Sqrt(0.5));
        Integer shifted = normal.Bits + (Format.BitsOf(1) - lowest);
        Real mantissa = ((shifted & ((1L << Format.FractionBits) - 1)) + lowest).AsBits;
        return (Exponent(shifted.AsBits) - If(subnormal, lift, 0), mantissa - 1);
    }

    /// <summary>(2 atanh(s) - 2 s) / s.</summary>
    private static Real AtanhTail(Real s) => s * s * Series(s * s, Format.IsSingle ? 5 : 11, j => 2.0 / (2 * j + 3));
}
