namespace ParamSweep.Compiler;

/// <summary>A traced integer as wide as a <see cref="Real"/>: a count, or a real's bits.</summary>
internal readonly struct Integer(Node node)
{
    public Node Node => node;

    /// <summary>The real that has these bits.</summary>
    public Real AsBits => new(Tracer.Current.Apply(Primitive.Reinterpret, ValueKind.Real, node));

    public Real ToReal => new(Tracer.Current.Apply(Primitive.Convert, ValueKind.Real, node));

    public static implicit operator Integer(long value) => new(Tracer.Current.Constant(ValueKind.Integer, value));

    public static Integer operator +(Integer a, Integer b) => Apply(Primitive.Add, a.Node, b.Node);

    public static Integer operator -(Integer a, Integer b) => Apply(Primitive.Subtract, a.Node, b.Node);

    public static Integer operator &(Integer a, Integer b) => Apply(Primitive.And, a.Node, b.Node);

    public static Integer operator |(Integer a, Integer b) => Apply(Primitive.Or, a.Node, b.Node);

    public static Integer operator ^(Integer a, Integer b) => Apply(Primitive.Xor, a.Node, b.Node);

    public static Integer operator <<(Integer a, int count) =>
        Apply(Primitive.ShiftLeft, a.Node, ((Integer)count).Node);

    public static Integer operator >>>(Integer a, int count) =>
        Apply(Primitive.ShiftRight, a.Node, ((Integer)count).Node);

    public static Flag operator <(Integer a, Integer b) => Flag.Apply(Primitive.Less, a.Node, b.Node);

    public static Flag operator >(Integer a, Integer b) => b < a;

    public static Integer Min(Integer a, Integer b) => Apply(Primitive.Min, a.Node, b.Node);

    public static Integer Max(Integer a, Integer b) => Apply(Primitive.Max, a.Node, b.Node);

    public static Integer If(Flag condition, Integer then, Integer otherwise) =>
        Apply(Primitive.Select, condition.Node, then.Node, otherwise.Node);

    public Flag Is(Integer other) => Flag.Apply(Primitive.Equal, node, other.Node);

    private static Integer Apply(Primitive primitive, params Node[] operands) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Integer, operands));
}
