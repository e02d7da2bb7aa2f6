namespace ParamSweep.Compiler;

/// <summary>The type of a value in a kernel program.</summary>
internal enum ValueKind
{
    Real,

    /// <summary>A signed integer as wide as a real.</summary>
    Integer,
    Flag,

    /// <summary>A statement, which has no value.</summary>
    None,
}

/// <summary>Everything that a back end must be able to do.</summary>
internal enum Primitive
{
    Constant,
    Add,
    Subtract,
    Multiply,
    Divide,

    /// <summary>a b + c, with one rounding where the hardware offers it.</summary>
    MultiplyAdd,
    Negate,
    Abs,
    Sqrt,
    Floor,

    /// <summary>Like <see cref="Max"/>, it may give either operand when one is NaN.</summary>
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Xor,
    Not,
    Select,

    /// <summary>Like <see cref="ShiftRight"/>, by a constant count and filling with zeros.</summary>
    ShiftLeft,
    ShiftRight,

    /// <summary>The same bits, read as the node's type.</summary>
    Reinterpret,

    /// <summary>The real nearest to a whole number.</summary>
    Convert,

    /// <summary>The real at a position in the program's table.</summary>
    Lookup,
    Load,
    Store,

    /// <summary>Runs the body if the flag is set, in any lane.</summary>
    When,

    /// <summary>Runs a block that several places share, or that is the body of a loop.</summary>
    Call,

    /// <summary>Tells the back end that a row has ended.</summary>
    Halt,
}
