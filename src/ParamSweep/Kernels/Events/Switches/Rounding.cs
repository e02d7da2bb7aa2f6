using ParamSweep.Compiler;
using ParamSweep.Expressions;
using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>How near 0 rounding alone can put a switch's argument. A change within that is not a crossing.</summary>
internal static class Rounding
{
    /// <summary>
    /// The share of its terms' size by which a sum is in doubt. Single precision has few digits to spare.
    /// </summary>
    public static double Share => (NumberFormat.Current.IsSingle ? 4 : 256) * NumberFormat.Current.Epsilon;

    /// <summary>What each formula's rounding is a share of: for a sum, its size if no terms cancelled.</summary>
    public static Expr[] SizeOfTerms(IReadOnlyList<Expr> formulas) => Fold<Expr>(formulas, SizeOfTerms);

    /// <summary>
    /// The same, with the rounding of each function's argument carried through it: log(x) is in doubt by that of x,
    /// however near 0 it is itself.
    /// </summary>
    public static Expr[] Propagated(IReadOnlyList<Expr> formulas) => Fold<Expr>(formulas, Propagated);

    private static Expr Propagated(Expr node, Expr[] sizes)
    {
        if (!node.IsContinuous || sizes.Length == 0 || node.Operation == Operation.If)
        {
            return SizeOfTerms(node, sizes);
        }

        // The operation is differentiated by itself, with states standing in for its operands.
        Expr alone = Apply(node.Operation, [.. Enumerable.Range(0, sizes.Length).Select(State)]);
        Expr[] partials = Substitute(
            Derivative.Jacobian([alone], sizes.Length)[0], leaf => leaf.IsConstant ? leaf : node.Operands[leaf.Index]);
        Expr size = Apply(Operation.Abs, node);
        for (int k = 0; k < sizes.Length; k++)
        {
            size += node.Operands[k].IsContinuous ? Apply(Operation.Abs, partials[k]) * sizes[k] : 0;
        }

        return size;
    }

    private static Expr SizeOfTerms(Expr node, Expr[] sizes) => node.Operation switch
    {
        _ when !node.IsContinuous => Apply(Operation.Abs, node),
        Operation.Add or Operation.Subtract => sizes[0] + sizes[1],
        Operation.Negate => sizes[0],
        Operation.Multiply => Apply(
            Operation.Max,
            sizes[0] * Apply(Operation.Abs, node.Operands[1]),
            sizes[1] * Apply(Operation.Abs, node.Operands[0])),
        Operation.Divide => sizes[0] / Apply(Operation.Abs, node.Operands[1]),
        Operation.If => Apply(Operation.If, node.Operands[0], sizes[1], sizes[2]),
        _ => Apply(Operation.Abs, node),
    };
}
