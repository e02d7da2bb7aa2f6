using ParamSweep.Expressions;

namespace ParamSweep.Models;

/// <summary>Rewrites rates as an expert would, for fewer operations in the inner loop.</summary>
internal static class Optimiser
{
    /// <summary>A state is looked for this deep in a product, which bounds the recursion.</summary>
    private const int DeepestFactor = 16;

    public static Expr[] Optimise(IReadOnlyList<Expr> rates)
    {
        // A term that several others use is computed once, so it is never taken apart.
        HashSet<Expr> seen = [];
        HashSet<Expr> shared =
            [.. Expr.InOrder(rates).SelectMany(node => node.Operands).Concat(rates).Where(node => !seen.Add(node))];
        Expr[] factored = [.. rates.Select((rate, i) => Factor(rate, i, shared))];
        return Expr.Fold<Expr>(factored, WithReciprocals);
    }

    /// <summary>Turns x / K into x (1 / K), whose division is done once in a row and not in every step.</summary>
    private static Expr WithReciprocals(Expr node, Expr[] operands)
    {
        if (operands.Length == 0)
        {
            return node;
        }

        bool dividesByInput = node.Operation == Operation.Divide
            && operands[0].Dependence > Dependence.Inputs
            && operands[1].Dependence == Dependence.Inputs;
        return dividesByInput ? operands[0] * (1 / operands[1]) : Expr.Apply(node.Operation, operands);
    }

    /// <summary>
    /// Turns a x - b x y into x (a - b y), when every term of a state's rate has that state as a factor.
    /// </summary>
    private static Expr Factor(Expr rate, int state, HashSet<Expr> shared)
    {
        List<(bool Subtracted, Expr? Cofactor)> terms = [];
        Expr rest = rate;
        while (rest.Operation is Operation.Add or Operation.Subtract && !shared.Contains(rest))
        {
            terms.Add((rest.Operation == Operation.Subtract, Without(rest.Operands[1], 0)));
            rest = rest.Operands[0];
        }

        terms.Add((false, Without(rest, 0)));
        terms.Reverse();
        if (terms.Count < 2 || terms.Exists(term => term.Cofactor is null))
        {
            return rate;
        }

        return Expr.State(state) * terms.Aggregate(
            (Expr)0, (sum, term) => term.Subtracted ? sum - term.Cofactor! : sum + term.Cofactor!);

        // The term with one factor of the state taken out; null if it has none that can be.
        Expr? Without(Expr term, int depth) => term.Operation switch
        {
            Operation.State when term.Index == state => 1,
            _ when shared.Contains(term) || depth > DeepestFactor => null,
            Operation.Negate when Without(term.Operands[0], depth + 1) is { } a => -a,
            Operation.Multiply or Operation.Divide when Without(term.Operands[0], depth + 1) is { } a =>
                Expr.Apply(term.Operation, a, term.Operands[1]),
            Operation.Multiply when Without(term.Operands[1], depth + 1) is { } b => term.Operands[0] * b,
            _ => null,
        };
    }
}
