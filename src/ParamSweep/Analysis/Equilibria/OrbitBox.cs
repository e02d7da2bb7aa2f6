using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// Each state's range in the second half of the window. Where a row went right round in that time, the point that it
/// circles is looked for within this box, since Newton's method may otherwise leap to a distant one, or to none.
/// </summary>
internal sealed class OrbitBox(KernelOutputs row)
{
    /// <summary>Newton's method starts from this many places in the box.</summary>
    public const int Starts = 16;

    /// <summary>
    /// Outside a plane, only an orbit that returns this near, in swings, is taken to circle anything.
    /// </summary>
    private const double NearlyCloses = 0.05;

    /// <summary>
    /// The box is made of steps' ends, which fall short of the peaks by up to this share of its width.
    /// </summary>
    private const double Margin = 0.05;

    /// <summary>From those starts, no correction moves a state by more than this share of the width.</summary>
    private const double LongestShare = 0.2;

    /// <summary>A state that hardly swings is given a width of this share of its greatest size.</summary>
    private const double LeastWidth = 1e-3;

    private const double Decade = 10;

    /// <summary>Whether the box holds a whole turn of the orbit.</summary>
    /// <param name="dimensions">Those in which the row is free to move.</param>
    public Flag IsWhole(Real dimensions) => row.Recurrences is { } searches
        ? row.LateRange.TurnedInBoth & (GoesRound(searches.Whole, dimensions) | GoesRound(searches.Late, dimensions))
        : false;

    public Flag Holds(int state, Real level)
    {
        Real low = row.LateRange.Low(state);
        Real high = row.LateRange.High(state);
        Real margin = Margin * Width(state);

        // However near 0 a population's troughs come, it does not circle a point without it.
        Flag isWithin = (level >= low - margin) & (level <= high + margin);
        return isWithin & !((low > 0) & (level < low / 2));
    }

    /// <summary>A state's value at one of the starts, of which the first, number 0, is the middle.</summary>
    public Real Start(int state, Real number)
    {
        Real low = row.LateRange.Low(state);
        Real high = row.LateRange.High(state);
        Real share = Fraction(0.5 + number * Scatter.Stride(state));

        // A state that spans decades may have its fixed point in any of them, so half of its starts lie far down.
        Flag spansDecades = (low > 0) & (high > Decade * low);
        Flag liesFarDown = Fraction(number * Scatter.Stride(row.StateCount + state)) > 0.5;
        Real squared = share * share;
        return low + (high - low) * If(spansDecades & liesFarDown, squared * squared * squared, share);
    }

    /// <summary>How a state may move from those starts.</summary>
    public MoveLimit Limit(int state) => new(LongestShare * Width(state), KeepsSign: row.LateRange.Low(state) > 0);

    private static Real Fraction(Real x) => x - Floor(x);

    private Real Width(int state) =>
        Max(row.LateRange.High(state) - row.LateRange.Low(state), LeastWidth * row.Unit(state));

    private Flag GoesRound(Returns returns, Real dimensions) =>
        (returns.Count > 0)
        & (returns.MeanInterval <= row.WindowLength / 2)
        & ((dimensions <= 2) | (returns.Drift <= NearlyCloses));
}
