using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels;

/// <summary>A place on the trajectory.</summary>
internal sealed record Point(Reals State, Reals Slope);

/// <summary>
/// A step that has been taken. Between its ends, a state follows the cubic with their values and slopes.
/// </summary>
/// <param name="InWindow">Whether the step lies in the window that summaries describe.</param>
internal sealed record DenseStep(Real Start, Real Length, Point From, Point To, Flag InWindow)
{
    /// <summary>The error that the steps so far may have added to the usual noise. It is set for turns alone.</summary>
    public Real Error { get; init; } = 0;

    public int Count => From.State.Count;

    /// <summary>Whether any state has a peak or a trough in the step.</summary>
    public SignFlag HasTurn => SignFlag.Any(Enumerable.Range(0, Count).Select(i => new SignFlag(SignChange(i))));

    public Flag Turns(int i) => SignChange(i) < 0;

    /// <summary>Whether a turn, if there is one, is a peak.</summary>
    public Flag Falls(int i) => To.Slope[i].Bits < 0;

    public Real TimeAt(Real fraction) => Start + fraction * Length;

    public Real StateAt(int i, Real fraction)
    {
        (Real a, Real b, Real c) = Cubic(i);
        return From.State[i] + fraction * (c + fraction * (b + fraction * a));
    }

    public Point PointAt(Real fraction) => new(Reals.Of(Count, i => StateAt(i, fraction)), Reals.Of(Count, i =>
    {
        (Real a, Real b, Real c) = Cubic(i);
        return (c + fraction * (2 * b + 3 * fraction * a)) * If(Length > 0, 1 / Length, 0);
    }));

    /// <summary>The fraction of the step at which a state that <see cref="Turns"/> has slope 0.</summary>
    public Real TurningPoint(int i)
    {
        // Scaled so that the slope falls by 1: the squares then neither overflow nor underflow.
        (Real a, Real b, Real c) = Cubic(i);
        Real scale = 1 / (Length * (From.Slope[i] - To.Slope[i]));
        (a, b, c) = (a * scale, b * scale, c * scale);
        return Clamp(c / (Sqrt(Max(b * b - 3 * a * c, 0)) - b), 0, 1);
    }

    private Integer SignChange(int i) => From.Slope[i].Bits ^ To.Slope[i].Bits;

    private (Real A, Real B, Real C) Cubic(int i)
    {
        Real rise = To.State[i] - From.State[i];
        (Real first, Real last) = (Length * From.Slope[i], Length * To.Slope[i]);
        return (first + last - 2 * rise, 3 * rise - 2 * first - last, first);
    }
}
