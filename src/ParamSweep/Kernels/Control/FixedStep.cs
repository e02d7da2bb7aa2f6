using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Kernels.Checks;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Control;

/// <summary>
/// Steps from one multiple of the step to the next; a stop between two splits that step. Time comes from the count of
/// steps, so rounding never builds up.
/// </summary>
internal sealed class FixedStep : StepController
{
    /// <summary>
    /// A stop this near a multiple of the step, relatively, is that multiple: 0.3 is three steps of 0.1.
    /// </summary>
    private const double Rounding = 1e-13;

    /// <summary>A count is converted in two halves of this many bits, since single precision holds only 24.</summary>
    private const int HalfBits = 16;

    private readonly double step;
    private readonly bool isUniform;
    private readonly bool measuresEachError;

    // The count of whole steps is the difference of these two. A step then has only one number to load, lower and
    // test: the alarm is set when no quiet steps are left.
    private readonly Counter quietUntil = new(0);
    private readonly Counter quietStepsLeft = new(0);

    /// <summary>The share of the present step that the row has covered.</summary>
    private readonly Variable part = new(0);

    // The next stop, as whole steps and a share of one.
    private readonly Counter stopCount = new(0);
    private readonly Variable stopPart = new(0);

    /// <param name="splitsSteps">Whether anything but the window's edges may end a step early.</param>
    public FixedStep(Sweep sweep, bool splitsSteps, bool locatesSwitches)
        : base(locatesSwitches)
    {
        step = sweep.Solver.Step!.Value;
        isUniform = !splitsSteps && InSteps(sweep.Time.End).Part == 0 && InSteps(sweep.Time.Transient).Part == 0;
        measuresEachError = sweep.Summaries.Error;
    }

    public override Real Time => (Count.ToReal + (isUniform ? 0 : part.Value)) * step;

    public override Real UsualLength => step;

    public override double? UniformStep => isUniform ? step : null;

    /// <summary>A fixed step's own error differs from row to row, and is added to this.</summary>
    public override double Noise => 1e-10;

    protected override Real PlannedLength => isUniform ? step : (Target - part) * step;

    private Integer Count => quietUntil.Value - quietStepsLeft.Value;

    /// <summary>The share of the present step at which the next trial should end.</summary>
    private Real Target => If(Count.Is(stopCount.Value), stopPart, 1);

    public override Real ErrorBeyondNoise(Real largestError) => largestError;

    public override void StopAt(double time)
    {
        (long count, double share) = InSteps(time);
        stopCount.Value = count;
        stopPart.Value = share;
        SetNextAlarm();
    }

    public override void StopAt(Real time)
    {
        Real steps = time / step;
        Real nearest = Floats.Round(steps);
        Real whole = If(Abs(steps - nearest) <= 2 * NumberFormat.Current.Epsilon * steps, nearest, Floor(steps));
        Real upperHalf = Floor(whole / (1 << HalfBits));
        Real lowerHalf = whole - (1 << HalfBits) * upperHalf;
        Integer count = (Floats.ToInteger(upperHalf) << HalfBits) + Floats.ToInteger(lowerHalf);

        // Rounding must not put a stop behind the row, which would then never reach it.
        stopCount.Value = Integer.Max(count, Count);
        Real rest = If(count < Count, 0, Max(steps - whole, 0));
        stopPart.Value = If(count > Count, rest, Max(rest, part));
        SetNextAlarm();
    }

    public override Flag JudgeAndAdapt(TrialQuality trial) => true;

    /// <summary>No step is refused, so one that has broken down must be noticed.</summary>
    public override SignFlag Alarm(StepResult step) => measuresEachError
        ? step.Progress.Alarm | SignFlag.Above(step.Error, FailureDetector.BrokenError)
        : step.Progress.Alarm;

    public override Flag IsAlarmedByTurn(StepResult step) =>
        measuresEachError ? false : !(step.Error <= FailureDetector.BrokenError);

    public override void Maintain(StepResult step) => SetNextAlarm();

    protected override Progress Advance(Real share)
    {
        Flag completesStep = true;
        if (!isUniform)
        {
            Real shareOfPlan = If(IsShortened, share * Length / PlannedLength, share);
            Real reached = If(shareOfPlan < 1, part.Value + shareOfPlan * (Target - part), Target);
            completesStep = reached >= 1;
            part.Value = If(completesStep, 0, reached);
        }

        quietStepsLeft.Value -= Integer.If(completesStep, 1, 0);
        Flag hasArrived = Count.Is(stopCount.Value) & (isUniform ? true : part.Value >= stopPart);
        return new Progress(hasArrived, (Count & (Round - 1)).Is(0), new SignFlag(quietStepsLeft.Value));
    }

    /// <summary>The alarm comes at the stop, or at the end of the round if that is sooner.</summary>
    private void SetNextAlarm()
    {
        Integer taken = Count;
        quietUntil.Value = Integer.Min(stopCount.Value - 1, taken | (Round - 1));
        quietStepsLeft.Value = quietUntil.Value - taken;
    }

    private (long Count, double Part) InSteps(double time)
    {
        double steps = time / step;
        double nearest = Math.Round(steps);
        return Math.Abs(steps - nearest) <= Rounding * steps ? ((long)nearest, 0) : ((long)steps, steps % 1);
    }
}
