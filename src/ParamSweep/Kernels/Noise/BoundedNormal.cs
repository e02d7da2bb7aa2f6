using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Noise;

/// <summary>
/// Bends a standard normal number so that it passes no boundary, yet keeps its mean of 0 and its variance of 1. This is
/// Andersen's quadratic-exponential scheme, with a third law for when there is a boundary near on both sides.
/// A boundary's nearness is 1 over its distance in standard deviations, and 0 if there is none.
/// </summary>
internal static class BoundedNormal
{
    /// <summary>
    /// Andersen's switch. The quadratic exists up to a squared nearness of 2, the exponential from 1.
    /// </summary>
    private const double MostQuadratic = 1.5;

    // Either law's long tail is negligible past this many standard deviations, and this many more times the nearness.
    private const double TailReach = 3;
    private const double TailReachPerNearness = 4;

    public static Real From(Real normal, Real nearnessBelow, Real nearnessAbove)
    {
        // Mirrored if need be, so that the nearer boundary is below.
        Real side = If(nearnessAbove > nearnessBelow, -1, 1);
        Real z = side * normal;
        Real near = Max(nearnessBelow, nearnessAbove);
        Real far = Min(nearnessBelow, nearnessAbove);

        var bounded = new Variable(Quadratic(z, near));
        Flag isHemmedIn = far * (TailReach + TailReachPerNearness * near) > 1;
        Flag.When(isHemmedIn | (near * near > MostQuadratic), () =>
        {
            Real upperTail = 0.5 * ErrorFunction.Erfc(z * Math.Sqrt(0.5));
            bounded.Value = If(isHemmedIn, ThreePoint(upperTail, near, far), AtomAndExponential(upperTail, near));
        });
        return side * If(bounded.Value * far > 1, 1 / far, bounded);
    }

    /// <summary>A parabola whose least value is the boundary. Its skew is that of square-root noise.</summary>
    private static Real Quadratic(Real z, Real near)
    {
        Real bend = 0.5 * near / (1 + Sqrt(1 - 0.5 * near * near));
        return Sqrt(1 - 2 * bend * bend) * z + bend * (z * z - 1);
    }

    /// <summary>Exactly on the boundary, or else an exponential distance from it.</summary>
    private static Real AtomAndExponential(Real upperTail, Real near)
    {
        Real escapes = 2 / (1 + near * near);
        Real gapLeft = If(upperTail < escapes, Exponential.Log(escapes / upperTail) / escapes, 0);
        return (gapLeft - 1) / near;
    }

    /// <summary>On either boundary, or unmoved. The variance is less than 1 if there is no room for that.</summary>
    private static Real ThreePoint(Real upperTail, Real near, Real far)
    {
        Real moves = Min(near * far, 1);
        Real rises = moves * far / (near + far);
        Real unlessRisen = If(1 - upperTail <= moves - rises, -1 / near, 0);
        return If(upperTail < rises, 1 / far, unlessRisen);
    }
}
