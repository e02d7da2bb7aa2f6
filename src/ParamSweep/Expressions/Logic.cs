using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Expressions;

/// <summary>
/// The logical operators. Any value but 0 is true, and a result is 1 or 0. They add no comparison of their own, so a
/// formula switches only where the user's comparisons do.
/// </summary>
internal static class Logic
{
    public static Expr And(Expr a, Expr b) => Truth(a) * Truth(b);

    public static Expr Or(Expr a, Expr b) => Apply(Operation.If, a, 1, Truth(b));

    public static Expr Not(Expr a) => Apply(Operation.If, a, 0, 1);

    private static Expr Truth(Expr a) =>
        a.Operation is Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual
            ? a
            : Apply(Operation.If, a, 1, 0);
}
