using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Expressions;

/// <summary>Symbolic differentiation, in forward mode, so that shared terms stay shared.</summary>
internal static class Derivative
{
    /// <summary>The derivatives in the direction that is given for each leaf.</summary>
    public static Expr[] Of(IReadOnlyList<Expr> expressions, Func<Expr, Expr> ofLeaf) => Fold<Expr>(
        expressions,
        (node, ofOperands) => ofOperands switch
        {
            [] when node.Series is { } series => Measured(series, node.Order + 1) * ofLeaf(Time),
            [] => ofLeaf(node),
            _ => Chain(node, ofOperands),
        });

    /// <summary>The rates of change along a path on which the states have the given velocity.</summary>
    public static Expr[] Along(IReadOnlyList<Expr> expressions, IReadOnlyList<Expr> velocity) =>
        Of(expressions, leaf => leaf.Operation == Operation.Time ? 1 : Component(leaf, velocity));

    /// <summary>The derivatives for a displacement of the states, at a fixed time.</summary>
    public static Expr[] InDirection(IReadOnlyList<Expr> expressions, IReadOnlyList<Expr> displacement) =>
        Of(expressions, leaf => Component(leaf, displacement));

    /// <summary>The partial derivatives with respect to time.</summary>
    public static Expr[] InTime(IReadOnlyList<Expr> expressions) =>
        Of(expressions, leaf => leaf.Operation == Operation.Time ? 1 : 0);

    /// <summary>By row, then column.</summary>
    public static Expr[][] Jacobian(IReadOnlyList<Expr> rates) => Jacobian(rates, rates.Count);

    /// <summary>Each formula's derivative with respect to each of so many states.</summary>
    public static Expr[][] Jacobian(IReadOnlyList<Expr> formulas, int stateCount)
    {
        var rows = new Expr[formulas.Count][];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new Expr[stateCount];
        }

        for (int j = 0; j < stateCount; j++)
        {
            Expr[] column = Of(formulas, leaf => leaf.Operation == Operation.State && leaf.Index == j ? 1 : 0);
            for (int i = 0; i < rows.Length; i++)
            {
                rows[i][j] = column[i];
            }
        }

        return rows;
    }

    private static Expr Component(Expr leaf, IReadOnlyList<Expr> vector) =>
        leaf.Operation == Operation.State ? vector[leaf.Index] : 0;

    /// <summary>The chain rule: the derivative of f, from the derivatives d of its operands.</summary>
    private static Expr Chain(Expr f, Expr[] d)
    {
        if (Array.TrueForAll(d, derivative => derivative.Is(0)))
        {
            return 0;
        }

        Expr a = f.Operands[0];
        Expr b = f.Operands[^1];
        Expr da = d[0];
        Expr db = d[^1];
        return f.Operation switch
        {
            Operation.Add => da + db,
            Operation.Subtract => da - db,
            Operation.Multiply => da * b + a * db,
            Operation.Divide => (da - f * db) / b,
            Operation.Negate => -da,
            Operation.Power => b * Apply(Operation.Power, a, b - 1) * da + f * Apply(Operation.Log, a) * db,
            Operation.If => Apply(Operation.If, a, d[1], db),
            Operation.Min => Apply(Operation.If, Apply(Operation.Less, a, b), da, db),
            Operation.Max => Apply(Operation.If, Apply(Operation.Less, a, b), db, da),
            Operation.Abs => Apply(Operation.If, Apply(Operation.Less, a, 0), -da, da),
            Operation.Sqrt => da / (2 * f),
            Operation.Exp => f * da,
            Operation.Log => da / a,
            Operation.Expm1 => Apply(Operation.Exp, a) * da,
            Operation.Log1p => da / (1 + a),
            Operation.Sin => Apply(Operation.Cos, a) * da,
            Operation.Cos => -Apply(Operation.Sin, a) * da,
            Operation.Tan => (1 + f * f) * da,
            Operation.Atan => da / (1 + a * a),
            Operation.Sinh => Apply(Operation.Cosh, a) * da,
            Operation.Cosh => Apply(Operation.Sinh, a) * da,
            Operation.Tanh => (1 - f * f) * da,
            Operation.Erfc => -2 / Math.Sqrt(Math.PI) * Apply(Operation.Exp, -a * a) * da,
            _ => 0,
        };
    }
}
