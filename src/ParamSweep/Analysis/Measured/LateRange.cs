using ParamSweep.Compiler;
using ParamSweep.Kernels.Observers;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Measured;

/// <summary>
/// How far a row swung in the last two quarters of its window, over the steps in which some state turned.
/// </summary>
/// <param name="observer">Null if the sweep has no summary that watches turns. Neither quarter then has any.</param>
internal sealed class LateRange(LateRangeObserver? observer, OutputColumns columns)
{
    public bool IsMeasured => observer is not null;

    /// <summary>Whether some state turned in each of the two quarters, so that they can be compared.</summary>
    public Flag TurnedInBoth =>
        observer is null ? false : HasTurns(observer.ThirdQuarter) & HasTurns(observer.LastQuarter);

    /// <summary>A state's least value in either quarter. Only if they were measured.</summary>
    public Real Low(int state) =>
        Min(columns[observer!.ThirdQuarter.Low[state]], columns[observer.LastQuarter.Low[state]]);

    public Real High(int state) =>
        Max(columns[observer!.ThirdQuarter.High[state]], columns[observer.LastQuarter.High[state]]);

    /// <summary>A state's greatest distance from a level at the turns of each quarter; 0 if there were none.</summary>
    public (Real Earlier, Real Later) Distance(int state, Real level) => observer is null
        ? (0, 0)
        : (Distance(observer.ThirdQuarter, state, level), Distance(observer.LastQuarter, state, level));

    private Flag HasTurns(LateRangeObserver.Stretch quarter) => columns[quarter.Low[0]] <= columns[quarter.High[0]];

    private Real Distance(LateRangeObserver.Stretch quarter, int state, Real level) =>
        If(HasTurns(quarter), Max(columns[quarter.High[state]] - level, level - columns[quarter.Low[state]]), 0);
}
