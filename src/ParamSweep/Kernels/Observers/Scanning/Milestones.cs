using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Events.Switches;
using ParamSweep.Models;
using ParamSweep.Models.Switches;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>The time at which each milestone's condition first holds.</summary>
internal sealed class Milestones
{
    private const double Never = double.PositiveInfinity;

    private readonly OdeSystem system;
    private readonly Expr[] betweenSurfaces;
    private readonly Expr[] atPoint;
    private readonly Variables times;

    public Milestones(OdeSystem system, PiecewiseFormulas formulas)
    {
        this.system = system;
        betweenSurfaces = [.. system.Milestones.Select(milestone => formulas.Condition(milestone.Condition))];
        atPoint = [.. betweenSurfaces.Select(formulas.Thaw)];
        times = new Variables(Reals.Of(atPoint.Length, _ => Never));
    }

    public Flag IsAnyAwaited => Flag.Any(times.Value.Select(time => time.Is(Never)));

    public IEnumerable<(string Column, Real Value)> Columns =>
        system.Milestones.Select((milestone, i) => ($"{milestone.Name}_time", times[i].Value));

    /// <summary>A condition is the same all over a panel, so its start is enough.</summary>
    public void See(Panel panel) => Note(panel.Evaluate(betweenSurfaces, 0), panel.TimeAt(0));

    public void See(Real time, Reals state, Reals changing) =>
        Note(Equations.Evaluate(atPoint, time, state, changing), time);

    /// <summary>
    /// Sees the row on the surfaces that it has just reached, from which an event may take it away at once.
    /// </summary>
    public void SeeArrival(Real time, Reals state, Switching switching)
    {
        Real[] changing = [.. switching.Modes.Changing];
        foreach ((int k, Surface surface) in switching.System.Surfaces.Index())
        {
            // A row that may come to slide is on the surface. Any other is as good as past it.
            Real direction = switching.Locator.Reached[k];
            Real mode = switching.Modes.Modes[k];
            Real beyond = surface.IsStaircase ? mode + direction : direction;
            Real onSurface = surface.IsStaircase ? Max(mode, beyond) : 0;
            Real reached = switching.System.SlidingModes[k] is null ? beyond : onSurface;
            Flag arrives = !direction.Is(0) & switching.Modes.Sliding[k].Value.Is(0);
            changing[surface.Mode.Index - system.InputCount] = If(arrives, reached, mode);
        }

        See(time, state, new Reals(changing));
    }

    private void Note(Reals holds, Real time) =>
        times.Value = Reals.Of(times.Count, i => If(holds[i].Is(0), times[i], Min(times[i], time)));
}
