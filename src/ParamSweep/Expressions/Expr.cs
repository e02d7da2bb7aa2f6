namespace ParamSweep.Expressions;

/// <summary>What an expression's value can change with.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    Inputs = 1,
    Time = 2,
    States = 4,
    Events = 8,
}

/// <summary>
/// An immutable node of an expression graph. A term used twice is one object, so walks remember nodes by reference.
/// </summary>
internal sealed class Expr
{
    /// <summary>Whole powers up to this are written out as products, which are quicker than a call of pow.</summary>
    private const int LargestExpandedPower = 16;

    private Expr(Operation operation, Expr[] operands, Dependence own = Dependence.None)
    {
        Operation = operation;
        Operands = operands;
        Dependence = own;
        foreach (Expr operand in operands)
        {
            Dependence |= operand.Dependence;
        }
    }

    public static Expr Time { get; } = new(Operation.Time, [], Dependence.Time);

    public Operation Operation { get; }

    public IReadOnlyList<Expr> Operands { get; }

    public Dependence Dependence { get; }

    /// <summary>The number of a <see cref="Operation.Constant"/>.</summary>
    public double Value { get; private init; }

    /// <summary>The position of a <see cref="Operation.State"/> or <see cref="Operation.Input"/>.</summary>
    public int Index { get; private init; }

    /// <summary>The series that an <see cref="Operation.Measured"/> reads.</summary>
    public MeasuredSeries? Series { get; private init; }

    /// <summary>Which derivative of that series it is; 0 for the value.</summary>
    public int Order { get; private init; }

    public bool IsConstant => Operation == Operation.Constant;

    /// <summary>The formula that a constant was worked out from. Any other node is its own.</summary>
    public Expr Unfolded { get => field ?? this; private init; }

    /// <summary>Whether the value moves with the time or the states.</summary>
    public bool IsContinuous => (Dependence & (Dependence.Time | Dependence.States)) != 0;

    public static implicit operator Expr(double value) => new(Operation.Constant, []) { Value = value };

    public static Expr operator +(Expr a, Expr b) => Apply(Operation.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => Apply(Operation.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => Apply(Operation.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => Apply(Operation.Divide, a, b);

    public static Expr operator -(Expr a) => Apply(Operation.Negate, a);

    public static Expr State(int index) => new(Operation.State, [], Dependence.States) { Index = index };

    public static Expr Input(int index) => new(Operation.Input, [], Dependence.Inputs) { Index = index };

    /// <summary>A value that events give: a parameter that they set, or a random draw. It follows the inputs.</summary>
    public static Expr Changing(int index) => new(Operation.Input, [], Dependence.Events) { Index = index };

    /// <summary>A measured series, or its derivative of some order. Each of those has an index of its own.</summary>
    public static Expr Measured(MeasuredSeries series, int order = 0) => order > series.Degree
        ? 0
        : new Expr(Operation.Measured, [], Dependence.Time)
        {
            Series = series,
            Order = order,
            Index = order * Limits.Series + series.Position,
        };

    /// <summary>A node for the operation, or a simpler one of the same value, so that Jacobians stay sparse.</summary>
    public static Expr Apply(Operation operation, params Expr[] operands)
    {
        Expr a = operands[0];
        Expr b = operands[^1];
        return operation switch
        {
            Operation.If when a.IsConstant => a.Is(0) ? b : operands[1],
            Operation.If when b.IsConstant && operands[1].Is(b.Value) => b,
            not Operation.If when a.IsConstant && b.IsConstant => new Expr(Operation.Constant, [])
            {
                Value = Evaluator.Compute(operation, a.Value, b.Value),
                Unfolded = new Expr(operation, operands),
            },
            Operation.Add when a.Is(0) => b,
            Operation.Add or Operation.Subtract when b.Is(0) => a,
            Operation.Subtract when a.Is(0) => -b,
            Operation.Multiply when a.Is(0) || b.Is(1) => a,
            Operation.Multiply when b.Is(0) || a.Is(1) => b,
            Operation.Divide when a.Is(0) || b.Is(1) => a,
            Operation.Negate when a.Operation == Operation.Negate => a.Operands[0],
            Operation.Power when b.Is(0) => 1,
            Operation.Power when b.Is(0.5) => Apply(Operation.Sqrt, a),
            Operation.Power when b.IsConstant && double.IsInteger(b.Value)
                && Math.Abs(b.Value) <= LargestExpandedPower =>
                b.Value < 0 ? 1 / Raise(a, (int)-b.Value) : Raise(a, (int)b.Value),
            _ => new Expr(operation, operands),
        };
    }

    /// <summary>
    /// The distinct nodes under the roots, operands first. It does not recurse, so any depth will do.
    /// </summary>
    public static List<Expr> InOrder(IEnumerable<Expr> roots)
    {
        List<Expr> order = [];
        HashSet<Expr> done = [];
        var pending = new Stack<Expr>(roots.Reverse());
        while (pending.TryPeek(out Expr? node))
        {
            if (node.Operands.FirstOrDefault(operand => !done.Contains(operand)) is { } next)
            {
                pending.Push(next);
            }
            else if (done.Add(pending.Pop()))
            {
                order.Add(node);
            }
        }

        return order;
    }

    /// <summary>Computes something of each root from the same of its operands, once for each shared term.</summary>
    public static T[] Fold<T>(IReadOnlyList<Expr> roots, Func<Expr, T[], T> combine)
    {
        Dictionary<Expr, T> results = [];
        foreach (Expr node in InOrder(roots))
        {
            results[node] = combine(node, [.. node.Operands.Select(operand => results[operand])]);
        }

        return [.. roots.Select(root => results[root])];
    }

    /// <summary>The roots with each leaf replaced. A term that holds no replaced leaf stays the same object.</summary>
    public static Expr[] Substitute(IReadOnlyList<Expr> roots, Func<Expr, Expr> replace) =>
        Fold<Expr>(roots, (node, operands) => operands.Length == 0 ? replace(node) : node.With(operands));

    /// <summary>The same operation on other operands, or this very node if they are its own.</summary>
    public Expr With(Expr[] operands) => operands.SequenceEqual(Operands) ? this : Apply(Operation, operands);

    public bool Is(double value) => IsConstant && Value == value;

    private static Expr Raise(Expr x, int power)
    {
        Expr half = power < 2 ? 1 : Raise(x, power / 2);
        return power % 2 == 0 ? half * half : half * half * x;
    }
}
