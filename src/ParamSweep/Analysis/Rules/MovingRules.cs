using ParamSweep.Analysis.Equilibria;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;
using static ParamSweep.Kernels.Observers.ReturnTolerance;

namespace ParamSweep.Analysis.Rules;

/// <summary>What the rules made of a moving row.</summary>
/// <param name="Regime">The number of a <see cref="Analysis.Regime"/>.</param>
/// <param name="Period">NaN unless the row is periodic.</param>
/// <param name="IsShownLate">Whether only the search over the window's last part showed that period.</param>
internal readonly record struct Motion(Real Regime, Real Period, Flag IsShownLate);

/// <summary>Tries, in order, the rules for a row that has finished and is not at rest.</summary>
internal sealed class MovingRules(Sweep sweep, OrbitEvidence orbit)
{
    /// <summary>A double this large has no fraction, so adding it rounds to a whole number.</summary>
    private const double Rounder = 1L << 52;

    private readonly PeriodicRule periodic = new(sweep, orbit);

    /// <param name="circled">The eigenvalues of the fixed point that the orbit goes round.</param>
    public Motion Judge(Eigenvalues circled)
    {
        Real period = periodic.Period(orbit.Whole, circled);
        Flag needsLateSearch = period.IsNaN;
        if (!needsLateSearch.IsRuledOut)
        {
            period = If(needsLateSearch, periodic.Period(orbit.Late, circled), period);
        }

        Real regime = (int)Regime.Periodic;
        if (!period.IsNaN.IsRuledOut)
        {
            regime = If(period.IsNaN, AperiodicRegime(), regime);
        }

        return new Motion(regime, period, needsLateSearch);
    }

    /// <summary>The first followed state's peaks in one period; NaN if there is no period.</summary>
    public Real PeaksPerPeriod(Motion motion)
    {
        Real peaks = If(motion.IsShownLate, orbit.Late.FirstStatePeaks, orbit.Whole.FirstStatePeaks);
        Real span = If(motion.IsShownLate, orbit.Late.Span, orbit.Whole.Span);
        return peaks * motion.Period / span + Rounder - Rounder;
    }

    /// <summary>The time from the first followed state's highest peak to another's; NaN if there is none.</summary>
    public Real Lag(Motion motion, int state)
    {
        Real firstTop = TopTime(motion, orbit.States[0]);
        Real ownTop = TopTime(motion, state);
        Real cycles = (ownTop - firstTop) / motion.Period;
        Real phase = cycles - Floor(cycles);

        // Peaks that coincide must not come out a whole period apart.
        Real lag = If(phase > 1 - Settled, 0, phase * motion.Period);
        return If((firstTop < 0) | (ownTop < 0), double.NaN, lag);
    }

    private Real TopTime(Motion motion, int state) =>
        If(motion.IsShownLate, orbit.Late.TopTime(state), orbit.Whole.TopTime(state));

    private Real AperiodicRegime()
    {
        Real regime = (int)Regime.Unsettled;
        Flag isPossible = AperiodicOrbit.IsPossible(orbit);
        if (isPossible.IsRuledOut)
        {
            return regime;
        }

        // The last of these that holds is the verdict.
        regime = If(isPossible & IrregularRule.Holds(orbit), (int)Regime.Irregular, regime);
        regime = If(isPossible & QuasiperiodicRule.Holds(orbit), (int)Regime.Quasiperiodic, regime);
        return If(isPossible & ChaoticRule.Holds(orbit), (int)Regime.Chaotic, regime);
    }
}
