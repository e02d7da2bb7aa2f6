using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// Each state's range in the last two quarters of the window, which shows whether the row was still swinging there.
/// Only the steps in which some state turns are looked at, since between them every state moves one way.
/// </summary>
internal sealed class LateRangeObserver : TurnObserver
{
    public LateRangeObserver(int stateCount, Window window)
    {
        Real end = window.End;
        Real quarter = window.Length / 4;
        ThirdQuarter = new Stretch(stateCount, end - 2 * quarter, end - quarter);
        LastQuarter = new Stretch(stateCount, end - quarter, double.PositiveInfinity);
    }

    public Stretch ThirdQuarter { get; }

    public Stretch LastQuarter { get; }

    public override void Examine(DenseStep step)
    {
        ThirdQuarter.Include(step);
        LastQuarter.Include(step);
    }

    /// <summary>The range between two times. If no state turned there, each low is above its high.</summary>
    internal sealed class Stretch(int count, Real from, Real to)
    {
        public Variables Low { get; } = Variables.Output(Reals.Of(count, _ => double.PositiveInfinity));

        public Variables High { get; } = Variables.Output(Reals.Of(count, _ => double.NegativeInfinity));

        public void Include(DenseStep step) => Flag.When((step.Start >= from) & (step.Start < to), () =>
        {
            for (int i = 0; i < count; i++)
            {
                Low[i].Value = Min(Low[i], step.To.State[i]);
                High[i].Value = Max(High[i], step.To.State[i]);
            }
        });
    }
}
