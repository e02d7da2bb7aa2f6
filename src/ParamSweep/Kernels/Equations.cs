using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels;

/// <summary>The system x' = f(t, x), as steppers see it.</summary>
/// <param name="changing">Gives the values that follow the inputs: changed parameters, and switches' modes.</param>
/// <param name="isPresent">For each equation, whether its state is. A removed state stands still.</param>
internal sealed class Equations(IReadOnlyList<Expr> rates, Func<Reals> changing, Func<int, Flag> isPresent)
{
    public bool IsForced { get; } = rates.Any(rate => rate.Dependence.HasFlag(Dependence.Time));

    public IReadOnlyList<Expr> Rates => rates;

    public static Reals Evaluate(IReadOnlyList<Expr> expressions, Real t, Reals x, Reals? changing = null)
    {
        Dictionary<Expr, Real> values = Terms(expressions, t, x, changing);
        return new Reals(expressions.Select(expression => values[expression]));
    }

    /// <summary>The value of every term of the rates.</summary>
    public Dictionary<Expr, Real> Terms(Real t, Reals x) => Terms(rates, t, x, changing());

    public Flag IsPresent(int equation) => isPresent(equation);

    public Reals Rate(Real t, Reals x) => WherePresent(Evaluate(rates, t, x, changing()));

    /// <summary>
    /// The partial derivative of the rates with respect to time. It is taken as 0 where it is undefined, as it is for
    /// the root of the rainfall on a dry day.
    /// </summary>
    public Reals TimeDerivative(Real t, Reals x)
    {
        Reals slopes = Evaluate(Derivative.InTime(rates), t, x, changing());
        return WherePresent(new Reals(slopes.Select(slope => slope.IsZero ? slope : If(slope.IsFinite, slope, 0))));
    }

    /// <summary>The Jacobian, by row and then column.</summary>
    public Real[][] Jacobian(Real t, Reals x)
    {
        Reals entries = Evaluate([.. Derivative.Jacobian(rates).SelectMany(row => row)], t, x, changing());
        return [.. entries.Chunk(rates.Count)
            .Select((row, i) => row.Select(entry => If(IsPresent(i), entry, 0)).ToArray())];
    }

    /// <summary>The values, with 0 for each removed state.</summary>
    public Reals WherePresent(Reals values) => Reals.Of(values.Count, i => If(IsPresent(i), values[i], 0));

    private static Dictionary<Expr, Real> Terms(IReadOnlyList<Expr> expressions, Real t, Reals x, Reals? changing)
    {
        Reals inputs = Tracer.Current.Inputs;
        var values = new Dictionary<Expr, Real>();
        foreach (Expr node in Expr.InOrder(expressions))
        {
            values[node] = node.Operation switch
            {
                Operation.Constant => node.Value,
                Operation.Time => t,
                Operation.State => x[node.Index],
                Operation.Input =>
                    node.Index < inputs.Count ? inputs[node.Index] : changing![node.Index - inputs.Count],
                Operation.Measured => Tracer.Current.Series[node.Series!.Position](t, node.Order),
                Operation.If => If(!values[node.Operands[0]].Is(0), values[node.Operands[1]], values[node.Operands[2]]),
                _ => Apply(node.Operation, values[node.Operands[0]], values[node.Operands[^1]]),
            };
        }

        return values;
    }

    private static Real Apply(Operation operation, Real a, Real b) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Negate => -a,
        Operation.Power => Exponential.Power(a, b),
        Operation.Less => If(a < b, 1, 0),
        Operation.LessOrEqual => If(a <= b, 1, 0),
        Operation.Equal => If(a.Is(b), 1, 0),
        Operation.NotEqual => If(a.Is(b), 0, 1),
        Operation.Min => Min(a, b),
        Operation.Max => Max(a, b),
        Operation.Abs => Abs(a),
        Operation.Floor => Floor(a),
        Operation.Sqrt => Sqrt(a),
        Operation.Exp => Exponential.Exp(a),
        Operation.Log => Exponential.Log(a),
        Operation.Expm1 => Exponential.Expm1(a),
        Operation.Log1p => Exponential.Log1p(a),
        Operation.Sin => Trigonometry.Sin(a),
        Operation.Cos => Trigonometry.Cos(a),
        Operation.Tan => Trigonometry.Tan(a),
        Operation.Atan => Trigonometry.Atan(a),
        Operation.Sinh => Exponential.Sinh(a),
        Operation.Cosh => Exponential.Cosh(a),
        Operation.Tanh => Exponential.Tanh(a),
        Operation.Erfc => ErrorFunction.Erfc(a),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };
}
