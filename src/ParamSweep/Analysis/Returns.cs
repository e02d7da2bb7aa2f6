using ParamSweep.Kernels.Observers;

namespace ParamSweep.Analysis;

/// <summary>What one <see cref="ReturnSearch"/> found in the current row. Its properties are explained there.</summary>
internal sealed class Returns(ReturnSearch search, KernelOutputs row)
{
    /// <summary>How often the candidate period came round.</summary>
    public double Count => row[search.Returns];

    public double AnchorTime => row[search.Anchor.Time];

    public double LastTime => row[search.ReturnTime];

    /// <summary>The time from the anchor to the last return.</summary>
    public double Span => LastTime - AnchorTime;

    public double MeanInterval => Span / Count;

    /// <summary>By how much the times between returns differ.</summary>
    public double IntervalRange => row[search.LongestInterval] - row[search.ShortestInterval];

    public double IntervalBefore => row[search.IntervalBefore];

    public double Peaks => row[search.Peaks];

    /// <summary>The lead's peaks from one return to the next.</summary>
    public double PeaksPerReturn => row[search.Candidate];

    public double FirstStatePeaks => row[search.ReturnPeaks];

    /// <summary>Whether the row ended on a top that had yet to prove a peak.</summary>
    public bool EndsOnTop => row[search.PendingDistance] >= 0;

    /// <summary>Whether every peak returned, and the whole state was all but still at each.</summary>
    public bool RestsAtPeaks => PeaksPerReturn == 1 && row[search.Anchor.FastestFlow] < Anchor.SlowestFlow;

    public double Drift => row[search.Drift];

    public double Miss => row[search.Miss];

    public double FarthestEarly => row[search.FarthestEarly];

    public double FarthestLate => row[search.FarthestLate];

    public double NearestLate => row[search.NearestLate];

    public double TopTime(int state) => row[search.TopTime[state]];

    public double Low(int state) => row[search.Anchor.Low[state]];

    public double High(int state) => row[search.Anchor.High[state]];
}
