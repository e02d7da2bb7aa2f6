using ParamSweep.Expressions;

namespace ParamSweep.Models;

/// <summary>Finds the terms of a model's rates that repeat with time.</summary>
internal static class Waves
{
    /// <summary>The cycles in a unit of time of each sine, cosine, tangent and floor, which mod is made of.</summary>
    public static Expr[] Frequencies(IEnumerable<Expr> rates) => FrequenciesOf([.. Find(rates)]);

    /// <summary>The same without the floors, whose jumps are switches that no step can pass unseen.</summary>
    public static Expr[] SmoothFrequencies(IEnumerable<Expr> rates) =>
        FrequenciesOf([.. Find(rates).Where(wave => wave.Operation != Operation.Floor)]);

    private static IEnumerable<Expr> Find(IEnumerable<Expr> rates) => Expr.InOrder(rates).Where(node =>
        node.Dependence.HasFlag(Dependence.Time)
        && node.Operation is Operation.Sin or Operation.Cos or Operation.Tan or Operation.Floor);

    private static Expr[] FrequenciesOf(Expr[] waves)
    {
        Expr[] trends = Expr.Fold<Expr>([.. waves.Select(wave => wave.Operands[0])], Trend);
        return [.. waves.Select((wave, i) => wave.Operation == Operation.Floor ? trends[i] : trends[i] / Math.Tau)];
    }

    /// <summary>How fast a term grows with time in the long run, given the same of its operands.</summary>
    private static Expr Trend(Expr node, Expr[] trends) => node.Operation switch
    {
        Operation.Time => 1,
        Operation.Add => trends[0] + trends[1],
        Operation.Subtract => trends[0] - trends[1],
        Operation.Negate => -trends[0],
        Operation.Floor => trends[0],
        Operation.Multiply when IsFixed(node.Operands[0]) => node.Operands[0] * trends[1],
        Operation.Multiply when IsFixed(node.Operands[1]) => trends[0] * node.Operands[1],
        Operation.Divide when IsFixed(node.Operands[1]) => trends[0] / node.Operands[1],
        _ => 0,
    };

    private static bool IsFixed(Expr term) => (term.Dependence & (Dependence.Time | Dependence.States)) == 0;
}
