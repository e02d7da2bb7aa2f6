using ParamSweep.Kernels.Observers;

namespace ParamSweep.Analysis;

/// <summary>Reads how far a row swung in the last two quarters of its window.</summary>
internal sealed class LateRange(LateRangeObserver? observer, KernelOutputs row)
{
    /// <summary>Whether some state turned in each of the two quarters, so that they can be compared.</summary>
    public bool TurnedInBoth => HasTurns(observer?.ThirdQuarter) && HasTurns(observer?.LastQuarter);

    /// <summary>A state's greatest distance from a level at the turns of each quarter; 0 if there were none.</summary>
    public (double Earlier, double Later) Distance(int state, double level) =>
        (Distance(observer?.ThirdQuarter, state, level), Distance(observer?.LastQuarter, state, level));

    private bool HasTurns(LateRangeObserver.Stretch? stretch) =>
        stretch is not null && row[stretch.Low[0]] <= row[stretch.High[0]];

    private double Distance(LateRangeObserver.Stretch? stretch, int state, double level) =>
        HasTurns(stretch) ? Math.Max(row[stretch!.High[state]] - level, level - row[stretch.Low[state]]) : 0;
}
