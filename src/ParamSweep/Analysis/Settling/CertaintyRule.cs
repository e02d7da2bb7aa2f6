using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Observers.ReturnTolerance;

namespace ParamSweep.Analysis.Settling;

/// <summary>
/// The rule that lets a row end early. Each regime's own rule describes one window. This one asks whether a run to the
/// end would bear that verdict out. One instance serves one thread.
/// </summary>
internal sealed class CertaintyRule(Sweep sweep, MeasuredRow row, RowVerdict verdict)
{
    /// <summary>
    /// A window must hold this many of the longest season, so that averages over its late half are true.
    /// </summary>
    public const double FewestSeasons = 8;

    /// <summary>A cycle must have come round this often.</summary>
    public const double FewestReturns = 2;

    /// <summary>A state that dies out is followed down to this share of its greatest size.</summary>
    private const double Gone = 1e-9;

    /// <summary>It has stopped falling if it is over this share of its size in the last window.</summary>
    private const double StillFalling = 0.5;

    /// <summary>An orbit that never repeats must keep its verdict through a window of this many peaks.</summary>
    private const double FewestAperiodicPeaks = 1000;

    /// <summary>
    /// With a stable fixed point beside it, chaos may be a transient, and must last this much longer.
    /// </summary>
    private const double BesideStablePoint = 30;

    /// <summary>Its range may move by this share of its width from one window to the next.</summary>
    private const double RangeChange = 0.15;

    /// <summary>The exponents of two windows running must agree to this share.</summary>
    private const double ExponentChange = 0.03;

    /// <summary>A displacement's length swings by a few e-folds, so an exponent must rest on this many.</summary>
    private const double FewestEFolds = 100;

    /// <summary>A cycle's exponent counts as 0 under this many e-folds a period.</summary>
    private const double NeutralPerPeriod = 0.005;

    /// <summary>A steady row's exponent counts as 0 under this many e-folds a window.</summary>
    private const double NeutralPerWindow = 1;

    private readonly LevelsAhead levels = new(sweep, row, verdict);
    private readonly StablePoints stablePoints = new(sweep.System, row);
    private readonly bool[] leftOut = Accumulators.LeftOut(sweep.System);
    private readonly Evaluator durations = new([.. sweep.System.Events.Select(rule => rule.Duration ?? 0)]);
    private readonly double[] duration = new double[sweep.System.Events.Count];

    public bool Holds(Outlook outlook, RowHistory history)
    {
        bool showsAllSeasons =
            row.WindowStart >= outlook.QuietFrom && row.WindowLength >= FewestSeasons * outlook.LongestSeason;
        if (!showsAllSeasons || AnyEventIsStillInForce())
        {
            return false;
        }

        return verdict.Regime switch
        {
            Regime.Steady => StaysAtRest() && !IsStillDyingOut(history)
                && HasFirmExponent(history) && !levels.AnyBeforePoint(history),
            Regime.Periodic => KeepsRepeating() && HasFirmExponent(history) && !levels.AnyOnOrbit(history),
            Regime.Chaotic or Regime.Quasiperiodic or Regime.Irregular =>
                KeepsWandering(history) && HasFirmExponent(history) && !levels.AnyOnOrbit(history),
            _ => false,
        };
    }

    /// <summary>
    /// Whether an event with a condition has set a parameter for a while, and is not part of the cycle.
    /// </summary>
    private bool AnyEventIsStillInForce()
    {
        durations.Evaluate(0, [], row.Inputs, duration);
        for (int i = 0; i < duration.Length; i++)
        {
            if (sweep.System.Events[i].Condition is null || !(duration[i] > 0))
            {
                continue;
            }

            bool actedInWindow = row.LastTriggerTime[i] + duration[i] >= row.WindowStart;
            bool isPartOfCycle = verdict.Regime != Regime.Steady
                && row.LastTriggerTime[i] - row.LastTriggerInterval[i] >= row.WindowStart;
            if (actedInWindow && !isPartOfCycle)
            {
                return true;
            }
        }

        return false;
    }

