using ParamSweep.Compiler;
using ParamSweep.Kernels.Observers;

namespace ParamSweep.Analysis.Measured;

/// <summary>
/// What one search for returns found. The anchor is the whole state at the search's first peak, and the lead is the
/// state that peaked. Distances are from the anchor, at the lead's later peaks, in units of each state's swing.
/// </summary>
internal sealed class Returns(ReturnSearch search, OutputColumns columns)
{
    /// <summary>How often the candidate period came round.</summary>
    public Real Count => columns[search.Returns];

    public Real AnchorTime => columns[search.Anchor.Time];

    /// <summary>The time of the last return.</summary>
    public Real LastTime => columns[search.ReturnTime];

    public Real Span => LastTime - AnchorTime;

    public Real MeanInterval => Span / Count;

    /// <summary>By how much the times between returns differ.</summary>
    public Real IntervalRange => columns[search.LongestInterval] - columns[search.ShortestInterval];

    /// <summary>The time to the anchor from the lead's top before it; infinite if there was none.</summary>
    public Real IntervalBefore => columns[search.IntervalBefore];

    /// <summary>The lead's peaks since the anchor; -1 if there is no anchor.</summary>
    public Real Peaks => columns[search.Peaks];

    /// <summary>The lead's peaks from one return to the next.</summary>
    public Real PeaksPerReturn => columns[search.Candidate];

    /// <summary>The first followed state's peaks between the anchor and the last return.</summary>
    public Real FirstStatePeaks => columns[search.ReturnPeaks];

    /// <summary>Whether the row ended on a top that had yet to prove a peak.</summary>
    public Flag EndsOnTop => columns[search.PendingDistance] >= 0;

    /// <summary>Whether every peak returned, and the whole state was all but still at each.</summary>
    public Flag RestsAtPeaks => PeaksPerReturn.Is(1) & (columns[search.Anchor.FastestFlow] < Anchor.SlowestFlow);

    /// <summary>The greatest distance at a return.</summary>
    public Real Drift => columns[search.Drift];

    /// <summary>The least distance at any other peak.</summary>
    public Real Miss => columns[search.Miss];

    /// <summary>The greatest distance in the first half of the search.</summary>
    public Real FarthestEarly => columns[search.FarthestEarly];

    /// <summary>The greatest distance in its second half.</summary>
    public Real FarthestLate => columns[search.FarthestLate];

    /// <summary>The least distance in its second half.</summary>
    public Real NearestLate => columns[search.NearestLate];

    /// <summary>When a state had its highest peak; -1 if it had none.</summary>
    public Real TopTime(int state) => columns[search.TopTime[state]];

    /// <summary>A state's least value since the anchor. It is measured only in sweeps whose rules need it.</summary>
    public Real Low(int state) => search.Anchor.GivesRange ? columns[search.Anchor.Low[state]] : 0;

    public Real High(int state) => search.Anchor.GivesRange ? columns[search.Anchor.High[state]] : 0;

    public Real Middle(int state) => (Low(state) + High(state)) / 2;
}
