using ParamSweep.Compiler;
using ParamSweep.Kernels.Control;

namespace ParamSweep.Kernels;

/// <summary>
/// The step loop. A back end calls <see cref="Attempt"/> and <see cref="Review"/> in turn until the row ends. The loop
/// knows the order of the stages of a step, and nothing of any method, summary or action: those are its callbacks.
/// </summary>
/// <param name="callbacks">Each hook is called on all of them, in this order.</param>
internal sealed class StepLoop(
    IntegratorState integrator,
    StepController controller,
    StepAcceptor acceptor,
    StopTimes stopTimes,
    Termination termination,
    List<Callback> callbacks)
{
    /// <summary>Readies the row for its first step.</summary>
    public void Start()
    {
        callbacks.ForEach(callback => callback.Start());
        termination.Fail(!integrator.Here.Slope.MaxNorm().IsFinite, Failure.Undefined);
        Flag.When(!stopTimes.HasTransient, OpenWindow);
        stopTimes.AimAtNext();
        Flag.When(stopTimes.Window.IsResumed, Resume);
        stopTimes.KeepToLeg();
    }

    /// <summary>Does the method's arithmetic for one trial step. The row does not move yet.</summary>
    public void Attempt() => integrator.Attempt(controller);

    /// <summary>Takes or refuses the trial, and lets the callbacks see the outcome.</summary>
    public void Review()
    {
        // 1. Accept. A refused trial goes on from here as a step of no length.
        StepResult step = acceptor.TakeOrRefuse(stopTimes.InWindow);

        // A callback may then move the step's end: onto a switch, or back to an extinction that ends the step.
        foreach (Callback callback in callbacks)
        {
            step = callback.Adjust(step);
        }

        // 2. Move the time on, and gather what needs every step, such as the sums behind the means.
        step = step with { Progress = controller.Advance(step) };
        callbacks.ForEach(callback => callback.Follow(step));

        // 3. Most steps end here. All else waits behind one branch, for a step with a turn or an alarm.
        // An alarm need not mean trouble: the controller raises one at each stop time, and once in a round of steps.
        SignFlag alarm = SignFlag.Any(callbacks.Select(callback => callback.Alarm(step)));
        bool watchesTurns = callbacks.Exists(callback => callback.WatchesTurns);
        SignFlag needsAttention = watchesTurns ? alarm | step.Path.HasTurn : alarm;
        Flag.When(needsAttention.IsSet, () => ReviewTurnsAndAlarms(step, alarm));

        // A row that runs until it has settled pauses after each window, so that the host can judge it.
        termination.End(stopTimes.IsPauseDue, Outcome.Finished);
    }

    /// <summary>Lets the callbacks report, once the row has ended.</summary>
    public void Finish(Real time) => callbacks.ForEach(callback => callback.Finish(integrator.Here, time));

    private void ReviewTurnsAndAlarms(StepResult taken, SignFlag alarm)
    {
        // Reading the new state back from memory spares the inner loop from passing it on.
        StepResult step = taken.EndingAt(integrator.Here);

        // 4. Peaks and troughs. One of them may raise an alarm itself, as a trough near a threshold does.
        callbacks.ForEach(callback => callback.SeeTurns(step));
        Flag isAlarmedByTurn = Flag.Any(callbacks.Select(callback => callback.IsAlarmedByTurn(step)));
        Flag.When(alarm.IsSet | isAlarmedByTurn, () => HandleAlarm(step));
    }

    private void HandleAlarm(StepResult step)
    {
        // 5. Failures, extinctions that are only recorded, then the switches and events at its end.
        callbacks.ForEach(callback => callback.Check(step));

        // 6. A stop time: observations are made, and the window opens or the row ends.
        Flag.When(step.Progress.HasArrived, () => ArriveAtStop(step));

        // 7. Housekeeping for the steps to come.
        callbacks.ForEach(callback => callback.Maintain(step));
    }

    private void ArriveAtStop(StepResult step)
    {
        callbacks.ForEach(callback => callback.AtStop(stopTimes, integrator.Here));
        Flag wasInWindow = step.Path.InWindow;
        termination.End(stopTimes.IsWindowEdge & wasInWindow, Outcome.Finished);
        Flag.When(stopTimes.IsWindowEdge & !wasInWindow & stopTimes.HasTransient, OpenWindow);
        stopTimes.AimAtNext();
    }

    private void Resume()
    {
        Tracer.Current.Resumption!.Restore();
        OpenWindow();
    }

    private void OpenWindow()
    {
        stopTimes.OpenWindow();
        callbacks.ForEach(callback => callback.OpenWindow(integrator.Here));
    }
}
