using ParamSweep.Kernels.Program;
using ParamSweep.Kernels.Switches;

namespace ParamSweep.Kernels.Driver;

/// <summary>Takes a row through a moment at which its state or its rates jump: a switch, an event, or both.</summary>
internal sealed class Discontinuity(Motion motion, Agenda agenda, Ending ending, Switching? switching, Events? events)
{
    /// <summary>Reads the modes and the conditions at the row's start.</summary>
    public void Start()
    {
        if (switching is not null)
        {
            switching.Modes.Start(0, motion.Here.State);
            motion.Restart(0);
            events?.Rearm(switching.Modes.Conditions(0, motion.Here.State));
        }
    }

    /// <summary>Crosses the switches that the row has reached, then lets the events that are due happen.</summary>
    /// <param name="checkExtinction">Is called once the states have their new values.</param>
    public void Pass(Real time, Action checkExtinction)
    {
        if (switching is null)
        {
            events!.Happen(agenda, motion.State, [], delay: 0, onPinned: null);
            checkExtinction();
            motion.Restart(time);
            return;
        }

        SwitchModes modes = switching.Modes;
        Variables reached = switching.Locator.Reached;
        Real delay = switching.Depart(time, motion.State, motion.Here.Slope);
        ending.Fail(switching.Chatter.Count(time), Failure.Chatter);

        modes.Remember(time, motion.Here.State);
        modes.Cross(time, motion.State, reached.Value);
        reached.Value = Reals.Of(reached.Count, _ => 0);

        modes.Remember(time, motion.Here.State);
        events?.Happen(agenda, motion.State, modes.Conditions(time, motion.Here.State), delay, modes.Forget);
        checkExtinction();
        motion.RemoveAbsent();
        modes.Settle(time, motion.State);
        motion.Restart(time);

        if (motion.CarriesDisplacement)
        {
            switching.Rejoin(motion.State, motion.Here.Slope, delay);
            motion.Restart(time);
        }

        // One event can set off another, which then happens at the same time.
        Flag isPending = events?.Rearm(modes.Conditions(time, motion.Here.State)) ?? false;
        switching.Locator.Pending.Value = Real.If(isPending, 1, 0);
    }
}
