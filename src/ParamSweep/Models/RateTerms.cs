using ParamSweep.Expressions;

namespace ParamSweep.Models;

/// <summary>The parts of a state's rate that say how it behaves when it is small.</summary>
internal static class RateTerms
{
    /// <summary>The rate of a state where that state is 0: what flows in, or is taken out, whatever its size.</summary>
    public static Expr Inflow(Expr rate, int state) => Expr.Substitute([rate], leaf => Is(leaf, state) ? 0 : leaf)[0];

    /// <summary>The derivative of a formula with respect to one state.</summary>
    public static Expr Slope(Expr formula, int state) => Derivative.Of([formula], leaf => Is(leaf, state) ? 1 : 0)[0];

    /// <summary>The states that a formula reads.</summary>
    public static int[] StatesIn(Expr formula) => [.. Expr.InOrder([formula])
        .Where(node => node.Operation == Operation.State).Select(node => node.Index).Distinct()];

    /// <summary>Whether a formula holds a changing sum whose terms might cancel, as a measured series does.</summary>
    public static bool MayCancel(Expr formula) => Expr.InOrder([formula]).Exists(node => node.IsContinuous
        && node.Operation is Operation.Add or Operation.Subtract or Operation.Log or Operation.Sin or Operation.Cos
            or Operation.Measured);

    /// <summary>The size that each formula would have if no terms cancelled. Its rounding is a share of this.</summary>
    public static Expr[] GrossSizes(IReadOnlyList<Expr> formulas) => Expr.Fold<Expr>(formulas, GrossSize);

    private static Expr GrossSize(Expr node, Expr[] sizes)
    {
        if (node.Series is { } series)
        {
            // As rain sets in after a dry spell, the rounding of the time is large beside the rain itself.
            return Abs(node) + Expr.Time * Abs(Expr.Measured(series, node.Order + 1));
        }

        if (!node.IsContinuous || sizes.Length == 0)
        {
            return Abs(node);
        }

        Expr first = node.Operands[0];
        Expr last = node.Operands[^1];
        return node.Operation switch
        {
            Operation.Add or Operation.Subtract => sizes[0] + sizes[1],
            Operation.Multiply => sizes[0] * sizes[1],
            Operation.Divide => sizes[0] / Abs(last),
            Operation.Negate or Operation.Abs => sizes[0],
            Operation.If => If(first, sizes[1], sizes[2]),
            Operation.Min => If(Expr.Apply(Operation.Less, first, last), sizes[0], sizes[1]),
            Operation.Max => If(Expr.Apply(Operation.Less, first, last), sizes[1], sizes[0]),
            Operation.Cos => 1,
            Operation.Log => 1 + Abs(node),

            // Near 0 these pass their argument on, and its rounding with it.
            Operation.Sin or Operation.Tan or Operation.Atan or Operation.Sinh or Operation.Tanh or Operation.Expm1
                or Operation.Log1p => Expr.Apply(Operation.Max, Abs(node), Expr.Apply(Operation.Min, sizes[0], 1)),
            _ => Abs(node),
        };
    }

    private static bool Is(Expr leaf, int state) => leaf.Operation == Operation.State && leaf.Index == state;

    private static Expr Abs(Expr value) => Expr.Apply(Operation.Abs, value);

    private static Expr If(Expr condition, Expr then, Expr otherwise) =>
        Expr.Apply(Operation.If, condition, then, otherwise);
}
