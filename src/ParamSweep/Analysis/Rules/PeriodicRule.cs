using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;
using static ParamSweep.Kernels.Observers.ReturnTolerance;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// A row is periodic when its whole state keeps returning to where it was at one peak, at equal times and up to the
/// end, more surely than luck would have it, in step with its forcing, and at no shorter interval.
/// </summary>
internal sealed class PeriodicRule(Sweep sweep, OrbitEvidence orbit)
{
    /// <summary>Around a focus, the drift must be under this share of what its eigenvalue gives a spiral.</summary>
    private const double ShareOfSpiral = 0.02;

    /// <summary>Around a focus, only this many step errors a cycle are put down to the numerics.</summary>
    private const double DriftPerErrorAtFocus = 3;

    /// <summary>The times between returns may differ by this share of the period.</summary>
    private const double EqualTimes = 1e-3;

    /// <summary>A return is overdue when this share of a period has passed since it was expected.</summary>
    private const double Overdue = 0.01;

    /// <summary>
    /// An orbit that never repeats has some peak come near by chance, and the more peaks it may choose from, the
    /// nearer. The drift in a period, times the other peaks in it, must be under this.
    /// </summary>
    private const double Luck = 1e-4;

    /// <summary>
    /// The other peaks must miss by this many times the drift. An alternation that is dying away drifts by as much
    /// as it loses, so it passes for a doubled period only if it loses next to nothing.
    /// </summary>
    private const double Distinct = 100;

    /// <summary>
    /// A miss this wide is never numerical. A free orbit in a plane cannot double its period, so it needs that much.
    /// </summary>
    private const double ClearMiss = 0.01;

    /// <summary>A cycle's Lyapunov exponent is far from 0 when it passes this many e-folds a period.</summary>
    private const double MostGrowthPerPeriod = 0.05;

    private readonly KernelOutputs row = orbit.Row;

    private bool HasEvents => sweep.System.Events.Count > 0;

    /// <summary>The period that one search shows the orbit to have; NaN if it shows none.</summary>
    /// <param name="circled">The eigenvalues of the fixed point that the orbit goes round.</param>
    public Real Period(Returns returns, Eigenvalues circled)
    {
        Flag holds = Closes(returns, circled);
        if (!holds.IsRuledOut)
        {
            holds &= IsMoreThanLuck(returns, circled) & IsLeastPeriod(returns);
        }

        if (holds.IsRuledOut)
        {
            return double.NaN;
        }

        Real period = PeriodOfTimes(returns);
        holds &= LastsToTheEnd(returns, period) & !ExponentContradicts(period);
        if (orbit.Influences is { } influences && holds.Known)
        {
            holds = influences.Repeat(returns, period.Known) && !influences.MakeChatter(returns);
        }

        return If(holds, period, double.NaN);
    }

    /// <summary>Whether the candidate period came round, and each multiple of it ended at the anchor.</summary>
    private Flag Closes(Returns returns, Eigenvalues circled)
    {
        Flag cameRound = returns.Count > 0;
        return cameRound.IsRuledOut ? false : cameRound & (returns.Drift <= AllowedDrift(returns, circled));
    }

    /// <summary>The greatest distance from the anchor that still counts as a return.</summary>
    private Real AllowedDrift(Returns returns, Eigenvalues circled)
    {
        // Cycles round a centre attract nothing, so there is no settling to allow for.
        Real roundCentre = row.NumericalDriftPerCycle * (returns.Count + 1);
        Real elsewhere = Settled + roundCentre;

        // Single precision must not claim what double would not. So round a focus its noise earns no allowance, and
        // only a bare step's own error does.
        bool single = sweep.Solver.Precision == Precision.Single;
        double settled = single ? Settled / 2 : Settled;
        Real stepping = single ? row.StateError - row.Noise : row.StateError;
        Real nearCycle = settled + Min(roundCentre, DriftPerErrorAtFocus * stepping * returns.Count);
        Real roundFocus = Min(nearCycle, ShareOfSpiral * Abs(circled.Real) * returns.Span);

        return If(circled.Real.Is(0), roundCentre, If(circled.Imaginary > 0, roundFocus, elsewhere));
    }

    private Flag IsMoreThanLuck(Returns returns, Eigenvalues circled)
    {
        Flag beatsChance = (returns.PeaksPerReturn - 1) * returns.Drift / returns.Count <= Luck;

        // A single return must be the very next peak, and the window must have shown nothing against it.
        Flag isUnopposed = (returns.PeaksPerReturn <= 1) & ((returns == orbit.Whole) | orbit.IsPlanar);

        // One interval cannot show that intervals are equal, unless a centre or the forcing keeps them so.
        Flag isVouchedFor = circled.Real.Is(0) | orbit.IsDriven
            | (Abs(returns.IntervalBefore - returns.Span) <= EqualTimes * returns.Span);

        return Flag.If(returns.Count > 1, beatsChance, isUnopposed & isVouchedFor);
    }

    /// <summary>Whether every peak between two returns, and so every divisor of the period, clearly misses.</summary>
    private Flag IsLeastPeriod(Returns returns)
    {
        Flag canDouble = !orbit.IsPlanar | HasEvents;
        Real leastRealMiss = If(canDouble, Min(Settled + DriftPerError * row.StateError, ClearMiss), ClearMiss);
        Flag othersMiss = (returns.Miss >= Distinct * returns.Drift) & (returns.Miss >= leastRealMiss);
        return returns.PeaksPerReturn.Is(1) | othersMiss;
    }

    /// <summary>The period that the times of the returns give; NaN if they give none.</summary>
    private Real PeriodOfTimes(Returns returns)
    {
        Flag areEqual = returns.IntervalRange <= EqualTimes * returns.MeanInterval;
        return orbit.Influences?.Forcing is { } forcing
            ? PeriodUnder(forcing, returns, areEqual.Known)
            : If(areEqual, returns.MeanInterval, double.NaN);
    }

    private double PeriodUnder(ForcingPeriod forcing, Returns returns, bool hasEqualTimes)
    {
        Real measured = returns.MeanInterval;
        Real uncertainty = returns.IntervalRange + (Settled + row.NumericalDriftPerCycle) * measured / returns.Count;
        double period = hasEqualTimes ? forcing.Match(returns, measured.Known, uncertainty.Known) : double.NaN;
        bool followsForcing = orbit.States.Length == 1 || returns.RestsAtPeaks.Known;
        if (double.IsNaN(period) && followsForcing && !HasEvents)
        {
            // A single state can only settle on its forcing's own period. So can an orbit that comes to the same rest
            // after every season, although the times of its peaks are then not sharp, or not evenly spaced.
            double least = forcing.Least(returns);
            return returns.Span.Known >= 2 * least ? least : double.NaN;
        }

        return period;
    }

    /// <summary>False if there is no period.</summary>
    private Flag LastsToTheEnd(Returns returns, Real period)
    {
        // A row that ends on a plateau has reached its next return, but has yet to record it.
        Real periodsAllowed = If(returns.EndsOnTop, 2, 1) + Overdue;
        return row.WindowEnd - returns.LastTime <= periodsAllowed * period;
    }

    /// <summary>A free cycle has the exponent 0. Forcing and events can lower it, but nothing can raise it.</summary>
    private Flag ExponentContradicts(Real period)
    {
        if (row.Growth is not { } growth)
        {
            return false;
        }

        bool mayShrink = orbit.Influences?.Forcing is not null || HasEvents;
        Real departure = mayShrink ? growth : Abs(growth);
        return (departure > orbit.TellingGrowth) & (departure > MostGrowthPerPeriod * row.WindowLength / period);
    }
}
