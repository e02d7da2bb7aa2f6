using ParamSweep.Analysis.Measured;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Settling;

/// <summary>
/// Chooses the windows of a row that runs until it has settled. They decide how soon a verdict is seen, and never
/// which path the row takes.
/// </summary>
internal sealed class WindowPlanner(Sweep sweep, MeasuredRow row, RowVerdict verdict)
{
    /// <summary>The first window lasts this many of the row's time scales: a few turns of its quickest cycle.</summary>
    private const double FirstTimeScales = 32;

    /// <summary>A later one lasts this share of the time so far, so a row overshoots its verdict by little.</summary>
    private const double UsualShare = 0.5;

    /// <summary>With no peak to go by, the time is doubled.</summary>
    private const double ShareWithoutPeaks = 1;

    /// <summary>Where an eigenvalue foretells the time still needed, it is believed within these shares.</summary>
    private const double LeastShare = 0.25;
    private const double GreatestShare = 4;

    /// <summary>A row is steady within this relative distance of its point, with a little to spare.</summary>
    private const double AtRest = 1e-5;

    /// <summary>An anchor, two returns and the fall from the last fit into this many periods, at any phase.</summary>
    private const double PeriodsToShow = CertaintyRule.FewestReturns + 1.6;

    /// <summary>A window holds at least this many bare steps.</summary>
    private const double FewestSteps = 32;

    /// <summary>It is at least this share of its start, so that single precision can tell its edges apart.</summary>
    private const double FinestShare = 1e-3;

    /// <summary>A steady row's closing window is this share of its start: in effect, one step.</summary>
    private const double MomentShare = 1e-6;

    /// <summary>A retraced row pauses this many closing windows before the end, since its step may overshoot.</summary>
    private const double RoomToClose = 1.5;

    /// <summary>With this many peaks in it, a window is long enough for every rule.</summary>
    private const double AmplePeaks = 100;

    private readonly double end = sweep.Time.End;

    /// <summary>Whether a last window may have left the row unsettled where its whole course would not.</summary>
    public bool HadTooFewPeaks =>
        verdict.Regime == Regime.Unsettled && row.Kernel.Recurrences?.Whole.Peaks.Known is >= 0 and < AmplePeaks;

    /// <summary>The leg that takes a row from its start.</summary>
    public Leg First(Outlook outlook)
    {
        double start = sweep.Time.Transient;
        return Plan(outlook, start, FirstTimeScales * outlook.TimeScale) with { IsResumed = false };
    }

    /// <summary>The leg that takes a row from its start to the end, in one window.</summary>
    public Leg Whole(Outlook outlook) => new(sweep.Time.Transient, end, end, outlook.TimeScale, IsResumed: false);

    /// <summary>The leg that follows a window in which the row was not decided.</summary>
    public Leg Next(Outlook outlook)
    {
        if (row.WindowStart < outlook.QuietFrom)
        {
            // The row has waited for its last change, and its clock starts again.
            return Plan(outlook, row.EndTime, FirstTimeScales * outlook.TimeScale);
        }

        double elapsed = row.EndTime - outlook.QuietFrom;
        double timeToRest = TimeToRest();
        double length = double.IsNaN(timeToRest)
            ? TimeToRepeat(elapsed)
            : Math.Clamp(timeToRest, LeastShare * elapsed, GreatestShare * elapsed);
        return Plan(outlook, row.EndTime, length);
    }

    /// <summary>The last leg of a steady or periodic row, whose summaries describe the attractor alone.</summary>
    /// <param name="period">NaN for a steady row.</param>
    public Leg Closing(Outlook outlook, double period)
    {
        double start = row.EndTime;
        if (double.IsNaN(period))
        {
            return new Leg(start, start * (1 + MomentShare), end, outlook.TimeScale, IsResumed: true);
        }

        double stop = start + ClosingLength(period);
        return new Leg(start, stop, stop, outlook.TimeScale, IsResumed: true);
    }

    /// <summary>A last window over again, as far as leaves room for a closing one before the end.</summary>
    public Leg Retraced(Leg last, double period) =>
        last with { End = Math.Max(end - RoomToClose * ClosingLength(period), last.Start + FinestShare * period) };

    /// <summary>
    /// One period; or two for an orbit diagram, since a peak counts only once the fall from it is seen.
    /// </summary>
    private double ClosingLength(double period) => sweep.Summaries.PeaksOf is null ? period : 2 * period;

    private Leg Plan(Outlook outlook, double start, double wanted)
    {
        double least = Math.Max(FinestShare * start, FewestSteps * BareStep());
        double seasons = (CertaintyRule.FewestSeasons + 1) * outlook.LongestSeason;
        double length = Math.Max(wanted, Math.Max(least, seasons));
        double pause = start + length;
        if (start < outlook.QuietFrom)
        {
            // Rounding in the kernel must not bring the pause just before the change that it waits for.
            pause = Math.Max(outlook.QuietFrom * (1 + MomentShare), start + least);
            length = 0;
        }

        // The last window must not be a remnant that is too short for a verdict.
        bool isLast = pause + length >= end;
        return new Leg(start, isLast ? end : pause, end, outlook.TimeScale, IsResumed: true);
    }

    private double BareStep() => sweep.Solver.IsControlled ? 0 : sweep.Solver.Step!.Value;

    /// <summary>
    /// The time that a stable point's eigenvalue needs to bring the row to rest; NaN if there is none.
    /// </summary>
    private double TimeToRest()
    {
        if (verdict.Regime != Regime.Unsettled || verdict.Spectrum is not { Real: < 0 } spectrum)
        {
            return double.NaN;
        }

        double distance = 0;
        for (int i = 0; i < row.Final.Length; i++)
        {
            double point = verdict.Equilibrium[i];
            double gap = Math.Abs(row.Final[i] - point) / (point == 0 ? row.Largest[i] : Math.Abs(point));
            distance = gap > distance ? gap : distance;
        }

        return Math.Log(distance / AtRest) / -spectrum.Real;
    }

    private double TimeToRepeat(double elapsed)
    {
        if (verdict.Regime == Regime.Periodic && verdict.PeriodShownBy!.Count.Known < CertaintyRule.FewestReturns)
        {
            return Math.Max(PeriodsToShow * verdict.Period, LeastShare * elapsed);
        }

        double peaks = row.Kernel.Recurrences?.Whole.Peaks.Known ?? 0;
        if (peaks < 1)
        {
            // A cycle takes at least as long as a small swing round its fixed point.
            double smallSwing = verdict.Spectrum is { Imaginary: > 0 } focus ? Math.Tau / focus.Imaginary : 0;
            return Math.Clamp(PeriodsToShow * smallSwing, ShareWithoutPeaks * elapsed, GreatestShare * elapsed);
        }

        double peakSpacing = row.WindowLength / (peaks + 1);
        return Math.Max(UsualShare * elapsed, PeriodsToShow * peakSpacing);
    }
}
