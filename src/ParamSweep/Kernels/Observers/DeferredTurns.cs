using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// Shows the steps in which a state turns to the observers. In SIMD lanes, each row's step is stored until some row
/// needs its place for another, so that one pass of the observers serves many rows. Every row still has its own steps
/// seen in order, whatever its neighbours do.
/// </summary>
internal sealed class DeferredTurns : Callback
{
    private readonly IReadOnlyList<TurnObserver> observers;
    private readonly Func<Real> stepError;
    private readonly Variable isWaiting = new(0);
    private readonly StoredStep stored;

    /// <summary>Shows the stored steps. Null where rows do not share lanes, and steps are shown at once.</summary>
    private readonly Block? pass;

    /// <param name="stepError">Gives the error that the steps so far may have added to the usual noise.</param>
    public DeferredTurns(IReadOnlyList<TurnObserver> observers, StoredStep stored, Func<Real> stepError)
    {
        this.observers = observers;
        this.stored = stored;
        this.stepError = stepError;
        pass = Tracer.Current.Lockstep ? Tracer.Current.Procedure(ShowStored) : null;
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

    public override void Finish(Point point, Real time) => Drain();

    private void Submit(DenseStep path)
    {
        DenseStep step = path with { Error = stepError() };
        Flag turns = step.HasTurn.IsSet;
        if (pass is null)
        {
            Flag.When(turns, () => Show(step));
            return;
        }

        Flag.When(turns & (isWaiting.Value > 0), Drain);
        Tracer.Current.Predicated(turns.Node, () =>
        {
            stored.Store(step);
            isWaiting.Value = 1;
        });
    }

    private void Drain()
    {
        if (pass is not null)
        {
            Tracer.Current.Call(pass);
        }
    }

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
