using ParamSweep.Kernels.Functions;
using ParamSweep.Kernels.Program;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// Steps from one multiple of the step to the next; a stop between two splits that step. Time comes from the count of
/// steps, so rounding never builds up.
/// </summary>
/// <param name="cuts">Whether a step may be cut short.</param>
internal sealed class FixedStep(double step, TimeSettings time, bool cuts, bool locatesSwitches)
    : StepController(locatesSwitches)
{
    /// <summary>
    /// A stop this near a multiple of the step, relatively, is that multiple: 0.3 is three steps of 0.1.
    /// </summary>
    private const double Rounding = 1e-13;

    private readonly bool uniform = !cuts && Locate(time.End, step).Part == 0 && Locate(time.Transient, step).Part == 0;
    private readonly Counter stopCount = new(0);

    // The count of steps is the difference of these two, so that a step has only one to load, lower and test.
    private readonly Counter quietUntil = new(0);
    private readonly Counter quietFor = new(0);
    private readonly Variable part = new(0);
    private readonly Variable stopPart = new(0);

    public override Real Time => (Count.ToReal + (uniform ? 0 : part.Value)) * step;

    public override Real UsualLength => step;

    public override double? UniformStep => uniform ? step : null;

    protected override Real PlannedLength => uniform ? step : (Target - part) * step;

    private Integer Count => quietUntil.Value - quietFor.Value;

    private Real Target => If(Count.Is(stopCount.Value), stopPart, 1);

    public override void StopAt(double time)
    {
        (stopCount.Value, stopPart.Value) = Locate(time, step);
        SetAlarm();
    }

    public override void StopAt(Real time)
    {
        Real steps = time / step;
        Real nearest = Floats.Round(steps);
        Real whole = If(Abs(steps - nearest) <= 2 * NumberFormat.Current.Epsilon * steps, nearest, Floor(steps));
        Integer count = (Floats.ToInteger(Floor(whole / 65536)) << 16)
            + Floats.ToInteger(whole - 65536 * Floor(whole / 65536));

        // Rounding must not put a stop behind the row, which would then never reach it.
        stopCount.Value = Integer.Max(count, Count);
        Real rest = If(count < Count, 0, Max(steps - whole, 0));
        stopPart.Value = If(count > Count, rest, Max(rest, part));
        SetAlarm();
    }

    public override Tick Advance(Real share)
    {
        Flag whole = true;
        if (!uniform)
        {
            share = If(IsShortened, share * Length / PlannedLength, share);
            Real reached = If(share < 1, part.Value + share * (Target - part), Target);
            whole = reached >= 1;
            part.Value = If(whole, 0, reached);
        }

        quietFor.Value -= Integer.If(whole, 1, 0);
        Flag arrived = Count.Is(stopCount.Value) & (uniform ? true : part.Value >= stopPart);
        return new Tick(arrived, (Count & (Round - 1)).Is(0), new SignFlag(quietFor.Value));
    }

    public override void Audit(Termination termination, Flag due, Flag trialUndefined) => SetAlarm();

    private void SetAlarm()
    {
        Integer taken = Count;
        quietUntil.Value = Integer.Min(stopCount.Value - 1, taken | (Round - 1));
        quietFor.Value = quietUntil.Value - taken;
    }

    private static (long Count, double Part) Locate(double time, double step)
    {
        double steps = time / step;
        double nearest = Math.Round(steps);
        return Math.Abs(steps - nearest) <= Rounding * steps ? ((long)nearest, 0) : ((long)steps, steps % 1);
    }
}
