using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>One margin along a trial step: the cubic through its values and slopes at the two ends.</summary>
internal sealed class MarginCurve
{
    private const int Bisections = 16;

    /// <summary>
    /// The trapezoidal rule must give the margin's change to this share of its size. A cosine then gets about twenty
    /// steps a cycle, and the cubic follows it to four digits.
    /// </summary>
    private const double Resolution = 1e-3;

    /// <summary>A margin under this share of its terms need not be resolved any finer than one of that size.</summary>
    private const double LeastSize = 1e-5;

    /// <summary>
    /// A trough that clears 0 by less than this share of the margin's travel is stepped to, to make sure.
    /// </summary>
    private const double NearMiss = 0.01;

    private readonly DenseStep curve;
    private readonly Real terms;

    /// <param name="curve">A step whose one state is the margin.</param>
    /// <param name="terms">The size of the terms that the margin is the difference of.</param>
    public MarginCurve(DenseStep curve, Real terms, Real instant)
    {
        this.curve = curve;
        this.terms = terms;
        Instant = instant;
    }

    /// <summary>Two times this close are one.</summary>
    public Real Instant { get; }

    /// <summary>
    /// Over 1 if the step is too long for the cubic to be trusted. It grows as the cube of the length.
    /// </summary>
    public Real Coarseness
    {
        get
        {
            Real defect = Last - First - curve.Length * (FirstSlope + LastSlope) / 2;
            Real size = Abs(First) + Abs(Last) + Travel + LeastSize * terms;
            Real ratio = Abs(defect) / (Resolution * size + 16 * Noise);
            return If(ratio.IsFinite, ratio, 0);
        }
    }

    /// <summary>Whether the margin runs out by the end of the step, or an instant after it.</summary>
    public Flag RunsOut =>
        (Last < Level - Noise) | ((Last + Instant * LastSlope <= Level) & (First - Last > Noise));

    /// <summary>Whether it runs out just as the step ends.</summary>
    public Flag RunsOutAtEnd => RunsOut & (!(Last < Level - Noise) | (curve.Length <= Instant));

    /// <summary>
    /// Whether it has run out already. A state within rounding of a surface could not be moved nearer.
    /// </summary>
    public Flag RunsOutAtStart => RunsOut & !RunsOutAtEnd & !(FirstSlope > 0) & !(First - Level > Noise);

    public Flag RunsOutWithin => RunsOut & !RunsOutAtEnd & !RunsOutAtStart;

    /// <summary>The share of the step after which a straight line through the ends would run out.</summary>
    public Real SecantCrossing => (First - Level) / (First - Last);

    /// <summary>Whether the margin has a trough inside the step that could reach 0.</summary>
    public Flag MayDip => (FirstSlope < 0) & (LastSlope > 0) & (Min(First, Last) < Travel);

    private Real First => curve.From.State[0];

    private Real Last => curve.To.State[0];

    private Real FirstSlope => curve.From.Slope[0];

    private Real LastSlope => curve.To.Slope[0];

    private Real Travel => curve.Length * (Abs(FirstSlope) + Abs(LastSlope));

    private Real Noise => Rounding.Share * terms + Instant * Abs(FirstSlope);

    /// <summary>
    /// Where the margin runs out. Just after a crossing it may be a little under 0, which does not count.
    /// </summary>
    private Real Level => Min(First, 0);

    /// <summary>The first curve where the condition holds, else the second.</summary>
    public static MarginCurve Choose(Flag condition, MarginCurve a, MarginCurve b)
    {
        Point Either(Point p, Point q) =>
            new(Reals.If(condition, p.State, q.State), Reals.If(condition, p.Slope, q.Slope));

        DenseStep chosen =
            a.curve with { From = Either(a.curve.From, b.curve.From), To = Either(a.curve.To, b.curve.To) };
        return new MarginCurve(chosen, If(condition, a.terms, b.terms), If(condition, a.Instant, b.Instant));
    }

    /// <summary>
    /// For a margin that <see cref="RunsOutWithin"/> the step, the time from the step's start until it does.
    /// </summary>
    public Real TimeToCrossing()
    {
        Real inside = 0;
        double width = 1;
        for (int n = 0; n < Bisections; n++)
        {
            width /= 2;
            inside = If(curve.StateAt(0, inside + width) > Level, inside + width, inside);
        }

        Real before = curve.StateAt(0, inside);
        Real after = curve.StateAt(0, inside + width);
        Real fraction = inside + width * Clamp((before - Level) / (before - after), 0, 1);

        // A margin that grows at first has its root further on, though too near for this step to show where.
        return If(FirstSlope > 0, Max(fraction, width), fraction) * curve.Length;
    }

    /// <summary>The time to a trough that may reach 0; infinite if there is none.</summary>
    public Real TimeToTrough()
    {
        Real fraction = curve.TurningPoint(0);
        Real time = fraction * curve.Length;
        Real clearance = curve.StateAt(0, fraction) - Level;
        Flag crosses = (clearance < -Noise) & (time > Instant) & (curve.Length - time > Instant);
        Flag grazes = (clearance < NearMiss * Travel) & (Min(fraction, 1 - fraction) > NearMiss);
        return If(MayDip & (crosses | grazes), time, double.PositiveInfinity);
    }
}
