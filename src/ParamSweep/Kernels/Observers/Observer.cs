using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Observers;

/// <summary>A callback that gathers a summary while the row runs, and changes nothing.</summary>
internal abstract class Observer : Callback
{
    /// <summary>Result columns that need no further analysis.</summary>
    public List<(string Column, Variable Value)> Measurements { get; } = [];

    protected void Report(string column, Real value) => Measurements.Add((column, Variable.Output(value)));
}

/// <summary>An observer of peaks and troughs, which <see cref="DeferredTurns"/> shows to it.</summary>
internal abstract class TurnObserver : Observer
{
    /// <summary>
    /// Sees, in order, each step in which some state turns. The call may come later than the other hooks' calls for
    /// that step, though before <see cref="Callback.Finish"/>. So it must not read what those hooks assign.
    /// </summary>
    public abstract void Examine(DenseStep step);
}