    private bool StaysAtRest()
    {
        // A population that underflowed is held at 0, but will come back if it can invade.
        if (row.HasLoss && verdict.Spectrum is { Real: > 0 })
        {
            return false;
        }

        // Averaged eigenvalues miss a resonance with the forcing, which shows as swings that grow.
        for (int i = 0; i < leftOut.Length && verdict.IsForced; i++)
        {
            double point = verdict.Equilibrium[i];
            (Real earlier, Real later) = row.Kernel.LateRange.Distance(i, point);
            Flag isAboveNoise = later > DriftPerError * row.Kernel.Noise * Math.Abs(point);
            if (!leftOut[i] && (row.Kernel.LateRange.TurnedInBoth & isAboveNoise & (later > earlier)).Known)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The rule for <c>steady</c> measures a state that goes to 0 against its greatest size. After a start far above
    /// the model's own scale, another attractor may still lie between it and 0, so it is followed while it falls.
    /// </summary>
    private bool IsStillDyingOut(RowHistory history)
    {
        // At a neutral point the fall is not exponential, and would take for ever.
        for (int i = 0; i < leftOut.Length && verdict.Spectrum is not { Real: 0 }; i++)
        {
            double size = Math.Abs(row.Final[i]);
            bool diesOut = !leftOut[i] && row.KeptSign[i] && verdict.Equilibrium[i] == 0;
            bool falls = size < StillFalling * history.Range[i].Reach;
            if (diesOut && falls && size > Gone * row.Largest[i])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The rule for <c>periodic</c> allows a drift for settling, once in a window. Over a short window that would hide
    /// a slow trend, so here that allowance is spread over all the time that is left.
    /// </summary>
    private bool KeepsRepeating()
    {
        Returns returns = verdict.PeriodShownBy!;
        double numerical = row.Kernel.NumericalDriftPerCycle.Known * returns.Count.Known;
        double settling = Settled * returns.Span.Known / (sweep.Time.End - row.WindowStart);
        return returns.Count.Known >= FewestReturns && returns.Drift.Known <= numerical + settling;
    }

    private bool KeepsWandering(RowHistory history)
    {
        double peaks = row.Kernel.Recurrences!.Whole.Peaks.Known;
        if (history.Verdict.Regime != verdict.Regime || peaks < FewestAperiodicPeaks)
        {
            return false;
        }

        for (int i = 0; i < leftOut.Length; i++)
        {
            if (!leftOut[i] && HasMoved(history.Range[i], RowHistory.LateRange(row, i), i))
            {
                return false;
            }
        }

        return peaks >= BesideStablePoint * FewestAperiodicPeaks || verdict.IsForced || !stablePoints.AnyNearOrbit();
    }

    /// <summary>Whether a state's range has a trend. That of a species which is dying out is no matter.</summary>
    private bool HasMoved(Interval before, Interval now, int i)
    {
        bool isDyingOut = row.KeptSign[i] && now.High < before.High && now.High < Settled * row.Largest[i];
        double shift = Math.Max(Math.Abs(now.Low - before.Low), Math.Abs(now.High - before.High));
        return !isDyingOut && shift > RangeChange * now.Width + DriftPerError * row.Kernel.Noise * row.Largest[i];
    }

    private bool HasFirmExponent(RowHistory history)
    {
        if (row.Kernel.Growth is not { } growth)
        {
            return true;
        }

        double now = verdict.Lyapunov;
        double before = history.Verdict.Lyapunov;
        double neutral = verdict.Regime switch
        {
            Regime.Periodic => NeutralPerPeriod / verdict.Period,
            Regime.Steady => NeutralPerWindow / row.WindowLength,
            Regime.Quasiperiodic => double.PositiveInfinity,
            _ => 0,
        };

        // A displacement that keeps growing will take the row off a cycle, however exactly that has repeated so far.
        bool isNeutral = Math.Abs(now) <= neutral && Math.Abs(before) <= neutral;
        bool isLongEnough = Math.Abs(growth.Known) >= FewestEFolds;
        bool agrees = isLongEnough && (now == before || Math.Abs(now - before) <= ExponentChange * Math.Abs(before));
        return isNeutral || (agrees && (now < 0 || verdict.Regime != Regime.Periodic));
    }
}
