using ParamSweep.Kernels.Program;

namespace ParamSweep.Kernels.Driver;

/// <summary>Keeps a row's time, and chooses its steps so that one ends exactly at the next stop.</summary>
internal abstract class Clock
{
    /// <summary>Steps between two rounds of housekeeping. A power of two.</summary>
    protected const int Round = 4096;

    public abstract Real Time { get; }

    /// <summary>The length of the step to try now.</summary>
    public abstract Real Length { get; }

    /// <summary>The length of every step, if all are alike.</summary>
    public virtual double? UniformStep => null;

    public abstract void StopAt(double time);

    /// <summary>Moves on by a share of <see cref="Length"/>.</summary>
    /// <returns>Whether that reached the stop, and whether housekeeping is due.</returns>
    public abstract (Flag Arrived, Flag Due) Advance(Real share);
}
