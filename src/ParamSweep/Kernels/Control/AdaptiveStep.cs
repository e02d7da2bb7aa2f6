using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Steppers;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Control;

/// <summary>Error control: gives each row the longest steps whose estimated error is within the tolerance.</summary>
internal class AdaptiveStep : StepController
{
    /// <summary>Enough for RK4 to cross van der Pol's oscillator at mu = 1000 several times over.</summary>
    private const int DefaultMaxSteps = 50_000_000;

    /// <summary>
    /// A step that moves the state by less than this is held to a share of the move: small cycles stay exact.
    /// </summary>
    private const double SmallMove = 0.01;

    /// <summary>
    /// The next step is this share of the one whose error would just be allowed, so that few are refused.
    /// </summary>
    private const double Safety = 0.85;

    /// <summary>From one trial to the next, the length changes by no more than these factors.</summary>
    private const double MostShrinking = 0.1;
    protected const double MostGrowth = 4;

    /// <summary>A row that has tried this many steps fails early if its pace would need this many budgets.</summary>
    private const int Probation = 1 << 18;
    private const double HopelessBudgets = 1e3;

    /// <summary>
    /// An overlong trial may leave the equations' domain now and then. After this many, the solution has.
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

    /// <summary>The order of the interpolation between a step's ends.</summary>
    private const double InterpolationOrder = 4;

    private readonly Termination termination;
    private readonly int errorOrder;
    private readonly double finestTolerance;
    private readonly Window window;
    private readonly int fewestSteps;
    private readonly Real allowedStep;
    private readonly int budget;

    private readonly Variable time = new(0);

    /// <summary>What rounding dropped from the time, so that steps shorter than its last digit still add up.</summary>
    private readonly Variable carry = new(0);
    private readonly Variable stop = new(0);
    private readonly Variable timeAtLastRound = new(0);
    private readonly Variable undefinedTrials = new(0);
    private readonly Counter trials = new(0);

    public AdaptiveStep(Sweep sweep, Termination termination, double tolerance, Stepper stepper, bool locatesSwitches)
        : base(locatesSwitches)
    {
        this.termination = termination;
        Tolerance = tolerance;
        errorOrder = stepper.ErrorOrder;
        finestTolerance = stepper.FinestTolerance;
        window = new Window(sweep.Time);
        budget = sweep.Solver.MaxSteps ?? DefaultMaxSteps;
        allowedStep = AllowedStep(sweep, stepper);
        fewestSteps = stepper.FewestSteps(sweep.System);
        double firstShare = locatesSwitches ? FirstShareWithSwitches : FirstShare;
        Proposal = new Variable(Min(firstShare * window.Horizon(0), allowedStep));
    }

    public override Real Time => time;

    public override Real UsualLength => Proposal;

    /// <summary>Interpolation is less exact than the steps of a method of higher order.</summary>
    public override double Noise => Math.Pow(Tolerance, Math.Min(1, InterpolationOrder / errorOrder));

    protected double Tolerance { get; }

    protected Real LongestStep => Min(Horizon / fewestSteps, allowedStep);

    /// <summary>The length that error control asks for.</summary>
    protected Variable Proposal { get; }

    /// <summary>What <see cref="JudgeAndAdapt"/> has settled for the next trial.</summary>
    protected Real NextProposal { get; set; }

    protected override Real PlannedLength => Min(Proposal, Remaining);

    private Real Horizon => window.Horizon(time);

    private Real Remaining => stop.Value - time - carry;

    public override Real ErrorBeyondNoise(Real largestError) => 0;

    public override void StopAt(double time) => stop.Value = time;

    public override void StopAt(Real time) => stop.Value = time;

    public override void Limit(Real longest) => Proposal.Value = Min(Proposal, longest);

    public override Real ShareOfTolerance(Real move) => Allowance(move) / Tolerance;

    public override Flag JudgeAndAdapt(TrialQuality trial)
    {
        Real allowed = Allowance(trial.Move);
        Real error = trial.Error;
        if (trial.Coarseness is { } coarseness)
        {
            error = new Reals([error, Unresolved(coarseness) * allowed]).MaxNorm();
        }

        // A step that was cut short by a stop or a switch says nothing against the length that was proposed.
        Flag isAccepted = error <= allowed;
        Real adapted = Min(Length * GrowthFactor(error, allowed, errorOrder), LongestStep);
        NextProposal = If(isAccepted & (Length < Proposal), Proposal, adapted);
        return isAccepted;
    }

    public override SignFlag Alarm(StepResult step) => step.Progress.Alarm | step.TrialError.IsNaN;

    /// <summary>Fails a row that can never reach its end.</summary>
    public override void Maintain(StepResult step)
    {
        undefinedTrials.Value += If(step.TrialError.IsNaN, 1, 0);
        termination.Fail(undefinedTrials.Value > MostUndefined, Failure.Undefined);
        Flag.When(step.Progress.IsRoundOver, () =>
        {
            Flag isHopeless = time.Value - timeAtLastRound <= Horizon * Round / (HopelessBudgets * budget);
            timeAtLastRound.Value = time;
            termination.Fail((trials.Value > budget) | ((trials.Value > Probation) & isHopeless), Failure.OutOfSteps);
        });
    }

    protected override Progress Advance(Real share)
    {
        Real taken = share * Length;
        Flag hasArrived = taken >= Remaining;
        Real increase = taken + carry;
        Real sum = time.Value + increase;
        carry.Value = If(hasArrived, 0, increase - (sum - time));
        time.Value = If(hasArrived, stop, sum);
        Proposal.Value = NextProposal;

        // Each of these two differences is negative just when its alarm is due.
        trials.Value += 1;
        SignFlag isRoundOver = new SignFlag((trials.Value & (Round - 1)) - 1) | new SignFlag(budget - trials.Value);
        return new Progress(hasArrived, isRoundOver.IsSet, isRoundOver | hasArrived);
    }

    /// <summary>The error allowed to a step that moves the state by so much.</summary>
    protected Real Allowance(Real move) =>
        Max(Min(Tolerance, Tolerance / SmallMove * move), finestTolerance);

    /// <summary>The switches' coarseness, unless the step is already too short to be held to that.</summary>
    protected Real Unresolved(Real coarseness) => If(Length > FinestResolution * Horizon, coarseness, 0);

    /// <summary>The factor by which to change a step whose error grows with the given power of its length.</summary>
    protected static Real GrowthFactor(Real error, Real allowed, int order)
    {
        // As integers, infinity and NaN are above every number, so they shrink the step most.
        Real excess = Abs(error * Floats.RoughReciprocal(allowed));
        Real factor = Safety * Floats.RoughInverseRoot(excess, order);
        return Max(Min(factor, MostGrowth), MostShrinking);
    }

    /// <summary>The longest step that the settings and the forcing allow.</summary>
    private static Real AllowedStep(Sweep sweep, Stepper stepper)
    {
        Real longest = sweep.Solver.Step ?? sweep.Time.End;
        if (stepper.FewestStepsPerWave is { } stepsPerWave)
        {
            // A frequency that events change is not known when the row starts.
            Expr[] frequencies = [.. Waves.SmoothFrequencies(sweep.System.States.Select(state => state.Rate))
                .Where(frequency => !frequency.Dependence.HasFlag(Dependence.Events))];
            foreach (Real frequency in Equations.Evaluate(frequencies, 0, new Reals([])))
            {
                longest = Min(longest, 1 / (stepsPerWave * Abs(frequency)));
            }
        }

        return longest;
    }
}
