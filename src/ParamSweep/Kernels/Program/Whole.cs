namespace ParamSweep.Kernels.Program;

/// <summary>A traced integer as wide as a <see cref="Real"/>: a count, or a real's bits.</summary>
internal readonly struct Whole(Node node)
{
    public Node Node => node;

    /// <summary>The real that has these bits.</summary>
    public Real AsBits => new(Tracer.Current.Apply(Primitive.Reinterpret, ValueKind.Real, node));

    public Real ToReal => new(Tracer.Current.Apply(Primitive.Convert, ValueKind.Real, node));

    public static implicit operator Whole(long value) => new(Tracer.Current.Constant(ValueKind.Whole, value));

    public static Whole operator +(Whole a, Whole b) => Apply(Primitive.Add, a.Node, b.Node);

    public static Whole operator -(Whole a, Whole b) => Apply(Primitive.Subtract, a.Node, b.Node);

    public static Whole operator &(Whole a, Whole b) => Apply(Primitive.And, a.Node, b.Node);

    public static Whole operator |(Whole a, Whole b) => Apply(Primitive.Or, a.Node, b.Node);

    public static Whole operator ^(Whole a, Whole b) => Apply(Primitive.Xor, a.Node, b.Node);

    public static Whole operator <<(Whole a, int count) => Apply(Primitive.ShiftLeft, a.Node, ((Whole)count).Node);

    public static Whole operator >>>(Whole a, int count) => Apply(Primitive.ShiftRight, a.Node, ((Whole)count).Node);

    public static Flag operator <(Whole a, Whole b) => Flag.Apply(Primitive.Less, a.Node, b.Node);

    public static Flag operator >(Whole a, Whole b) => b < a;

    public static Whole Min(Whole a, Whole b) => Apply(Primitive.Min, a.Node, b.Node);

    public static Whole Max(Whole a, Whole b) => Apply(Primitive.Max, a.Node, b.Node);

    public static Whole If(Flag condition, Whole then, Whole otherwise) =>
        Apply(Primitive.Select, condition.Node, then.Node, otherwise.Node);

    public Flag Is(Whole other) => Flag.Apply(Primitive.Equal, node, other.Node);

    private static Whole Apply(Primitive primitive, params Node[] operands) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Whole, operands));
}
