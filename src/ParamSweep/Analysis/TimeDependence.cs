using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Analysis;

/// <summary>
/// Tells whether time still acts on a model once a row's parameters are put in. It drops the terms that
/// <see cref="Expr.Apply"/> drops, so a forcing of strength 0 is no forcing, whether that strength is fixed or swept.
/// </summary>
internal sealed class TimeDependence
{
    private readonly (Expr Node, int[] Operands)[] program;
    private readonly int[] roots;
    private readonly Term[] terms;
    private readonly Predicate<Expr> isTimed;

    /// <param name="isTimed">Which of the leaves count as time.</param>
    private TimeDependence(IEnumerable<Expr> formulas, Predicate<Expr> isTimed)
    {
        this.isTimed = isTimed;
        Expr[] timed = [.. formulas.Where(formula => formula.Dependence.HasFlag(Dependence.Time))];
        List<Expr> nodes = Expr.InOrder(timed);
        Dictionary<Expr, int> places = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        program = [.. nodes.Select(node => (node, PlacesOf(node.Operands)))];
        roots = PlacesOf(timed);
        terms = new Term[nodes.Count];

        int[] PlacesOf(IEnumerable<Expr> some) => [.. some.Select(node => places[node])];
    }

    /// <summary>Of a model's rates, but for those of its accumulators.</summary>
    public static TimeDependence Of(OdeSystem system)
    {
        bool[] leftOut = Accumulators.LeftOut(system);
        IEnumerable<Expr> rates = system.States.Where((_, i) => !leftOut[i]).Select(state => state.Rate);
        return new TimeDependence(rates, leaf => leaf.Dependence == Dependence.Time);
    }

    /// <summary>Of some formulas, by way of one measured series alone.</summary>
    public static TimeDependence Through(MeasuredSeries series, IEnumerable<Expr> formulas) =>
        new(formulas, leaf => leaf.Series == series);

    public bool Acts(ReadOnlySpan<double> inputs)
    {
        for (int i = 0; i < program.Length; i++)
        {
            (Expr node, int[] operands) = program[i];
            terms[i] = node.Operation switch
            {
                Operation.Constant => new Term(node.Value, IsTimed: false),
                Operation.Input when node.Dependence == Dependence.Inputs => new Term(inputs[node.Index], false),
                _ when operands.Length == 0 => new Term(null, isTimed(node)),
                Operation.If => Choose(terms[operands[0]], terms[operands[1]], terms[operands[2]]),
                _ => Combine(node.Operation, terms[operands[0]], terms[operands[^1]]),
            };
        }

        bool acts = false;
        foreach (int root in roots)
        {
            acts |= terms[root].IsTimed;
        }

        return acts;
    }

    private static Term Choose(Term condition, Term then, Term otherwise) => condition.Value switch
    {
        0 => otherwise,
        not null => then,
        _ when then.Value is not null && then.Value == otherwise.Value => then,
        _ => new Term(null, condition.IsTimed || then.IsTimed || otherwise.IsTimed),
    };

    private static Term Combine(Operation operation, Term a, Term b) => (operation, a.Value, b.Value) switch
    {
        (_, { } first, { } second) => new Term(Evaluator.Compute(operation, first, second), IsTimed: false),
        (Operation.Multiply or Operation.Divide, 0, _) => a,
        (Operation.Multiply, _, 0) => b,
        (Operation.Power, _, 0) => new Term(1, IsTimed: false),
        _ => new Term(null, a.IsTimed || b.IsTimed),
    };

    /// <param name="Value">Null unless the term is the same at every time and state.</param>
    private readonly record struct Term(double? Value, bool IsTimed);
}
