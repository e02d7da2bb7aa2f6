using ParamSweep.Analysis.Measured;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Observers.ReturnTolerance;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// A row is periodic when its whole state keeps returning to where it was at one peak, at equal times and up to the
/// end, more surely than luck would have it, in step with its forcing, and at no shorter interval.
/// </summary>
internal sealed class PeriodicRule(
    Sweep sweep, MeasuredRow row, RowVerdict verdict, EventConstraints events, OrbitEvidence orbit)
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

    private readonly ForcingPeriod? forcing =
        sweep.System.IsForced ? new(sweep.System, orbit.States, row, events.Series) : null;

    /// <summary>The relative error of a step, or of reading a state between steps.</summary>
    private double Error => row.Noise + (sweep.Solver.IsControlled ? 0 : verdict.StepError);

    private double NumericalDriftPerCycle => Math.Min(DriftPerError * Error, MostDriftPerCycle);

    /// <summary>Whether the orbit repeats. If so, its period, peaks and lags are noted.</summary>
    /// <param name="circled">The spectrum of the fixed point that the orbit goes round.</param>
    public bool Holds(Spectrum? circled) => Holds(orbit.Whole, circled) || Holds(orbit.Late, circled);

    private bool Holds(Returns returns, Spectrum? circled)
    {
        if (!Closes(returns, circled) || !IsMoreThanLuck(returns, circled) || !IsLeastPeriod(returns))
        {
            return false;
        }

        double period = Period(returns);
        bool hasEqualTimes = !double.IsNaN(period);
        if (!hasEqualTimes || !LastsToTheEnd(returns, period) || !events.Repeats(period, returns.AnchorTime))
        {
            return false;
        }

        if (ExponentContradicts(period) || orbit.IsChatter(returns))
        {
            return false;
        }

        Note(returns, period);
        return true;
    }

    /// <summary>Whether the candidate period came round, and each multiple of it ended at the anchor.</summary>
    private bool Closes(Returns returns, Spectrum? circled) =>
        returns.Count > 0 && returns.Drift <= AllowedDrift(returns, circled);

    /// <summary>The greatest distance from the anchor that still counts as a return.</summary>
    private double AllowedDrift(Returns returns, Spectrum? circled)
    {
        double numerical = NumericalDriftPerCycle * (returns.Count + 1);
        if (circled is { Real: 0 })
        {
            // Cycles round a centre attract nothing, so there is no settling to allow for.
            return numerical;
        }

        if (circled is not { Imaginary: > 0 } focus)
        {
            return Settled + numerical;
        }

        // Single precision must not claim what double would not. So round a focus its noise earns no allowance, and
        // only a bare step's own error does.
        bool single = sweep.Solver.Precision == Precision.Single;
        double settled = single ? Settled / 2 : Settled;
        double stepping = single ? Error - row.Noise : Error;
        double nearCycle = settled + Math.Min(numerical, DriftPerErrorAtFocus * stepping * returns.Count);
        return Math.Min(nearCycle, ShareOfSpiral * Math.Abs(focus.Real) * returns.Span);
    }

    private bool IsMoreThanLuck(Returns returns, Spectrum? circled)
    {
        if (returns.Count > 1)
        {
            return (returns.PeaksPerReturn - 1) * returns.Drift / returns.Count <= Luck;
        }

        // A single return must be the very next peak, and the window must have shown nothing against it.
        if (returns.PeaksPerReturn > 1 || (returns == orbit.Late && !orbit.IsPlanar))
        {
            return false;
        }

        // One interval cannot show that intervals are equal, unless a centre or the forcing keeps them so.
        return circled is { Real: 0 } || orbit.IsDriven
            || Math.Abs(returns.IntervalBefore - returns.Span) <= EqualTimes * returns.Span;
    }

    /// <summary>Whether every peak between two returns, and so every divisor of the period, clearly misses.</summary>
    private bool IsLeastPeriod(Returns returns)
    {
        if (returns.PeaksPerReturn == 1)
        {
            return true;
        }

        bool canDouble = !orbit.IsPlanar || sweep.System.Events.Count > 0;
        double leastRealMiss = Math.Min(Settled + DriftPerError * Error, ClearMiss);
        return returns.Miss >= Distinct * returns.Drift
            && returns.Miss >= (canDouble ? leastRealMiss : ClearMiss);
    }

    /// <summary>The period that the times of the returns give; NaN if they give none.</summary>
    private double Period(Returns returns)
    {
        double measured = returns.MeanInterval;
        bool equalTimes = returns.IntervalRange <= EqualTimes * measured;
        if (forcing is null || !orbit.IsForced)
        {
            return equalTimes ? measured : double.NaN;
        }

        double uncertainty = returns.IntervalRange + (Settled + NumericalDriftPerCycle) * measured / returns.Count;
        double period = equalTimes ? forcing.Match(returns, measured, uncertainty) : double.NaN;
        bool followsForcing = orbit.States.Length == 1 || returns.RestsAtPeaks;
        if (double.IsNaN(period) && followsForcing && sweep.System.Events.Count == 0)
        {
            // A single state can only settle on its forcing's own period. So can an orbit that comes to the same rest
            // after every season, although the times of its peaks are then not sharp, or not evenly spaced.
            double least = forcing.Least(returns);
            return returns.Span >= 2 * least ? least : double.NaN;
        }

        return period;
    }

    private bool LastsToTheEnd(Returns returns, double period)
    {
        // A row that ends on a plateau has reached its next return, but has yet to record it.
        double periodsAllowed = (returns.EndsOnTop ? 2 : 1) + Overdue;
        return verdict.EndTime - returns.LastTime <= periodsAllowed * period;
    }

    /// <summary>A free cycle has the exponent 0. Forcing and events can lower it, but nothing can raise it.</summary>
    private bool ExponentContradicts(double period)
    {
        if (orbit.Growth is not { } growth)
        {
            return false;
        }

        bool mayShrink = orbit.IsForced || sweep.System.Events.Count > 0;
        double departure = mayShrink ? growth : Math.Abs(growth);
        return departure > orbit.TellingGrowth && departure > MostGrowthPerPeriod * orbit.Window / period;
    }

    private void Note(Returns returns, double period)
    {
        verdict.Period = period;
        verdict.PeriodShownBy = returns;
        verdict.PeaksPerPeriod = Math.Round(returns.FirstStatePeaks * period / returns.Span);
        for (int i = 0; i < verdict.Lag.Length; i++)
        {
            verdict.Lag[i] = Lag(returns.TopTime[orbit.States[0]], returns.TopTime[i], period);
        }
    }

    private static double Lag(double firstTop, double ownTop, double period)
    {
        if (firstTop < 0 || ownTop < 0)
        {
            return double.NaN;
        }

        // Peaks that coincide must not come out a whole period apart.
        double cycles = (ownTop - firstTop) / period;
        double phase = cycles - Math.Floor(cycles);
        return phase > 1 - Settled ? 0 : phase * period;
    }
}
