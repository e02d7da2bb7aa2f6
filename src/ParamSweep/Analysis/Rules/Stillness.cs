using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// The tests that the rule for <c>steady</c> puts to each state of a row that has finished. Where one takes a level,
/// that is the state's value at the fixed point.
/// </summary>
internal sealed class Stillness(Sweep sweep, KernelOutputs row)
{
    /// <summary>A row whose last rate would cover this share of its size in one run is plainly moving.</summary>
    private const double PlainlyMoving = 0.1;

    /// <summary>A state that has crossed 0 is measured against no less than this share of its greatest size.</summary>
    private const double LeastScale = 1e-3;

    /// <summary>A row is closing in if it was this near the point in the window's third quarter...</summary>
    private const double Approaching = 0.01;

    /// <summary>...and within this share of that distance in the last.</summary>
    private const double Closer = 0.5;

    /// <summary>A row this near a fixed point, relatively, is on it. Single precision is held nearer.</summary>
    private readonly double atRest = sweep.Solver.Precision == Precision.Single ? 1.6e-5 : 2e-5;

    /// <summary>A correction of more units than this shows that the row is not on a fixed point.</summary>
    public double Reach => 2 * atRest;

    public Flag IsPlainlyMoving(int state)
    {
        // A row that runs until it has settled may have run for so long that the noise in its rates would pass for
        // motion. It is left to Newton's method.
        Real distance = Abs(row.FinalSlope(state)) * row.WindowEnd;
        return (sweep.Time.Until == Until.End) & !(distance <= PlainlyMoving * row.Largest(state));
    }

    public Flag EndsAt(int state, Real level) => Abs(row.Final(state) - level) <= atRest * Scale(state, level);

    /// <summary>A population can be near 0, by its own standards, and yet be above an Allee threshold.</summary>
    public Flag GrowsFromZero(int state, Real level) => level.Is(0) & (row.FinalSlope(state) / row.Final(state) > 0);

    /// <summary>Whether a state was at its level, or closing in, all through the window's second half.</summary>
    public Flag WasStill(int state, Real level)
    {
        (Real earlier, Real later) = row.LateRange.Distance(state, level);
        Real scale = Scale(state, level);
        Flag onPoint = Max(earlier, later) <= atRest * scale;
        Flag closingIn = (earlier <= Approaching * scale) & (later <= Closer * earlier);

        // However rare a species is, it is not dying out while its peaks rise.
        Flag rising = level.Is(0) & row.KeptSign(state) & row.LateRange.TurnedInBoth & (later > earlier);
        return (onPoint | closingIn) & !rising;
    }

    /// <summary>Whether a state's peaks are falling; or the state itself, if it has had none of late.</summary>
    public Flag IsShrinking(int state)
    {
        (Real earlier, Real later) = row.LateRange.Distance(state, 0);
        Flag falls = row.Final(state).Is(0) | (row.FinalSlope(state) / row.Final(state) < 0);
        return Flag.If(later > 0, later <= Closer * earlier, falls);
    }

    /// <summary>What a state's distance from its level is relative to.</summary>
    private Real Scale(int state, Real level)
    {
        Real least = If(row.KeptSign(state), 0, LeastScale * row.Unit(state));
        return If(level.Is(0), row.Unit(state), Max(Abs(level), least));
    }
}
