using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>A step's outcome. The driver adds the rate at its end, which is the next step's first stage.</summary>
/// <param name="Change">What the step adds to the state.</param>
/// <param name="Error">
/// With <paramref name="EndWeight"/> times the end rate added, the estimated error of the step, divided by its length
/// and by <paramref name="ErrorFactor"/>.
/// </param>
/// <param name="Slope">The slope at the end, for interpolation, if the rate will not do.</param>
internal sealed record Trial(
    Reals Change, Reals Error, double EndWeight = 0, double ErrorFactor = 1, Reals? Slope = null);

/// <summary>A method of integration.</summary>
internal abstract class Stepper
{
    /// <summary>The power of the step's length that its error estimate grows with.</summary>
    public abstract int ErrorOrder { get; }

    public virtual double DefaultTolerance => 1e-8;

    /// <summary>Whether trials have a <see cref="Trial.Slope"/>.</summary>
    public virtual bool HasOwnSlope => false;

    /// <summary>One step of length h from x at time t, where the rate is k1.</summary>
    public abstract Trial Step(Equations f, Real t, Reals x, Reals k1, Real h);
}
