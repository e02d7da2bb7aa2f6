using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// The eigenvalues of a 2 by 2 or 3 by 3 matrix, as the roots of its characteristic polynomial. That is several times
/// quicker than a general decomposition, and has no branches.
/// </summary>
internal static class CharacteristicRoots
{
    /// <summary>
    /// Rounding moves a root by about 1e-16 over the polynomial's slope there. Where that slope times the root's real
    /// part is above this, the real part keeps ten digits.
    /// </summary>
    private const double WellConditioned = 1e-5;

    /// <summary>Newton's method needs no more for the real root of a cubic that is well conditioned.</summary>
    private const int Iterations = 8;

    /// <summary>A last correction of under this share of that root leaves only rounding.</summary>
    private const double Converged = 1e-8;

    /// <summary>The roots for the diagonal a, d, where the other two entries have a given product.</summary>
    public static (Root First, Root Second) OfTwo(Real a, Real d, Real product)
    {
        Real mean = (a + d) / 2;
        Real square = (a - mean) * (a - mean) + product;
        Real half = Sqrt(Abs(square));
        var pair = new Root(mean, half);

        // The smaller of two real roots comes from the determinant, since a difference would lose its digits.
        Real larger = mean + If(mean < 0, -half, half);
        Real smaller = (a * d - product) / larger;
        Flag areReal = square > 0;
        return (Root.If(areReal, new Root(larger, 0), pair), Root.If(areReal, new Root(smaller, 0), pair));
    }

    /// <param name="m">The matrix by rows, with no entry larger than 1.</param>
    /// <returns>False if some root is too near another, or the imaginary axis, to be trusted.</returns>
    public static Flag TryThree(ReadOnlySpan<Real> m, Span<Root> roots)
    {
        Real trace = m[0] + m[4] + m[8];
        Real firstMinor = m[4] * m[8] - m[5] * m[7];
        Real minors = firstMinor + (m[0] * m[8] - m[2] * m[6]) + (m[0] * m[4] - m[1] * m[3]);
        Real determinant =
            m[0] * firstMinor - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
        (Real real, Flag isTrusted) = RealRoot(trace, minors, determinant);

        // The other two lie on either side of their mean, along one axis or the other.
        Real mean = (trace - real) / 2;
        Real square = mean * mean - (minors - 2 * mean * real);
        Real half = Sqrt(Abs(square));
        Real alongReal = If(square < 0, 0, half);
        Real alongImaginary = If(square < 0, half, 0);
        roots[0] = new Root(real, 0);
        roots[1] = new Root(mean + alongReal, alongImaginary);
        roots[2] = new Root(mean - alongReal, alongImaginary);

        // The slope at a root is the product of its distances from the other two.
        Real toSecond = Distance(roots[1], real);
        Real toThird = Distance(roots[2], real);
        isTrusted &= toSecond * toThird * Abs(real) > WellConditioned;
        isTrusted &= toSecond * 2 * half * Abs(roots[1].Real) > WellConditioned;
        isTrusted &= toThird * 2 * half * Abs(roots[2].Real) > WellConditioned;
        return isTrusted;
    }

    private static Real Distance(Root root, Real real) =>
        Sqrt((root.Real - real) * (root.Real - real) + root.Imaginary * root.Imaginary);

    /// <summary>The real root of x³ − trace x² + minors x − determinant that is furthest from their mean.</summary>
    private static (Real Root, Flag HasConverged) RealRoot(Real trace, Real minors, Real determinant)
    {
        // With x = centre ± y, the cubic is y³ − p y − |r|, and the root is its largest.
        Real centre = trace / 3;
        Real p = 3 * centre * centre - minors;
        Real r = 2 * centre * centre * centre - centre * minors + determinant;

        // The cubic is convex and rising from this start on, so Newton's method cannot go astray.
        Real y = Sqrt(If(p > 0, p, 0) + Sqrt(Abs(r)));
        Real correction = 0;
        for (int i = 0; i < Iterations; i++)
        {
            correction = ((y * y - p) * y - Abs(r)) / (3 * y * y - p);
            y -= correction;
        }

        return (centre + If(r < 0, -y, y), Abs(correction) <= Converged * y);
    }
}
