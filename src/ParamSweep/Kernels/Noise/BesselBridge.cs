using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Noise;

/// <summary>
/// The bridge near a level at which square-root noise vanishes, and from which an inflow lifts a state.
/// </summary>
internal static class BesselBridge
{
    /// <summary>Past this the chance is under 1e-5. Up to it, the series below has six digits.</summary>
    private const double FurthestReach = 6;
    private const int Terms = 11;

    /// <summary>The chance of a touch: 1 - I(μ, z) / I(-μ, z), of the modified Bessel function.</summary>
    /// <param name="order">μ, between 0 and 1: 1 less twice the inflow over the variance's slope.</param>
    /// <param name="z">The product of the two ends' distances, over the step's length.</param>
    public static Real ChanceOfTouch(Real order, Real z)
    {
        Real leading = Exponential.Exp(2 * order * Exponential.Log(z / 2)) * GammaRatio(order);
        return If(z < FurthestReach, 1 - leading * Series(order, z) / Series(-order, z), 0);
    }

    /// <summary>I(μ, z) over its leading term.</summary>
    private static Real Series(Real order, Real z)
    {
        Real sum = 1;
        for (int k = Terms; k >= 1; k--)
        {
            sum = 1 + sum * z * z / (4 * k * (k + order));
        }

        return sum;
    }

    /// <summary>Γ(1 - μ) / Γ(1 + μ). The series has Euler's constant and ζ(3), ζ(5), ..., each less 1.</summary>
    private static Real GammaRatio(Real order)
    {
        double[] zetas = [-0.4227843351, 0.2020569032, 0.0369277551, 0.0083492774, 0.0020083928, 0.0004941886];
        Real rest = 2 * order * Floats.Series(order * order, zetas.Length, j => zetas[j] / (2 * j + 1));
        return (1 + order) / (1 - order) * Exponential.Exp(rest);
    }
}
