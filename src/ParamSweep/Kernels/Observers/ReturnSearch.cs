using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;
using static ParamSweep.Kernels.Observers.Anchor;
using static ParamSweep.Kernels.Observers.ReturnTolerance;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// Anchors the orbit at the first peak of any followed state, which becomes the lead, and measures how near each later
/// peak of the lead comes to the anchor. The first that returns, or else the nearest, gives the candidate period, in
/// any number of peaks and with no history stored.
/// </summary>
internal sealed class ReturnSearch(
    Sweep sweep, IReadOnlyList<int> followed, IReadOnlyList<PeakDetector> detectors, Real begin, double noise)
{
    /// <summary>
    /// For this share of the search the swings are still being found, so distances come out too large.
    /// </summary>
    private const double Gauging = 0.1;

    /// <summary>A peak takes the candidate's place only if it is nearer by this factor.</summary>
    private const double Improvement = 2;

    private const double None = -1;

    private readonly Variable lead = new(None);
    private readonly Variable closest = new(Far);
    private readonly Variable firstStatePeaksAtAnchor = new(0);

    // Where in the present step the lead has a top, or else that it has ended a peak there.
    private readonly Variable topFraction = new(None);
    private readonly Variable peakEnded = new(0);

    // A top is measured when it is reached, and recorded once a fall has shown it to be a peak.
    private readonly Variable pendingTime = new(0);
    private readonly Variable pendingFirstStatePeaks = new(0);
    private readonly Variable stepError = new(0);

    public Anchor Anchor { get; } = new(sweep, followed, detectors, noise);

    /// <summary>The distance at a top that has yet to prove a peak; negative if there is none.</summary>
    public Variable PendingDistance { get; } = Variable.Output(None);

    /// <summary>The time to the anchor from the lead's top before it; infinite if there was none.</summary>
    public Variable IntervalBefore { get; } = Variable.Output(0);

    /// <summary>The lead's peaks since the anchor; -1 until the anchor has proved a peak.</summary>
    public Variable Peaks { get; } = Variable.Output(None);

    /// <summary>The lead's peaks in the candidate period.</summary>
    public Variable Candidate { get; } = Variable.Output(0);

    /// <summary>How often the candidate period has come round, and when it last did.</summary>
    public Variable Returns { get; } = Variable.Output(0);

    public Variable ReturnTime { get; } = Variable.Output(0);

    /// <summary>The least and greatest time from one of those returns to the next, starting at the anchor.</summary>
    public Variable ShortestInterval { get; } = Variable.Output(0);

    public Variable LongestInterval { get; } = Variable.Output(0);

    /// <summary>Peaks of the first followed state between the anchor and the last return.</summary>
    public Variable ReturnPeaks { get; } = Variable.Output(0);

    /// <summary>The greatest distance from the anchor at those returns.</summary>
    public Variable Drift { get; } = Variable.Output(Far);

    /// <summary>The least distance at any other peak.</summary>
    public Variable Miss { get; } = Variable.Output(Far);

    /// <summary>
    /// The greatest distance in the first half of the search and in the second, and the least in the second.
    /// </summary>
    public Variable FarthestEarly { get; } = Variable.Output(0);

    public Variable FarthestLate { get; } = Variable.Output(0);

    public Variable NearestLate { get; } = Variable.Output(Far);

    /// <summary>When each state had its highest peak; -1 if it had none.</summary>
    public Variables TopTime { get; } = Variables.Output(Reals.Of(sweep.System.States.Count, _ => None));

    public void SeeTurn(int i, Turn turn, Real sinceLastTop)
    {
        Flag isTop = turn.IsTop & (turn.Time >= begin);
        TopTime[i].Value = If(isTop & ((turn.Value > Anchor.High[i]) | (TopTime[i].Value < 0)), turn.Time, TopTime[i]);
        Anchor.Include(i, turn.Value);
        if (followed.Contains(i))
        {
            Flag takesLead = isTop & (lead.Value < 0);
            lead.Value = If(takesLead, i, lead);
            IntervalBefore.Value = If(takesLead, sinceLastTop, IntervalBefore);
            topFraction.Value = If(isTop & lead.Value.Is(i), turn.Fraction, topFraction);
            peakEnded.Value = If(turn.EndsPeak & lead.Value.Is(i), 1, peakEnded);
        }
    }

    /// <summary>Acts on what the lead did in a step, once every turn in that step has been seen.</summary>
    public void FinishStep(DenseStep step, Real firstStatePeaks)
    {
        Flag.When(topFraction.Value >= 0, () => MeasureTop(step, firstStatePeaks));
        Flag.When(peakEnded.Value > 0, RecordPeak);
    }

    /// <summary>The row has ended here, perhaps on the way down from a last peak.</summary>
    public void Finish(Point point)
    {
        Flag fell = Flag.Any(followed.Select(i => lead.Value.Is(i) & detectors[i].HasFallenTo(point.State[i])));
        Flag.When(fell & (PendingDistance.Value >= 0), RecordPeak);
    }

    private void MeasureTop(DenseStep step, Real firstStatePeaks)
    {
        Point point = step.PointAt(topFraction);
        Real time = step.TimeAt(topFraction);
        topFraction.Value = None;
        Flag anchored = Peaks.Value >= 0;
        Flag.When(anchored, () =>
        {
            (Real distance, Real overshoot) = Anchor.Measure(point, (time - Anchor.Time) / (Peaks.Value + 1));
            PendingDistance.Value = distance;
            pendingTime.Value = time - overshoot;
            pendingFirstStatePeaks.Value = firstStatePeaks - firstStatePeaksAtAnchor;
            stepError.Value = step.Error;
        });
        Flag.When(!anchored, () =>
        {
            Anchor.MoveTo(point.State, time);
            firstStatePeaksAtAnchor.Value = firstStatePeaks;
        });
    }

    private void RecordPeak()
    {
        (Real distance, Real time) = (PendingDistance, pendingTime);
        (peakEnded.Value, PendingDistance.Value) = (0, None);
        Flag isAnchor = Peaks.Value < 0;
        Peaks.Value = If(isAnchor, 0, Peaks.Value + If(distance >= 0, 1, 0));
        Flag.When(distance >= 0, () =>
        {
            UpdateCandidate(distance, time);
            UpdateExtremes(distance, time);
        });
    }

    private void UpdateCandidate(Real distance, Real time)
    {
        // A candidate that keeps returning is never given up, so rounding cannot favour one of its multiples.
        Real error = noise + stepError.Value;
        Real tolerance = Settled + Min(DriftPerError * error, MostDriftPerCycle) * (Returns.Value + 1);
        Flag replaces = (Drift.Value > tolerance) & (Improvement * (distance + error) < closest);
        Flag due = Peaks.Value.Is(Candidate.Value * (Returns.Value + 1));
        Real interval = time - If(replaces, Anchor.Time, ReturnTime);

        // The peak is another return of the candidate, or a miss.
        Returns.Value += If(due, 1, 0);
        Drift.Value = If(due, Max(Drift, distance), Drift);
        ShortestInterval.Value = If(due, Min(ShortestInterval, interval), ShortestInterval);
        LongestInterval.Value = If(due, Max(LongestInterval, interval), LongestInterval);
        Miss.Value = If(due | replaces, Miss, Min(Miss, distance));

        // Or it is a new candidate, and the old one was a miss.
        Miss.Value = If(replaces, Min(Miss, closest), Miss);
        closest.Value = If(replaces, distance, closest);
        Candidate.Value = If(replaces, Peaks, Candidate);
        Returns.Value = If(replaces, 1, Returns);
        Drift.Value = If(replaces, distance, Drift);
        ShortestInterval.Value = If(replaces, interval, ShortestInterval);
        LongestInterval.Value = If(replaces, interval, LongestInterval);

        ReturnTime.Value = If(replaces | due, time, ReturnTime);
        ReturnPeaks.Value = If(replaces | due, pendingFirstStatePeaks, ReturnPeaks);
    }

    private void UpdateExtremes(Real distance, Real time)
    {
        Real length = new Window(sweep.Time).End - begin;
        Flag late = time > begin + length / 2;
        FarthestEarly.Value = If(late | (time < begin + Gauging * length), FarthestEarly, Max(FarthestEarly, distance));
        FarthestLate.Value = If(late, Max(FarthestLate, distance), FarthestLate);
        NearestLate.Value = If(late, Min(NearestLate, distance), NearestLate);
    }
}
