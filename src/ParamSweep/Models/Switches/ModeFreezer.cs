using ParamSweep.Expressions;
using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Models.Switches;

/// <summary>Rewrites formulas so that each switch reads the mode of its surface in place of its argument.</summary>
/// <param name="locatesEveryKink">Whether the method is blind to kinks, as a series is.</param>
internal sealed class ModeFreezer(SurfaceCatalogue catalogue, bool locatesEveryKink = false)
{
    /// <summary>Whether a formula stays constant between its switches, as a condition must.</summary>
    public static bool IsPiecewiseConstant(Expr formula) =>
        !new ModeFreezer(new SurfaceCatalogue(0)).Freeze([formula])[0].IsContinuous;

    /// <summary>Whether the value of a node can jump while its operands move.</summary>
    public static bool IsSwitch(Expr node) =>
        node.IsContinuous && node.Operation is Operation.Less or Operation.LessOrEqual or Operation.Floor;

    public Expr[] Freeze(IReadOnlyList<Expr> formulas)
    {
        HashSet<Expr> inArguments = [.. InOrder(InOrder(formulas).Where(IsSwitch))];
        return Fold<Expr>(formulas, (node, operands) => Freeze(node, operands, inArguments.Contains(node)));
    }

    private Expr Freeze(Expr node, Expr[] operands, bool inArgument)
    {
        if (!Array.Exists(operands, operand => operand.IsContinuous))
        {
            return node.With(operands);
        }

        Expr a = operands[0];
        Expr b = operands[^1];

        // Error control finds a kink in the state by itself. One in time may begin a short pulse, and one in a
        // switch's argument would hide a crossing, so those are located too.
        bool locatesKink = locatesEveryKink || inArgument || !node.Dependence.HasFlag(Dependence.States);
        return node.Operation switch
        {
            Operation.Less or Operation.LessOrEqual => Apply(node.Operation, 0, catalogue.SignOf(b - a)),
            Operation.Floor => catalogue.FloorOf(a),
            Operation.Abs when locatesKink => Apply(Operation.If, IsLess(a, 0), -a, a),
            Operation.Min when locatesKink => Apply(Operation.If, IsLess(a, b), a, b),
            Operation.Max when locatesKink => Apply(Operation.If, IsLess(a, b), b, a),
            _ => node.With(operands),
        };
    }

    private Expr IsLess(Expr a, Expr b) => Apply(Operation.Less, 0, catalogue.SignOf(b - a));
}
