using ParamSweep.Expressions;
using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Models;

/// <summary>Finds the rows in which a state starts at 0, and an inflow or an event could raise it.</summary>
internal static class LateArrivals
{
    /// <summary>A formula of the inputs that is 1 in those rows and 0 in the others.</summary>
    public static Expr Of(OdeSystem system, int state)
    {
        Expr startsAtZero = Apply(Operation.Equal, system.States[state].Start, 0);
        if (startsAtZero.Is(0))
        {
            return 0;
        }

        IEnumerable<Expr> jumps = system.Events.Select(rule => rule.States.GetValueOrDefault(state)).OfType<Expr>();
        Expr[] sources = [system.States[state].Rate, .. jumps];
        return startsAtZero * Fold<Expr>(sources, (node, operands) => MayAct(node, operands, state)).Aggregate(Either);
    }

    /// <summary>1 if a term may be other than 0 while the state is 0, given the same of its operands.</summary>
    private static Expr MayAct(Expr term, Expr[] operands, int state) => term.Operation switch
    {
        _ when term.Dependence <= Dependence.Inputs => Apply(Operation.NotEqual, term, 0),
        Operation.State => term.Index == state ? 0 : 1,
        Operation.Multiply => operands[0] * operands[1],
        Operation.Add or Operation.Subtract or Operation.Min or Operation.Max => Either(operands[0], operands[1]),
        Operation.If => Either(operands[1], operands[2]),
        Operation.Power when term.Operands[1].Dependence <= Dependence.Inputs =>
            Either(operands[0], Apply(Operation.LessOrEqual, term.Operands[1], 0)),
        Operation.Divide or Operation.Negate or Operation.Abs or Operation.Floor or Operation.Sqrt or Operation.Expm1
            or Operation.Log1p or Operation.Sin or Operation.Tan or Operation.Atan or Operation.Sinh
            or Operation.Tanh => operands[0],
        _ => 1,
    };

    private static Expr Either(Expr a, Expr b) => a.Is(1) || b.Is(1) ? 1 : a + b - a * b;
}
