using ParamSweep.Compiler;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>What a turn of one state means for its peaks.</summary>
/// <param name="IsTop">The state has risen clearly and stops here. A later top may yet take this one's place.</param>
/// <param name="EndsPeak">The state has fallen clearly from its last top, which was therefore a peak.</param>
internal sealed record Turn(Real Fraction, Real Time, Real Value, Flag IsTop, Flag EndsPeak);

/// <summary>
/// Tells one state's peaks from its other turns. A peak has a clear rise before it and a clear fall after it, so a
/// plateau is one peak however it wiggles, and a pause on the way up or down is none.
/// </summary>
/// <param name="noise">The relative size of wiggles that the numerics alone can make.</param>
internal sealed class PeakDetector(StateKind kind, Real start, double noise)
{
    /// <summary>A rise or fall is clear when it is this many times the noise.</summary>
    public const double Prominence = 30;

    private readonly Variable trough = new(start);

    // The highest top since the last peak ended, or else the trough that ended it.
    private readonly Variable top = new(start);
    private readonly Variable least = new(start);
    private readonly Variable greatest = new(start);

    /// <summary>Whether the state has kept its sign so far. Proof of that only spares the kernel the test.</summary>
    public Flag KeepsSign => kind == StateKind.Signed ? (least.Value >= 0) | (greatest.Value <= 0) : true;

    /// <summary>The greatest magnitude at the start or at any turn.</summary>
    public Real Size => kind == StateKind.Signed ? Max(greatest, -least.Value) : Abs(greatest);

    public Turn See(Extremum extremum)
    {
        Real value = extremum.Value;
        if (kind == StateKind.Signed)
        {
            least.Value = Min(least, value);
            greatest.Value = Max(greatest, value);
        }
        else
        {
            greatest.Value = Max(Abs(greatest), Abs(value));
        }

        Flag isTop = extremum.IsMaximum & (value - trough > ClearChange(value));
        Flag endsPeak = !extremum.IsMaximum & HasFallenTo(value);
        trough.Value = If(endsPeak, value, Min(trough, value));
        top.Value = If(endsPeak, value, If(isTop, Max(top, value), top));
        return new Turn(extremum.Fraction, extremum.Time, value, isTop, endsPeak);
    }

    /// <summary>Whether a value lies clearly under the last top.</summary>
    public Flag HasFallenTo(Real value) => top.Value - value > ClearChange(value);

    private Real ClearChange(Real value) => Prominence * noise * If(KeepsSign, Abs(value), Size);
}
