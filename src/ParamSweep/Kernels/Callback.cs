using ParamSweep.Compiler;
using ParamSweep.Kernels.Control;

namespace ParamSweep.Kernels;

/// <summary>
/// One concern of a running row: a summary, a check, a kind of stop or an action. The <see cref="StepLoop"/> calls
/// the hooks, except the two for jumps, which <c>Discontinuity</c> calls from its own <see cref="Check"/>.
/// A hook that is not overridden adds nothing to the kernel.
/// The constructor runs when the row starts, and gives the callback's variables their first values.
/// </summary>
internal abstract class Callback
{
    /// <summary>The next time of each thing that needs a step to end exactly on it.</summary>
    public virtual IEnumerable<Real> NextStops => [];

    /// <summary>Whether <see cref="SeeTurns"/> must be called for each step in which a state turns.</summary>
    public virtual bool WatchesTurns => false;

    /// <summary>The row is about to take its first step, and every callback has been made.</summary>
    public virtual void Start()
    {
    }

    /// <summary>The transient is over, and the window that summaries describe opens here.</summary>
    public virtual void OpenWindow(Point point)
    {
    }

    /// <summary>May move the end of a step, or cut it short, before anything else has seen it.</summary>
    public virtual StepResult Adjust(StepResult step) => step;

    /// <summary>Sees every step. Whatever is done here is paid for in the inner loop.</summary>
    public virtual void Follow(StepResult step)
    {
    }

    /// <summary>Whether this step needs <see cref="Check"/> and <see cref="Maintain"/>. Asked of every step.</summary>
    public virtual SignFlag Alarm(StepResult step) => SignFlag.Clear;

    /// <summary>Sees each step that has an alarm, or in which a state has a peak or a trough.</summary>
    public virtual void SeeTurns(StepResult step)
    {
    }

    /// <summary>An alarm that is too costly to ask for at every step, and is asked for at turns.</summary>
    public virtual Flag IsAlarmedByTurn(StepResult step) => false;

    /// <summary>Acts on a step for which any callback has raised an alarm.</summary>
    public virtual void Check(StepResult step)
    {
    }

    /// <summary>
    /// A switch or an event has just changed the state, and the new rates are still to be worked out.
    /// </summary>
    /// <param name="moment">A step of no length, at the time of the jump.</param>
    public virtual void CheckJump(DenseStep moment, Reals state)
    {
    }

    /// <summary>The row has passed a switch, an event or a removal, where its state or its slope has jumped.</summary>
    /// <param name="moment">A step of no length, from the point before the jump to the point after it.</param>
    public virtual void SeeJump(DenseStep moment)
    {
    }

    /// <summary>The row has reached a stop time, which may be this callback's.</summary>
    public virtual void AtStop(StopTimes stopTimes, Point point)
    {
    }

    /// <summary>Comes last after any alarm, and so at least once in a few thousand steps.</summary>
    public virtual void Maintain(StepResult step)
    {
    }

    /// <summary>The row has ended at this point and time.</summary>
    public virtual void Finish(Point point, Real time)
    {
    }
}
