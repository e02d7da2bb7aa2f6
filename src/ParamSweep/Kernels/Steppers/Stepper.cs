using ParamSweep.Compiler;
using ParamSweep.Models;

namespace ParamSweep.Kernels.Steppers;

/// <summary>A method of integration.</summary>
internal abstract class Stepper
{
    /// <summary>The power of the step's length that its error estimate grows with.</summary>
    public abstract int ErrorOrder { get; }

    public virtual double DefaultTolerance => 1e-8;

    /// <summary>No error is asked to be smaller than this, since the estimate itself holds a few roundings.</summary>
    public virtual double FinestTolerance => NumberFormat.Current.FinestError;

    /// <summary>Whether the slope that it gives for interpolation differs from the rate.</summary>
    public virtual bool HasOwnSlope => false;

    /// <summary>
    /// Under error control a row takes at least this many steps, so that a quiet stretch leaps nothing.
    /// </summary>
    public virtual int FewestSteps(OdeSystem system) => 200;

    /// <summary>The fewest steps in a period of the forcing; null if the error estimate sees to that.</summary>
    public virtual int? FewestStepsPerWave => null;

    /// <summary>Sets the method to work on a row of so many equations.</summary>
    public abstract TrialSource NewSource(Equations equations, int count, TrialNeeds needs);
}
