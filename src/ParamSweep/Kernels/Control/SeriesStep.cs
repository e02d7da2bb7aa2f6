using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Kernels.Steppers;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Control;

/// <summary>
/// Error control for a Taylor series, whose last terms show before the step is taken how long it may be. A step is
/// refused only when something else is amiss, such as a feature that the series could not see.
/// </summary>
internal sealed class SeriesStep(
    Sweep sweep, Termination termination, double tolerance, Stepper stepper, bool locatesSwitches)
    : AdaptiveStep(sweep, termination, tolerance, stepper, locatesSwitches)
{
    /// <summary>
    /// The length comes from a rough root, which a high power magnifies. So this much more error passes.
    /// </summary>
    private const double Slack = 16;

    /// <summary>A switch's coarseness grows with the cube of the length.</summary>
    private const int OrderOfCoarseness = 3;

    /// <summary>A step whose error is too large in spite of its series is tried again, this much shorter.</summary>
    private const double AfterRefusal = 0.3;

    /// <summary>A series that has overflowed is tried again, this much shorter.</summary>
    private const double AfterOverflow = 1e-3;

    /// <summary>
    /// The error allowed to the next step. It goes by the last step's move, since its own is not yet known.
    /// </summary>
    private readonly Variable allowed = new(tolerance);

    /// <summary>The longest that the next step may be, whatever its series says.</summary>
    private readonly Variable ceiling = new(double.PositiveInfinity);

    private readonly int order = stepper.ErrorOrder;

    /// <summary>The series is as exact between a step's ends as at them.</summary>
    public override double Noise => Tolerance;

    public override void Limit(Real longest) => ceiling.Value = Min(ceiling, longest);

    public override void FitToSeries(Real errorAtUsualLength)
    {
        Real excess = errorAtUsualLength * Floats.RoughReciprocal(allowed);
        Real factor = If(excess.IsFinite, Min(Floats.RoughInverseRoot(excess, order), MostGrowth), AfterOverflow);
        Proposal.Value = Min(Proposal.Value * factor, Min(ceiling, LongestStep));
    }

    public override Real ShareOfTolerance(Real move) => allowed.Value / Tolerance;

    public override Flag JudgeAndAdapt(TrialQuality trial)
    {
        Real passable = Slack * allowed.Value;
        Flag isAccurate = trial.Error <= passable;
        Real longest = If(isAccurate, double.PositiveInfinity, AfterRefusal * Length);
        Flag isResolved = true;
        if (trial.Coarseness is { } coarseness)
        {
            Real unresolved = Unresolved(coarseness);
            isResolved = unresolved <= 1;
            Real resolving = Length * GrowthFactor(unresolved, 1, OrderOfCoarseness);
            longest = Min(longest, If(isResolved & (Length < Proposal), ceiling, resolving));
        }

        ceiling.Value = longest;
        allowed.Value = If(isAccurate, Allowance(trial.Move), allowed);
        NextProposal = Min(Proposal, longest);
        return isAccurate & isResolved;
    }
}
