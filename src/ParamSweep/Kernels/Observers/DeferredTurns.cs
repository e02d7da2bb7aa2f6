using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// Shows the steps in which a state turns to the observers. Each row's step is stored, so that one pass of the
/// observers serves many rows: in SIMD lanes until some row needs its place for another, and on a GPU until the row
/// does or its warp makes a regular pass. Every row still has its own steps seen in order, whatever its neighbours do.
/// </summary>
internal sealed class DeferredTurns : Callback
{
    private readonly IReadOnlyList<TurnObserver> observers;
    private readonly Func<Real> stepError;
    private readonly Variable isWaiting = new(0);
    private readonly StoredStep stored;

    /// <summary>Shows the stored steps.</summary>
    private readonly Block pass;

    /// <param name="stepError">Gives the error that the steps so far may have added to the usual noise.</param>
    public DeferredTurns(IReadOnlyList<TurnObserver> observers, StoredStep stored, Func<Real> stepError)
    {
        this.observers = observers;
        this.stored = stored;
        this.stepError = stepError;
        pass = Tracer.Current.Procedure(ShowStored);
        Tracer.Current.Deferred.Add(pass);
    }

    public override bool WatchesTurns => true;

    public override void SeeTurns(StepResult step) => Submit(step.Path);

    /// <summary>A jump is shown as a steep stretch with a corner at each end, where a state may turn.</summary>
    public override void SeeJump(DenseStep moment)
    {
        Point before = moment.From;
        Point after = moment.To;
        Reals rise = after.State - before.State;
        Reals across = Reals.Of(moment.Count, i => If(after.State[i].Is(before.State[i]), before.Slope[i], rise[i]));
        Submit(moment with { To = before with { Slope = across } });
        Submit(moment with { From = after with { Slope = across } });
    }

    public override void Finish(Point point, Real time)
    {
        // A thread has made a pass just before, and another copy of it would only take time to compile.
        if (Tracer.Current.Lockstep)
        {
            Drain();
        }
    }

    private void Submit(DenseStep path)
    {
        DenseStep step = path with { Error = stepError() };
        Flag turns = step.HasTurn.IsSet;
        Tracer.Current.Predicated(turns.Node, () =>
        {
            Flag.When(isWaiting.Value > 0, Drain);
            stored.Store(step);
            isWaiting.Value = 1;
        });
    }

    private void Drain() => Tracer.Current.Call(pass);

    private void ShowStored() => Flag.When(isWaiting.Value > 0, () =>
    {
        Show(stored.Load());
        isWaiting.Value = 0;
    });

    private void Show(DenseStep step)
    {
        for (int i = 0; i < step.Count; i++)
        {
            int state = i;
            Flag.When(step.Turns(state), () => ShowExtremum(step, state));
        }

        foreach (TurnObserver observer in observers)
        {
            observer.Examine(step);
        }
    }

    private void ShowExtremum(DenseStep step, int state)
    {
        Real fraction = step.TurningPoint(state);
        Real value = step.StateAt(state, fraction);
        Flag isMaximum = step.EndsFalling(state);
        var extremum = new Extremum(state, fraction, step.TimeAt(fraction), value, isMaximum, step.InWindow);
        foreach (TurnObserver observer in observers)
        {
            observer.SeeExtremum(extremum);
        }
    }
}
