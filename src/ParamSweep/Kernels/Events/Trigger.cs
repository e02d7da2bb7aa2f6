using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events;

/// <summary>Sets off an event each time that its condition turns from false to true.</summary>
internal sealed class Trigger
{
    /// <summary>Intervals that have shrunk this many times running are heading for a point in time.</summary>
    private const int Shrinkings = 3;
    private const double Shrunk = 0.99;

    /// <summary>1 while the condition is known to hold. One that holds at the start has not turned true.</summary>
    private readonly Variable held = new(1);
    private readonly Variable shrinkings = new(0);

    /// <summary>When the event last happened.</summary>
    public Variable LastTime { get; } = Variable.Output(double.NegativeInfinity);

    /// <summary>The time between the last two; infinite until it has happened twice.</summary>
    public Variable LastInterval { get; } = Variable.Output(double.PositiveInfinity);

    /// <summary>
    /// As a share of the time, the interval at which such a series is given up. A bouncing ball's height goes as the
    /// square of the interval, so it is lost in rounding long before the interval is.
    /// </summary>
    private static double ShortestInterval => NumberFormat.Current.IsSingle ? 1e-3 : 1e-6;

    public Flag IsDue(Flag condition) => condition & held.Value.Is(0);

    /// <summary>Notes a condition that has turned false.</summary>
    public void Rearm(Flag condition) => held.Value = If(condition, held, 0);

    /// <summary>Notes that the event happens, and says whether it has begun to repeat without end.</summary>
    public Flag Fire(Real time)
    {
        Real interval = time - LastTime;
        shrinkings.Value = If(interval < Shrunk * LastInterval.Value, shrinkings.Value + 1, 0);
        held.Value = 1;
        LastTime.Value = time;
        LastInterval.Value = interval;
        return (shrinkings.Value > Shrinkings) & (interval < ShortestInterval * Abs(time));
    }
}
