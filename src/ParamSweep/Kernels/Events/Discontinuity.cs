using ParamSweep.Kernels.Program;
using ParamSweep.Kernels.Switches;

namespace ParamSweep.Kernels.Driver;

/// <summary>Takes a row through a moment at which its state or its rates jump: a switch, an event, or both.</summary>
internal sealed class Discontinuity(IntegratorState integrator, StopTimes stopTimes, Termination termination, Switching? switching, Events? events)
{
    /// <summary>Reads the modes and the conditions at the row's start.</summary>
    public void Start()
    {
        if (switching is not null)
        {
            switching.Modes.Start(0, integrator.Here.State);
            integrator.Restart(0);
            events?.Rearm(switching.Modes.Conditions(0, integrator.Here.State));
        }
    }

    /// <summary>Crosses the switches that the row has reached, then lets the events that are due happen.</summary>
    /// <param name="checkExtinction">Is called once the states have their new values.</param>
    public void Pass(Real time, Action checkExtinction)
    {
        if (switching is null)
        {
            events!.Happen(stopTimes, integrator.State, [], delay: 0, onPinned: null);
            checkExtinction();
            integrator.Restart(time);
            return;
        }

        SwitchModes modes = switching.Modes;
        Variables reached = switching.Locator.Reached;
        Real delay = switching.Depart(time, integrator.State, integrator.Here.Slope);
        termination.Fail(switching.Chatter.Count(time), Failure.Chatter);

        modes.Remember(time, integrator.Here.State);
        modes.Cross(time, integrator.State, reached.Value);
        reached.Value = Reals.Of(reached.Count, _ => 0);

        modes.Remember(time, integrator.Here.State);
        events?.Happen(stopTimes, integrator.State, modes.Conditions(time, integrator.Here.State), delay, modes.Forget);
        checkExtinction();
        integrator.RemoveAbsent();
        modes.Settle(time, integrator.State);
        integrator.Restart(time);

        if (integrator.CarriesDisplacement)
        {
            switching.Rejoin(integrator.State, integrator.Here.Slope, delay);
            integrator.Restart(time);
        }

        // One event can set off another, which then happens at the same time.
        Flag isPending = events?.Rearm(modes.Conditions(time, integrator.Here.State)) ?? false;
        switching.Locator.Pending.Value = Real.If(isPending, 1, 0);
    }
}
