using ParamSweep.Kernels.Functions;
using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// Tells broken numerics from divergence and extinction, and keeps vanishing states out of the subnormals.
/// </summary>
internal sealed class FailureDetector
{
    /// <summary>
    /// A step with this relative error has no correct digit. RK4 reaches it well inside its stability limit.
    /// </summary>
    public const double BrokenError = 0.5;

    private const double DefaultBound = 1e12;

    private readonly Sweep sweep;
    private readonly Termination termination;
    private readonly Reals start;
    private readonly Real bound;

    public FailureDetector(Sweep sweep, Termination termination, Formulas evaluate, Reals start)
    {
        (this.sweep, this.termination, this.start) = (sweep, termination, start);
        Signs = new Signs(sweep.System, start);
        UnderflowTracker = new UnderflowTracker(sweep, termination, Signs, evaluate, start);
        Real size = Reals.Of(start.Count, i => IsBounded(i) ? start[i] : 0).Norm();
        bound = Min(sweep.Solver.Bound ?? DefaultBound * Max(1, size), NumberFormat.Current.Huge);
        Least = new Variables(Reals.Of(start.Count, i => LeastFor(start[i])));
        termination.Fail(!start.Norm().IsFinite, Failure.Undefined);
        termination.Fail(
            Flag.Any(Populations.Where(i => sweep.Extinction?.Thresholds[i] is not null).Select(i => start[i] < 0)),
            Failure.NegativeStart);
    }

    public Signs Signs { get; }

    public UnderflowTracker UnderflowTracker { get; }

    /// <summary>The least size at which each state can be held; 0 while it is absent.</summary>
    public Variables Least { get; }

    private static double Tiny => NumberFormat.Current.Tiny;

    private IEnumerable<int> Populations =>
        Enumerable.Range(0, start.Count).Where(i => sweep.System.States[i].Kind != StateKind.Signed);

    /// <summary>A state larger than this has diverged.</summary>
    public Real BoundOf(int i) => IsBounded(i) ? bound : NumberFormat.Current.Huge;

    /// <summary>Ends the row if the step broke down or passed the bound. The error is that of this step.</summary>
    public void Inspect(DenseStep step, Real error)
    {
        Reals x = step.To.State;
        Flag crossed = Flag.Any(Populations.Select(i => Size(x, i) < -UnderflowTracker.Faint));
        termination.Fail(crossed, Failure.StepTooLarge);
        Flag.When(Escapes(x) | (error > BrokenError), () =>
        {
            // No fixed step can follow a true blow-up. There the equations push outwards ever faster, where with an
            // unstable step they pull back.
            Flag blowsUp = Flag.Any(Enumerable.Range(0, x.Count).Select(i =>
            {
                Real before = step.From.Slope[i] / step.From.State[i];
                Flag outruns = !x[i].IsFinite | (step.To.Slope[i] / x[i] >= before);
                return (before * step.Length > 0.1) & (x[i] / step.From.State[i] > 1) & outruns;
            }));
            termination.Fail(x.Norm().IsNaN, Failure.Undefined);
            termination.Fail((error.Bits > ((Real)BrokenError).Bits) & !blowsUp, Failure.StepTooLarge);
            termination.Fail(!x.Norm().IsFinite & !blowsUp, Failure.Undefined);
            termination.End(Escapes(x), Outcome.Diverged);
        });
    }

    /// <summary>Sets to 0 each state that has become too small to hold, and its rate.</summary>
    public void Flush(Variables state, Variables rate, Real time)
    {
        Flag.When(Flag.Any(Enumerable.Range(0, start.Count).Select(i => IsUnder(state[i], Tiny))), () =>
        {
            for (int i = 0; i < start.Count; i++)
            {
                Flag vanished = IsUnder(state[i], UnderflowTracker.Faint);
                UnderflowTracker.Lose(i, vanished & !Signs.HasCrossed(i), state[i], time);
                state[i].Value = If(vanished, 0, state[i]);
                rate[i].Value = If(vanished, 0, rate[i]);
            }
        });
        Least.Value = Reals.Of(start.Count, i => LeastFor(state[i]));
    }

    private static Flag IsUnder(Real state, double size) => (Abs(state) < size) & !state.Is(0);

    private static Real LeastFor(Real state) => If(state.Is(0), 0, Tiny);

    /// <summary>A running total may grow as it will, unless the model has nothing else.</summary>
    private bool IsBounded(int i) =>
        !sweep.System.States[i].IsAccumulator || sweep.System.States.All(state => state.IsAccumulator);

    private Flag Escapes(Reals x) => Flag.Any(x.Select((value, i) => Abs(value).Bits > BoundOf(i).Bits));

    /// <summary>A state that keeps the sign of its start, made positive.</summary>
    private Real Size(Reals x, int i) =>
        sweep.System.States[i].MayStartNegative ? Floats.TimesSign(x[i], start[i]) : x[i];
}
