using ParamSweep.Expressions;

namespace ParamSweep.Models;

/// <summary>Which signs other than 0 a value may take.</summary>
[Flags]
internal enum Signs
{
    Zero = 0,
    Positive = 1,
    Negative = 2,
    Any = Positive | Negative,
}

/// <summary>Finds the signs that a formula may take anywhere in a sweep, from those of its inputs and states.</summary>
internal sealed class SignAnalysis(OdeSystem system, IReadOnlyList<(double Low, double High)> inputRanges)
{
    /// <summary>The signs of each parameter that events change.</summary>
    private Signs[] changing = new Signs[system.Changing.Count];

    /// <summary>Lets each changing parameter take the signs of all that events set it to.</summary>
    public void IncludeEvents()
    {
        // One may be set from another. Each can gain only two signs, so this many passes find them all.
        for (int pass = 0; pass < 2 * changing.Length; pass++)
        {
            changing = [.. Enumerable.Range(0, changing.Length).Select(OfChangingParameter)];
        }
    }

    /// <summary>Whether a formula may be negative, whatever the states are.</summary>
    public bool MayBeNegative(Expr formula) => MayBeNegative(formula, _ => Signs.Any);

    public bool MayBeNegative(Expr formula, Func<int, Signs> ofState) => Of(formula, ofState).HasFlag(Signs.Negative);

    /// <summary>Whether a formula is 0 wherever one state is, whatever the others are.</summary>
    public bool VanishesWith(Expr formula, int state) =>
        Of(formula, other => other == state ? Signs.Zero : Signs.Any) == Signs.Zero;

    private static Signs Between(double low, double high) =>
        (high <= 0 ? Signs.Zero : Signs.Positive) | (low >= 0 ? Signs.Zero : Signs.Negative);

    private static Signs Negated(Signs signs) => signs switch
    {
        Signs.Positive => Signs.Negative,
        Signs.Negative => Signs.Positive,
        _ => signs,
    };

    private static Signs Product(Signs a, Signs b)
    {
        Signs wherePositive = a.HasFlag(Signs.Positive) ? b : Signs.Zero;
        Signs whereNegative = a.HasFlag(Signs.Negative) ? Negated(b) : Signs.Zero;
        return wherePositive | whereNegative;
    }

    /// <param name="s">The signs of the operands.</param>
    private static Signs OfOperation(Operation operation, Signs[] s) => operation switch
    {
        Operation.Add => s[0] | s[1],
        Operation.Subtract => s[0] | Negated(s[1]),
        Operation.Negate => Negated(s[0]),
        Operation.Divide when s[1] == Signs.Zero && s[0] != Signs.Zero => Signs.Any,
        Operation.Multiply or Operation.Divide => Product(s[0], s[1]),
        Operation.If => s[1] | s[2],
        Operation.Min => (s[0] & s[1] & Signs.Positive) | ((s[0] | s[1]) & Signs.Negative),
        Operation.Max => (s[0] & s[1] & Signs.Negative) | ((s[0] | s[1]) & Signs.Positive),
        Operation.Floor or Operation.Atan or Operation.Sinh or Operation.Tanh => s[0],
        Operation.Expm1 or Operation.Log1p => s[0],
        Operation.Abs or Operation.Sqrt => s[0] == Signs.Zero ? Signs.Zero : Signs.Positive,
        Operation.Sin or Operation.Tan => s[0] == Signs.Zero ? Signs.Zero : Signs.Any,
        Operation.Power when s[0] == Signs.Zero && s[1] == Signs.Positive => Signs.Zero,
        Operation.Power => s[0].HasFlag(Signs.Negative) ? Signs.Any : Signs.Positive,
        Operation.Log or Operation.Cos => Signs.Any,
        _ => Signs.Positive,
    };

    private Signs Of(Expr formula, Func<int, Signs> ofState) =>
        Expr.Fold<Signs>([formula], (node, operands) => OfNode(node, operands, ofState))[0];

    private Signs OfNode(Expr node, Signs[] operands, Func<int, Signs> ofState) => node.Operation switch
    {
        Operation.Constant => Between(node.Value, node.Value),
        Operation.Input => OfInput(node),
        Operation.State => ofState(node.Index),
        Operation.Measured => Between(node.Series!.Least, node.Series.Greatest),
        _ => OfOperation(node.Operation, operands),
    };

    private Signs OfInput(Expr input)
    {
        if (input.Dependence != Dependence.Events)
        {
            return Between(inputRanges[input.Index].Low, inputRanges[input.Index].High);
        }

        // The random draws follow the changing parameters, and are positive.
        int position = input.Index - system.InputCount;
        return position < changing.Length ? changing[position] : Signs.Positive;
    }

    private Signs OfChangingParameter(int position)
    {
        Signs signs = Of(system.Changing[position], _ => Signs.Any);
        foreach (ModelEvent rule in system.Events)
        {
            if (rule.Parameters.TryGetValue(position, out Expr? value))
            {
                signs |= Of(value, _ => Signs.Any);
            }
        }

        return signs;
    }
}
