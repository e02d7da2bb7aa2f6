using ParamSweep.Kernels.Functions;
using ParamSweep.Kernels.Program;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>Gives each row the longest steps whose error is within the tolerance.</summary>
internal sealed class AdaptiveStep(Sweep sweep, double tolerance, int errorOrder, bool locatesSwitches)
    : StepController(locatesSwitches)
{
    /// <summary>Enough for RK4 to cross van der Pol's oscillator at mu = 1000 several times over.</summary>
    private const int DefaultMaxSteps = 50_000_000;

    /// <summary>
    /// A row takes at least this many steps, so that a quiet stretch does not leap over what follows.
    /// </summary>
    private const int FewestSteps = 200;

    /// <summary>
    /// A step that moves the state by less than this is held to a share of the move: small cycles stay exact.
    /// </summary>
    private const double SmallMove = 0.01;

    /// <summary>Errors within this many roundings cannot be told from none.</summary>
    private const double Roundings = 4;

    /// <summary>A row that has tried this many steps fails early if its pace would need a thousand budgets.</summary>
    private const int Probation = 1 << 18;

    /// <summary>
    /// An overlong trial may leave the equations' domain now and then; this many times, the solution has.
    /// </summary>
    private const int MostUndefined = 1000;

    /// <summary>
    /// The first step's share of the run. With switches it is far less, and no round number: a step of whole seasons
    /// would show nothing of them.
    /// </summary>
    private const double FirstShare = 1e-6;
    private const double FirstShareWithSwitches = Math.PI * 1e-10;

    /// <summary>
    /// A step of under this share of the run need not resolve a switch's argument, which may have a cusp.
    /// </summary>
    private const double FinestResolution = 1e-9;

    private readonly Variable time = new(0);
    private readonly Variable carry = new(0);
    private readonly Variable stop = new(0);
    private readonly Variable proposal = new(Math.Min(
        (locatesSwitches ? FirstShareWithSwitches : FirstShare) * sweep.Time.End,
        sweep.Solver.Step ?? double.MaxValue));
    private readonly Variable timeAtLastRound = new(0);
    private readonly Variable undefined = new(0);
    private readonly Counter tries = new(0);
    private Real next;

    public double Tolerance => tolerance;

    public override Real Time => time;

    public override Real UsualLength => proposal;

    protected override Real PlannedLength => Min(proposal, Remaining);

    private Real Remaining => stop.Value - time - carry;

    private int Budget => sweep.Solver.MaxSteps ?? DefaultMaxSteps;

    public override void StopAt(double time) => stop.Value = time;

    public override void StopAt(Real time) => stop.Value = time;

    /// <summary>
    /// Whether a trial is good, given its relative error and move. Also settles the next trial's length.
    /// </summary>
    /// <param name="coarseness">With switches, over 1 if the trial is too long to show them.</param>
    public Flag Accepts(Real error, Real move, Real? coarseness)
    {
        Real allowed = Max(Min(tolerance, tolerance / SmallMove * move), Roundings * NumberFormat.Current.Epsilon);
        if (coarseness is { } ratio)
        {
            Real unresolved = If(Length > FinestResolution * sweep.Time.End, ratio * allowed, 0);
            error = new Reals([error, unresolved]).Norm();
        }

        Flag accepted = error <= allowed;
        Real excess = Integer.Min((error * Floats.RoughReciprocal(allowed)).Bits, ((Real)1e6).Bits).AsBits;
        Real factor = Clamp(0.85 * Floats.RoughInverseRoot(Abs(excess), errorOrder), 0.1, 4);
        factor = If(error.IsFinite, factor, 0.1);
        double longest = Math.Min(sweep.Time.End / FewestSteps, sweep.Solver.Step ?? double.MaxValue);
        next = If(accepted & (Length < proposal), proposal, Min(Length * factor, longest));
        return accepted;
    }

    public override void Limit(Real longest) => proposal.Value = Min(proposal, longest);

    public override Tick Advance(Real share)
    {
        // Compensated, so that steps shorter than the time's last digit still add up.
        Real taken = share * Length;
        Flag arrived = taken >= Remaining;
        Real increase = taken + carry;
        Real sum = time.Value + increase;
        carry.Value = If(arrived, 0, increase - (sum - time));
        time.Value = If(arrived, stop, sum);
        proposal.Value = next;
        tries.Value += 1;
        SignFlag due = new SignFlag((tries.Value & (Round - 1)) - 1) | new SignFlag(Budget - tries.Value);
        return new Tick(arrived, due.IsSet, due | arrived);
    }

    public override void Audit(Termination termination, Flag due, Flag trialUndefined)
    {
        undefined.Value += If(trialUndefined, 1, 0);
        termination.Fail(undefined.Value > MostUndefined, Failure.Undefined);
        Flag.When(due, () =>
        {
            Flag hopeless = time.Value - timeAtLastRound <= sweep.Time.End * Round / (1e3 * Budget);
            timeAtLastRound.Value = time;
            termination.Fail((tries.Value > Budget) | ((tries.Value > Probation) & hopeless), Failure.OutOfSteps);
        });
    }
}
