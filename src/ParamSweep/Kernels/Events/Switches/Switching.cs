using ParamSweep.Compiler;
using ParamSweep.Models.Switches;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>All that a row keeps for its switches: their modes, the search for the next, and a count of them.</summary>
internal sealed class Switching
{
    private Switching(SwitchedSystem system, SwitchModes modes, SwitchLocator locator, Window window)
    {
        System = system;
        Modes = modes;
        Locator = locator;
        Projection = new SlidingProjection(system, modes);
        Chatter = new ChatterDetector(window);
    }

    public SwitchedSystem System { get; }

    public SwitchModes Modes { get; }

    public SwitchLocator Locator { get; }

    public SlidingProjection Projection { get; }

    public ChatterDetector Chatter { get; }

    /// <summary>Null if the sweep has nothing to locate.</summary>
    /// <param name="parameters">Gives the parameters that events change.</param>
    /// <param name="isPresent">Whether a state still follows its equation.</param>
    public static Switching? For(Sweep sweep, double tolerance, Func<Reals> parameters, Func<int, Flag> isPresent)
    {
        // A bare step passes over the rates' switches, unless a displacement has to be carried across them.
        bool inRates = sweep.Solver.IsControlled || (sweep.Summaries.Lyapunov && sweep.System.HasSwitches);
        if (SwitchedSystem.Of(sweep.System, inRates, everyKink: sweep.Solver.Method == Method.Taylor) is not { } system)
        {
            return null;
        }

        var modes = new SwitchModes(system, parameters, isPresent);
        var locator = new SwitchLocator(system, () => modes.Changing, tolerance);
        return new Switching(system, modes, locator, new Window(sweep.Time));
    }

    /// <summary>
    /// Carries a displacement to the moment when the orbit that it leads to reaches the switch, and returns how much
    /// later that is. With <see cref="Rejoin"/> this applies the saltation matrix.
    /// </summary>
    /// <param name="state">The states, and after them any displacement.</param>
    public Real Depart(Real time, Variables state, Reals slope)
    {
        int count = slope.Count;
        if (state.Count == count)
        {
            return 0;
        }

        var here = new Point(state.Value.First(count), slope);
        Real delay = Modes.Delay(time, here, new Reals(state.Value.Skip(count)), Locator.Reached.Value);
        Displace(state, delay, slope);
        return delay;
    }

    /// <summary>Carries the displacement back to the row's own time, by the rates on the far side.</summary>
    public void Rejoin(Variables state, Reals slope, Real delay)
    {
        Displace(state, -delay, slope);
        Projection.Confine(state);
    }

    private static void Displace(Variables state, Real duration, Reals slope)
    {
        for (int i = 0; i < slope.Count; i++)
        {
            state[slope.Count + i].Value += If(duration.Is(0), 0, duration * slope[i]);
        }
    }
}
