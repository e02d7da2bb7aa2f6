using ParamSweep.Expressions;

namespace ParamSweep.Analysis.Settling;

/// <summary>Bounds every term of some formulas over ranges of time and state. One instance serves one thread.</summary>
internal sealed class IntervalEvaluator
{
    public IntervalEvaluator(IReadOnlyList<Expr> formulas)
    {
        Terms = [.. Expr.InOrder(formulas)];
        Dictionary<Expr, int> places = Terms.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Operands = [.. Terms.Select(term => PlacesOf(term.Operands))];
        Roots = PlacesOf(formulas);
        Bounds = new Interval[Terms.Length];

        int[] PlacesOf(IEnumerable<Expr> some) => [.. some.Select(term => places[term])];
    }

    /// <summary>Each term comes after its operands. The other lists refer to terms by their places here.</summary>
    public Expr[] Terms { get; }

    public int[][] Operands { get; }

    public int[] Roots { get; }

    /// <summary>Each term's bounds, as last evaluated.</summary>
    public Interval[] Bounds { get; }

    /// <param name="states">A state past the last of these may have any value.</param>
    /// <param name="inputs">So may an input past the last of these.</param>
    public void Evaluate(Interval time, ReadOnlySpan<Interval> states, ReadOnlySpan<double> inputs)
    {
        for (int i = 0; i < Terms.Length; i++)
        {
            Expr term = Terms[i];
            int[] operands = Operands[i];
            Bounds[i] = term.Operation switch
            {
                Operation.Constant => term.Value,
                Operation.Time => time,
                Operation.State => term.Index < states.Length ? states[term.Index] : Interval.Whole,
                Operation.Input => term.Index < inputs.Length ? inputs[term.Index] : Interval.Whole,
                Operation.Measured when term.Order == 0 => new Interval(term.Series!.Least, term.Series.Greatest),
                Operation.If => Interval.Choose(Bounds[operands[0]], Bounds[operands[1]], Bounds[operands[2]]),
                Operation.Multiply when operands[0] == operands[1] => Bounds[operands[0]].Square(),
                _ when operands.Length == 0 => Interval.Whole,
                _ => Interval.Apply(term.Operation, Bounds[operands[0]], Bounds[operands[^1]]),
            };
        }
    }

    /// <summary>Marks the operands that can affect a term within the bounds last evaluated.</summary>
    public void MarkOperandsInPlay(int term, bool[] inPlay)
    {
        int[] operands = Operands[term];
        if (Terms[term].Operation == Operation.If && Bounds[operands[0]].IsPoint)
        {
            inPlay[Bounds[operands[0]].Low != 0 ? operands[1] : operands[2]] = true;
            return;
        }

        foreach (int operand in operands)
        {
            inPlay[operand] = true;
        }
    }
}
