using ParamSweep.Kernels.Program;
using ParamSweep.Sweeps;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// Gathers a summary while a row runs. Its constructor runs when the row starts, and sets its variables.
/// </summary>
internal abstract class Observer
{
    /// <summary>Result columns that need no further analysis.</summary>
    public List<(string Column, Variable Value)> Measurements { get; } = [];

    /// <summary>The observers that a sweep asks for.</summary>
    /// <param name="uniformStep">The length of every step, if all are alike.</param>
    /// <param name="noise">The relative size of wiggles that the numerics alone can make.</param>
    public static IEnumerable<Observer> For(Sweep sweep, Reals start, double? uniformStep, double noise) =>
        new Observer?[]
    {
        sweep.Summaries.Range ? new RangeObserver(sweep, uniformStep) : null,
        sweep.Summaries.Cycle ? new CycleObserver(sweep, start, noise) : null,
        sweep.Summaries.Range || sweep.Summaries.Cycle || sweep.System.IsForced ? new LateRangeObserver(sweep) : null,
        sweep.Summaries.PeaksOf is { } i ? new PeakObserver(i, sweep.System.States[i].Kind, start[i], noise) : null,
    }.OfType<Observer>();

    /// <summary>The transient is over, and the window opens here.</summary>
    public virtual void Open(Point point)
    {
    }

    /// <summary>Sees every step. Whatever is done here is paid for in the inner loop.</summary>
    public virtual void Follow(DenseStep step)
    {
    }

    /// <summary>
    /// Sees, in order, each step in which some state turns. It may come later than the other calls, though before
    /// <see cref="Finish"/>, so it must read nothing but the step and variables that they do not assign.
    /// </summary>
    public virtual void Examine(DenseStep step)
    {
    }

    /// <summary>The trajectory has a corner here, in the window.</summary>
    public virtual void Corner(Reals state)
    {
    }

    /// <summary>Called every few thousand steps.</summary>
    public virtual void FlushSums()
    {
    }

    /// <summary>The row has ended at this point and time.</summary>
    public virtual void Finish(Point point, Real time)
    {
    }

    protected void Report(string column, Real value) => Measurements.Add((column, Variable.Output(value)));
}
