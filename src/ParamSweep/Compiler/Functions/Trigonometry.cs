using static ParamSweep.Compiler.Functions.Floats;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Compiler.Functions;

/// <summary>The circular functions, in arithmetic that every back end has.</summary>
internal static class Trigonometry
{
    /// <summary>What <c>Math.PI / 2</c> lacks of the true value.</summary>
    private const double QuarterTurnRest = 6.123233995736766e-17;

    private static NumberFormat Format => NumberFormat.Current;

    public static Real Sin(Real x) => Shifted(x, 0);

    public static Real Cos(Real x) => Shifted(x, 1);

    public static Real Tan(Real x) => Sin(x) / Cos(x);

    public static Real Atan(Real x)
    {
        // Subtracting 0, 1 or 2 eighths of a turn leaves an angle whose tangent r is at most sqrt(2) - 1 in size.
        Real size = Abs(x);
        Flag far = size > Math.Sqrt(2) + 1;
        Flag middling = size > Math.Sqrt(2) - 1;
        Real r = If(far, -1, If(middling, size - 1, size)) / If(far, size, If(middling, size + 1, 1));
        Real eighths = If(far, 2, If(middling, 1, 0));
        Real tail = r * r * r * Series(r * r, Format.IsSingle ? 9 : 20, j => Alternate(j) / (2 * j + 3));
        return TimesSign(eighths * (Math.PI / 4) + (r + tail), x);
    }

    /// <summary>The sine of x plus some quarter turns.</summary>
    private static Real Shifted(Real x, int quarters)
    {
        Real k = Round(x * (2 / Math.PI));
        Real r = Remainder(x, k);
        Real square = r * r;
        int terms = Format.IsSingle ? 4 : 8;
        Real sine = r + r * square * Series(square, terms, j => Alternate(j) / Factorial(2 * j + 3));
        Real cosine = 1
            + square * (square * Series(square, terms - 1, j => -Alternate(j) / Factorial(2 * j + 4)) - 0.5);
        Integer quadrant = ToInteger(k) + quarters;
        return TimesSign(If((quadrant & 1).Is(0), sine, cosine), (quadrant << (Format.Bits - 2)).AsBits);
    }

    /// <summary>
    /// x - k pi/2, with pi/2 in pieces so short that their products with k are exact while k is below 2^27 (2^16 in
    /// single precision). Beyond that the error is about that of rounding x itself.
    /// </summary>
    private static Real Remainder(Real x, Real k)
    {
        int digits = Format.IsSingle ? 8 : 26;
        double left = Math.PI / 2;
        Real r = x;
        for (int i = 0; i < 3; i++)
        {
            double piece = Head(left + QuarterTurnRest, digits);
            left -= piece;
            r -= k * piece;
        }

        r -= k * (left + QuarterTurnRest);
        return If(Abs(r) > 1, 1, r);
    }

    private static double Alternate(int j) => j % 2 == 0 ? -1 : 1;
}
