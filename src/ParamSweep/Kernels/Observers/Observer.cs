using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Observers;

/// <summary>A callback that gathers a summary while the row runs, and changes nothing.</summary>
internal abstract class Observer : Callback
{
    /// <summary>Result columns that need no further analysis.</summary>
    public List<(string Column, Variable Value)> Measurements { get; } = [];

    protected void Report(string column, Real value) => Measurements.Add((column, Variable.Output(value)));
}

/// <summary>A peak or a trough of one state.</summary>
/// <param name="Fraction">The share of its step at which it lies.</param>
internal sealed record Extremum(int State, Real Fraction, Real Time, Real Value, Flag IsMaximum, Flag InWindow);

/// <summary>
/// An observer of peaks and troughs, which <see cref="DeferredTurns"/> shows to it in order. Those calls may come later
/// than the other hooks' calls for the same step, though before <see cref="Callback.Finish"/>. So they must not read
/// what those hooks assign.
/// </summary>
internal abstract class TurnObserver : Observer
{
    public virtual void SeeExtremum(Extremum extremum)
    {
    }

    /// <summary>Sees each step in which some state turns, after that step's extrema.</summary>
    public virtual void Examine(DenseStep step)
    {
    }
}
