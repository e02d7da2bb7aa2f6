using ParamSweep.Expressions;

namespace ParamSweep.Models;

/// <summary>Rewrites rates as an expert would, for fewer operations in the inner loop.</summary>
internal static class Optimiser
{
    public static Expr[] Optimise(IReadOnlyList<Expr> rates)
    {
        // A term that several others use is computed once, so it is never taken apart.
        HashSet<Expr> seen = [];
        HashSet<Expr> shared =
            [.. Expr.InOrder(rates).SelectMany(node => node.Operands).Concat(rates).Where(node => !seen.Add(node))];
        return Expr.Fold<Expr>(
            [.. rates.Select((rate, i) => Factor(rate, i, shared))], (node, operands) => operands switch
        {
            [] => node,
            [var a, { Dependence: Dependence.Inputs } b] when node.Operation == Operation.Divide
                && a.Dependence > Dependence.Inputs => a * (1 / b),
            _ => Expr.Apply(node.Operation, operands),
        });
    }

    /// <summary>
    /// Turns a x - b x y into x (a - b y), when every term of a state's rate has that state as a factor.
    /// </summary>
    private static Expr Factor(Expr rate, int state, HashSet<Expr> shared)
    {
        List<(bool Subtracted, Expr? Cofactor)> terms = [];
        Expr rest = rate;
        for (; rest.Operation is Operation.Add or Operation.Subtract && !shared.Contains(rest); rest = rest.Operands[0])
        {
            terms.Add((rest.Operation == Operation.Subtract, Without(rest.Operands[1], 0)));
        }

        terms.Add((false, Without(rest, 0)));
        terms.Reverse();
        return terms.Count < 2 || terms.Exists(term => term.Cofactor is null)
            ? rate
            : Expr.State(state) * terms.Aggregate(
                (Expr)0, (sum, term) => term.Subtracted ? sum - term.Cofactor! : sum + term.Cofactor!);

        Expr? Without(Expr term, int depth) => term.Operation switch
        {
            Operation.State when term.Index == state => 1,
            _ when shared.Contains(term) || depth > 16 => null,
            Operation.Negate when Without(term.Operands[0], depth + 1) is { } a => -a,
            Operation.Multiply or Operation.Divide when Without(term.Operands[0], depth + 1) is { } a =>
                Expr.Apply(term.Operation, a, term.Operands[1]),
            Operation.Multiply when Without(term.Operands[1], depth + 1) is { } b => term.Operands[0] * b,
            _ => null,
        };
    }
}
