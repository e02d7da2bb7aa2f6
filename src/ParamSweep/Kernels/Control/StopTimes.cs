using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Control;

/// <summary>
/// Sends the row from one stop time to the next: the window's two edges, and between them whatever the callbacks ask
/// for, such as events and observations.
/// </summary>
internal sealed class StopTimes(TimeSettings time, StepController controller, IReadOnlyList<Callback> callbacks)
{
    private readonly Variable stop = new(0);
    private readonly Variable isBeforeEdge = new(0);
    private readonly Variable inWindow = new(0);

    public Window Window { get; } = new(time);

    /// <summary>The stop time that the row is making for, or has just reached.</summary>
    public Real Now => stop;

    /// <summary>Whether that stop is the start or the end of the window.</summary>
    public Flag IsWindowEdge => Requested.Any() ? isBeforeEdge.Value.Is(0) : true;

    public Flag InWindow => inWindow.Value > 0;

    /// <summary>Whether the row has covered its own window, if it has one.</summary>
    public Flag IsPauseDue => Window.IsPerRow ? controller.Time >= Window.End : false;

    public bool HasTransient => time.Transient > 0;

    /// <summary>Times this near, relatively, are one: the third of every = 0.1 falls at 0.3.</summary>
    private static double Near => (NumberFormat.Current.IsSingle ? 8 : 32) * NumberFormat.Current.Epsilon;

    /// <summary>Near the time 0, where nothing is relatively near, times this far apart are one.</summary>
    private Real Slack => NumberFormat.Current.Epsilon * Window.Horizon(Now);

    private IEnumerable<Real> Requested => callbacks.SelectMany(callback => callback.NextStops);

    /// <summary>Whether a time has come, at the stop that the row has reached.</summary>
    public Flag IsDue(Real when) => when <= Now * (1 + Near) + Slack;

    public void OpenWindow() => inWindow.Value = 1;

    /// <summary>Makes a stop of the present time, at which a switch has halted the row on its way.</summary>
    public void TakePresentAsStop() => stop.Value = controller.Time;

    /// <summary>Gives the controller its next stop time.</summary>
    public void AimAtNext()
    {
        Flag inTransient = HasTransient ? !InWindow : false;
        Flag.When(inTransient, () => AimNoLaterThan(time.Transient));
        Flag.When(!inTransient, () => AimNoLaterThan(Window.Stop));
    }

    /// <summary>A resumed row is still making for its old stop, which may lie past the end of its new leg.</summary>
    public void KeepToLeg()
    {
        Flag isTooLate = Requested.Any() ? Window.Stop * (1 - Near) <= Now : true;
        Flag.When(Window.IsResumed & isTooLate, () =>
        {
            controller.StopAt(Window.Stop);
            stop.Value = Window.Stop;
            isBeforeEdge.Value = 0;
        });
    }

    private void AimNoLaterThan(Real edge)
    {
        if (edge.Node.IsConstant)
        {
            controller.StopAt(edge.Node.Number);
        }
        else
        {
            controller.StopAt(edge);
        }

        if (!Requested.Any())
        {
            return;
        }

        // What is overdue waits for a moment, since no step may have a length of 0.
        Real soonestAllowed = Now * (1 + 2 * Near) + Slack;
        Real next = Max(Requested.Aggregate(Min), soonestAllowed);
        Flag comesFirst = next < edge * (1 - Near);
        isBeforeEdge.Value = If(comesFirst, 1, 0);
        stop.Value = If(comesFirst, next, edge);
        Flag.When(comesFirst, () => controller.StopAt(next));
    }
}
