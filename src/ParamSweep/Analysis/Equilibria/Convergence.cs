using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// How the corrections have shrunk. At a simple root each is at last about the square of the one before. At a multiple
/// root each is a fixed share of it, until rounding makes the rates 0 some way short of the root.
/// </summary>
/// <param name="SlowSteps">How many corrections running were such a share. Enough of them stay counted.</param>
internal readonly record struct Convergence(Real LastSize, Real LastRatio, Real SlowSteps)
{
    /// <summary>The share is a half at a double root, and nearer 1 at a higher one.</summary>
    private const double LeastShare = 0.3, GreatestShare = 0.97;

    private const int FewestSlowSteps = 5;

    /// <summary>
    /// A simple root ends on a smaller ratio than this, unless another lies within about a millionth.
    /// </summary>
    private const double LeastFinalRatio = 0.2;

    public static Convergence AtStart => new(double.PositiveInfinity, 0, 0);

    public Flag IsLinear => (SlowSteps >= FewestSlowSteps) & (LastRatio >= LeastFinalRatio);

    /// <summary>Takes in a correction that was not yet the last.</summary>
    /// <param name="wasShortened">Whether only part of it was made, so that its size shows nothing.</param>
    public Convergence After(Real size, Flag wasShortened)
    {
        Real ratio = size / LastSize;
        Flag isSlow = (ratio > LeastShare) & (ratio < GreatestShare);

        // The last few are mostly rounding, so they do not break the run.
        Real slowSteps = If(isSlow | (SlowSteps >= FewestSlowSteps), SlowSteps + 1, 0);
        return new Convergence(If(wasShortened, double.PositiveInfinity, size), ratio, slowSteps);
    }
}
