using ParamSweep.Kernels.Program;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// Sends the clock from stop to stop: the window's two ends, and between them each event and observation.
/// </summary>
/// <param name="appointments">Gives the next time of each thing that must happen exactly at one.</param>
internal sealed class StopTimes(TimeSettings time, StepController controller, Func<IEnumerable<Real>> appointments)
{
    private readonly Variable stop = new(0);
    private readonly Variable isEarly = new(0);

    /// <summary>The time of the stop that the clock is making for, or has just reached.</summary>
    public Real Now => stop;

    /// <summary>Whether that stop is an end of the window.</summary>
    public Flag IsBoundary => appointments().Any() ? isEarly.Value.Is(0) : true;

    /// <summary>Times this near, relatively, are one: the third of every = 0.1 falls at 0.3.</summary>
    private static double Near => (NumberFormat.Current.IsSingle ? 8 : 32) * NumberFormat.Current.Epsilon;

    public Flag IsDue(Real when) => when <= Now * (1 + Near) + NumberFormat.Current.Epsilon * time.End;

    /// <summary>Makes a stop of the present time, at which a switch has halted the row on its way.</summary>
    public void Interrupt() => stop.Value = controller.Time;

    /// <summary>Sets the next stop.</summary>
    public void Aim(Flag inWindow)
    {
        Flag.When(time.Transient > 0 ? !inWindow : false, () => Aim(time.Transient));
        Flag.When(time.Transient > 0 ? inWindow : true, () => Aim(time.End));
    }

    private void Aim(double boundary)
    {
        controller.StopAt(boundary);
        if (appointments().Any())
        {
            // What is overdue waits for a moment, since no step may have a length of 0.
            Real next = Max(
                appointments().Aggregate(Min), Now * (1 + 2 * Near) + NumberFormat.Current.Epsilon * time.End);
            Flag early = next < boundary * (1 - Near);
            (isEarly.Value, stop.Value) = (If(early, 1, 0), If(early, next, boundary));
            Flag.When(early, () => controller.StopAt(next));
        }
    }
}
