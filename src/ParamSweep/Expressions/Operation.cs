namespace ParamSweep.Expressions;

/// <summary>What a node of an expression does. Comparisons give 1 or 0.</summary>
internal enum Operation
{
    Constant,
    Time,
    State,

    /// <summary>A value that differs from row to row: one axis of the sweep.</summary>
    Input,

    /// <summary>A measured series, or one of its derivatives, at the present time.</summary>
    Measured,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,

    /// <summary>The second operand where the first is not 0, else the third.</summary>
    If,
    Min,
    Max,
    Abs,
    Floor,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Erfc,

    /// <summary>exp(x) - 1, with all its digits where x is small.</summary>
    Expm1,

    /// <summary>log(1 + x), with all its digits where x is small.</summary>
    Log1p,
}
