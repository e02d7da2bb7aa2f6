using ParamSweep.Kernels.Program;

namespace ParamSweep.Kernels.Driver;

/// <summary>Whether a step reached the stop, whether housekeeping is due, and an alarm that rings for both.</summary>
internal sealed record Tick(Flag Arrived, Flag Due, SignFlag SignFlag);

/// <summary>Keeps a row's time, and chooses its steps so that one ends exactly at the next stop.</summary>
/// <param name="locatesSwitches">Whether a step may have to be tried again, shortened to end on a switch.</param>
internal abstract class StepController(bool locatesSwitches)
{
    /// <summary>Steps between two rounds of housekeeping. A power of two.</summary>
    protected const int Round = 4096;

    private readonly Variable? limit = locatesSwitches ? new Variable(double.PositiveInfinity) : null;

    public abstract Real Time { get; }

    /// <summary>The length of the step to try now.</summary>
    public Real Length => limit is null ? PlannedLength : Real.Min(PlannedLength, limit);

    /// <summary>The length that a step would have if no stop or switch cut it short.</summary>
    public abstract Real UsualLength { get; }

    /// <summary>Whether the step to try now is meant to end on a switch.</summary>
    public Flag IsShortened => limit is null ? false : limit.Value < PlannedLength;

    /// <summary>The length of every step, if all are alike.</summary>
    public virtual double? UniformStep => null;

    /// <summary>The length that the step would have if no switch cut it short.</summary>
    protected abstract Real PlannedLength { get; }

    /// <summary>Limits the next trial alone. It is called after <see cref="Advance"/>.</summary>
    public void Shorten(Real longest) => limit!.Value = longest;

    public abstract void StopAt(double time);

    /// <summary>The same for a time that each row works out for itself.</summary>
    public abstract void StopAt(Real time);

    /// <summary>Keeps the next step within a length, if this clock chooses its steps.</summary>
    public virtual void Limit(Real longest)
    {
    }

    /// <summary>Moves on by a share of <see cref="Length"/>.</summary>
    public abstract Tick Advance(Real share);

    /// <summary>Is called after every step whose alarm rang, and may end a row that cannot reach the end.</summary>
    public abstract void Audit(Termination termination, Flag due, Flag trialUndefined);
}
