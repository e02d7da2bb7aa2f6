using ParamSweep.Compiler;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>The heights of a state's last peaks in the window, for an orbit diagram.</summary>
/// <param name="noise">The relative size of wiggles that the numerics alone can make.</param>
/// <param name="troughs">Whether to keep its troughs instead, which are the peaks of its mirror image.</param>
internal sealed class PeakObserver(int state, StateKind kind, Real start, double noise, bool troughs) : TurnObserver
{
    public const int Kept = 160;

    private readonly PeakDetector detector = troughs ? new(StateKind.Signed, -start, noise) : new(kind, start, noise);
    private readonly Variables heights = Resumption.Afresh(NoPeaks);

    // The height of a top in the window that has yet to prove a peak, or NaN.
    private readonly Variable pending = new(double.NaN);

    public static string Column(int age) => $"peak {age}";

    public override void SeeExtremum(Extremum extremum)
    {
        if (extremum.State == state)
        {
            Flag isTop = troughs ? !extremum.IsMaximum : extremum.IsMaximum;
            Turn turn = detector.See(extremum with { Value = Mirrored(extremum.Value), IsMaximum = isTop });
            pending.Value = If(turn.IsTop & extremum.InWindow, turn.Value, pending);
            KeepPendingIf(turn.EndsPeak);
        }
    }

    public override void Finish(Point point, Real time)
    {
        KeepPendingIf(detector.HasFallenTo(Mirrored(point.State[state])));
        for (int age = 0; age < Kept; age++)
        {
            Report(Column(age), Mirrored(heights[age]));
        }
    }

    private static Variables NoPeaks() => new(Reals.Of(Kept, _ => double.NaN));

    private Real Mirrored(Real value) => troughs ? -value : value;

    private void KeepPendingIf(Flag isPeak) => Flag.When(isPeak & !pending.Value.IsNaN, () =>
    {
        heights.Value = new Reals([pending.Value, .. heights.Value.First(Kept - 1)]);
        pending.Value = double.NaN;
    });
}
