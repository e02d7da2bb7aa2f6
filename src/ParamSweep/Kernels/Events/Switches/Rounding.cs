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
