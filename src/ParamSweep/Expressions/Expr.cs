namespace ParamSweep.Expressions;

/// <summary>What an expression's value can change with.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    Inputs = 1,
    Time = 2,
    States = 4,
}

/// <summary>
/// An immutable node of an expression graph. A term used twice is one object, so walks remember nodes by reference.
/// </summary>
internal sealed class Expr
{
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

    public static implicit operator Expr(double value) => new(Operation.Constant, []) { Value = value };

    public static Expr operator +(Expr a, Expr b) => Apply(Operation.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => Apply(Operation.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => Apply(Operation.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => Apply(Operation.Divide, a, b);

    public static Expr operator -(Expr a) => Apply(Operation.Negate, a);

    public static Expr State(int index) => new(Operation.State, [], Dependence.States) { Index = index };

    public static Expr Input(int index) => new(Operation.Input, [], Dependence.Inputs) { Index = index };

    public static Expr Apply(Operation operation, params Expr[] operands) => new(operation, operands);
}
