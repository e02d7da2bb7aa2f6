using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>Finds each state's peaks, and hands them to two searches for a return of the whole state.</summary>
internal sealed class CycleObserver : TurnObserver
{
    /// <summary>
    /// Where in the window the second search begins, for rows that were still settling when it opened.
    /// </summary>
    private const double LateStart = 0.6;

    private readonly PeakDetector[] detectors;
    private readonly Variables lastTopTime;
    private readonly Variable firstStatePeaks = Resumption.Afresh(() => new Variable(0));

    /// <param name="noise">The relative size of wiggles that the numerics alone can make.</param>
    public CycleObserver(Sweep sweep, Reals start, double noise)
    {
        Followed = StatesToFollow(sweep.System);
        detectors = [.. sweep.System.States.Select((state, i) => new PeakDetector(state.Kind, start[i], noise))];
        lastTopTime = new Variables(Reals.Of(start.Count, _ => double.NegativeInfinity));
        var window = new Window(sweep.Time);
        Real lateStart = window.Start + LateStart * window.Length;
        Whole = Resumption.Afresh(() => new ReturnSearch(sweep, Followed, detectors, window.Start, noise));
        Late = Resumption.Afresh(() => new ReturnSearch(sweep, Followed, detectors, lateStart, noise));
    }

    /// <summary>The states that must return for the orbit to repeat. Peaks and lags refer to the first.</summary>
    public IReadOnlyList<int> Followed { get; }

    /// <summary>The search over the whole window.</summary>
    public ReturnSearch Whole { get; }

    /// <summary>The search over the window's last part.</summary>
    public ReturnSearch Late { get; }

    public override void SeeExtremum(Extremum extremum) =>
        SeeTurn(extremum.State, detectors[extremum.State].See(extremum));

    public override void Examine(DenseStep step)
    {
        Whole.FinishStep(step, firstStatePeaks);
        Late.FinishStep(step, firstStatePeaks);
    }

    public override void Finish(Point point, Real time)
    {
        Whole.Finish(point);
        Late.Finish(point);
    }

    /// <summary>
    /// All but the accumulators. A model of nothing else is followed by those that drive the rest.
    /// </summary>
    private static int[] StatesToFollow(OdeSystem system)
    {
        int[] all = [.. Enumerable.Range(0, system.States.Count)];
        int[] dynamic = [.. all.Where(i => !system.States[i].IsAccumulator)];
        return dynamic.Length > 0
            ? dynamic
            : [.. all.Where(i => !system.States[i].Rate.Dependence.HasFlag(Dependence.States))];
    }

    private void SeeTurn(int i, Turn turn)
    {
        Real sinceLastTop = turn.Time - lastTopTime[i];
        lastTopTime[i].Value = If(turn.IsTop, turn.Time, lastTopTime[i]);
        if (i == Followed[0])
        {
            firstStatePeaks.Value += If(turn.EndsPeak, 1, 0);
        }

        Whole.SeeTurn(i, turn, sinceLastTop);
        Late.SeeTurn(i, turn, sinceLastTop);
    }
}
