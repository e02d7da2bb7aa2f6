using System.Numerics;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// The eigenvalues of a 3 by 3 matrix in closed form, which is several times quicker than a general decomposition.
/// </summary>
internal static class CharacteristicCubic
{
    /// <summary>
    /// Rounding moves a root by about 1e-16 over the polynomial's slope there. Where that slope times the root's real
    /// part is above this, the real part keeps ten digits.
    /// </summary>
    private const double WellConditioned = 1e-5;

    /// <param name="m">The matrix, with no entry larger than 1.</param>
    /// <returns>False if some root is too near another, or the imaginary axis, to be trusted.</returns>
    public static bool TrySolve(ReadOnlySpan<double> m, Span<Complex> roots)
    {
        double trace = m[0] + m[4] + m[8];
        double firstMinor = m[4] * m[8] - m[5] * m[7];
        double minors = firstMinor + (m[0] * m[8] - m[2] * m[6]) + (m[0] * m[4] - m[1] * m[3]);
        double determinant =
            m[0] * firstMinor - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);

        double real = RealRoot(trace, minors, determinant);
        double mean = (trace - real) / 2;
        double square = mean * mean - (minors - 2 * mean * real);
        Complex half = square < 0 ? new Complex(0, Math.Sqrt(-square)) : Math.Sqrt(square);
        roots[0] = real;
        roots[1] = mean + half;
        roots[2] = mean - half;

        bool good = true;
        for (int i = 0; i < 3; i++)
        {
            Complex slope = (roots[i] - roots[(i + 1) % 3]) * (roots[i] - roots[(i + 2) % 3]);
            good &= slope.Magnitude * Math.Abs(roots[i].Real) > WellConditioned;
        }

        return good;
    }

    /// <summary>A real root of x³ − trace x² + minors x − determinant, by Cardano's formula or Viète's.</summary>
    private static double RealRoot(double trace, double minors, double determinant)
    {
        double centre = trace / 3;
        double q = centre * centre - minors / 3;
        double r = centre * centre * centre - centre * minors / 2 + determinant / 2;
        double discriminant = r * r - q * q * q;
        if (discriminant < 0)
        {
            double radius = Math.Sqrt(q);
            return centre + Math.CopySign(2 * radius, r) * Math.Cos(Math.Acos(Math.Abs(r) / (q * radius)) / 3);
        }

        double u = Math.Cbrt(r + Math.CopySign(Math.Sqrt(discriminant), r));
        return centre + u + q / u;
    }
}
