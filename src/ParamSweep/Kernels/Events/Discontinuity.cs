using ParamSweep.Compiler;
using ParamSweep.Kernels.Control;
using ParamSweep.Kernels.Events.Switches;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events;

/// <summary>
/// Takes a row through a moment at which its state or its rates jump: a switch, an event, a measured series' reading,
/// an extinction that stops the row or removes a state, or several of these at once.
/// </summary>
/// <param name="callbacks">All of the row's callbacks, which are told of each jump.</param>
internal sealed class Discontinuity(
    IntegratorState integrator,
    StepController controller,
    StopTimes stopTimes,
    Termination termination,
    Switching? switching,
    EventScheduler? events,
    IReadOnlyList<SeriesCursor> cursors,
    List<Callback> callbacks) : Callback
{
    public override IEnumerable<Real> NextStops => [.. events?.NextTimes ?? [], .. NextReadings];

    private IEnumerable<Real> NextReadings => cursors.Select(cursor => cursor.Next.Value);

    /// <summary>Reads the switches' modes and the events' conditions for the first time.</summary>
    public override void Start()
    {
        if (switching is not null)
        {
            switching.Modes.Start(0, integrator.Here.State);
            integrator.Restart(0);
            events?.Rearm(switching.Modes.Conditions(0, integrator.Here.State));
        }
    }

    public override SignFlag Alarm(StepResult step) => step.IsAtSwitch | step.IsCut;

    public override void Check(StepResult step)
    {
        Flag isEventDue = step.Progress.HasArrived & Flag.Any(NextStops.Select(stopTimes.IsDue));
        Flag.When((isEventDue | step.IsAtSwitch | step.IsCut) & termination.IsRunning, () => Pass(step));
    }

    private void Pass(StepResult step)
    {
        // Events go by the stop time. One that a condition sets off between two stops may also add a stop.
        Flag isBetweenStops = events is null ? false : !step.Progress.HasArrived;
        Flag.When(isBetweenStops, stopTimes.TakePresentAsStop);
        Real time = events is null ? controller.Time : stopTimes.Now;
        Point before = integrator.Here;
        var moment = new DenseStep(time, 0, before, before, step.Path.InWindow);

        Flag isAtReading = step.Progress.HasArrived & Flag.Any(NextReadings.Select(stopTimes.IsDue));
        if (switching is null)
        {
            Flag.When(isAtReading, TakeReadings);
            ApplyEvents(moment);
        }
        else
        {
            CrossSwitchesAndApplyEvents(switching, moment, step.IsCut, isAtReading);
        }

        Point after = integrator.Here;
        termination.Fail(!(after.State.MaxNorm() + after.Slope.MaxNorm()).IsFinite, Failure.Undefined);
        callbacks.ForEach(callback => callback.SeeJump(moment with { To = after }));
        Flag.When(isBetweenStops, stopTimes.AimAtNext);
    }

    /// <summary>Comes before any event at the same time, which therefore sees the new readings.</summary>
    private void TakeReadings()
    {
        foreach (SeriesCursor cursor in cursors)
        {
            cursor.MoveOnIfDue(stopTimes);
        }

        switching?.Modes.FollowReadings(stopTimes.Now, controller.Time, integrator.Here.State);
    }

    private void ApplyEvents(DenseStep moment)
    {
        events?.ApplyDue(stopTimes, integrator.State, conditions: [], delay: 0, onPinned: null);
        callbacks.ForEach(callback => callback.CheckJump(moment, integrator.Here.State));
        integrator.Restart(controller.Time);
    }

    private void CrossSwitchesAndApplyEvents(Switching switches, DenseStep moment, Flag wasCut, Flag isAtReading)
    {
        Real time = controller.Time;
        SwitchModes modes = switches.Modes;
        termination.Fail(switches.Chatter.Count(time), Failure.Chatter);

        // A step that an extinction has cut short did not reach its switch.
        Variables reached = switches.Locator.Reached;
        reached.Value = If(wasCut, 0, 1) * reached.Value;
        Real delay = switches.Depart(time, integrator.State, integrator.Here.Slope);
        modes.Remember(time, integrator.Here.State);
        modes.Cross(time, integrator.State, reached.Value);
        reached.Value = Reals.Of(reached.Count, _ => 0);

        // Events may move the row across further surfaces, so its place is noted again before they happen.
        modes.Remember(time, integrator.Here.State);
        Flag.When(isAtReading, TakeReadings);
        Flag[] conditions = modes.Conditions(time, integrator.Here.State);
        events?.ApplyDue(stopTimes, integrator.State, conditions, delay, modes.Forget);
        callbacks.ForEach(callback => callback.CheckJump(moment, integrator.Here.State));
        integrator.ZeroRemovedStates();
        modes.Settle(time, integrator.State);
        integrator.Restart(time);

        if (integrator.CarriesDisplacement)
        {
            switches.Rejoin(integrator.State, integrator.Here.Slope, delay);
            integrator.Restart(time);
        }

        // One event can set off another, which then happens at the same time.
        Flag isPending = events?.Rearm(modes.Conditions(time, integrator.Here.State)) ?? false;
        switches.Locator.Pending.Value = If(isPending, 1, 0);
    }
}
