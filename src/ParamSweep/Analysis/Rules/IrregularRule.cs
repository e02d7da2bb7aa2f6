using ParamSweep.Compiler;
using static ParamSweep.Analysis.Rules.AperiodicOrbit;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// The rule for <c>irregular</c>: the orbit never repeats, and no exponent was computed to tell chaos from a torus. The
/// returns alone must then rule out a transient.
/// </summary>
internal static class IrregularRule
{
    /// <summary>Some late peak must come this near the anchor, as a share of the orbit's range.</summary>
    private const double Nearness = 0.15;

    /// <summary>That range may differ by this share between the halves of a search.</summary>
    private const double RangeChange = 0.15;

    public static Flag Holds(OrbitEvidence orbit)
    {
        Flag comesBack = Revisits(orbit.Whole, Nearness, RangeChange) | Revisits(orbit.Late, Nearness, RangeChange);
        return (orbit.Row.Growth is null) & comesBack & !MayBeClosing(orbit.Late);
    }
}
