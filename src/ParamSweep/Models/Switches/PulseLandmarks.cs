using ParamSweep.Expressions;

namespace ParamSweep.Models.Switches;

/// <summary>
/// Finds the moments that a narrow, smooth pulse can be centred on. Its tails are too flat for error control to notice,
/// but a step that ends on its centre is refused until the pulse is resolved. So each centre is made a surface.
/// </summary>
internal static class PulseLandmarks
{
    /// <param name="rates">With their switches frozen.</param>
    /// <param name="conditions">Further formulas to search.</param>
    public static void AddTo(SurfaceCatalogue catalogue, IReadOnlyList<Expr> rates, IReadOnlyList<Expr> conditions)
    {
        IEnumerable<Expr> arguments = catalogue.Surfaces.Select(surface => surface.Argument);
        HashSet<Expr> followsState = [];
        foreach (Expr node in Expr.InOrder([.. rates, .. conditions, .. arguments]))
        {
            // A state that is driven by time alone is a clock under another name.
            bool isTrueState =
                node.Operation == Operation.State && rates[node.Index].Dependence.HasFlag(Dependence.States);
            if (isTrueState || node.Operands.Any(followsState.Contains))
            {
                followsState.Add(node);
            }

            if (HasFlatTails(node.Operation))
            {
                foreach (Expr operand in node.Operands.Where(operand => !followsState.Contains(operand)))
                {
                    // A step up or down is centred where its argument is 0, and a bell where its argument turns.
                    Add(catalogue, operand);
                    Add(catalogue, Derivative.Along([operand], rates)[0]);
                }
            }
            else if (node.Operation == Operation.Divide && !followsState.Contains(node.Operands[1]))
            {
                // A bell such as 1 / (1 + u^4) is centred where its denominator turns.
                Add(catalogue, Derivative.Along([node.Operands[1]], rates)[0]);
            }
        }
    }

    private static bool HasFlatTails(Operation operation) => operation
        is Operation.Exp or Operation.Expm1 or Operation.Power or Operation.Erfc or Operation.Atan
        or Operation.Tanh or Operation.Sinh or Operation.Cosh;

    private static void Add(SurfaceCatalogue catalogue, Expr argument)
    {
        if (argument.IsContinuous && !catalogue.IsMultipleOfTime(argument))
        {
            catalogue.SignOf(argument);
        }
    }
}
