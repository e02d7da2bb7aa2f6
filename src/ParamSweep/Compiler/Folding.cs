namespace ParamSweep.Compiler;

/// <summary>Does at trace time what need not be done in the kernel.</summary>
internal static class Folding
{
    /// <summary>A node that already holds the operation's value, or null.</summary>
    public static Node? Simplify(Tracer tracer, Primitive primitive, ValueKind kind, Node[] operands)
    {
        Node a = operands[0];
        Node b = operands[^1];
        return (primitive, kind) switch
        {
            (Primitive.Select, _) when a.IsConstant => a.Integer != 0 ? operands[1] : b,
            (Primitive.Select, _) when operands[1] == b => b,
            (Primitive.Reinterpret, _) when a.Primitive == Primitive.Reinterpret => a.Operands[0],
            (Primitive.Reinterpret, ValueKind.Integer) when a.IsConstant =>
                tracer.Constant(kind, NumberFormat.Current.BitsOf(a.Number)),
            (Primitive.Not or Primitive.Negate, _) when a.Primitive == primitive => a.Operands[0],
            (Primitive.Abs, _) when a.Primitive == primitive => a,
            (Primitive.Not, _) when a.IsConstant => tracer.Constant(kind, 1 - a.Integer),
            (Primitive.And, ValueKind.Flag) when a.IsConstant => a.Integer != 0 ? b : a,
            (Primitive.And, ValueKind.Flag) when b.IsConstant => b.Integer != 0 ? a : b,
            (Primitive.Or, ValueKind.Flag) when a.IsConstant => a.Integer != 0 ? a : b,
            (Primitive.Or, ValueKind.Flag) when b.IsConstant => b.Integer != 0 ? b : a,
            (Primitive.Or, ValueKind.Integer) when a is { IsConstant: true, Integer: 0 } => b,
            (Primitive.Or, ValueKind.Integer) when b is { IsConstant: true, Integer: 0 } => a,
            (Primitive.Subtract, ValueKind.Integer) when a.IsConstant && b.IsConstant =>
                tracer.Constant(kind, a.Integer - b.Integer),
            (Primitive.Max, ValueKind.Integer) when a.IsConstant && b.IsConstant => a.Integer > b.Integer ? a : b,
            (Primitive.Reinterpret, ValueKind.Real) when a.IsConstant =>
                tracer.Constant(NumberFormat.Current.FromBits(a.Integer)),
            _ when a.Kind != ValueKind.Real => null,
            _ when a.IsConstant && b.IsConstant => Evaluate(tracer, primitive, a.Number, b.Number),
            (Primitive.Add, _) when Is(a, 0) => b,
            (Primitive.Add or Primitive.Subtract, _) when Is(b, 0) => a,
            (Primitive.Subtract, _) when Is(a, 0) => tracer.Apply(Primitive.Negate, kind, b),
            (Primitive.Add, _) when b.Primitive == Primitive.Negate && !b.IsInvariant =>
                tracer.Apply(Primitive.Subtract, kind, a, b.Operands[0]),
            (Primitive.Multiply, _) when Is(a, 0) || Is(b, 1) => a,
            (Primitive.Multiply, _) when Is(b, 0) || Is(a, 1) => b,
            (Primitive.Multiply, _) when Is(a, -1) => tracer.Apply(Primitive.Negate, kind, b),
            (Primitive.Divide, _) when b.IsConstant && double.IsNormal(b.Number) =>
                tracer.Apply(Primitive.Multiply, kind, a, tracer.Constant(1 / b.Number)),
            _ => null,
        };
    }

    private static bool Is(Node node, double value) => node.IsConstant && node.Number == value;

    private static Node? Evaluate(Tracer tracer, Primitive primitive, double a, double b) => primitive switch
    {
        Primitive.Add => tracer.Constant(a + b),
        Primitive.Subtract => tracer.Constant(a - b),
        Primitive.Multiply => tracer.Constant(a * b),
        Primitive.Divide => tracer.Constant(a / b),
        Primitive.Negate => tracer.Constant(-a),
        Primitive.Abs => tracer.Constant(Math.Abs(a)),
        Primitive.Floor => tracer.Constant(Math.Floor(a)),
        Primitive.Min => tracer.Constant(Math.Min(a, b)),
        Primitive.Max => tracer.Constant(Math.Max(a, b)),
        Primitive.Less => tracer.Constant(ValueKind.Flag, a < b ? 1 : 0),
        Primitive.LessOrEqual => tracer.Constant(ValueKind.Flag, a <= b ? 1 : 0),
        Primitive.Equal => tracer.Constant(ValueKind.Flag, a == b ? 1 : 0),
        _ => null,
    };
}
