using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>What Newton's method does with each state's correction, on the host and in the verdict program.</summary>
internal static class NewtonStep
{
    /// <summary>Enough to reach a double root, where each iteration only halves the distance.</summary>
    public const int MostIterations = 60;

    /// <summary>A last correction this small leaves an error of about its square.</summary>
    public const double Converged = 1e-9;

    /// <summary>A coordinate under this share of its state's unit is 0...</summary>
    public const double Zero = 1e-14;

    /// <summary>...unless its correction and its rate both show that it rests there, to this share.</summary>
    private const double Unmoved = 1e-5;

    /// <summary>A population that a correction would take across 0 is cut back to this share instead.</summary>
    private const double CutBack = 0.1;

    public static Flag HasConverged(Real last, Real next, Real unit) =>
        Abs(next - last) <= Converged * Abs(last) + 0.1 * Zero * unit;

    /// <summary>The value that a state goes on from.</summary>
    /// <param name="rate">Its rate at the last value.</param>
    /// <param name="ownSlope">That rate's derivative by the state itself.</param>
    public static Real Admit(Real last, Real next, Real unit, Flag keepsSign, Real rate, Real ownSlope)
    {
        Real onSameSide = If(next / last > 0, next, CutBack * last);

        // The correction alone would not do, since so small a one may be lost in the rounding of the others.
        Flag rests = (Abs(next - last) < Unmoved * Abs(last)) & (Abs(rate) < Unmoved * Abs(ownSlope * last));
        Flag isZero = (Abs(next) < Zero * unit) & !rests;
        return If(keepsSign, onSameSide, If(isZero, 0, next));
    }
}

/// <summary>What keeps one state's corrections from leaping out of a region.</summary>
/// <param name="Longest">All corrections are shortened together until this state's is no longer.</param>
internal readonly record struct MoveLimit(Real Longest, Flag KeepsSign)
{
    public static MoveLimit None => new(double.PositiveInfinity, KeepsSign: false);
}
