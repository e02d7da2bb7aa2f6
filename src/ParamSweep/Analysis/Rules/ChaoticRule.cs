using ParamSweep.Compiler;
using static ParamSweep.Analysis.Rules.AperiodicOrbit;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// The rule for <c>chaotic</c>: a displacement grows by more than shear can explain, it is still growing late in the
/// window, and the orbit comes back near its anchor.
/// </summary>
internal static class ChaoticRule
{
    /// <summary>Late in the window, chaos keeps over this share of its exponent. An ended transient does not.</summary>
    private const double LastingShare = 0.25;

    /// <summary>Chaos may take long to revisit a place, so a return need only be this near.</summary>
    private const double Nearness = 0.4;

    /// <summary>Its range varies from stretch to stretch, so any change is allowed.</summary>
    private const double RangeChange = double.PositiveInfinity;

    public static Flag Holds(OrbitEvidence orbit)
    {
        if (orbit.Row.Growth is not { } growth)
        {
            return false;
        }

        Flag stretches = growth > orbit.TellingGrowth;
        Flag stillStretches = orbit.Row.LateExponent > LastingShare * growth / orbit.Row.WindowLength;
        Flag comesBack = Revisits(orbit.Whole, Nearness, RangeChange) | Revisits(orbit.Late, Nearness, RangeChange);
        return stretches & stillStretches & comesBack;
    }
}
