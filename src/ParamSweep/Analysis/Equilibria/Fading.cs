using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>Tells which species still count, when a moving row's fixed point is looked for.</summary>
internal sealed class Fading(KernelOutputs row)
{
    /// <summary>A shrinking state has faded if it stays under this share of its greatest size...</summary>
    private const double Faded = 1e-6;

    /// <summary>...having stayed under this share for a quarter of the window before.</summary>
    private const double Faint = 1e-3;

    /// <summary>A shrinking population is being excluded once it is under this share of its size at a saddle.</summary>
    private const double Losing = 0.2;

    public Flag HasFaded(int state, Real final)
    {
        // Most states end far too large, and the host need not read their peaks.
        Real unit = row.Unit(state);
        if ((Abs(final) < Faded * unit).IsRuledOut)
        {
            return false;
        }

        (Real earlier, Real later) = row.LateRange.Distance(state, 0);
        later = Max(later, Abs(final));
        return row.LateRange.TurnedInBoth & (later < earlier) & (later < Faded * unit) & (earlier < Faint * unit);
    }

    /// <summary>Whether a species still takes part, so that a point without it would mislead.</summary>
    public Flag IsLiving(int state, Real final) =>
        Max(row.LateRange.Distance(state, 0).Later, Abs(final)) > Faint * row.Unit(state);

    /// <summary>Whether a population is being excluded, given its level at a saddle.</summary>
    public Flag IsLosing(int state, Real final, Real level) =>
        (row.FinalSlope(state) / final < 0) & (final / level < Losing);

    /// <summary>Whether a point repels and is not circled: an Allee threshold, or competitors' saddle.</summary>
    /// <param name="dimensions">Those in which the row is free to move.</param>
    public Flag IsOnlyPassed(Eigenvalues point, Real dimensions) =>
        (point.Real > 0) & !row.LateRange.TurnedInBoth & (dimensions.Is(1) | point.Is(EquilibriumType.Saddle));
}
