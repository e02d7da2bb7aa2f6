namespace ParamSweep.Compiler;

/// <summary>One value or statement of a kernel program. A value is assigned once; only slots change.</summary>
internal sealed class Node(Primitive primitive, ValueKind kind, params Node[] operands)
{
    public Primitive Primitive { get; set; } = primitive;

    public ValueKind Kind => kind;

    public Node[] Operands { get; set; } = operands;

    /// <summary>A real constant.</summary>
    public double Number { get; init; }

    /// <summary>A whole constant, or a flag constant as 1 or 0.</summary>
    public long Integer { get; init; }

    /// <summary>What a load or store touches, or where an invariant value is kept.</summary>
    public Slot? Slot { get; set; }

    public Block? Body { get; init; }

    /// <summary>For a call that is a loop: the body runs again while this slot is negative, in any lane.</summary>
    public Slot? RepeatsWhile { get; init; }

    /// <summary>
    /// Whether the value comes from constants and inputs alone. Such a node stands in no block: it is worked out
    /// when the row starts, and read from its slot at each use.
    /// </summary>
    public bool IsInvariant { get; init; }

    /// <summary>Where the node came in the trace. Blocks run in this order.</summary>
    public int Order { get; set; }

    /// <summary>The block that the node stands in.</summary>
    public Block? Home { get; set; }

    /// <summary>How many live nodes have this one as an operand.</summary>
    public int Uses { get; set; }

    /// <summary>Whether this is a load that can wait for its one use, and be an operand in memory there.</summary>
    public bool CanWait { get; set; }

    /// <summary>
    /// Whether this is a load whose slot keeps its value to the end of the phase. It stands in no block, and is read
    /// afresh at each use, which is cheaper than a register that would only be spilled.
    /// </summary>
    public bool IsReloaded { get; set; }

    /// <summary>Whether each use reads the value from its slot.</summary>
    public bool IsReadInPlace => IsInvariant || IsReloaded;

    public bool IsConstant => Primitive == Primitive.Constant;
}

/// <summary>Nodes that run one after another.</summary>
internal sealed class Block(Block? parent)
{
    public Block? Parent => parent;

    /// <summary>The phase or procedure that the block is part of.</summary>
    public Block Root => parent?.Root ?? this;

    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    /// <summary>Where in the trace the block begins.</summary>
    public int Order { get; set; }

    public List<Node> Nodes { get; } = [];

    /// <summary>The count of nodes, with those of nested blocks.</summary>
    public int Size => Nodes.Sum(node => node.Primitive == Primitive.When ? 1 + node.Body!.Size : 1);
}

/// <summary>One number of a row's memory.</summary>
internal sealed class Slot(ValueKind kind)
{
    public ValueKind Kind => kind;

    /// <summary>The position in the row's memory, or -1 if nothing needs the slot.</summary>
    public int Index { get; set; } = -1;
}
