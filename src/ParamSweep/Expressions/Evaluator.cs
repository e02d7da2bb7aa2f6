using System.Runtime.CompilerServices;

namespace ParamSweep.Expressions;

/// <summary>Evaluates expressions on the host, in double precision. One instance serves one thread.</summary>
internal sealed class Evaluator
{
    private readonly Instruction[] program;
    private readonly double[] values;
    private readonly int[] roots;
    private readonly List<Expr> nodes;

    public Evaluator(IReadOnlyList<Expr> expressions)
    {
        nodes = Expr.InOrder(expressions);
        Dictionary<Expr, int> places = [];
        foreach (Expr node in nodes)
        {
            places[node] = places.Count;
        }

        values = [.. nodes.Select(node => node.Value)];
        roots = [.. expressions.Select(expression => places[expression])];
        program = [.. nodes.Where(node => !node.IsConstant).Select(node => Compile(node, places))];
    }

    public static double Compute(Operation operation, double a, double b) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Negate => -a,
        Operation.Power => Math.Pow(a, b),
        Operation.Less => a < b ? 1 : 0,
        Operation.LessOrEqual => a <= b ? 1 : 0,
        Operation.Equal => a == b ? 1 : 0,
        Operation.NotEqual => a != b ? 1 : 0,
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.Abs => Math.Abs(a),
        Operation.Floor => Math.Floor(a),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Expm1 => Expm1(a),
        Operation.Log1p => Log1p(a),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Atan => Math.Atan(a),
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Erfc => MathNet.Numerics.SpecialFunctions.Erfc(a),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double time, ReadOnlySpan<double> states, ReadOnlySpan<double> inputs, Span<double> results)
    {
        double[] v = values;
        foreach ((Operation operation, int target, int a, int b, int c) in program)
        {
            v[target] = operation switch
            {
                Operation.Add => v[a] + v[b],
                Operation.Subtract => v[a] - v[b],
                Operation.Multiply => v[a] * v[b],
                Operation.Divide => v[a] / v[b],
                Operation.Negate => -v[a],
                Operation.Time => time,
                Operation.State => states[a],
                Operation.Input => inputs[a],
                Operation.Measured => nodes[target].Series!.At(time, nodes[target].Order),
                Operation.If => v[a] != 0 ? v[b] : v[c],
                _ => Compute(operation, v[a], v[b]),
            };
        }

        for (int i = 0; i < roots.Length; i++)
        {
            results[i] = v[roots[i]];
        }
    }

    private static Instruction Compile(Expr node, Dictionary<Expr, int> places) => node.Operands switch
    {
        [var a] => new(node.Operation, places[node], places[a], places[a], 0),
        [var a, var b] => new(node.Operation, places[node], places[a], places[b], 0),
        [var a, var b, var c] => new(node.Operation, places[node], places[a], places[b], places[c]),
        _ => new(node.Operation, places[node], node.Index, 0, 0),
    };

    /// <summary>By the hyperbolic sine, since .NET's own ExpM1 merely subtracts.</summary>
    private static double Expm1(double x) =>
        Math.Abs(x) < 1 ? 2 * Math.Sinh(x / 2) * Math.Exp(x / 2) : Math.Exp(x) - 1;

    /// <summary>.NET's own LogP1 merely adds, and Math.NET's has eight digits for some arguments.</summary>
    private static double Log1p(double x)
    {
        // What the sum lost in rounding is put back by the logarithm's slope.
        double sum = 1 + x;
        double correction = (x - (sum - 1)) / sum;
        return Math.Log(sum) + (double.IsFinite(correction) ? correction : 0);
    }

    /// <summary>A, B and C are the places of the operands. For a state or an input, A is its index.</summary>
    private readonly record struct Instruction(Operation Operation, int Target, int A, int B, int C);
}
