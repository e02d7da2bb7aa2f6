using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>
/// A formula over a panel, which is a part of a step: the quintic with its values and slopes at both ends and in the
/// middle. Positions run from 0 to 1 over the panel.
/// </summary>
internal sealed class PanelCurve
{
    /// <summary>The most that the quintic departs from the cubic, for each unit of their middle slopes' gap.</summary>
    private const double SlopeWeight = 0.15;

    private const int RootIterations = 5;

    /// <summary>Gauss and Legendre's rule of four points, as distances from the middle and weights.</summary>
    private static readonly (double Offset, double Weight)[] Gauss =
    [
        (-0.4305681557970263, 0.1739274225687269), (-0.1699905217924281, 0.3260725774312731),
        (0.1699905217924281, 0.3260725774312731), (0.4305681557970263, 0.1739274225687269),
    ];

    // The cubic through the ends is First + c u + b u² + a u³.
    private readonly Real a;
    private readonly Real b;
    private readonly Real c;

    // How far the formula's value and slope in the middle are from the cubic's.
    private readonly Real valueGap;
    private readonly Real slopeGap;
    private readonly Real lastSlope;

    /// <param name="values">At the start, the middle and the end.</param>
    /// <param name="slopes">At the same places, for each unit of position.</param>
    /// <param name="noise">What rounding alone can do to a value.</param>
    public PanelCurve(Reals values, Reals slopes, Real noise)
    {
        First = values[0];
        Last = values[2];
        Noise = If(noise.IsFinite, noise, 0);
        Size = values.MaxNorm();

        // A slope is undefined at a point such as the root of 0, and the secant stands in for it.
        Real rise = Last - First;
        Reals known = Reals.Of(slopes.Count, i => If(slopes[i].IsFinite, slopes[i], rise));
        c = known[0];
        lastSlope = known[2];
        b = 3 * rise - 2 * c - lastSlope;
        a = c + lastSlope - 2 * rise;
        valueGap = values[1] - First - (0.5 * rise + 0.125 * (c - lastSlope));
        slopeGap = known[1] - (1.5 * rise - 0.25 * (c + lastSlope));
        Variation = Max(Abs(rise), known.MaxNorm());
    }

    public Real First { get; }

    public Real Last { get; }

    public Real Noise { get; }

    /// <summary>The largest magnitude of the three values; not finite if any is not.</summary>
    public Real Size { get; }

    /// <summary>About how much the formula changes over the panel.</summary>
    public Real Variation { get; }

    /// <summary>The error of the cubic. The quintic's is far smaller.</summary>
    public Real Error => Abs(valueGap) + SlopeWeight * Abs(slopeGap);

    public Real Mean => First + MeanChange;

    /// <summary>The mean square of the distance from <see cref="Mean"/>.</summary>
    public Real Variance
    {
        get
        {
            Real sum = 0;
            foreach ((double offset, double weight) in Gauss)
            {
                Real deviation = ChangeAt(0.5 + offset) - MeanChange;
                sum += weight * deviation * deviation;
            }

            return sum;
        }
    }

    /// <summary>Whether the magnitude grows towards the inside from both ends, as it does around a pole.</summary>
    public Flag SwellsWithin => (First * c > 0) & (Last * lastSlope < 0);

    private Real MeanChange => c * 0.5 + b * (1.0 / 3) + a * 0.25 + valueGap * (8.0 / 15);

    public static Flag IsWithin(Real position) => (position > 0) & (position < 1);

    public Real At(Real u) => First + ChangeAt(u);

    /// <summary>Where the cubic has its peak (+1) or its trough (-1). It may be outside the panel, or NaN.</summary>
    public Real Turn(int direction)
    {
        // Scaled, the squares neither overflow nor underflow. Each form of the root is free of cancellation.
        Real scale = 1 / Variation;
        Real cubic = direction * scale * a;
        Real square = direction * scale * b;
        Real linear = direction * scale * c;
        Real root = Sqrt(square * square - 3 * cubic * linear);
        return If(square > 0, square + root, linear) / If(square > 0, -3 * cubic, root - square);
    }

    /// <summary>Moves a turn of the cubic to that of the quintic, by one of Newton's iterations.</summary>
    public Real Sharpen(Real turn) => Clamp(turn - SlopeAt(turn) / (2 * b + 6 * a * turn), 0, 1);

    /// <summary>Where the curve passes a level between its ends, by Newton's method within a bracket.</summary>
    public Real Crossing(Real level)
    {
        Real target = level - First;
        Real low = 0;
        Real high = 1;
        Real u = Clamp(target / (Last - First), 0, 1);
        for (int n = 0; n < RootIterations; n++)
        {
            Real miss = ChangeAt(u) - target;
            Flag isPast = If(Last > First, miss, -miss) > 0;
            low = If(isPast, low, u);
            high = If(isPast, u, high);
            Real next = u - miss / SlopeAt(u);
            u = If((next >= low) & (next <= high), next, 0.5 * (low + high));
        }

        return u;
    }

    private Real ChangeAt(Real u)
    {
        Real bump = 4 * u * (1 - u);
        return u * (c + u * (b + u * a)) + bump * bump * (valueGap + slopeGap * (u - 0.5));
    }

    private Real SlopeAt(Real u)
    {
        Real bump = 4 * u * (1 - u);
        Real ofBump = 8 * (1 - 2 * u) * (valueGap + slopeGap * (u - 0.5)) + bump * slopeGap;
        return c + u * (2 * b + 3 * a * u) + bump * ofBump;
    }
}
