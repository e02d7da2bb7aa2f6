using ParamSweep.Compiler;
using ParamSweep.Kernels.Steppers.Taylor;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels;

/// <summary>A place on the trajectory.</summary>
internal sealed record Point(Reals State, Reals Slope);

/// <summary>
/// A step that has been taken. Between its ends, a state follows the method's own polynomial, or, for a method that has
/// none, the cubic with the ends' values and slopes.
/// </summary>
/// <param name="InWindow">Whether the step lies in the window that summaries describe.</param>
internal sealed record DenseStep(Real Start, Real Length, Point From, Point To, Flag InWindow)
{
    /// <summary>
    /// From the cubic's turning point, this many of Newton's iterations find the polynomial's to 7 digits.
    /// </summary>
    private const int NewtonIterations = 2;

    public TaylorPolynomial? Polynomial { get; init; }

    /// <summary>The error that the steps so far may have added to the usual noise. It is set for turns alone.</summary>
    public Real Error { get; init; } = 0;

    public int Count => From.State.Count;

    /// <summary>Whether any state has a peak or a trough in the step.</summary>
    public SignFlag HasTurn => SignFlag.Any(Enumerable.Range(0, Count).Select(i => new SignFlag(SignChange(i))));

    public Flag Turns(int i) => SignChange(i) < 0;

    /// <summary>Whether a turn, if there is one, is a peak.</summary>
    public Flag EndsFalling(int i) => To.Slope[i].Bits < 0;

    public Real TimeAt(Real fraction) => Start + fraction * Length;

    public Real StateAt(int i, Real fraction)
    {
        if (Polynomial is { } polynomial)
        {
            return From.State[i] + polynomial.Change(i, fraction * InUnits(polynomial));
        }

        (Real a, Real b, Real c) = Cubic(i);
        return From.State[i] + fraction * (c + fraction * (b + fraction * a));
    }

    public Point PointAt(Real fraction) =>
        new(Reals.Of(Count, i => StateAt(i, fraction)), Reals.Of(Count, i => SlopeAt(i, fraction)));

    /// <summary>Each state's integral over the step.</summary>
    public Reals Integral()
    {
        if (Polynomial is { } polynomial)
        {
            // The series of a refused trial may have overflowed.
            Reals means = From.State + Reals.Of(Count, i => polynomial.MeanChange(i, InUnits(polynomial)));
            return Length * Reals.If(Length > 0, means, 0 * means);
        }

        return Length / 2 * (From.State + To.State + Length / 6 * (From.Slope - To.Slope));
    }

    /// <summary>The fraction of the step at which a state that <see cref="Turns"/> has slope 0.</summary>
    public Real TurningPoint(int i)
    {
        // Scaled so that the slope falls by 1: the squares then neither overflow nor underflow.
        (Real a, Real b, Real c) = Cubic(i);
        Real scale = 1 / (Length * (From.Slope[i] - To.Slope[i]));
        (a, b, c) = (a * scale, b * scale, c * scale);
        Real fraction = Clamp(c / (Sqrt(Max(b * b - 3 * a * c, 0)) - b), 0, 1);
        for (int n = 0; n < NewtonIterations && Polynomial is { } polynomial; n++)
        {
            Real extent = InUnits(polynomial);
            (Real slope, Real halfBend) = polynomial.Derivatives(i, fraction * extent);
            fraction = Clamp(fraction - slope / (2 * extent * halfBend), 0, 1);
        }

        return fraction;
    }

    private Real InUnits(TaylorPolynomial polynomial) => Length * polynomial.UnitsPerTime;

    /// <summary>A step of no length stands for a corner, which has no slope.</summary>
    public Real SlopeAt(int i, Real fraction)
    {
        if (Polynomial is { } polynomial)
        {
            Real slope = polynomial.Derivatives(i, fraction * InUnits(polynomial)).Slope;
            return If(Length > 0, slope * polynomial.UnitsPerTime, 0);
        }

        (Real a, Real b, Real c) = Cubic(i);
        return (c + fraction * (2 * b + 3 * fraction * a)) * If(Length > 0, 1 / Length, 0);
    }

    private Integer SignChange(int i) => From.Slope[i].Bits ^ To.Slope[i].Bits;

    private (Real A, Real B, Real C) Cubic(int i)
    {
        Real rise = To.State[i] - From.State[i];
        (Real first, Real last) = (Length * From.Slope[i], Length * To.Slope[i]);
        return (first + last - 2 * rise, 3 * rise - 2 * first - last, first);
    }
}
