using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using static ParamSweep.Analysis.Rules.AperiodicOrbit;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// The rule for <c>quasiperiodic</c>: a displacement neither grows nor shrinks beyond what shear does, the orbit covers
/// the same range evenly in both searches, and nothing hints at a cycle.
/// </summary>
internal static class QuasiperiodicRule
{
    /// <summary>An orbit on a torus soon comes back this near its anchor, as a share of its range.</summary>
    private const double Nearness = 0.1;

    /// <summary>A torus is covered evenly, so its range is the same to this share in any long stretch.</summary>
    private const double RangeChange = 0.005;

    /// <summary>A period that has doubled three times has a multiple of this many peaks.</summary>
    private const int ThriceDoubled = 8;

    public static Flag Holds(OrbitEvidence orbit)
    {
        if (orbit.Row.Growth is not { } growth)
        {
            return false;
        }

        // On a torus, shear stretches a displacement at most in proportion to the number of turns.
        Flag onlyShears = Real.Abs(growth) < 1 + Exponential.Log(1 + orbit.Whole.Peaks);
        Flag coversEvenly = Revisits(orbit.Whole, Nearness, RangeChange) & Revisits(orbit.Late, Nearness, RangeChange);
        return onlyShears & coversEvenly & !MayBeClosing(orbit.Late) & !MayEndCascade(orbit);
    }

    /// <summary>
    /// At the end of a cascade of period doublings the exponent is 0 too. There the nearest returns come after ever
    /// more doubled periods, whereas on a torus one nearest return and the next have no common factor.
    /// </summary>
    private static Flag MayEndCascade(OrbitEvidence orbit) =>
        IsThriceDoubled(orbit.Whole) & IsThriceDoubled(orbit.Late);

    private static Flag IsThriceDoubled(Returns returns)
    {
        Real multiple = returns.PeaksPerReturn / ThriceDoubled;
        return multiple.Is(Real.Floor(multiple));
    }
}
