using ParamSweep.Expressions;

namespace ParamSweep.Results;

/// <summary>
/// A column, or a formula of columns such as <c>regime == "periodic" and K &gt; 3</c>. Its value is null wherever it
/// depends on a null, as in R and SQL. Any thread may evaluate it.
/// </summary>
internal sealed class ColumnFormula
{
    private const double Null = double.NaN;

    private readonly IReadOnlyList<FormulaInput> inputs;

    /// <summary>The formula's terms, each after its operands. The last is the whole.</summary>
    private readonly Term[] terms;

    private ColumnFormula(string text, Expr formula, IReadOnlyList<FormulaInput> inputs, Column? plain)
    {
        this.inputs = inputs;
        List<Term> found = [];
        Expr.Fold<int>([formula], (node, operands) =>
        {
            found.Add(new Term(node, operands, IsBoolean(node, [.. operands.Select(i => found[i].IsBoolean)])));
            return found.Count - 1;
        });
        terms = [.. found];
        Column = plain ?? new Column(text, terms[^1].IsBoolean ? ColumnType.Flag : ColumnType.Number);
        Reads = [.. inputs.Select(input => input.Column).Distinct()];
    }

    /// <summary>The column itself, or one of numbers or booleans that has the formula as its name.</summary>
    public Column Column { get; }

    /// <summary>The columns that a batch must have.</summary>
    public IReadOnlyList<Column> Reads { get; }

    /// <summary>A column's own name means that column, whatever else it might be read as.</summary>
    public static ColumnFormula Parse(string text, IReadOnlyList<Column> columns, SourceLine? place = null)
    {
        if (columns.FirstOrDefault(column => column.Name == text) is { } plain)
        {
            return new ColumnFormula(text, Expr.Input(0), [new FormulaInput(plain)], plain);
        }

        var reader = new ColumnFormulaReader(columns, place);
        return new ColumnFormula(text, reader.Read(text), reader.Inputs, null);
    }

    /// <summary>The same, for a use that needs numbers or booleans.</summary>
    public static ColumnFormula ParseNumeric(string text, IReadOnlyList<Column> columns)
    {
        ColumnFormula formula = Parse(text, columns);
        return formula.Column.Type is ColumnType.Label or ColumnType.Text
            ? throw ColumnFormulaReader.NotNumbers(formula.Column, null)
            : formula;
    }

    /// <summary>The value in each of a batch's rows, with NaN for null.</summary>
    public double[] Evaluate(ResultBatch batch)
    {
        double[][] given = [.. inputs.Select(input => input.Values(batch))];
        if (terms is [{ Node.Operation: Operation.Input } only])
        {
            return given[only.Node.Index];
        }

        double[] results = new double[batch.Count];
        double[] values = new double[terms.Length];
        for (int row = 0; row < results.Length; row++)
        {
            for (int i = 0; i < terms.Length; i++)
            {
                Expr node = terms[i].Node;
                values[i] = node.Operation == Operation.Input ? given[node.Index][row] : Compute(terms[i], values);
            }

            results[row] = double.IsFinite(values[^1]) ? values[^1] : Null;
        }

        return results;
    }

    private static double Compute(Term term, double[] values)
    {
        if (term.Node.IsConstant)
        {
            return term.Node.Value;
        }

        double first = values[term.Operands[0]];
        double last = values[term.Operands[^1]];
        if (term.Node.Operation == Operation.If)
        {
            return Choose(first, values[term.Operands[1]], last);
        }

        // A product of booleans is an "and", which one false side settles.
        if (term is { Node.Operation: Operation.Multiply, IsBoolean: true } && (first == 0 || last == 0))
        {
            return 0;
        }

        return double.IsNaN(first) || double.IsNaN(last) ? Null : Evaluator.Compute(term.Node.Operation, first, last);
    }

    /// <summary>A null condition does not matter if both values agree. So one true side settles an "or".</summary>
    private static double Choose(double condition, double ifTrue, double ifFalse)
    {
        if (double.IsNaN(condition) && ifTrue != ifFalse)
        {
            return Null;
        }

        return condition != 0 ? ifTrue : ifFalse;
    }

    private bool IsBoolean(Expr node, bool[] operands) => node.Operation switch
    {
        Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual => true,
        Operation.Constant => node.Value is 0 or 1,
        Operation.Input => inputs[node.Index].IsBoolean,
        Operation.Multiply => operands[0] && operands[1],
        Operation.If => operands[1] && operands[2],
        _ => false,
    };

    private sealed record Term(Expr Node, int[] Operands, bool IsBoolean);
}
