namespace ParamSweep.Analysis.Measured;

/// <summary>
/// What one search for returns found. The anchor is the whole state at the search's first peak, and the lead is the
/// state that peaked. Distances are from the anchor, at the lead's later peaks, in units of each state's swing.
/// </summary>
internal sealed class Returns(int stateCount)
{
    /// <summary>How often the candidate period came round.</summary>
    public double Count { get; set; }

    public double AnchorTime { get; set; }

    /// <summary>The time of the last return.</summary>
    public double LastTime { get; set; }

    public double Span => LastTime - AnchorTime;

    public double MeanInterval => Span / Count;

    /// <summary>By how much the times between returns differ.</summary>
    public double IntervalRange { get; set; }

    /// <summary>The time to the anchor from the lead's top before it; infinite if there was none.</summary>
    public double IntervalBefore { get; set; }

    /// <summary>The lead's peaks since the anchor; -1 if there is no anchor.</summary>
    public double Peaks { get; set; }

    /// <summary>The lead's peaks from one return to the next.</summary>
    public double PeaksPerReturn { get; set; }

    /// <summary>The first followed state's peaks between the anchor and the last return.</summary>
    public double FirstStatePeaks { get; set; }

    /// <summary>Whether the row ended on a top that had yet to prove a peak.</summary>
    public bool EndsOnTop { get; set; }

    /// <summary>Whether every peak returned, and the whole state was all but still at each.</summary>
    public bool RestsAtPeaks { get; set; }

    /// <summary>The greatest distance at a return.</summary>
    public double Drift { get; set; }

    /// <summary>The least distance at any other peak.</summary>
    public double Miss { get; set; }

    /// <summary>The greatest distance in the first half of the search.</summary>
    public double FarthestEarly { get; set; }

    /// <summary>The greatest distance in its second half.</summary>
    public double FarthestLate { get; set; }

    /// <summary>The least distance in its second half.</summary>
    public double NearestLate { get; set; }

    /// <summary>When each state had its highest peak; -1 if it had none.</summary>
    public double[] TopTime { get; } = new double[stateCount];

    /// <summary>Each state's range since the anchor. It is measured only in sweeps whose rules need it.</summary>
    public double[] Low { get; } = new double[stateCount];

    public double[] High { get; } = new double[stateCount];
}
