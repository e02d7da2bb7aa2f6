using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Checks;

/// <summary>
/// Ends a row whose numerics have broken down or whose solution has diverged, and tells the two apart.
/// </summary>
internal sealed class FailureDetector : Callback
{
    /// <summary>
    /// A step with this relative error has no correct digit. RK4 reaches it well inside its stability limit.
    /// </summary>
    public const double BrokenError = 0.5;

    /// <summary>Without <c>solver.bound</c>, a state has diverged at this many times the largest start.</summary>
    private const double DefaultBound = 1e12;

    /// <summary>A state that grows by less than this share in a step is not blowing up.</summary>
    private const double LeastBlowUp = 0.1;

    private readonly IReadOnlyList<StateEquation> states;
    private readonly Termination termination;
    private readonly Reals start;
    private readonly Real bound;

    public FailureDetector(Sweep sweep, Termination termination, Reals start)
    {
        states = sweep.System.States;
        this.termination = termination;
        this.start = start;
        Real largestStart = Reals.Of(start.Count, i => IsBounded(i) ? start[i] : 0).MaxNorm();
        bound = Min(sweep.Solver.Bound ?? DefaultBound * Max(1, largestStart), NumberFormat.Current.Huge);

        termination.Fail(!start.MaxNorm().IsFinite, Failure.Undefined);
        IEnumerable<int> watched = Populations.Where(i => sweep.Extinction?.Thresholds[i] is not null);
        termination.Fail(Flag.Any(watched.Select(i => start[i] < 0)), Failure.NegativeStart);
    }

    /// <summary>The states whose equations cannot take them across 0.</summary>
    private IEnumerable<int> Populations =>
        Enumerable.Range(0, start.Count).Where(i => states[i].Kind != StateKind.Signed);

    /// <summary>A state larger than this has diverged.</summary>
    public Real BoundOf(int i) => IsBounded(i) ? bound : NumberFormat.Current.Huge;

    public override void Check(StepResult step)
    {
        Reals x = step.Path.To.State;
        Flag hasCrossedZero = Flag.Any(Populations.Select(i => OnOwnSide(x, i) < -UnderflowTracker.Faint));
        termination.Fail(hasCrossedZero, Failure.StepTooLarge);
        Flag.When(Escapes(x) | (step.Error > BrokenError), () => FailOrDiverge(step));
    }

    /// <summary>
    /// No fixed step can follow a true blow-up. There the equations push outwards ever faster, where with an unstable
    /// step they pull back.
    /// </summary>
    private static Flag BlowsUp(DenseStep step, int i)
    {
        Real end = step.To.State[i];
        Real growthBefore = step.From.Slope[i] / step.From.State[i];
        Flag accelerates = !end.IsFinite | (step.To.Slope[i] / end >= growthBefore);
        return (growthBefore * step.Length > LeastBlowUp) & (end / step.From.State[i] > 1) & accelerates;
    }

    private void FailOrDiverge(StepResult step)
    {
        Reals x = step.Path.To.State;
        Flag blowsUp = Flag.Any(Enumerable.Range(0, x.Count).Select(i => BlowsUp(step.Path, i)));

        // Compared as bits, an error of NaN is above every limit.
        Flag isBroken = step.Error.Bits > ((Real)BrokenError).Bits;
        termination.Fail(x.MaxNorm().IsNaN, Failure.Undefined);
        termination.Fail(isBroken & !blowsUp, Failure.StepTooLarge);
        termination.Fail(!x.MaxNorm().IsFinite & !blowsUp, Failure.Undefined);
        termination.End(Escapes(x), Outcome.Diverged);
    }

    /// <summary>A running total may grow as it will, unless the model has nothing else.</summary>
    private bool IsBounded(int i) => !states[i].IsAccumulator || states.All(state => state.IsAccumulator);

    private Flag Escapes(Reals x) => Flag.Any(x.Select((value, i) => Abs(value).Bits > BoundOf(i).Bits));

    /// <summary>A state, made positive if it has kept the sign of its start.</summary>
    private Real OnOwnSide(Reals x, int i) => states[i].MayStartNegative ? Floats.TimesSign(x[i], start[i]) : x[i];
}
