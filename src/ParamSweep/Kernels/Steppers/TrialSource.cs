using ParamSweep.Compiler;
using ParamSweep.Kernels.Steppers.Taylor;

namespace ParamSweep.Kernels.Steppers;

/// <summary>What the controller will read of each trial. What it seldom reads need not be stored.</summary>
/// <param name="MayBeRefused">Whether error control judges it.</param>
/// <param name="ErrorOfEachStep">Whether its error estimate is read at every step.</param>
internal sealed record TrialNeeds(bool MayBeRefused, bool ErrorOfEachStep);

/// <summary>
/// A trial step as its method proposes it. Each vector has the states, then any Lyapunov displacement.
/// </summary>
/// <param name="EndSlope">The slope at the end that interpolation uses. For most methods it is the rate.</param>
/// <param name="Error">Each state's estimated error, once it is multiplied by the length and the factor.</param>
internal sealed record CompletedTrial(
    Reals Change, Reals To, Reals EndRate, Reals EndSlope, Reals Error, double ErrorFactor)
{
    /// <summary>The path between the step's ends, for a method that has its own.</summary>
    public TaylorPolynomial? Polynomial { get; init; }
}

/// <summary>
/// A method at work on one row. It makes each trial in two halves, and remembers what passes between them.
/// </summary>
internal abstract class TrialSource
{
    /// <summary>Where the series of the present step is kept, for a method that makes one.</summary>
    public virtual StoredPolynomial? Polynomial => null;

    /// <summary>Does the bulk of the arithmetic for a step of length h from x at time t.</summary>
    /// <param name="usualLength">The length that the step would have if no stop or switch cut it short.</param>
    public abstract void Attempt(Real t, Reals x, Reals rate, Real h, Real usualLength);

    /// <summary>Finishes the trial.</summary>
    /// <param name="carry">What rounding dropped from the last step, to be added to this one.</param>
    public abstract CompletedTrial Complete(Real t, Reals x, Reals rate, Real h, Reals? carry);
}
